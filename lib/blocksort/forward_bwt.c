/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The Burrows-Wheeler transform by SA-IS (Nong, Zhang and Chan, "Linear Suffix Array Construction
 * by Almost Pure Induced-Sorting", 2009). sais/lms.h defines the terms.
 *
 * SA-IS names each LMS substring by its rank, and sorts the suffixes of that shorter string of
 * names. That orders the LMS suffixes. From them, one pass up the suffix array induces the L-type
 * suffixes, and one pass down induces the S-type ones. This file is the top level, on bytes;
 * sais/sais.c is the recursion. Three things differ from the paper:
 *
 * First, LMS substrings are named through a hash table (sais/lms_hash.c), which saves two inducing
 * passes. Induction remains as the fallback.
 *
 * Second, the last two passes read the text backward from each LMS position through one LMS
 * substring, and only for its bytes. So all equal substrings can read one representative, and the
 * passes stay in the cache. Only the byte before an LMS position lies outside the substring. The
 * pass up saves those bytes for the pass down.
 *
 * Third, no suffix array is kept. The last pass writes the BWT over rows that it has read.
 *
 * One buffer of about 1.125 n words serves every step, for a text of n bytes:
 *
 *                 0                                                n                    end
 *   naming        | hash table                       | LMS positions, replaced by names   |
 *   recursion     | names' suffix array | work space | names                              |
 *   mapping back  | sorted LMS suffixes | by name: representative | names -> positions    |
 *   inducing L    | n rows, LMS suffixes at their buckets' ends    | bytes before LMS     |
 *   inducing S    | rows still to be read          | the BWT       | bytes before LMS     |
 *                                                 3n/4
 */

#include "blocksort/forward_bwt.h"

#include "blocksort/sais/lms_hash.h"
#include "blocksort/sais/sais.h"
#include "support/histogram.h"

#define LOOK_AHEAD  ((size_t)64)
#define STORE_AHEAD 128 /* Bytes. Too many buckets fill at once for the processor to notice. */
#define SPARE_WORDS ((size_t)1024)

struct bwt {
    const uint8_t *text;
    size_t size;
    unsigned sample_shift;
    uint32_t *rows; /* rows[size] takes the writes that are not wanted. */
    uint8_t *bytes_before_lms;
    struct zpz_team *team;

    uint32_t ends[256]; /* Of each byte's bucket. */
    uint32_t lms_counts[256];
    uint32_t l_type_ends[256];
};

/* Returns the rows, which start the buffer. Prefetching reads a margin on either side. */
static uint32_t *lay_out_rows(struct zpz_scratch *scratch, size_t words)
{
    uint32_t *space = scratch_add(scratch, (words + 2 * SORT_MARGIN) * sizeof *space);

    return scratch->has_memory ? space + SORT_MARGIN : NULL;
}

static size_t scratch_for(size_t words)
{
    struct zpz_scratch scratch = {0};

    lay_out_rows(&scratch, words);
    return scratch.size;
}

size_t zpz_bwt_forward_scratch(size_t size)
{
    return scratch_for(size + size / 8 + SPARE_WORDS);
}

size_t zpz_bwt_forward_scratch_for_any(size_t size)
{
    return scratch_for(2 * size + SPARE_WORDS);
}

/*
 * Replaces names[i] by the position from which to induce for LMS suffix i. Inducing reads only the
 * LMS substring that ends there, so the end of any equal substring will do: the first that the
 * backward scan meets is their representative. A substring that holds a sampled position is never
 * shared, since its true row is needed.
 */
static void choose_representatives(struct bwt *bwt, uint32_t *names, size_t count,
                                   uint32_t *representatives, size_t name_count)
{
    struct symbols text = {bwt->text, false};
    struct lms_scan scan = {.position = bwt->size - 1};
    unsigned shift = bwt->sample_shift;
    uint32_t later = 0;

    memset(representatives, 0, name_count * sizeof *representatives);
    while (scan.position > 0) {
        for (size_t i = 0, found = scan_lms(text, &scan); i < found; i++) {
            uint32_t position = scan.found[i];
            uint32_t *representative = &representatives[names[--count]];

            PREFETCH(representatives,
                     (names + count)[-(ptrdiff_t)LOOK_AHEAD] * sizeof *representatives);
            bwt->lms_counts[bwt->text[position]]++;
            if (LIKELY(((position - 1) ^ (later - 1)) >> shift == 0)) {
                *representative =
                    (uint32_t)blend(-(uint64_t)(*representative == 0), later, *representative);
                later = *representative;
            }
            names[count + 1] = later;
            later = position;
        }
    }
    names[0] = later;
}

struct mapping {
    uint32_t *numbers;
    const uint32_t *positions;
    size_t count;
    unsigned part_count;
};

/* Prefetching stays within the part, since another thread writes the next. */
static void map_part(void *context, unsigned part)
{
    struct mapping mapping = *(const struct mapping *)context;
    size_t end = part_start(mapping.count, part + 1, mapping.part_count);

    for (size_t i = part_start(mapping.count, part, mapping.part_count); i < end; i++) {
        __builtin_prefetch(&mapping.positions[mapping.numbers[min_size(i + LOOK_AHEAD, end - 1)]]);
        mapping.numbers[i] = mapping.positions[mapping.numbers[i]];
    }
}

/* Leaves the sorted LMS suffixes' representatives at the front of the space. */
static bool sort_lms_suffixes(struct bwt *bwt, size_t space_size)
{
    const uint8_t *text = bwt->text;
    size_t size = bwt->size;
    uint32_t *space = bwt->rows;
    size_t count = list_lms_positions((struct symbols){text, false}, size, space + space_size);
    uint32_t *names = space + space_size - count;

    if (count == 0)
        return true;

    size_t name_count = zpz_name_lms_by_hashing(text, size, names, count, (uint8_t *)space,
                                                (space_size - count) * sizeof *space);

    if (name_count == 0)
        name_count = zpz_name_lms_by_induction(text, size, space, space_size);
    if (2 * count + name_count > space_size ||
        !zpz_sort_suffixes(names, count, name_count, space, space_size - count, bwt->team))
        return false;
    choose_representatives(bwt, names, count, space + count, name_count);

    struct mapping mapping = {space, names, count, zpz_team_parts(bwt->team, count)};

    zpz_team_run(bwt->team, map_part, &mapping, mapping.part_count);
    return true;
}

/* Moves the LMS positions to the ends of their buckets. */
static void move_lms_to_buckets(struct bwt *bwt)
{
    size_t left = 0;

    zpz_count_bytes(bwt->text, bwt->size, bwt->ends);
    for (unsigned byte = 0; byte < 256; byte++) {
        bwt->ends[byte] += byte > 0 ? bwt->ends[byte - 1] : 0;
        left += bwt->lms_counts[byte];
    }
    for (unsigned byte = 256; byte-- > 0;) {
        size_t count = bwt->lms_counts[byte];

        left -= count;
        memmove(bwt->rows + bwt->ends[byte] - count, bwt->rows + left, count * sizeof *bwt->rows);
    }
}

/* A finished bucket's cursor points at the spare row, so that unwanted writes need no branch. */
static void induce_l_type(struct bwt *bwt)
{
    const uint8_t *text = bwt->text;
    uint32_t *rows = bwt->rows;
    uint8_t *bytes_before_lms = bwt->bytes_before_lms;
    size_t cursors[256];

    for (unsigned byte = 0; byte < 256; byte++)
        cursors[byte] = byte > 0 ? bwt->ends[byte - 1] : 0;
    rows[cursors[text[bwt->size - 1]]++] = (uint32_t)bwt->size - 1;
    for (unsigned byte = 0; byte < 256; byte++) {
        size_t end = bwt->ends[byte];

        for (size_t i = byte > 0 ? bwt->ends[byte - 1] : 0; i < cursors[byte]; i++) {
            size_t position = rows[i];

            PREFETCH(text, rows[i + LOOK_AHEAD]);
            if (UNLIKELY(position-- == 0))
                continue;

            size_t before = text[position];
            size_t row = cursors[before];

            cursors[before] = row + (before >= byte);
            rows[row] = (uint32_t)position;
            PREFETCH(rows + row, STORE_AHEAD);
        }
        bwt->l_type_ends[byte] = (uint32_t)cursors[byte];
        cursors[byte] = bwt->size;
#pragma GCC unroll 4
        for (size_t i = end - bwt->lms_counts[byte]; i < end; i++) {
            uint32_t position = rows[i] - 1;
            uint8_t before = text[position];

            PREFETCH(text, rows[i + LOOK_AHEAD]);
            *bytes_before_lms++ = before;
            PREFETCH(rows + cursors[before], STORE_AHEAD);
            rows[cursors[before]++] = position;
        }
    }
    bwt->bytes_before_lms = bytes_before_lms;
}

/* Goes down a bucket's S-type or L-type rows, induces S-type suffixes, and writes each byte. */
static ALWAYS_INLINE void induce_s_from_rows(struct bwt *bwt, size_t *cursors,
                                             uint32_t *sampled_rows, unsigned byte, size_t end,
                                             size_t start, bool is_s_type)
{
    const uint8_t *text = bwt->text;
    const uint8_t *bytes_before_lms = bwt->bytes_before_lms;
    const size_t sample_mask = ((size_t)1 << bwt->sample_shift) - 1;
    uint32_t *rows = bwt->rows;
    uint8_t *bytes = (uint8_t *)rows + 3 * bwt->size;

#pragma GCC unroll 4
    for (size_t i = end - 1; i + 1 > start; i--) {
        size_t position = rows[i];

        PREFETCH(text, (rows + i)[-(ptrdiff_t)LOOK_AHEAD]);
        if (UNLIKELY((position & sample_mask) == 0)) {
            sampled_rows[position >> bwt->sample_shift] = (uint32_t)i;
            if (position == 0)
                continue;
        }

        size_t before = text[--position];
        size_t stops = before >= byte + is_s_type;
        size_t row = cursors[before] + stops - 1;

        cursors[before] = row;
        rows[row] = (uint32_t)position;
        PREFETCH(rows + row, -STORE_AHEAD);

        /* The byte before an LMS position may differ from that before its representative. */
        if (is_s_type) {
            before = (size_t)blend(-(uint64_t)stops, bytes_before_lms[-1], before);
            bytes_before_lms -= stops;
        }
        bytes[i] = (uint8_t)before;
    }
    bwt->bytes_before_lms = (uint8_t *)bytes_before_lms;
}

/* The bytes overwrite only rows that have been read. */
static uint8_t *induce_s_type(struct bwt *bwt, uint32_t *sampled_rows)
{
    size_t cursors[256];

    for (unsigned byte = 0; byte < 256; byte++)
        cursors[byte] = bwt->ends[byte];
    for (unsigned byte = 256; byte-- > 0;) {
        size_t middle = bwt->l_type_ends[byte];

        induce_s_from_rows(bwt, cursors, sampled_rows, byte, bwt->ends[byte], middle, true);
        cursors[byte] = bwt->size;
        induce_s_from_rows(bwt, cursors, sampled_rows, byte, middle,
                           byte > 0 ? bwt->ends[byte - 1] : 0, false);
    }
    return (uint8_t *)bwt->rows + 3 * bwt->size;
}

uint8_t *zpz_bwt_forward(const uint8_t *text, size_t size, uint8_t *scratch, size_t scratch_size,
                         unsigned sample_shift, uint32_t *sampled_rows, struct zpz_team *team)
{
    struct zpz_scratch space = scratch_at(scratch);
    size_t words =
        min_size((scratch_size - scratch_for(0) - 1) / sizeof(uint32_t), 2 * size + SPARE_WORDS);
    uint32_t *rows = lay_out_rows(&space, words);
    struct bwt bwt = {.text = text,
                      .size = size,
                      .sample_shift = sample_shift,
                      .rows = rows,
                      .team = team,
                      .bytes_before_lms = (uint8_t *)(rows + size + 2)};
    uint8_t *transform = NULL;

    if (sort_lms_suffixes(&bwt, words)) {
        move_lms_to_buckets(&bwt);
        induce_l_type(&bwt);
        transform = induce_s_type(&bwt, sampled_rows);
        memmove(transform + 1, transform, sampled_rows[0]);
        transform[0] = text[size - 1];
    }
    scratch_clear(&space);
    return transform;
}
