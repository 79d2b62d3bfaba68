/* SPDX-License-Identifier: BSD-2-Clause */

/* Builds the psi array by a counting sort of the BWT. */

#include "blocksort/psi.h"

#include "support/histogram.h"

/* A part's stretches advance together, since a run makes each store wait for the one before. */
#define STRETCHES 2

/* A thread's part of the BWT. Its last stretch also has what does not divide. */
struct builder {
    const uint8_t *bytes; /* All but the BWT's first. */
    size_t start;
    size_t end;
    size_t stretch_size;
    uint32_t text_row;
    bool packed;
    uint32_t *entries;
    uint32_t next[STRETCHES][256];
};

static ALWAYS_INLINE uint32_t entry_of(uint32_t row, uint8_t byte, bool packed)
{
    return packed ? row << 8 | byte : row;
}

/* Links places `from` to `to` of each stretch. None of them may pass the text's row on the way. */
static ALWAYS_INLINE void fill_stretches(struct builder *builder, size_t from, size_t to,
                                         bool packed)
{
    const uint8_t *bytes = builder->bytes + builder->start + from;
    const size_t stretch_size = builder->stretch_size;
    uint32_t *entries = builder->entries;
    uint32_t rows[STRETCHES];

    for (size_t stretch = 0; stretch < STRETCHES; stretch++) {
        uint32_t position = (uint32_t)(builder->start + stretch * stretch_size + from);

        rows[stretch] = entry_of(position + (position >= builder->text_row), 0, packed);
    }
    for (size_t left = to - from; left > 0; left--, bytes++) {
#pragma GCC unroll 4
        for (size_t stretch = 0; stretch < STRETCHES; stretch++) {
            uint8_t byte = bytes[stretch * stretch_size];
            uint32_t *entry = &entries[builder->next[stretch][byte]++];

            /* Too many buckets fill at once for the processor to notice. */
            PREFETCH(entry, 64);
            *entry = rows[stretch] | entry_of(0, byte, packed);
            rows[stretch] += entry_of(1, 0, packed);
        }
    }
}

static ALWAYS_INLINE void fill_all(struct builder *builder, bool packed)
{
    size_t stretch_size = builder->stretch_size;
    size_t turn = stretch_size == 0 || builder->text_row < builder->start
                      ? 0
                      : (builder->text_row - builder->start) % stretch_size;

    fill_stretches(builder, 0, turn, packed);
    fill_stretches(builder, turn, stretch_size, packed);
    for (uint32_t position = (uint32_t)(builder->start + STRETCHES * stretch_size);
         position < builder->end; position++) {
        uint8_t byte = builder->bytes[position];

        builder->entries[builder->next[STRETCHES - 1][byte]++] =
            entry_of(position + (position >= builder->text_row), byte, packed);
    }
}

static void fill_part(void *builders, unsigned part)
{
    struct builder *builder = (struct builder *)builders + part;

    if (builder->packed)
        fill_all(builder, true);
    else
        fill_all(builder, false);
}

static void count_part(void *builders, unsigned part)
{
    struct builder *builder = (struct builder *)builders + part;

    for (size_t stretch = 0; stretch < STRETCHES; stretch++) {
        size_t start = builder->start + stretch * builder->stretch_size;

        zpz_count_bytes(builder->bytes + start,
                        stretch < STRETCHES - 1 ? builder->stretch_size : builder->end - start,
                        builder->next[stretch]);
    }
}

void zpz_bwt_psi(const uint8_t *transform, size_t size, uint32_t text_row, uint32_t *entries,
                 uint32_t ends[256], struct zpz_team *team)
{
    struct builder builders[TEAM_SIZE_MAX];
    unsigned count = zpz_team_parts(team, size);
    bool packed = size <= PACKED_SIZE_MAX;
    uint32_t row = 0;

    for (unsigned part = 0; part < count; part++) {
        size_t start = part_start(size - 1, part, count);
        size_t end = part_start(size - 1, part + 1, count);

        builders[part] = (struct builder){transform + 1, start,  end,     (end - start) / STRETCHES,
                                          text_row,      packed, entries, {{0}}};
    }
    zpz_team_run(team, count_part, builders, count);
    for (unsigned byte = 0; byte < 256; byte++) {
        if (byte == transform[0])
            entries[row++] = entry_of(text_row, transform[0], packed);
        for (unsigned i = 0; i < count * STRETCHES; i++) {
            uint32_t *next = &builders[i / STRETCHES].next[i % STRETCHES][byte];

            row += *next;
            *next = row - *next;
        }
        ends[byte] = row;
    }
    zpz_team_run(team, fill_part, builders, count);
}
