/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Seed and extend with an X-drop, as in BLAST (Altschul and others, 1990).
 *
 * Related programs differ in a few bytes every few dozen. No one of those matches pays for naming
 * its source, but each further match on the same diagonal is cheap, so the series is judged as a
 * whole. It grows in both directions until its gain has dropped some way below the best so far,
 * and is then cut back to that best.
 *
 * Where BLAST has a table of scores, a match here scores what its bytes would cost as literals
 * (census.c), less what its copy costs.
 *
 * The constants were set by trial on the field corpus, a second set of such files, and Silesia.
 */

#include "dedup/search/alignment.h"

#define GAP_MAX  ((size_t)32)
#define DROP_MAX (50 * BIT)

/* A seed that saves less is not worth the time to extend it. */
#define SEED_SAVING_MIN (4 * BIT)

/* Beyond the logarithms of its numbers: for any copy, for its source, and for an offset. */
#define COPY_COST   (3 * BIT)
#define FAR_COST    (13 * BIT)
#define RECENT_COST (3 * BIT)
#define OFFSET_COST (4 * BIT)
#define OFFSET_MAX  4096U

/*
 * A lone copy cuts the rows of a table, an image or a sound, which the transforms then code worse.
 * So a copy pays a toll, which is full after this many literals.
 */
#define TOLL_LITERALS ((size_t)4096)
#define TOLL          (30 * BIT)
#define TWIN_TOLL     (100 * BIT)

/* Even the most common bytes cost this much each, so a match that is long enough always pays. */
#define BYTE_COST_MIN (BIT / 64)

/* What LZ77 would pay for a byte. It finds most twins by itself. */
#define LZ77_COST_OF_DENSE (2 * BIT)
#define LZ77_COST_OF_NEW   (BIT / 2)
#define LZ77_COST_OF_TWIN  (BIT / 32)

#define DENSITY_SAMPLE 24U

/* A copy decodes ten times as slowly as a match of LZ77, so it must save this much more. */
#define LZ77_SAVING_MIN (18 * BIT)

/* A string that is new costs less in text than in other data. */
#define TEXT_EIGHTHS 5U

/* What DNA and its like seem to cost is divided by this: their own models find the repeats. */
#define SMALL_ALPHABET_DISCOUNT 16
#define SMALL_ALPHABET_MAX      5

/* How many of the recent copies are tried after a copy, and how far each is followed to choose. */
#define RECENTS_PROBED 4U
#define PROBE_REACH    64

/* A short match holds too few anchors to judge it by, so its neighbours count too. */
struct rate {
    int64_t cost;
    int64_t bytes;
};

static bool has_twin(const struct zpz_parse *parse, struct match match)
{
    return match.source >= parse->first;
}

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

/* Noise is, and so is DNA: LZ77 finds few matches in either. */
static bool is_dense(const uint8_t *data, size_t size)
{
    unsigned count = size < DENSITY_SAMPLE ? 0 : distinct_bytes(data, DENSITY_SAMPLE, 64);

    return count >= DENSITY_SAMPLE * 3 / 4 || (count == 4 && *data >= 'A' && is_text(data, size));
}

/* The strings that are counted lie mostly within the match. */
static struct rate sample_rate(struct zpz_parse *parse, struct match match)
{
    size_t start = match.start - min_size(match.start, 3);
    size_t end = min_size(match_end(match) - (PROBE_SIZE - 1), parse->size - ANCHOR_SPAN);
    size_t size = min_size(end - min_size(start, end), CENSUS_SAMPLE_MAX);
    uint32_t cost =
        zpz_census_cost(parse->census, parse->job + start, size, has_twin(parse, match));

    parse->work += size;
    if (has_small_alphabet(parse->job + match.start, match.length))
        cost /= SMALL_ALPHABET_DISCOUNT;
    else if (is_text(parse->job + match.start, match.length))
        cost = cost * TEXT_EIGHTHS / 8;
    return (struct rate){cost, (int64_t)size};
}

