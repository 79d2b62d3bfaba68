/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A greedy search for long-range matches, by sampled hashing as in rzip and in zstd's long-distance
 * matcher.
 *
 * The index gives each anchor (anchors.h) one earlier place with the same 16 bytes. That is the
 * seed of an alignment (alignment.c), which is taken if it gains anything. After a copy, the
 * sources of recent copies are tried first, which finds matches too short to hold an anchor. The
 * anchors in what is copied are skipped.
 *
 * Unlike in those, the index holds only bytes that stayed literals. So a batch of anchors is first
 * looked up, and stored only when its copies are known.
 */

#include "dedup/search/search.h"

#include "dedup/search/alignment.h"
#include "support/caps.h"

/*
 * This far from the last copy, a local match must be long to pay, and a match of common strings
 * longer still. Fewer anchors will do to find those: the ones with these hash bits clear.
 */
#define THIN_OUT_FROM ((size_t)2048)
#define COMMON_FROM   16
#define LOCAL_MASK    0x300U
#define COMMON_MASK   0xF00U

/* The search pauses while it has looked at more bytes for each byte passed. So time is linear. */
#define WORK_PER_BYTE CAP(32, 4)
#define WORK_AT_START CAP(64 * KIB, 2 * KIB)

/* A run with a short period is left to the methods, unless it is several times this long. */
#define RUN_UNIT CAP(32 * KIB, 2 * KIB)

#define CACHE_LINE 64

struct search {
    struct zpz_parse *parse;
    struct zpz_anchor_index index;
    int64_t threshold;
    size_t prefetched;     /* The anchors up to this have had their entries prefetched. */
    size_t reference_from; /* The positions before this have been looked up in the reference. */
    size_t run_end;        /* Of the last periodic run. */
    size_t refused_end;    /* Of the last seed. Another must reach further. */
};

struct candidate {
    struct anchor anchor;
    uint64_t source;
};

static size_t skipped_to(const struct search *search)
{
    return max_size(search->parse->copied, search->run_end);
}

static bool is_within_budget(const struct zpz_parse *parse, size_t at)
{
    return parse->work <= (uint64_t)at * WORK_PER_BYTE + WORK_AT_START;
}

/* Taking copies */

/* Absorbing copies moves the first match back, so later sources may no longer lie before it. */
static bool take_alignment(struct zpz_parse *parse, struct zpz_alignment *alignment)
{
    struct match *matches = alignment->matches;

    matches[0] = zpz_parse_absorb_copies(parse, matches[0]);

    uint64_t limit = position_of(parse, matches[0].start);

    for (size_t i = 0; i < alignment->count; i++)
        if (matches[i].source + matches[i].length > limit || !zpz_parse_take(parse, matches[i]))
            return false;
    return true;
}

static void take_and_follow(struct zpz_parse *parse, struct zpz_alignment *alignment)
{
    while (take_alignment(parse, alignment) && is_within_budget(parse, parse->copied)) {
        struct match seed = zpz_continue_recent_copy(parse);

        if (seed.length == 0 || !zpz_align(parse, seed, alignment))
            break;
    }
}

/* Whether a seed runs into itself, after a whole period of literals or with a short period. */
static bool is_run(const struct zpz_parse *parse, struct match seed, uint64_t period)
{
    return seed.length >= period &&
           (seed.source >= parse->position ||
            (period < RUN_UNIT && parse->copied + 2 * period <= match_end(seed)));
}

/* A copy cannot overlap its source. So a run keeps its first periods, and copies them many times.
 */
static void take_run(struct search *search, size_t start, size_t period)
{
    struct zpz_parse *parse = search->parse;
    size_t unit = (RUN_UNIT + period - 1) / period * period;
    size_t end = start + zpz_parse_run_length(parse, start, period);
    struct match match = {start + unit - period, unit, position_of(parse, start) - period};

    search->run_end = end;
    if (period < RUN_UNIT && end < match.start + 4 * RUN_UNIT)
        return;
    while (match.start + unit <= end && zpz_parse_take(parse, match))
        match.start += unit;
    match.length = end - match.start;
    if (match.start == parse->copied && match.length < unit && match.length >= KIB)
        zpz_parse_take(parse, match);
}

/* Looking anchors up */

/* The seed may run into itself. The index may have rounded the source down. */
static struct match seed_of(struct search *search, struct candidate candidate)
{
    struct zpz_parse *parse = search->parse;
    size_t at = candidate.anchor.at;
    uint64_t position = position_of(parse, at);
    uint64_t end = min_u64(candidate.source + (1U << search->index.rounded_bits), position);

