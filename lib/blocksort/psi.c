/* SPDX-License-Identifier: BSD-2-Clause */

/* Builds the table of successors by a counting sort of the transform. */

#include "blocksort/psi.h"

#include "support/histogram.h"

#define PARTS 2

/* Parts of the transform advance together, since a run makes each store wait for the one before. */
struct linker {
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
static ALWAYS_INLINE void link_parts(struct linker *linker, size_t from, size_t to, bool packed)
{
    const uint8_t *bytes = linker->bytes + from;
    const size_t part_size = linker->part_size;
    uint32_t *entries = linker->entries;
    uint32_t rows[PARTS];

    for (size_t part = 0; part < PARTS; part++) {
        uint32_t place = (uint32_t)(part * part_size + from);

        rows[part] = entry_of(place + (place >= linker->text_row), 0, packed);
    }
    for (size_t left = to - from; left > 0; left--, bytes++) {
#pragma GCC unroll 4
        for (size_t part = 0; part < PARTS; part++) {
            uint8_t byte = bytes[part * part_size];
            uint32_t *entry = &entries[linker->next[part][byte]++];

            /* Too many buckets fill at once for the processor to notice. */
            PREFETCH(entry, 64);
            *entry = rows[part] | entry_of(0, byte, packed);
            rows[part] += entry_of(1, 0, packed);
        }
    }
}

static ALWAYS_INLINE void link_all(struct linker *linker, size_t count, bool packed)
{
    size_t turn = linker->part_size == 0 ? 0 : linker->text_row % linker->part_size;

    link_parts(linker, 0, turn, packed);
    link_parts(linker, turn, linker->part_size, packed);
    for (uint32_t place = PARTS * (uint32_t)linker->part_size; place < count; place++) {
        uint8_t byte = linker->bytes[place];

        linker->entries[linker->next[PARTS - 1][byte]++] =
            entry_of(place + (place >= linker->text_row), byte, packed);
    }
}

void zpz_bwt_psi(const uint8_t *transform, size_t size, uint32_t text_row, uint32_t *entries,
                 uint32_t ends[256])
{
    struct linker linker = {.bytes = transform + 1,
                            .part_size = (size - 1) / PARTS,
                            .text_row = text_row,
                            .entries = entries};
    bool packed = size <= PACKED_SIZE_MAX;
    uint32_t row = 0;

    for (size_t part = 0; part < PARTS; part++) {
        size_t start = part * linker.part_size;

        zpz_count_bytes(linker.bytes + start,
                        part < PARTS - 1 ? linker.part_size : size - 1 - start, linker.next[part]);
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        if (byte == transform[0])
            entries[row++] = entry_of(text_row, transform[0], packed);
        for (size_t part = 0; part < PARTS; part++) {
            row += linker.next[part][byte];
            linker.next[part][byte] = row - linker.next[part][byte];
        }
        ends[byte] = row;
    }
    if (packed)
        link_all(&linker, size - 1, true);
    else
        link_all(&linker, size - 1, false);
}
