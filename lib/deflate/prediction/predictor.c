/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The hash chains and the lazy matching of zlib, with a faster search that gives the same answer.
 *
 * zlib walks the chain of the first three bytes. But a match that beats the best so far lies on the
 * chain of any three bytes within that length, and the shortest of those chains is mostly far
 * shorter. Every position knows its ordinal in its chain. That shows which chain to change to, and
 * a subtraction tells whether zlib would have given up before it came to a match.
 *
 * All searches draw on one allowance of steps, which grows with the position. So no input can make
 * them run long. docs/spec/deflate.md specifies each step.
 */

#include "deflate/prediction/predictor.h"

#include "support/match.h"

#define STEPS_PER_BYTE 64U
#define HEAD_START     ((size_t)4096) /* The steps for so many bytes are allowed ahead. */
#define RANK_STEPS_MAX 1024U

#define ENTERING_BATCH ((size_t)1024)

/* The chains */

static ALWAYS_INLINE uint32_t hash_at(const uint8_t *at, unsigned hashed_bytes, unsigned bits)
{
    uint32_t word = load_le32(at);
    unsigned shift = (bits + 2) / 3;

    /* The second is the hash of Chromium's zlib, which Node has too. */
    if (hashed_bytes == 3)
        word = (word & 0xFF) << 2 * shift ^ (word >> 8 & 0xFF) << shift ^ (word >> 16 & 0xFF);
    else
        word = (word * 66521 + 66521) >> 16;
    return word & ((1U << bits) - 1);
}

static ALWAYS_INLINE void enter_each(struct zpz_deflate_predictor *predictor, size_t end,
                                     unsigned hashed_bytes)
{
    const uint8_t *data = predictor->data;
    const unsigned bits = predictor->settings.values[HASH_BITS];
    const uint32_t base = predictor->base;

    for (size_t at = predictor->entered; at < end; at++) {
        uint32_t *head = &predictor->heads[hash_at(data + at, hashed_bytes, bits)];
        uint32_t link = base + (uint32_t)at - *head;
        uint32_t is_linked = -(uint32_t)(link <= min_size(at, DEFLATE_WINDOW));

        *head = base + (uint32_t)at;
        predictor->links[at % RING_SIZE] = (uint16_t)(link & is_linked);
        predictor->ordinals[at % RING_SIZE] =
            (predictor->ordinals[(at - link) % RING_SIZE] + 1) & is_linked;
    }
}

/* Enters the positions before `end`, as far as they have all the bytes of a hash. */
static void enter_up_to(struct zpz_deflate_predictor *predictor, size_t end)
{
    unsigned hashed_bytes = predictor->settings.values[HASHED_BYTES];
    size_t hashed_end =
        min_size(end, predictor->size + 1 - min_size(hashed_bytes, predictor->size + 1));

    if (hashed_bytes == 3)
        enter_each(predictor, hashed_end, 3);
    else
        enter_each(predictor, hashed_end, 4);
    predictor->entered = min_size(end, predictor->size);
}

/* Only then are the chains known ahead of the search, so that it can change between them. */
static bool enters_all(const struct zpz_deflate_predictor *predictor)
{
    return predictor->settings.values[MAX_INSERT] == DEFLATE_LENGTH_MAX;
}

static void enter_for_search(struct zpz_deflate_predictor *predictor, size_t at)
{
    size_t needed = enters_all(predictor) ? at + DEFLATE_LENGTH_MAX : at + 1;

    if (predictor->entered < min_size(needed, predictor->size))
        enter_up_to(predictor, enters_all(predictor) ? needed + ENTERING_BATCH : needed);
}

void zpz_predictor_init(struct zpz_deflate_predictor *predictor)
{
    memset(predictor->heads, 0, sizeof predictor->heads);
    memset(predictor->ordinals, 0, sizeof predictor->ordinals);
    predictor->base = 1;
    predictor->entered = 0;
}