    zpz_parse_append(parse, at);
    for (uint64_t source = candidate.source; source < end; source++) {
        size_t after = zpz_parse_length_after(parse, at, source, position - source);

        if (after >= SHORTEST_MATCH) {
            size_t before = zpz_parse_length_before(parse, at, source, at - parse->copied);

            return (struct match){at - before, before + after, source - before};
        }
    }
    return (struct match){0};
}

static void try_seed(struct search *search, struct match seed)
{
    struct zpz_parse *parse = search->parse;
    uint64_t distance = position_of(parse, seed.start) - seed.source;
    struct zpz_alignment alignment;

    if (seed.source >= parse->reference_size && is_run(parse, seed, distance)) {
        take_run(search, max_size(seed.start, parse->copied + (size_t)distance), (size_t)distance);
        return;
    }
    seed.length = clamp_size(seed.length, distance);
    search->refused_end = match_end(seed);
    if (seed.length < SHORTEST_MATCH || !zpz_align(parse, seed, &alignment))
        return;
    if (alignment.gain < search->threshold) {
        search->threshold -= alignment.gain;
        search->refused_end = match_end(alignment.matches[alignment.count - 1]);
        return;
    }
    search->threshold = 0;
    take_and_follow(parse, &alignment);
}

static void try_candidate(struct search *search, struct candidate candidate)
{
    size_t at = candidate.anchor.at;
    bool was_refused = at + ANCHOR_SPAN <= search->refused_end;

    if (at < skipped_to(search) || !is_within_budget(search->parse, at) ||
        (was_refused && (candidate.anchor.hash & LOCAL_MASK) != 0))
        return;

    struct match seed = seed_of(search, candidate);

    if (match_end(seed) > search->refused_end)
        try_seed(search, seed);
}

/* The index entries up to the next batch's, also after a jump, and the bytes of the batch after. */
static void prefetch_ahead(struct search *search, size_t batch)
{
    const struct zpz_prepared_job *job = &search->parse->job;
    size_t end = job->batch_starts[min_size(batch + 2, batch_count(job->size))];

    for (size_t i = max_size(search->prefetched, job->batch_starts[batch]); i < end; i++)
        PREFETCH_TO_L2(index_entry(&search->index, job->anchors[i].hash));
    search->prefetched = end;
    for (size_t at = 0; at < BATCH_SIZE; at += CACHE_LINE)
        PREFETCH(job->data, (batch + 2) * BATCH_SIZE + at);
}

static size_t list_candidates(const struct search *search, const struct anchor *anchors,
                              size_t anchor_count, struct candidate *candidates)
{
    const uint64_t end = search->parse->history->end;
    size_t count = 0;

    for (size_t i = 0; i < anchor_count; i++) {
        uint32_t entry = *index_entry(&search->index, anchors[i].hash);

        candidates[count] =
            (struct candidate){anchors[i], index_position(&search->index, entry, end)};
        count +=
            (size_t)((index_check(&search->index, entry ^ anchors[i].hash) == 0) & (entry != 0));
    }
    return count;
}

/* The index may have rounded the sources down. */
static bool share_diagonal(const struct search *search, struct candidate a, struct candidate b)
{
    uint64_t rounding = (UINT64_C(1) << search->index.rounded_bits) - 1;

    return (b.source - b.anchor.at) - (a.source - a.anchor.at) + rounding <= 2 * rounding;
}

/*
 * The two-hit method of gapped BLAST (Altschul and others, 1997). A local match must be long to
 * pay, so a local candidate stays only if it starts a series of them on one diagonal. Here and in
 * thin_out(), the first candidate always stays, since it may be all that a run has.
 */
static size_t keep_two_hits(const struct search *search, struct candidate *candidates, size_t count)
{
    const uint64_t first = search->parse->first;
    size_t kept = min_size(count, 1);
    bool was_hit = false;

    for (size_t i = kept; i < count; i++) {
        bool is_hit = i + 1 < count && share_diagonal(search, candidates[i], candidates[i + 1]);
        bool is_before_job = candidates[i].source < first;

        candidates[kept] = candidates[i];
        kept += (size_t)(is_before_job | (is_hit & !was_hit));
        was_hit = is_hit;
    }
    return kept;
}

static size_t thin_out(const struct zpz_parse *parse, struct candidate *candidates, size_t count)
{
    const struct zpz_string_counts *counts = &parse->job.counts;
    size_t kept = min_size(count, 1);

    for (size_t i = kept; i < count; i++) {
        struct candidate candidate = candidates[i];
        bool is_common = parse->job.mode == ZPZ_DEDUP_FOR_SORTING &&
                         counts->counts[string_rank(counts, candidate.anchor.at)] >= COMMON_FROM;
        uint32_t mask = is_common * COMMON_MASK | (candidate.source >= parse->first) * LOCAL_MASK;

        candidates[kept] = candidate;
        kept += (candidate.anchor.hash & mask) == 0;
    }
    return kept;
}

