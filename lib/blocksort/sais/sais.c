/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * SA-IS (Nong, Zhang and Chan, 2009) on 32-bit symbols, and its naming stage on bytes. lms.h
 * defines the terms.
 *
 * Put the LMS positions at the ends of their first symbols' buckets. One pass up the rows then
 * induces the L-type suffixes: each row sends the suffix before it to the front of that suffix's
 * bucket. One pass down does the same for the S-type suffixes, from the buckets' ends. With the LMS
 * positions in any order, this sorts the LMS substrings. Their ranks, the names, make a string of
 * at most half the length, whose suffix array is the true order of the LMS suffixes. Inducing again
 * from that order sorts all suffixes. The time is linear.
 *
 * As in libsais and sais-lite, a row's top bit stands in for the array of types, and both passes
 * prefetch. Unlike them, a string in which many symbols are distinct goes to prefix doubling first
 * (prefix_doubling.c), since its buckets would miss the cache on every access.
 */

#include "blocksort/sais/sais.h"

#include "blocksort/sais/prefix_doubling.h"
#include "support/caps.h"

/* On an entry whose suffix follows an S-type one. An entry of 0 is empty, or induces nothing. */
#define AFTER_S_TYPE UINT32_C(0x80000000)

#define LOOK_AHEAD ((size_t)40)

/* The cursors of this many symbols stay in the cache by themselves. */
#define CACHED_ALPHABET CAP((size_t)1 << 17, (size_t)1 << 9)

/*
 * Prefix doubling is tried first if at least one symbol in this many is distinct. Threads can share
 * it, so with them it pays sooner. It needs more space than induction and all its deeper levels, so
 * whether the space suffices, and with that the encoder's output, never depends on the threads.
 */
#define DOUBLING_PAYS_FROM        12U
#define SHARED_DOUBLING_PAYS_FROM 100U

struct sorter {
    struct symbols text;
    size_t size;
    size_t alphabet;
    uint32_t *rows;
    uint32_t *starts; /* Of each symbol's bucket, and then the size. */
    uint32_t *cursors;
};

static ALWAYS_INLINE void prefetch_symbol(struct symbols text, size_t position)
{
    PREFETCH(text.data, text.wide ? position * sizeof(uint32_t) : position);
}

static ALWAYS_INLINE struct sorter sorter_for(struct symbols text, size_t size, size_t alphabet,
                                              uint32_t *space, size_t space_size)
{
    uint32_t *starts = space + space_size - alphabet - 1;
    uint32_t total = 0;

    memset(starts, 0, (alphabet + 1) * sizeof *starts);
    for (size_t i = 0; i < size; i++) {
        if (text.wide && i + LOOK_AHEAD < size)
            __builtin_prefetch(&starts[symbol_at(text, i + LOOK_AHEAD)]);
        starts[symbol_at(text, i)]++;
    }
    for (size_t symbol = 0; symbol <= alphabet; symbol++) {
        uint32_t count = starts[symbol];

        starts[symbol] = total;
        total += count;
    }
    return (struct sorter){text, size, alphabet, space, starts, starts - alphabet};
}

static ALWAYS_INLINE void reset_cursors(struct sorter sorter, bool at_ends)
{
    memcpy(sorter.cursors, sorter.starts + at_ends, sorter.alphabet * sizeof *sorter.cursors);
}

/* The position before an entry's suffix if the pass will want it, or else 0. */
static ALWAYS_INLINE uint32_t wanted_position(struct sorter sorter, uint32_t entry, uint32_t flag)
{
    uint32_t position = (entry ^ flag) - 1;

    return position & -(uint32_t)(position < sorter.size);
}

/* The entries ahead may not be final yet, which costs only a miss. */
static ALWAYS_INLINE void look_ahead(struct sorter sorter, const uint32_t *row, ptrdiff_t step,
                                     uint32_t flag)
{
    prefetch_symbol(sorter.text, wanted_position(sorter, row[2 * step], flag));
    if (sorter.text.wide && sorter.alphabet > CACHED_ALPHABET)
        __builtin_prefetch(
            &sorter.cursors[symbol_at(sorter.text, wanted_position(sorter, row[step], flag))]);
}

static ALWAYS_INLINE void put_l_type(struct sorter sorter, uint32_t position)
{
    uint32_t symbol = symbol_at(sorter.text, position);
    uint32_t before = symbol_at(sorter.text, position - (position > 0));

    sorter.rows[sorter.cursors[symbol]++] = position | (uint32_t)(before < symbol) << 31;
}

static ALWAYS_INLINE void put_s_type(struct sorter sorter, uint32_t position)
{
    uint32_t symbol = symbol_at(sorter.text, position);
    uint32_t before = symbol_at(sorter.text, position - (position > 0));

    sorter.rows[--sorter.cursors[symbol]] =
        position | (uint32_t)((before <= symbol) & (position > 0)) << 31;
}

/* Unless it keeps all entries, only the LMS positions are left. */
static ALWAYS_INLINE void induce(struct sorter sorter, bool keeps_all)
{
    uint32_t *rows = sorter.rows;

    reset_cursors(sorter, false);
    put_l_type(sorter, (uint32_t)sorter.size - 1);
    for (size_t i = 0; i < sorter.size; i++) {
        uint32_t entry = rows[i];

        look_ahead(sorter, rows + i, LOOK_AHEAD, 0);
        if ((int32_t)entry > 0) {
            rows[i] = keeps_all ? entry : 0;
            put_l_type(sorter, entry - 1);
        }
    }
    reset_cursors(sorter, true);
    for (size_t i = sorter.size; i-- > 0;) {
        uint32_t entry = rows[i];

        look_ahead(sorter, rows + i, -(ptrdiff_t)LOOK_AHEAD, AFTER_S_TYPE);
        if (entry & AFTER_S_TYPE) {
            rows[i] = keeps_all ? entry ^ AFTER_S_TYPE : 0;
            put_s_type(sorter, (entry ^ AFTER_S_TYPE) - 1);
        }
    }
}

