/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * No payload holds a marker, so a reader that lands anywhere cannot mistake a stored .zpz file for
 * blocks. Each marker is replaced by the distance to the next, which takes no extra space.
 */

#include "container/format/payload.h"

#include "container/format/record_head.h"
#include "container/format/short_frame.h"

#define LINK_HIGH_BITS UINT32_C(0x80808080)

size_t zpz_find_marker(const uint8_t *data, size_t size, size_t from)
{
    while (from + MARKER_SIZE <= size) {
        const uint8_t *found = memchr(data + from, MARKER & 0xFF, size - from - (MARKER_SIZE - 1));

        if (found == NULL)
            break;
        from = (size_t)(found - data);
        if (load_le32(found) == MARKER)
            return from;
        from++;
    }
    return size;
}

/* Seven bits a byte. Every byte of a marker has the eighth, so a link cannot be part of one. */
static void write_link(uint8_t *out, size_t distance)
{
    for (unsigned i = 0; i < MARKER_SIZE; i++)
        out[i] = (distance >> (7 * i)) & 0x7F;
}

static size_t read_link(const uint8_t *in)
{
    size_t distance = 0;

    for (unsigned i = 0; i < MARKER_SIZE; i++)
        distance |= (size_t)in[i] << (7 * i);
    return distance;
}

void zpz_payload_escape(struct zpz_record *record, uint8_t *payload)
{
    size_t size = record->coded_size;
    size_t place = zpz_find_marker(payload, size, 0);

    record->escaped = place < size;
    record->first_escape = record->escaped ? place : 0;
    while (place < size) {
        size_t next = zpz_find_marker(payload, size, place + MARKER_SIZE);

        write_link(payload + place, next < size ? next - place : 0);
        place = next;
    }
}

static bool unescape(const struct zpz_record *record, uint8_t *payload)
{
    for (size_t place = record->first_escape;;) {
        size_t distance = read_link(payload + place);

        if (load_le32(payload + place) & LINK_HIGH_BITS)
            return false;
        store_le32(payload + place, MARKER);
        if (distance == 0)
            return true;
        if (distance < MARKER_SIZE || distance > record->coded_size - MARKER_SIZE - place)
            return false;
        place += distance;
    }
}

size_t zpz_payload_seal(struct zpz_record *record, uint8_t *out, uint32_t literal_crc)
{
    record->literal_crc = literal_crc;
    zpz_payload_escape(record, out + RECORD_HEAD_MAX);
    if (record->type == RECORD_SHORT_FRAME)
        zpz_short_frame_write_head(record, out);
    else
        zpz_record_write_head(record, out);
    memmove(out + record->head_size, out + RECORD_HEAD_MAX, record->coded_size);
    store_le32(out + record->head_size + record->coded_size,
               zpz_crc32c_combine(crc_of_coded(zpz_cpu_features(), record, out), literal_crc,
                                  record_literal_count(record)));
    return record_size(record);
}

bool zpz_payload_open(const struct zpz_record *record, uint8_t *bytes, uint32_t *crc)
{
    *crc = crc_of_coded(zpz_cpu_features(), record, bytes);
    return !record->escaped || unescape(record, bytes + record->head_size);
}
