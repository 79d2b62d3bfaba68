/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Seed and extend with an X-drop, as in BLAST (Altschul and others, 1990).
 *
 * Related programs differ in a few bytes every few dozen. None of those matches pays for naming its
 * source, but each further match on the same diagonal is cheap, so the series is judged as a whole.
 * It grows in both directions until its gain has dropped some way below the best so far, and is
 * then cut back to that best.
 *
 * Where BLAST has a table of scores, a match here scores what its bytes would cost as literals
 * (literal_cost.c), less what its copy costs.
 *
 * The constants were set by trial on the field corpus, a second set of such files, and Silesia.
 */

#include "dedup/search/alignment.h"

#include "dedup/search/literal_cost.h"

#define GAP_MAX  ((size_t)32)
#define DROP_MAX (50 * BIT)

/* A seed that saves less is not worth the time to extend it. */
#define SEED_SAVING_MIN (6 * BIT)

/* Beyond the logarithms of its numbers: for any copy, for its source, and for an offset. */
#define COPY_COST   (5 * BIT)
#define FAR_COST    (13 * BIT)
#define RECENT_COST (3 * BIT)
#define OFFSET_COST (4 * BIT)

/*
 * A lone copy cuts the rows of a table, an image or a sound, which the transforms then code worse.
 * So a copy has a penalty, which grows with the literals before it up to this many.
 */
#define PENALTY_LITERALS  ((size_t)4096)
#define CUT_PENALTY       (30 * BIT)
#define LOCAL_CUT_PENALTY (100 * BIT)

/* How many of the recent copies are tried after a copy, and how far each is followed to choose. */
#define RECENTS_TRIED 4U
#define TRIAL_LENGTH  64

static int64_t number_cost(uint64_t number)
{
    return rough_log2((uint32_t)min_u64(number + 1, UINT32_MAX));
}

static int64_t copy_cost(const struct zpz_parse *parse, size_t literals, size_t length)
{
    return COPY_COST + parse->job.prices.copy + number_cost(min_size(literals, 256)) +
           number_cost(length);
}

static int64_t source_cost(const struct zpz_parse *parse, struct match match)
{
    struct nearest nearest = nearest_recent(&parse->recents, match.source, match.start);

    if (nearest.offset >= NEAR_OFFSET_LIMIT)
        return FAR_COST + number_cost(position_of(parse, match.start) - match.source);
    return (nearest.rank > 0 || nearest.resumes ? RECENT_COST + number_cost(nearest.rank) : 0) +
           (nearest.offset > 0 ? OFFSET_COST + number_cost(nearest.offset) : 0);
}

static int64_t cut_penalty(const struct zpz_parse *parse, struct match match)
{
    int64_t literals = (int64_t)min_size(match.start - parse->copied, PENALTY_LITERALS);

    return literals * (is_local(parse, match) ? LOCAL_CUT_PENALTY : CUT_PENALTY) /
           (int64_t)PENALTY_LITERALS;
}

/*
 * The first match after a gap from `at`, with a source that ends by `limit`. The source moves with
 * the gap, unless it resumes. It is not yet measured. A page's end hides what lies beyond it.
 */
static ALWAYS_INLINE struct match match_after_gap(const struct zpz_parse *parse, size_t at,
                                                  uint64_t source, bool resumes, uint64_t limit)
{
    if (source < floor_for(parse, source) || source >= limit || limit - source < SHORTEST_MATCH ||
        at + SHORTEST_MATCH > parse->job.size)
        return (struct match){0};

    struct zpz_contiguous held = bytes_at(parse, source);
    size_t room = clamp_size(held.after, limit - source);
    size_t gap_max = min_size(GAP_MAX, parse->job.size - at - SHORTEST_MATCH);

    /* No method can match against a reference, so in a patch even four bytes on a diagonal pay. */
    uint64_t compared = parse->reference_size > 0 && !resumes ? UINT32_MAX : UINT64_MAX;

    for (size_t gap = 0; gap <= gap_max && (resumes ? 0 : gap) + SHORTEST_MATCH <= room; gap++)
        if (((load_le64(parse->job.data + at + gap) ^ load_le64(held.at + (resumes ? 0 : gap))) &
             compared) == 0)
            return (struct match){at + gap, SHORTEST_MATCH, source + (resumes ? 0 : gap)};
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
        parse, match_after_gap(parse, match_end(last), last.source + last.length, false, limit),
        limit);
}

/* It starts no earlier than `least`. */
static struct match previous_match(struct zpz_parse *parse, struct match next, size_t least)
{
    struct zpz_contiguous held = bytes_at(parse, next.source);
    size_t room = min_size(clamp_size(held.before, next.source - floor_for(parse, next.source)),
                           next.start - least);

    for (size_t gap = 1; gap <= GAP_MAX && gap + SHORTEST_MATCH <= room; gap++) {
        size_t end = next.start - gap;

        if (load_le64(parse->job.data + end - SHORTEST_MATCH) ==
            load_le64(held.at - gap - SHORTEST_MATCH)) {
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
        gain += zpz_literal_cost(parse, match, &rate);
        gain -= copy_cost(parse, next.start - match_end(match), match.length);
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
        gain += zpz_literal_cost(parse, match, &rate);
        gain -= copy_cost(parse, match.start - match_end(last), match.length);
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
    alignment->gain = zpz_literal_cost(parse, seed, &rate);
    if (alignment->gain < SEED_SAVING_MIN && literals > GAP_MAX)
        return false;
    extend_backward(parse, alignment, rate);
    extend_forward(parse, alignment, rate);

    struct match first = alignment->matches[0];

    alignment->gain -=
        copy_cost(parse, first.start - parse->copied, seed.length) + cut_penalty(parse, first);
    if (alignment->gain > 0)
        alignment->gain -= source_cost(parse, first);
    return alignment->gain > 0;
}

struct match zpz_continue_recent_copy(struct zpz_parse *parse)
{
    struct match best = {0};
    int best_score = 0;

    for (unsigned i = 0; i < 2 * RECENTS_TRIED; i++) {
        uint64_t source = predicted_source(parse->recents.entries[i / 2], i % 2, parse->copied);
        struct match match =
            i % 2 != 0 ? match_after_gap(parse, parse->copied, source, true, parse->position)
                       : match_after_gap(parse, parse->copied, source, false, parse->position);

        if (match.length == 0)
            continue;
        match = lengthened(parse, match, min_u64(match.source + TRIAL_LENGTH, parse->position));

        /* A byte of the gap costs more than a byte of the match saves. */
        int score = (int)match.length - 2 * (int)(match.start - parse->copied) - (i > 0 ? 4 : 0);

        if (best.length == 0 || score > best_score) {
            best = match;
            best_score = score;
        }
    }
    return lengthened(parse, best, parse->position);
}
