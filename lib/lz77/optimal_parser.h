/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Optimal parsing (Storer and Szymanski, 1982), with prices as in LZMA and zstd: the shortest path
 * through a chunk of the data, where a step is a literal or a match and costs what the coder would
 * now spend on it. The coder learns from each chunk before the next is parsed.
 *
 * Each position keeps only the cheapest match that ends there, its arrival. But prices depend on
 * the path, by its repeats and its number of literals. So three runs of literals lead up to each
 * position: of none, of one, and of more. That finds a match, a literal and the same distance
 * again, which is the commonest pattern in records and in machine code.
 *
 * Most positions inside a match are passed over, and what is found after them is extended backward.
 * The kernel defines lower_arrivals().
 */

#ifndef ZPZ_LZ77_OPTIMAL_PARSER_H
#define ZPZ_LZ77_OPTIMAL_PARSER_H

#include "lz77/match_finder.h"
#include "lz77/prices.h"

#define NO_PRICE (NO_ARRIVAL >> ARRIVAL_PRICE_SHIFT)
#define RUN_MASK 3U

/* These were set by trial, and are no part of the format. */

/* From here on, a chunk ends at the first position that all paths go through. */
#define CHUNK_SIZE_WANTED (CHUNK_MAX / 2)

/* The repeats of a run that is further behind the best are not tried. */
#define RUN_LAG_MAX (10U << PRICE_BITS)

/* The run of one literal has fresher repeats, so it may cost this much more than a longer one. */
#define FRESH_RUN_CREDIT (1U << PRICE_BITS)

/* After so many literals, only one position in a few is searched. The step must be odd. */
#define SKIPPING_FROM CAP(256U, 16U)
#define SKIPPING_STEP 7U

struct run {
    uint32_t price;
    int32_t start;
};

/* A chunk that is being parsed. Positions count from its start. */
struct chunk {
    struct optimal_parser *parser;
    struct pricing pricing;
    size_t start;
    size_t reach; /* No arrival lies beyond this. */
    struct run runs[RUN_COUNT];
    uint32_t last_distance; /* Of the longest match that was last found. */
};

/* The end of a path through the chunk: a run, and then a long match or none. */
struct ending {
    size_t at;
    int32_t run_start;
    struct candidate match;
};

static ALWAYS_INLINE const struct match_state *state_at(const struct chunk *chunk, int32_t at)
{
    return &chunk->parser->nodes[at & -(int32_t)(at > 0)].state;
}

static ALWAYS_INLINE struct path path_of(const struct chunk *chunk, size_t at, int32_t run_start)
{
    return (struct path){chunk->parser->data, chunk->start + at,
                         (uint32_t)((int32_t)at - run_start), state_at(chunk, run_start)};
}

/* Of the run that an arrival or a node's best_run names. */
static ALWAYS_INLINE int32_t run_start_of(const struct chunk *chunk, size_t at, uint32_t arrival)
{
    return chunk->parser->nodes[at].run_starts[arrival & RUN_MASK];
}

static ALWAYS_INLINE uint32_t arrival_length(uint32_t arrival)
{
    return arrival >> ARRIVAL_LENGTH_SHIFT & PRICED_LENGTH_MAX;
}

/* Works out the state after the arrival at a position, and returns the arrival's price. */
static ALWAYS_INLINE uint32_t resolve_arrival(const struct chunk *chunk, size_t at)
{
    const struct optimal_parser *parser = chunk->parser;
    uint32_t arrival = parser->arrivals[at];
    struct match_state state =
        *state_at(chunk, run_start_of(chunk, at - arrival_length(arrival), arrival));
    uint32_t repeat = use_distance(&state.repeats, parser->distances[at]);

    state.history = next_history(state.history, repeat);
    parser->nodes[at].state = state;
    parser->nodes[at].run_starts[0] = (int16_t)at;
    return arrival >> ARRIVAL_PRICE_SHIFT;
}

/* Offers a match at each length from `least` up. The run before it is an arrival of length 0. */
static ALWAYS_INLINE void offer(struct chunk *chunk, size_t at, uint32_t run,
                                struct match_price price, size_t least, struct candidate match)
{
    struct optimal_parser *parser = chunk->parser;
    size_t end = at + match.length;
    struct offer offered = {run + (price.base << ARRIVAL_PRICE_SHIFT), (int32_t)least,
                            (int32_t)match.length, match.distance};