/* A match is extended both ways, so it takes two cache lines. */
static void prefetch_sources(const struct zpz_parse *parse, const struct candidate *candidates,
                             size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (candidates[i].source < parse->floor || candidates[i].source >= parse->history->end)
            continue;

        const uint8_t *source = zpz_history_at(parse->history, candidates[i].source).at;

        PREFETCH(source, -CACHE_LINE / 2);
        PREFETCH(source, CACHE_LINE / 2);
    }
}

/* Walks the anchors and the copies backward together, to find the anchors' window positions. */
static void store_anchors(const struct search *search, const struct anchor *anchors, size_t count)
{
    const struct zpz_parse *parse = search->parse;
    size_t copy_count = parse->copy_count;
    uint64_t position = parse->position;
    size_t start = parse->copied;
    size_t end = parse->job.size;

    while (count-- > 0) {
        struct anchor anchor = anchors[count];

        while (anchor.at < start) {
            struct zpz_copy copy = parse->copies[--copy_count];

            end = start - copy.length;
            start = end - copy.literals;
            position -= copy.literals;
        }
        if (anchor.at + ANCHOR_SPAN <= end)
            index_store(&search->index, anchor.hash, position + (anchor.at - start));
    }
}

/* The reference */

/* Of the places that the anchor has there, the one with the longest match is tried. */
static void try_reference(struct search *search, size_t at)
{
    struct zpz_parse *parse = search->parse;
    uint64_t places[REFERENCE_WAYS];
    struct match best = {0};

    for (size_t i = zpz_reference_look_up(parse->reference, parse->job.data + at, places);
         i-- > 0;) {
        size_t after = zpz_parse_length_after(parse, at, places[i], UINT64_MAX);
        size_t before = zpz_parse_length_before(parse, at, places[i], at - parse->copied);

        if (after >= SHORTEST_MATCH && before + after > best.length)
            best = (struct match){at - before, before + after, places[i] - before};
    }
    if (match_end(best) > search->refused_end) {
        zpz_parse_append(parse, at);
        try_seed(search, best);
    }
}

/* Its anchors are denser than the window's if it is small, and sparser if it is large. */
static void search_reference(struct search *search, size_t end)
{
    const struct zpz_parse *parse = search->parse;
    size_t at = search->reference_from;

    if (parse->reference_size == 0)
        return;
    for (; (at = max_size(at, skipped_to(search))) < end; at++)
        if (is_anchor(parse->job.data + at, parse->reference->sparseness) &&
            is_within_budget(parse, at))
            try_reference(search, at);
    search->reference_from = at;
}

/* A batch */

static void search_batch(struct search *search, size_t batch)
{
    struct zpz_parse *parse = search->parse;
    size_t start = max_size(batch * BATCH_SIZE, skipped_to(search));
    const struct anchor *anchors = parse->job.anchors + parse->job.batch_starts[batch];
    size_t anchor_count = parse->job.batch_starts[batch + 1] - parse->job.batch_starts[batch];
    struct candidate candidates[ANCHORS_PER_BATCH_MAX(SORTING_SPARSENESS)];

    for (; anchor_count > 0 && anchors->at < start; anchor_count--)
        anchors++;
    prefetch_ahead(search, batch);
    zpz_parse_append(parse, min_size((batch + 1) * BATCH_SIZE, parse->job.size));

    size_t count = list_candidates(search, anchors, anchor_count, candidates);

    count = keep_two_hits(search, candidates, count);
    if (start > parse->copied + THIN_OUT_FROM)
        count = thin_out(parse, candidates, count);
    prefetch_sources(parse, candidates, count);
    for (size_t i = 0; i < count; i++) {
        search_reference(search, candidates[i].anchor.at + (size_t)1);
        try_candidate(search, candidates[i]);
    }
    search_reference(search, min_size((batch + 1) * BATCH_SIZE, parse->job.size - ANCHOR_SPAN));
    store_anchors(search, anchors, anchor_count);
}

void zpz_search(struct zpz_parse *parse, const struct zpz_anchor_index *index, int64_t threshold)
{
    struct search search = {.parse = parse, .index = *index, .threshold = threshold};

    for (size_t batch = 0; batch < batch_count(parse->job.size);
         batch = max_size(batch + 1, skipped_to(&search) / BATCH_SIZE))
        search_batch(&search, batch);
    zpz_parse_append(parse, parse->job.size);
}