void zpz_predictor_start(struct zpz_deflate_predictor *predictor, struct search_settings settings,
                         const uint8_t *data, size_t history, size_t size)
{
    predictor->base += (uint32_t)predictor->entered;
    if (predictor->base > INT32_MAX)
        zpz_predictor_init(predictor);
    predictor->settings = settings;
    predictor->data = data;
    predictor->size = size;
    predictor->position = history;
    predictor->entered = 0;
    predictor->steps = 0;
    predictor->waiting_at = SIZE_MAX;
    enter_up_to(predictor, history);
}

/* Walking a chain */

/* Goes through the distances at which a match of some length may start. */
struct walk {
    const uint16_t *links;
    const uint8_t *here;
    size_t at;
    size_t reach;
    uint64_t steps_left;
    size_t chain_at; /* The position whose chain it follows. */
    size_t compared; /* The last one whose chain has been compared with that. */
    size_t distance;
};

static uint64_t allowance(const struct zpz_deflate_predictor *predictor)
{
    return STEPS_PER_BYTE * (uint64_t)min_size(predictor->position + HEAD_START, predictor->size);
}

static ALWAYS_INLINE struct walk start_walk(const struct zpz_deflate_predictor *predictor,
                                            size_t at, size_t reach)
{
    return (struct walk){predictor->links,
                         predictor->data + at,
                         at,
                         reach,
                         allowance(predictor) - predictor->steps,
                         at,
                         at,
                         0};
}

static ALWAYS_INLINE void change_chain(const struct zpz_deflate_predictor *predictor,
                                       struct walk *walk, size_t length)
{
    size_t last = walk->at + length - predictor->settings.values[HASHED_BYTES];
    size_t rarest = walk->chain_at;
    uint32_t least = predictor->ordinals[rarest % RING_SIZE];

    if (!enters_all(predictor))
        return;
    while (walk->compared < last) {
        uint32_t ordinal = predictor->ordinals[++walk->compared % RING_SIZE];

        rarest = ordinal < least ? walk->compared : rarest;
        least = ordinal < least ? ordinal : least;
    }
    walk->distance = rarest == walk->chain_at ? walk->distance : 0;
    walk->chain_at = rarest;
}

static ALWAYS_INLINE bool step(struct walk *walk)
{
    unsigned link = walk->links[(walk->chain_at - walk->distance) % RING_SIZE];

    walk->distance += link;
    if (link == 0 || walk->distance > walk->reach || walk->steps_left == 0)
        return false;
    walk->steps_left--;
    return true;
}

/* The length of the match here, or 0 if it is plainly shorter than `wanted`, which is at least 3.
 */
static ALWAYS_INLINE size_t length_here(const struct walk *walk, size_t wanted, size_t most)
{
    const uint8_t *there = walk->here - walk->distance;

    if (load_le16(there) != load_le16(walk->here) ||
        load_le16(there + wanted - 2) != load_le16(walk->here + wanted - 2))
        return 0;
    return match_length(walk->here, walk->distance, walk->here + most);
}

/* Predicting */

static struct token literal_at(const struct zpz_deflate_predictor *predictor, size_t at)
{
    return (struct token){1, predictor->data[at]};
}