    for (size_t to = (at + least) & -(size_t)ARRIVALS_AT_ONCE; to <= end; to += ARRIVALS_AT_ONCE)
        lower_arrivals(parser->arrivals + to, parser->distances + to,
                       price.lengths->padded + (ARRIVALS_AT_ONCE + to - at),
                       (int32_t)to - (int32_t)at, offered);
    chunk->reach = max_size(chunk->reach, end);
}

/* Four bits for each run, with one set for each of its repeats at which two bytes match. */
static ALWAYS_INLINE unsigned matching_repeats(const struct chunk *chunk, size_t at, unsigned best)
{
    const uint8_t *here = chunk->parser->data + chunk->start + at;
    unsigned found = 0;

#pragma GCC unroll 3
    for (unsigned run = 0; run < RUN_COUNT; run++) {
        const uint32_t *repeats = state_at(chunk, chunk->runs[run].start)->repeats.at;
        bool is_near = chunk->runs[run].price <= chunk->runs[best].price + RUN_LAG_MAX;
        unsigned of_run = 0;

#pragma GCC unroll 3
        for (unsigned repeat = run == 0; repeat < REPEAT_COUNT; repeat++)
            of_run |= (unsigned)(load_le16(here) == load_le16(here - repeats[repeat])) << repeat;
        found |= (of_run & -(unsigned)is_near) << 4 * run;
    }
    return found;
}

/* Returns the length of the best run's longest. One of the nice length goes to the ending. */
static ALWAYS_INLINE uint32_t offer_repeats(struct chunk *chunk, size_t at, unsigned best,
                                            struct ending *ending)
{
    const struct optimal_parser *parser = chunk->parser;
    uint32_t longest = 0;

    for (unsigned found = matching_repeats(chunk, at, best); found != 0; found &= found - 1) {
        unsigned run = trailing_zeros(found) / 4;
        unsigned repeat = trailing_zeros(found) % 4;
        struct path path = path_of(chunk, at, chunk->runs[run].start);
        struct candidate match = {0, path.state->repeats.at[repeat]};

        match.length = (uint32_t)match_length(parser->data + path.position, match.distance,
                                              parser->data + parser->size);
        if (LIKELY(match.length < parser->effort.nice_length))
            offer(chunk, at, chunk->runs[run].price << ARRIVAL_PRICE_SHIFT | run,
                  repeat_price(chunk->pricing, path, repeat), MATCH_MIN, match);
        else if (match.length > ending->match.length)
            *ending = (struct ending){at, chunk->runs[run].start, match};
        longest = max_unsigned(longest, match.length & -(uint32_t)(run == best));
    }
    return longest;
}

static ALWAYS_INLINE void offer_new(struct chunk *chunk, size_t at, size_t least,
                                    struct candidate match)
{
    uint32_t best_run = chunk->parser->nodes[at].best_run;
    struct path path = path_of(chunk, at, run_start_of(chunk, at, best_run));

    offer(chunk, at, best_run, new_match_price(chunk->pricing, path, match.distance), least, match);
}

/* Moves a match's start back by up to `most` bytes, within the chunk, and returns how far. */
static ALWAYS_INLINE size_t extend_backward(const struct chunk *chunk, size_t at,
                                            struct candidate *match, size_t most)
{
    const uint8_t *last = chunk->parser->data + chunk->start + at - 1;
    size_t back = 0;

    most = min_size(min_size(at, most), chunk->start + at - match->distance);
    while (back < most && *(last - back) == *(last - back - match->distance))
        back++;
    match->length += (uint32_t)back;

    struct node *node = &chunk->parser->nodes[at - back];

    if (node->best_run == NO_ARRIVAL)
        node->best_run = resolve_arrival(chunk, at - back) << ARRIVAL_PRICE_SHIFT;
    return back;
}

/* Offers the matches with a new distance that are longer than `known`. */
static ALWAYS_INLINE void offer_matches(struct chunk *chunk, size_t at, uint32_t known,
                                        struct ending *ending)
{
    struct optimal_parser *parser = chunk->parser;
    struct match_list list;

