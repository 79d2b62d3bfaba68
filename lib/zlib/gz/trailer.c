/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Recognising stray .zpz records after the last stream of a file. Every record starts with the
 * marker, but for a chained block. Flushed lines are chained blocks, so a trailer also counts as
 * records if it is just a row of those. Their CRCs cannot be checked without their stream.
 * docs/spec/container.md has the layout.
 */

#include "trailer.h"

#define MARKER           0x8FFAF0DAU
#define LONG_HEAD        0x80U
#define ESCAPED_HEAD     0x81U
#define CHAINED_SIZE_MAX 65536U
#define CRC_SIZE         4U
#define VARINT_BITS_MAX  21U

/* Takes the head's bytes as soon as they are whole. */
static void parse_head(struct gz_trailer *trailer)
{
    const unsigned first = trailer->head[0];
    const size_t wanted = first < LONG_HEAD ? 1 : first == LONG_HEAD ? 2 : 3;
    uint32_t numbers[3] = {0};
    size_t count = 0;
    unsigned shift = 0;

    for (size_t i = 1; i < trailer->head_size && shift < VARINT_BITS_MAX; i++) {
        numbers[count] |= (trailer->head[i] & 0x7FU) << shift;
        shift = trailer->head[i] < 0x80 ? 0 : shift + 7;
        count += shift == 0;
    }
    trailer->is_no_chain = first == 0 || first > ESCAPED_HEAD || shift == VARINT_BITS_MAX;
    if (trailer->is_no_chain || count < wanted)
        return;

    uint32_t coded_size = first < LONG_HEAD ? first : numbers[1];

    trailer->is_no_chain = coded_size > numbers[0] || numbers[0] > CHAINED_SIZE_MAX;
    trailer->body_left = coded_size + CRC_SIZE;
    trailer->head_size = 0;
}

void zpz_z_trailer_add(struct gz_trailer *trailer, const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        trailer->last_bytes = trailer->last_bytes << 8U | data[i];
        trailer->has_marker |= trailer->last_bytes == MARKER;
        if (trailer->body_left > 0) {
            trailer->body_left--;
        } else if (!trailer->is_no_chain) {
            trailer->head[trailer->head_size++] = data[i];
            parse_head(trailer);
        }
    }
}

bool zpz_z_trailer_holds_records(const struct gz_trailer *trailer)
{
    return trailer->has_marker ||
           (!trailer->is_no_chain && trailer->head_size == 0 && trailer->body_left == 0);
}