/* The match that zlib finds, if it has at least the wanted length. Otherwise, the literal. */
static ALWAYS_INLINE struct token search(struct zpz_deflate_predictor *predictor, size_t at,
                                         size_t wanted, unsigned max_chain)
{
    const uint16_t *settings = predictor->settings.values;
    size_t most = min_size(predictor->size - at, DEFLATE_LENGTH_MAX);
    size_t nice = min_size(settings[NICE_LENGTH], most);
    struct token best = literal_at(predictor, at);
    size_t passed = 0;

    if (most < max_size(wanted, settings[HASHED_BYTES]) || at == 0)
        return best;
    enter_for_search(predictor, at);

    /* zlib never matches the first byte, since position 0 ends its chains. */
    struct walk walk = start_walk(predictor, at, min_size(settings[MAX_DISTANCE], at - 1));
    uint32_t ordinal = predictor->ordinals[at % RING_SIZE];

    change_chain(predictor, &walk, wanted);
    while (step(&walk)) {
        size_t length = walk.distance > passed ? length_here(&walk, wanted, most) : 0;

        if (length < wanted && walk.chain_at != at)
            continue;
        if (ordinal - predictor->ordinals[(at - walk.distance) % RING_SIZE] > max_chain)
            break;
        if (length < wanted)
            continue;
        best = (struct token){(uint16_t)length, (uint16_t)walk.distance};
        if (length >= nice)
            break;
        passed = walk.distance;
        wanted = length + 1;
        change_chain(predictor, &walk, wanted);
    }
    predictor->steps = allowance(predictor) - walk.steps_left;
    if (best.length == DEFLATE_LENGTH_MIN && best.distance > settings[MAX_SHORT_DISTANCE])
        return literal_at(predictor, at);
    return best;
}

struct prediction zpz_predict(struct zpz_deflate_predictor *predictor)
{
    const uint16_t *settings = predictor->settings.values;
    size_t at = predictor->position;
    struct token found = predictor->waiting_at == at
                             ? predictor->waiting
                             : search(predictor, at, settings[MIN_LENGTH], settings[MAX_CHAIN]);

    if (is_literal(found) || found.length >= settings[MAX_LAZY] || !enters_all(predictor))
        return (struct prediction){found, found};

    unsigned max_chain = settings[MAX_CHAIN] / (found.length >= settings[GOOD_LENGTH] ? 4U : 1U);
    struct token next = search(predictor, at + 1, found.length + 1U, max_chain);

    if (is_literal(next))
        return (struct prediction){found, found};
    predictor->waiting = next;
    predictor->waiting_at = at + 1;
    return (struct prediction){literal_at(predictor, at), found};
}

void zpz_predictor_pass(struct zpz_deflate_predictor *predictor, struct token token)
{
    size_t at = predictor->position;

    predictor->position += token_size(token);
    if (enters_all(predictor))
        return;
    enter_up_to(predictor, token_size(token) <= predictor->settings.values[MAX_INSERT]
                               ? predictor->position
                               : at + 1);
    predictor->entered = predictor->position;
}

/* Ranks */

/*
 * Finds the match of this length that has the rank or the distance, and sets the other of the two.
 * A failure is charged in full, since only one side of the coding knows how far it went.
 */
static bool find_ranked(struct zpz_deflate_predictor *predictor, size_t length, size_t *rank,
                        size_t *distance)
{
    size_t at = predictor->position;

    if (length < predictor->settings.values[HASHED_BYTES])
        return false;
    enter_for_search(predictor, at);

    struct walk walk = start_walk(predictor, at, min_size(*distance, at));
    uint64_t granted = min_u64(walk.steps_left, RANK_STEPS_MAX);

    walk.steps_left = granted;
    predictor->steps += granted;
    change_chain(predictor, &walk, length);
    for (size_t count = 0; count <= *rank && step(&walk);) {
        if (length_here(&walk, length, length) < length)
            continue;
        if (count++ == *rank || (*rank == NO_RANK && walk.distance == *distance)) {
            *rank = count - 1;
            *distance = walk.distance;
            predictor->steps -= walk.steps_left;
            return true;
        }
    }
    return false;
}

size_t zpz_predictor_rank_of(struct zpz_deflate_predictor *predictor, struct token match)
{
    size_t rank = NO_RANK;
    size_t distance = match.distance;

    find_ranked(predictor, token_size(match), &rank, &distance);
    return rank;
}

unsigned zpz_predictor_distance_at(struct zpz_deflate_predictor *predictor, unsigned length,
                                   size_t rank)
{
    size_t distance = rank == NO_RANK ? 0 : DEFLATE_WINDOW;

    return find_ranked(predictor, length, &rank, &distance) ? (unsigned)distance : 0;
}