static int64_t lz77_cost_of_byte(const struct zpz_parse *parse, struct match match)
{
    if (has_twin(parse, match))
        return LZ77_COST_OF_TWIN;
    return is_dense(parse->job + match.start, match.length) ? LZ77_COST_OF_DENSE : LZ77_COST_OF_NEW;
}

static int64_t saving_of(struct zpz_parse *parse, struct match match, struct rate *rate)
{
    int64_t length = (int64_t)match.length;

    if (parse->census.counts == NULL)
        return length * lz77_cost_of_byte(parse, match) - LZ77_SAVING_MIN;

    struct rate own = sample_rate(parse, match);

    *rate = (struct rate){rate->cost / 2 + own.cost, rate->bytes / 2 + own.bytes};
    return length * rate->cost / (rate->bytes + 1) + length * BYTE_COST_MIN;
}

static int64_t number_cost(uint64_t number)
{
    return rough_log2((uint32_t)min_u64(number + 1, UINT32_MAX));
}

static int64_t copy_cost(size_t literals, size_t length)
{
    return COPY_COST + number_cost(min_size(literals, 256)) + number_cost(length);
}

static int64_t source_cost(const struct zpz_parse *parse, struct match match)
{
    struct nearest nearest = nearest_recent(&parse->recents, match.source, match.start);

    if (nearest.offset >= OFFSET_MAX)
        return FAR_COST + number_cost(position_of(parse, match.start) - match.source);
    return (nearest.rank > 0 || nearest.resumes ? RECENT_COST + number_cost(nearest.rank) : 0) +
           (nearest.offset > 0 ? OFFSET_COST + number_cost(nearest.offset) : 0);
}

static int64_t toll_of(const struct zpz_parse *parse, struct match match)
{
    int64_t literals = (int64_t)min_size(match.start - parse->copied, TOLL_LITERALS);

    return literals * (has_twin(parse, match) ? TWIN_TOLL : TOLL) / (int64_t)TOLL_LITERALS;
}

/*
 * The first match after a gap from `at`, with a source that ends by `limit`. The source moves with
 * the gap, unless it resumes. It is not yet measured. A page's end hides what lies beyond it.
 */
static ALWAYS_INLINE struct match probe_after(const struct zpz_parse *parse, size_t at,
                                              uint64_t source, bool resumes, uint64_t limit)
{
    if (source < parse->floor || source + PROBE_SIZE > limit || at + PROBE_SIZE > parse->size)
        return (struct match){0};

    struct zpz_contiguous held = zpz_history_at(parse->history, source);
    size_t room = clamp_size(held.after, limit - source);
    size_t gap_max = min_size(GAP_MAX, parse->size - at - PROBE_SIZE);

    for (size_t gap = 0; gap <= gap_max && (resumes ? 0 : gap) + PROBE_SIZE <= room; gap++)
        if (load_le64(parse->job + at + gap) == load_le64(held.at + (resumes ? 0 : gap)))
            return (struct match){at + gap, PROBE_SIZE, source + (resumes ? 0 : gap)};
    return (struct match){0};
}

static struct match lengthened(struct zpz_parse *parse, struct match match, uint64_t limit)
{
    if (match.length > 0)
        match.length =
            zpz_parse_length_after(parse, match.start, match.source, limit - match.source);
    return match;
}

static struct match next_match(struct zpz_parse *parse, struct match last, uint64_t limit)
{
    return lengthened(
        parse, probe_after(parse, match_end(last), last.source + last.length, false, limit), limit);
}

/* It starts no earlier than `least`. */
static struct match previous_match(struct zpz_parse *parse, struct match next, size_t least)
{
    struct zpz_contiguous held = zpz_history_at(parse->history, next.source);
    size_t room = min_size(clamp_size(held.before, next.source - parse->floor), next.start - least);