    list.count = 0;
    list.longest = known;
    find_matches(parser, chunk->start + at, &list);
    if (list.count == 0)
        return;

    struct candidate longest = list.at[list.count - 1];

    if (UNLIKELY(longest.length >= parser->effort.nice_length)) {
        at -= extend_backward(chunk, at, &longest, at);
        *ending = (struct ending){at, run_start_of(chunk, at, parser->nodes[at].best_run), longest};
        return;
    }
    for (unsigned i = 0; i < list.count; known = list.at[i++].length)
        offer_new(chunk, at, known + 1, list.at[i]);
    if (longest.distance == chunk->last_distance)
        return;
    chunk->last_distance = longest.distance;

    size_t back = extend_backward(chunk, at, &longest, PRICED_LENGTH_MAX - longest.length);

    if (back > 0)
        offer_new(chunk, at - back, back + MATCH_MIN + 1, longest);
}

/* Notes the runs in the position's node, and returns the best. */
static ALWAYS_INLINE unsigned record_runs(const struct chunk *chunk, size_t at)
{
    struct node *node = &chunk->parser->nodes[at];
    uint32_t least = UINT32_MAX;

#pragma GCC unroll 3
    for (unsigned run = 0; run < RUN_COUNT; run++) {
        struct run it = chunk->runs[run];
        uint32_t price = it.price + run_price(chunk->pricing, path_of(chunk, at, it.start));

        least = min_unsigned(least, price << 2 | run);
        node->run_starts[run] = (int16_t)it.start;
    }
    node->best_run =
        chunk->runs[least & RUN_MASK].price << ARRIVAL_PRICE_SHIFT | (least & RUN_MASK);
    return least & RUN_MASK;
}

static ALWAYS_INLINE void add_literal(struct chunk *chunk, size_t at)
{
    struct run *runs = chunk->runs;
    bool takes_fresh = runs[1].price <= runs[2].price + FRESH_RUN_CREDIT;

    runs[2].start ^= (runs[1].start ^ runs[2].start) & -(int32_t)takes_fresh;
    runs[2].price ^= (runs[1].price ^ runs[2].price) & -(uint32_t)takes_fresh;
    runs[2].price += literal_price(chunk->pricing, path_of(chunk, at, runs[2].start), false);
    runs[1] = runs[0];
    if (runs[1].price != NO_PRICE)
        runs[1].price += literal_price(chunk->pricing, path_of(chunk, at, runs[1].start), true);
}

/* Whether a match leads here, and another leads one byte further for little more. */
static ALWAYS_INLINE bool is_passed_over(const struct chunk *chunk, size_t at)
{
    const uint32_t *arrivals = chunk->parser->arrivals;
    uint32_t price = min_unsigned(arrivals[at] >> ARRIVAL_PRICE_SHIFT,
                                  min_unsigned(chunk->runs[1].price, chunk->runs[2].price));

    return (int32_t)(arrivals[at + 1] >> ARRIVAL_PRICE_SHIFT) <=
               (int32_t)price + chunk->parser->effort.skip_price &&
           arrivals[at] != NO_ARRIVAL;
}

static ALWAYS_INLINE bool is_searched(const struct chunk *chunk, size_t at, unsigned best)
{
    return (int32_t)at - chunk->runs[best].start < (int32_t)SKIPPING_FROM ||
           at % SKIPPING_STEP == 0;
}

static ALWAYS_INLINE struct ending find_path(struct chunk *chunk, size_t limit)
{
    struct optimal_parser *parser = chunk->parser;
    struct ending ending = {0};

    for (size_t at = 0;; at++) {
        if (at < limit && is_passed_over(chunk, at)) {
            parser->nodes[at].best_run = NO_ARRIVAL;
            chunk->runs[1].price = chunk->runs[2].price = NO_PRICE;
            continue;
        }
        if (parser->arrivals[at] != NO_ARRIVAL)
            chunk->runs[0] = (struct run){resolve_arrival(chunk, at), (int32_t)at};

        unsigned best = record_runs(chunk, at);

        if (at >= limit || (at >= CHUNK_SIZE_WANTED && at >= chunk->reach && best == 0))
            return (struct ending){at, chunk->runs[best].start, {0, 0}};
        if (is_searched(chunk, at, best)) {
            uint32_t known = offer_repeats(chunk, at, best, &ending);

            if (ending.match.length == 0)
                offer_matches(chunk, at, max_unsigned(known, MATCH_MIN), &ending);
            if (ending.match.length > 0)
                return ending;
        }
        add_literal(chunk, at);
        chunk->runs[0].price = NO_PRICE;
    }
}

