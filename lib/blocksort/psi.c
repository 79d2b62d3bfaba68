/* SPDX-License-Identifier: BSD-2-Clause */

/* Builds the psi array by a counting sort of the transform. */

#include "blocksort/psi.h"

#include "support/histogram.h"

#define PARTS 2

/* Parts of the transform advance together, since a run makes each store wait for the one before. */
struct builder {
    const uint8_t *bytes; /* All but the first. */
    size_t part_size;
    uint32_t text_row;
    uint32_t *entries;
    uint32_t next[PARTS][256];
};

static ALWAYS_INLINE uint32_t entry_of(uint32_t row, uint8_t byte, bool packed)
{
    return packed ? row << 8 | byte : row;
}

/* Links places `from` to `to` of each part. None of them may pass the text's row on the way. */
static ALWAYS_INLINE void fill_parts(struct builder *builder, size_t from, size_t to, bool packed)
{
    const uint8_t *bytes = builder->bytes + from;
    const size_t part_size = builder->part_size;
    uint32_t *entries = builder->entries;
    uint32_t rows[PARTS];

    for (size_t part = 0; part < PARTS; part++) {
        uint32_t position = (uint32_t)(part * part_size + from);

        rows[part] = entry_of(position + (position >= builder->text_row), 0, packed);
    }
    for (size_t left = to - from; left > 0; left--, bytes++) {
#pragma GCC unroll 4
        for (size_t part = 0; part < PARTS; part++) {
            uint8_t byte = bytes[part * part_size];
            uint32_t *entry = &entries[builder->next[part][byte]++];

            /* Too many buckets fill at once for the processor to notice. */
            PREFETCH(entry, 64);
            *entry = rows[part] | entry_of(0, byte, packed);
            rows[part] += entry_of(1, 0, packed);
        }
    }
}

static ALWAYS_INLINE void fill_all(struct builder *builder, size_t count, bool packed)
{
    size_t turn = builder->part_size == 0 ? 0 : builder->text_row % builder->part_size;

    fill_parts(builder, 0, turn, packed);
    fill_parts(builder, turn, builder->part_size, packed);
    for (uint32_t position = PARTS * (uint32_t)builder->part_size; position < count; position++) {
        uint8_t byte = builder->bytes[position];

        builder->entries[builder->next[PARTS - 1][byte]++] =
            entry_of(position + (position >= builder->text_row), byte, packed);
    }
}

void zpz_bwt_psi(const uint8_t *transform, size_t size, uint32_t text_row, uint32_t *entries,
                 uint32_t ends[256])
{
    struct builder builder = {.bytes = transform + 1,
                              .part_size = (size - 1) / PARTS,
                              .text_row = text_row,
                              .entries = entries};
    bool packed = size <= PACKED_SIZE_MAX;
    uint32_t row = 0;

    for (size_t part = 0; part < PARTS; part++) {
        size_t start = part * builder.part_size;

        zpz_count_bytes(builder.bytes + start,
                        part < PARTS - 1 ? builder.part_size : size - 1 - start,
                        builder.next[part]);
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        if (byte == transform[0])
            entries[row++] = entry_of(text_row, transform[0], packed);
        for (size_t part = 0; part < PARTS; part++) {
            row += builder.next[part][byte];
            builder.next[part][byte] = row - builder.next[part][byte];
        }
        ends[byte] = row;
    }
    if (packed)
        fill_all(&builder, size - 1, true);
    else
        fill_all(&builder, size - 1, false);
}
