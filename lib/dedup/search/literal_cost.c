/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The cost model for literals. It depends on the method that will code them. For block sorting it
 * follows from how often their strings occur in the job (string_counts.c). For LZ77 it is a fixed
 * cost per byte. Either is adjusted by the kind of content, which is judged from a match's first
 * bytes. The sorter's time has a price too, so a match that is long enough pays whatever it holds.
 * No other part of the search knows about kinds of content.
 *
 * The constants were set by trial, together with those of alignment.c.
 */

#include "dedup/search/literal_cost.h"

/* What LZ77 would pay for a byte. It finds most local matches by itself. */
#define LZ77_COST_IN_PATCH     (3 * BIT)
#define LZ77_COST_OF_UNMATCHED (2 * BIT)
#define LZ77_COST_OF_NEW       (BIT / 2)
#define LZ77_COST_OF_LOCAL     (BIT / 32)

/* The most bytes that one estimate looks at. A longer match is taken to recur as a whole. */
#define COST_SAMPLE_MAX ((size_t)128)

#define ALPHABET_SAMPLE 24U

/* A copy decodes ten times as slowly as a match of LZ77, so it must save this much more. */
#define LZ77_SAVING_MIN (15 * BIT)

/* Most of the strings that are counted will be copied, so the few literals of a patch cost more. */
#define PATCH_SURCHARGE (BIT / 4)

/* A string that is new costs less in text than in other data. */
#define TEXT_EIGHTHS 5U

/* The cost of a small alphabet, as in DNA, is divided by this: its own models find the repeats. */
#define SMALL_ALPHABET_DISCOUNT 16
#define SMALL_ALPHABET_MAX      5

/* Kinds of content */

/* Counts up to one more than `most`. Bytes that differ by a multiple of 64 count as one. */
static unsigned distinct_bytes(const uint8_t *data, size_t size, unsigned most)
{
    uint64_t seen = 0;
    unsigned count = 0;

    for (size_t i = 0; i < size && count <= most; i++) {
        count += (unsigned)(~seen >> data[i] % 64 & 1);
        seen |= UINT64_C(1) << data[i] % 64;
    }
    return count;
}

static bool has_small_alphabet(const uint8_t *data, size_t size)
{
    return size >= 16 &&
           distinct_bytes(data, min_size(size, 48), SMALL_ALPHABET_MAX) <= SMALL_ALPHABET_MAX;
}

/* Whether no byte is below a tab or above ASCII, among the first words. */
static bool is_text(const uint8_t *data, size_t size)
{
    uint64_t marks = 0;

    for (size_t i = 0; i + 8 <= min_size(size, 32); i += 8)
        marks |= load_le64(data + i) | (load_le64(data + i) - repeat_byte('\t'));
    return (marks & repeat_byte(0x80)) == 0;
}

/* Whether LZ77 would find few matches: in noise, or in the four letters of DNA. */
static bool has_few_matches(const uint8_t *data, size_t size)
{
    unsigned count = size < ALPHABET_SAMPLE ? 0 : distinct_bytes(data, ALPHABET_SAMPLE, 64);

    return count >= ALPHABET_SAMPLE * 3 / 4 || (count == 4 && *data >= 'A' && is_text(data, size));
}

/* Costs */

/* The strings that are counted lie mostly within the match. */
static struct rate sorting_rate(struct zpz_parse *parse, struct match match)
{
    size_t end = min_size(match_end(match) - (SHORTEST_MATCH - 1), parse->job.size - ANCHOR_SPAN);
    size_t start = min_size(match.start - min_size(match.start, 3), end);
    size_t size = min_size(end - start, COST_SAMPLE_MAX);
    uint32_t cost = zpz_sorting_cost(&parse->job.counts, start, start + size,
                                     is_local(parse, match) ? COST_IF_LOCAL : COST_IF_NEW);

    parse->work += size;
    if (has_small_alphabet(parse->job.data + match.start, match.length))
        cost /= SMALL_ALPHABET_DISCOUNT;
    else if (is_text(parse->job.data + match.start, match.length))
        cost = cost * TEXT_EIGHTHS / 8;
    return (struct rate){cost, (int64_t)size};
}

/* Of the bytes beyond the first sample, judged by a second from the middle. */
static int64_t cost_of_runs(const struct zpz_parse *parse, struct match match)
{
    if (match.length < COST_SAMPLE_MAX + ANCHOR_SPAN ||
        has_small_alphabet(parse->job.data + match.start, match.length))
        return 0;

    size_t start = match.start + (match.length - COST_SAMPLE_MAX - ANCHOR_SPAN) / 2;
    uint64_t cost =
        zpz_sorting_cost(&parse->job.counts, start, start + COST_SAMPLE_MAX, COST_OF_RUNS);

    return (int64_t)(cost * (match.length - COST_SAMPLE_MAX) / COST_SAMPLE_MAX);
}

static int64_t lz77_cost_of_byte(const struct zpz_parse *parse, struct match match)
{
    if (match.source < parse->reference_size)
        return LZ77_COST_IN_PATCH;
    if (is_local(parse, match))
        return LZ77_COST_OF_LOCAL;
    return has_few_matches(parse->job.data + match.start, match.length) ? LZ77_COST_OF_UNMATCHED
                                                                        : LZ77_COST_OF_NEW;
}

int64_t zpz_literal_cost(struct zpz_parse *parse, struct match match, struct rate *rate)
{
    int64_t length = (int64_t)match.length;

    if (parse->job.mode == ZPZ_DEDUP_FOR_LZ77)
        return length * lz77_cost_of_byte(parse, match) - LZ77_SAVING_MIN;

    struct rate own = sorting_rate(parse, match);

    if (parse->reference_size > 0)
        own.cost += own.bytes * PATCH_SURCHARGE;
    *rate = (struct rate){rate->cost / 2 + own.cost, rate->bytes / 2 + own.bytes};
    return length * rate->cost / (rate->bytes + 1) + cost_of_runs(parse, match) +
           length * parse->job.prices.literals / PRICED_LITERALS;
}