/* Leaves the LMS positions at the front of the rows, in the order of their substrings. Returns
 * their count.
 */
static ALWAYS_INLINE size_t sort_lms_substrings(struct sorter sorter)
{
    struct lms_scan scan = {.position = sorter.size - 1};
    size_t count = 0;

    memset(sorter.rows, 0, sorter.size * sizeof *sorter.rows);
    reset_cursors(sorter, true);
    while (scan.position > 0)
        for (size_t i = 0, found = scan_lms(sorter.text, &scan); i < found; i++)
            sorter.rows[--sorter.cursors[symbol_at(sorter.text, scan.found[i])]] = scan.found[i];
    induce(sorter, false);
    for (size_t i = 0; i < sorter.size; i++) {
        sorter.rows[count] = sorter.rows[i];
        count += sorter.rows[i] != 0;
    }
    return count;
}

static ALWAYS_INLINE bool substrings_differ(struct symbols text, size_t a, size_t b, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (symbol_at(text, a + i) != symbol_at(text, b + i))
            return true;
    return false;
}

/* Writes the string of ranks so that it stops at `end`, and returns the number of ranks. */
static ALWAYS_INLINE size_t name_lms_substrings(struct sorter sorter, size_t count, uint32_t *end)
{
    const uint32_t *sorted = sorter.rows;
    uint32_t *labels =
        sorter.rows + count; /* By half the position: a length, and then a rank plus 1. */
    size_t label_count = sorter.size / 2;
    struct lms_scan scan = {.position = sorter.size - 1};
    uint32_t later = 0;
    uint32_t names = 0;

    /* The last substring equals no other, and gets a length that says so. */
    memset(labels, 0, label_count * sizeof *labels);
    while (scan.position > 0) {
        for (size_t i = 0, found = scan_lms(sorter.text, &scan); i < found; i++) {
            labels[scan.found[i] / 2] = later == 0 ? 1 : later - scan.found[i] + 1;
            later = scan.found[i];
        }
    }
    for (uint32_t i = 0, last = 0, last_length = 0; i < count; i++) {
        uint32_t length = labels[sorted[i] / 2];

        PREFETCH(labels, sorted[i + LOOK_AHEAD] / 2 * sizeof *labels);
        prefetch_symbol(sorter.text, sorted[i + LOOK_AHEAD]);
        names += length != last_length || substrings_differ(sorter.text, last, sorted[i], length);
        labels[sorted[i] / 2] = names;
        last = sorted[i];
        last_length = length;
    }
    for (size_t i = label_count; i-- > 0;) {
        uint32_t label = labels[i];

        end[-1] = label - 1;
        end -= label != 0;
    }
    return names;
}

size_t zpz_name_lms_by_induction(const uint8_t *text, size_t size, uint32_t *space,
                                 size_t space_size)
{
    struct sorter sorter = sorter_for((struct symbols){text, false}, size, 256, space, space_size);

    return name_lms_substrings(sorter, sort_lms_substrings(sorter), space + space_size);
}

/* The rows start with the LMS positions' numbers, in the true order. */
static ALWAYS_INLINE void seed_sorted_lms(struct sorter sorter, size_t count)
{
    uint32_t *rows = sorter.rows;
    uint32_t *lms = rows + sorter.size + 1 - count;

    list_lms_positions(sorter.text, sorter.size, lms + count);
    for (size_t i = 0; i < count; i++) {
        PREFETCH(lms, rows[i + 2 * LOOK_AHEAD] * sizeof *lms);
        rows[i] = lms[rows[i]];
    }
    memset(rows + count, 0, (sorter.size - count) * sizeof *rows);
    reset_cursors(sorter, true);
    for (size_t i = count; i-- > 0;) {
        uint32_t position = rows[i];

        prefetch_symbol(sorter.text, (rows + i)[-2 * (ptrdiff_t)LOOK_AHEAD]);
        rows[i] = 0;
        rows[--sorter.cursors[symbol_at(sorter.text, position)]] = position;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): each level at least halves the size. */
bool zpz_sort_suffixes(const uint32_t *text, size_t size, size_t alphabet, uint32_t *space,
                       size_t space_size, struct zpz_team *team)
{
    bool has_help = zpz_team_parts(team, size * sizeof *text) > 1;

    if (alphabet == size) {
        for (size_t i = 0; i < size; i++)
            space[text[i]] = (uint32_t)i;
        return true;
    }
    if (alphabet >= size / (has_help ? SHARED_DOUBLING_PAYS_FROM : DOUBLING_PAYS_FROM) &&
        zpz_sort_suffixes_by_doubling(text, size, alphabet, space, space_size, team))
        return true;
    if (size + 2 * alphabet + 2 > space_size)
        return false;

    struct symbols symbols = {text, true};
    struct sorter sorter = sorter_for(symbols, size, alphabet, space, space_size);
    size_t count = sort_lms_substrings(sorter);

    /* The buckets are kept if the next level has room beside them, or else counted again. */
    bool keeps_starts = 4 * count + 2 + alphabet + 1 <= space_size;
    size_t end = keeps_starts ? space_size - alphabet - 1 : space_size;
    size_t names = name_lms_substrings(sorter, count, space + end);

    if (!zpz_sort_suffixes(space + end - count, count, names, space, end - count, team))
        return false;
    if (!keeps_starts)
        sorter = sorter_for(symbols, size, alphabet, space, space_size);
    seed_sorted_lms(sorter, count);
    induce(sorter, true);
    return true;
}