    for (size_t gap = 1; gap <= GAP_MAX && gap + PROBE_SIZE <= room; gap++) {
        size_t end = next.start - gap;

        if (load_le64(parse->job + end - PROBE_SIZE) == load_le64(held.at - gap - PROBE_SIZE)) {
            size_t length = zpz_parse_length_before(parse, end, next.source - gap, end - least);

            return (struct match){end - length, length, next.source - gap - length};
        }
    }
    return (struct match){0};
}

/* Puts a match in its place, and keeps all up to it if that makes a new best. */
static void consider(struct zpz_alignment *alignment, size_t place, struct match match,
                     int64_t gain)
{
    alignment->matches[place] = match;
    if (gain > alignment->gain) {
        alignment->gain = gain;
        alignment->count = place + 1;
    }
}

static void reverse(struct match *matches, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        struct match kept = matches[i];

        matches[i] = matches[count - 1 - i];
        matches[count - 1 - i] = kept;
    }
}

static void extend_backward(struct zpz_parse *parse, struct zpz_alignment *alignment,
                            struct rate rate)
{
    struct match next = alignment->matches[0];
    uint64_t clearance = position_of(parse, next.start) - (next.source + next.length);
    size_t least = next.start - clamp_size(next.start - parse->copied, clearance);
    int64_t gain = alignment->gain;

    for (size_t i = 1; i < ALIGNMENT_MAX / 2 && gain > alignment->gain - DROP_MAX; i++) {
        struct match match = previous_match(parse, next, least);

        if (match.length == 0)
            break;
        gain += saving_of(parse, match, &rate);
        gain -= copy_cost(next.start - match_end(match), match.length);
        consider(alignment, i, match, gain);
        next = match;
    }
    reverse(alignment->matches, alignment->count);
}

static void extend_forward(struct zpz_parse *parse, struct zpz_alignment *alignment,
                           struct rate rate)
{
    struct match last = alignment->matches[alignment->count - 1];
    uint64_t limit = min_u64(position_of(parse, alignment->matches[0].start), parse->history->end);
    int64_t gain = alignment->gain;

    for (size_t i = alignment->count; i < ALIGNMENT_MAX && gain > alignment->gain - DROP_MAX; i++) {
        struct match match = next_match(parse, last, limit);

        if (match.length == 0)
            break;
        gain += saving_of(parse, match, &rate);
        gain -= copy_cost(match.start - match_end(last), match.length);
        consider(alignment, i, match, gain);
        last = match;
    }
}

bool zpz_align(struct zpz_parse *parse, struct match seed, struct zpz_alignment *alignment)
{
    size_t literals = seed.start - parse->copied;
    struct rate rate = {0};

    alignment->matches[0] = seed;
    alignment->count = 1;
    alignment->gain = saving_of(parse, seed, &rate);
    if (alignment->gain < SEED_SAVING_MIN && literals > GAP_MAX)
        return false;
    extend_backward(parse, alignment, rate);
    extend_forward(parse, alignment, rate);

    struct match first = alignment->matches[0];

    alignment->gain -= copy_cost(first.start - parse->copied, seed.length) + toll_of(parse, first);
    if (alignment->gain > 0)
        alignment->gain -= source_cost(parse, first);
    return alignment->gain > 0;
}

struct match zpz_probe_recents(struct zpz_parse *parse)
{
    struct match best = {0};
    int best_score = 0;

    for (unsigned i = 0; i < 2 * RECENTS_PROBED; i++) {
        uint64_t source = predicted_source(parse->recents.entries[i / 2], i % 2, parse->copied);
        struct match match =
            i % 2 != 0 ? probe_after(parse, parse->copied, source, true, parse->position)
                       : probe_after(parse, parse->copied, source, false, parse->position);

        if (match.length == 0)
            continue;
        match = lengthened(parse, match, min_u64(match.source + PROBE_REACH, parse->position));

        /* A byte of the gap costs more than a byte of the match saves. */
        int score = (int)match.length - 2 * (int)(match.start - parse->copied) - (i > 0 ? 4 : 0);

        if (best.length == 0 || score > best_score) {
            best = match;
            best_score = score;
        }
    }
    return lengthened(parse, best, parse->position);
}