/* Walks the path backward. Returns the first sequence, of which the last lies before `next`. */
static ALWAYS_INLINE struct zpz_sequence *
trace_path(const struct chunk *chunk, struct ending ending, struct zpz_sequence *next)
{
    const struct optimal_parser *parser = chunk->parser;

    for (;;) {
        if (ending.match.length > 0)
            *--next = (struct zpz_sequence){
                (uint32_t)ending.at - (uint32_t)(ending.run_start < 0 ? 0 : ending.run_start),
                ending.match.length, 0, ending.match.distance};
        if (ending.run_start <= 0)
            return next;

        uint32_t arrival = parser->arrivals[ending.run_start];

        ending.match =
            (struct candidate){arrival_length(arrival), parser->distances[ending.run_start]};
        ending.at = (size_t)ending.run_start - ending.match.length;
        ending.run_start = run_start_of(chunk, ending.at, arrival);
    }
}

/* The first sequence counts only the literals that are in the chunk. More may follow the last. */
struct parsed_chunk {
    struct zpz_sequence *sequences;
    size_t count;
    size_t start;
    size_t end;
};

/* Names the repeats, and moves the parser to the chunk's end. */
static inline void finish_chunk(struct optimal_parser *parser, struct parsed_chunk *parsed)
{
    size_t position = parsed->start;

    for (size_t i = 0; i < parsed->count; i++) {
        struct zpz_sequence *sequence = &parsed->sequences[i];

        sequence->repeat = use_distance(&parser->state.repeats, sequence->distance);
        parser->state.history = next_history(parser->state.history, sequence->repeat);
        parser->literal_count = 0;
        position += sequence->literal_count + sequence->length;
    }
    parser->literal_count += (uint32_t)(parsed->end - position);

    /* The chunk's limit may have cut its last match short. */
    if (parser->literal_count == 0 && position < parser->size) {
        struct zpz_sequence *last = &parsed->sequences[parsed->count - 1];
        size_t rest =
            match_length(parser->data + position, last->distance, parser->data + parser->size);

        last->length += (uint32_t)rest;
        parsed->end += rest;
        finder_pass_match(&parser->finder, parser->data, parsed->end, parser->effort.nice_length);
    }
    parser->position = parsed->end;
}

/* There must be data left. A chunk has at most CHUNK_MAX literals. */
static ALWAYS_INLINE struct parsed_chunk parse_chunk(struct optimal_parser *parser,
                                                     struct pricing pricing)
{
    struct chunk chunk = {.parser = parser,
                          .pricing = pricing,
                          .start = parser->position,
                          .runs = {{NO_PRICE, 0}, {NO_PRICE, 0}, {NO_PRICE, 0}}};
    struct zpz_sequence *end = parser->sequences + chunk_sequences_max(parser->size);

    if (parser->finder.entered == 0)
        finder_move_to(&parser->finder, parser->data, 0);
    parser->nodes[0].state = parser->state;
    chunk.runs[min_unsigned(parser->literal_count, RUN_COUNT - 1)] =
        (struct run){0, -(int32_t)min_unsigned(parser->literal_count, SKIPPING_FROM)};

    struct ending ending = find_path(&chunk, chunk_size_max(parser->size - chunk.start));
    struct zpz_sequence *first = trace_path(&chunk, ending, end);
    struct parsed_chunk parsed = {first, (size_t)(end - first), chunk.start,
                                  chunk.start + ending.at + ending.match.length};

    memset(parser->arrivals, 0xFF, (chunk.reach + 1) * sizeof(uint32_t));
    finish_chunk(parser, &parsed);
    return parsed;
}

#endif
