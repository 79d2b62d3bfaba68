/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Context mixing with a match model, in the manner of Mahoney's lpaq, on the ZP coder. It suits
 * data in which each record is much like an earlier one: databases, tables in programs, genomes.
 *
 * The match model points at an earlier place whose bytes agree with the latest ones, and predicts
 * the byte that followed there. It keeps its place across a few misses, so a changed field or base
 * does not end a match. Once it has been right four times running, one decision says whether it is
 * right again, and if so the byte costs nothing more. On data that suits the method, most bytes go
 * that way.
 *
 * Any other byte is two nibbles, each four binary decisions down a tree of 15 nodes. A context
 * holds a logit for every node, which fills one vector. The logits of all contexts are summed and
 * squashed, and then each moves by the error: the online logistic regression that block sorting
 * uses too. The contexts of orders 2 and 3 are hashed. Their spare lane holds a check and a count,
 * and a context that is new learns fastest.
 *
 * The rates were set by trial on databases, programs, JSON and genomes, and are part of the format.
 */

#ifndef ZPZ_METHODS_CM_CONTEXT_MIXING_H
#define ZPZ_METHODS_CM_CONTEXT_MIXING_H

#include <zpz/zp.h>

#include "methods/cm/kernel.h"

#define CM_HASH_FACTOR UINT64_C(0x9E3779B185EBCA87)

/* The bytes that are hashed to find a match. */
#define SHORT_KEY 4U
#define LONG_KEY  24U

#define POSITION_LIMIT ((uint32_t)ZPZ_BLOCK_SIZE_MAX)

/* From this length of match on, a byte starts with the decision whether it is a hit. */
#define TRUSTED_LENGTH 4U

/* A match with at most so many misses gives way only to one of at least this length. */
#define FEW_MISSES    2U
#define BETTER_LENGTH 12U

#define HIT_STATES    128U
#define NIBBLE_STATES 32U
#define GUESSES       48U

#define HIT_BIAS         8192
#define HIT_PAIR_BITS    12
#define HIT_ORDER_4_BITS 15

#define COLUMN_RATE      400
#define ORDER_1_RATE     800
#define MATCH_RATE       500
#define HIT_STATE_RATE   300
#define HIT_PAIR_RATE    800
#define HIT_ORDER_4_RATE 3000

enum {
    BY_COLUMN,
    BY_ORDER_1,
    BY_MATCH,
    BY_ORDER_2,
    BY_ORDER_3,
    NIBBLE_INPUTS
};

typedef int16_t tree_logits[16];

/* A nibble's prefix is 0 for the high nibble, and for the low one 1 more than the high one. */
struct cm_tables {
    tree_logits targets[16];
    tree_logits path_masks[16];
    tree_logits by_column[4][GUESSES];
    tree_logits by_order_1[256][17];
    tree_logits by_match[NIBBLE_STATES][GUESSES];
    int16_t hit_by_state[HIT_STATES];
    int16_t hit_by_pair[1 << HIT_PAIR_BITS];
    int16_t hit_by_order_4[1 << HIT_ORDER_4_BITS];
};

_Static_assert(sizeof(struct cm_tables) <= CM_FIXED_TABLES_SIZE, "the scratch space suffices");

/* An entry is a position, and above it more bits of the hash, which save most reads of the data. */
struct key {
    uint32_t *entry;
    uint32_t tag;
};

struct match_model {
    uint32_t *positions; /* By the short key, and then by the long one. */
    unsigned bits;
    struct key short_key; /* These two ended a byte ago. */
    struct key long_key;
    size_t distance; /* 0 without a match. */
    uint32_t length; /* Of the latest run of hits. */
    uint32_t misses; /* A bit for each of the last 16 bytes. */
};

struct byte_coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct cm_tables *tables;
    tree_logits *hashed;
    unsigned hashed_bits;
    uint64_t history[3]; /* The last 24 bytes. The latest is the lowest of the first word. */
    struct match_model match;
};

static void set_paths(struct cm_tables *tables)
{
    for (unsigned nibble = 0; nibble < 16; nibble++) {
        for (unsigned left = 4; left-- > 0;) {
            unsigned node = (16 + nibble) >> (left + 1);

            tables->path_masks[nibble][node] = -1;
            tables->targets[nibble][node] = nibble >> left & 1 ? INT16_MAX : 0;
        }
    }
}

static ALWAYS_INLINE struct byte_coder start_byte_coder(const struct zpz_model_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct cm_space space = lay_out_cm(&scratch, task->size);
    struct byte_coder coder = {.hashed_bits = cm_context_bits(task->size),
                               .match = {.bits = cm_position_bits(task->size), .misses = 0xFFFF}};

    coder.tables = memset(space.tables, 0, sizeof *coder.tables);
    coder.hashed = memset(space.contexts, 0, sizeof *coder.hashed << coder.hashed_bits);
    coder.match.positions = memset(space.positions, 0, 2 * sizeof(uint32_t) << coder.match.bits);
    coder.match.short_key.entry = coder.match.long_key.entry = coder.match.positions;
    set_paths(coder.tables);
    return coder;
}

/* The match model */

static ALWAYS_INLINE unsigned miss_count(const struct match_model *match)
{
    return (unsigned)__builtin_popcount(match->misses);
}

/* How many of the last 24 bytes equal those before `end`. */
static ALWAYS_INLINE uint32_t agreement(const uint64_t *history, const uint8_t *end)
{
#pragma GCC unroll 3
    for (unsigned word = 0; word < 3; word++) {
        uint64_t differing = history[word] ^ load_be64(end - 8 - 8 * (size_t)word);

        if (differing != 0)
            return 8 * word + trailing_zeros(differing) / 8;
    }
    return LONG_KEY;
}

/* A match that has missed little gives way only to a long one. */
static ALWAYS_INLINE void try_key(struct byte_coder *coder, const uint8_t *data, size_t at,
                                  struct key key)
{
    struct match_model *match = &coder->match;
    size_t candidate = *key.entry ^ key.tag;

    if (candidate - LONG_KEY >= POSITION_LIMIT - LONG_KEY)
        return;

    uint32_t length = agreement(coder->history, data + candidate);

    if (length > match->length &&
        length >= (miss_count(match) <= FEW_MISSES ? BETTER_LENGTH : SHORT_KEY)) {
        match->distance = at - candidate;
        match->length = length;
        match->misses = UINT32_C(0xFFFF) << length & 0xFFFF;
    }
}

static ALWAYS_INLINE struct key key_of(uint32_t *table, unsigned bits, uint64_t bytes)
{
    uint64_t hash = bytes * CM_HASH_FACTOR;
    uint32_t *entry = table + (hash >> (64 - bits));

    __builtin_prefetch(entry);
    return (struct key){entry, (uint32_t)(hash >> 8) & ~(POSITION_LIMIT - 1)};
}

/* The keys lag by one byte, so that their entries can be fetched meanwhile. */
static ALWAYS_INLINE void seek_match(struct byte_coder *coder, const uint8_t *data, size_t at)
{
    struct match_model *match = &coder->match;
    const uint64_t *history = coder->history;

    if (match->length < LONG_KEY) {
        try_key(coder, data, at, match->long_key);
        try_key(coder, data, at, match->short_key);
    }
    *match->long_key.entry = match->long_key.tag | (uint32_t)at;
    *match->short_key.entry = match->short_key.tag | (uint32_t)at;
    match->short_key = key_of(match->positions, match->bits, history[0] << (64 - 8 * SHORT_KEY));
    match->long_key =
        key_of(match->positions + ((size_t)1 << match->bits), match->bits,
               (history[0] * CM_HASH_FACTOR + history[1]) * CM_HASH_FACTOR + history[2]);
}

/* Two classes of length for each power of two. */
static ALWAYS_INLINE unsigned hit_state(const struct match_model *match)
{
    uint32_t length = min_unsigned(match->length, 1023);
    unsigned width = floor_log2(length);

    return (2 * (width - 2) + (length >> (width - 1) & 1)) * 8 + min_unsigned(miss_count(match), 7);
}

/* For a byte that is coded by nibbles: after the decision has said no, or without it. */
static ALWAYS_INLINE unsigned nibble_state(const struct match_model *match)
{
    if (match->length >= TRUSTED_LENGTH)
        return 28 + min_unsigned(floor_log2(match->length) - 2, 3);
    return match->length * 7 + min_unsigned(miss_count(match) / 2, 6);
}

/* Coding */

static ALWAYS_INLINE bool code_bit(struct byte_coder *coder, int probability, bool bit,
                                   bool encoding)
{
    uint32_t range = encoding ? coder->encoder.range : coder->decoder.range;
    uint32_t part = zpz_zp_share(range, 2 * (uint32_t)probability);

    if (!encoding)
        return zpz_zp_decode_part(&coder->decoder, part);
    zpz_zp_encode_part(&coder->encoder, part, bit);
    return bit;
}

static ALWAYS_INLINE void learn_hit(int16_t *logit, int error, int rate)
{
    *logit = (int16_t)clamp_int(*logit + ((error * rate + 0x4000) >> 15), INT16_MIN, INT16_MAX);
}

static ALWAYS_INLINE bool code_hit(struct byte_coder *coder, unsigned predicted, bool hit,
                                   bool encoding)
{
    struct cm_tables *tables = coder->tables;
    uint64_t bytes = coder->history[0] << 8 | predicted;
    int16_t *by_state = &tables->hit_by_state[hit_state(&coder->match)];
    int16_t *by_pair = &tables->hit_by_pair[(bytes << 48) * CM_HASH_FACTOR >> (64 - HIT_PAIR_BITS)];
    int16_t *by_order_4 =
        &tables->hit_by_order_4[(bytes << 24) * CM_HASH_FACTOR >> (64 - HIT_ORDER_4_BITS)];
    int probability =
        squash(clamp_int(HIT_BIAS + *by_state + *by_pair + *by_order_4, INT16_MIN, INT16_MAX));

    hit = code_bit(coder, probability, hit, encoding);

    int error = (hit ? INT16_MAX : 0) - probability;

    learn_hit(by_state, error, HIT_STATE_RATE);
    learn_hit(by_pair, error, HIT_PAIR_RATE);
    learn_hit(by_order_4, error, HIT_ORDER_4_RATE);
    return hit;
}

struct nibble_input {
    lanes logits;
    int16_t *place;
    int16_t rate;
};

static ALWAYS_INLINE struct nibble_input direct_input(int16_t *place, int16_t rate)
{
    return (struct nibble_input){lanes_load(place), place, rate};
}

static ALWAYS_INLINE uint64_t context_hash(uint64_t history, unsigned order, unsigned prefix)
{
    return ((history & ((UINT64_C(1) << 8 * order) - 1)) << 8 | order << 5 | prefix) *
           CM_HASH_FACTOR;
}

static ALWAYS_INLINE int16_t *hashed_entry(const struct byte_coder *coder, uint64_t hash)
{
    return coder->hashed[hash >> (64 - coder->hashed_bits)];
}

static ALWAYS_INLINE void prefetch_contexts(const struct byte_coder *coder, uint64_t history,
                                            unsigned prefix)
{
    __builtin_prefetch(hashed_entry(coder, context_hash(history, 2, prefix)));
    __builtin_prefetch(hashed_entry(coder, context_hash(history, 3, prefix)));
}

/* An encoder knows the contexts of the bytes to come. */
static ALWAYS_INLINE void look_ahead(const struct byte_coder *coder, const uint8_t *next,
                                     bool encoding)
{
    if (encoding) {
        uint32_t bytes = load_be32(next);

        prefetch_contexts(coder, bytes >> 8, 0);
        prefetch_contexts(coder, bytes >> 8, (uint8_t)bytes / 16 + 1U);
    } else {
        prefetch_contexts(coder, coder->history[0], 0);
    }
}

/* The first lane holds 11 bits of the hash above a count. An entry with other bits starts anew. */
static ALWAYS_INLINE struct nibble_input hashed_input(const struct byte_coder *coder,
                                                      unsigned order, unsigned prefix)
{
    static const int16_t rates[16] = {6300, 4740, 3800, 3180, 2730, 2400, 2140, 1930,
                                      1760, 1620, 1500, 1400, 1310, 1230, 1160, 1100};
    static const int16_t first_lane[16] = {-1};
    static const int16_t other_lanes[2][16] = {
        {0}, {0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}};
    uint64_t hash = context_hash(coder->history[0], order, prefix);
    int16_t *place = hashed_entry(coder, hash);
    unsigned check = hash >> 32 & 0x7FF0;
    bool is_known = ((unsigned)place[0] ^ check) < 16;
    unsigned count = is_known ? (unsigned)place[0] % 16 : 0;
    lanes head = lanes_fill((int16_t)(check + count + (count < 15)));

    return (struct nibble_input){
        lanes_add(lanes_and(lanes_load(place), lanes_load(other_lanes[is_known])),
                  lanes_and(head, lanes_load(first_lane))),
        place, rates[count]};
}

/* The nibble that a guess at the byte has here, or the prefix if that has proved it wrong. */
static ALWAYS_INLINE unsigned guess_context(unsigned guess, unsigned prefix)
{
    if (prefix == 0)
        return guess / 16;
    return guess / 16 == prefix - 1 ? 16 + guess % 16 : 31 + prefix;
}

static ALWAYS_INLINE unsigned code_nibble(struct byte_coder *coder, size_t at, unsigned predicted,
                                          unsigned prefix, unsigned nibble, bool encoding)
{
    struct cm_tables *tables = coder->tables;
    unsigned above = guess_context((uint8_t)(coder->history[0] >> 24), prefix);
    const struct nibble_input inputs[NIBBLE_INPUTS] = {
        [BY_COLUMN] = direct_input(tables->by_column[at % 4][above], COLUMN_RATE),
        [BY_ORDER_1] =
            direct_input(tables->by_order_1[(uint8_t)coder->history[0]][prefix], ORDER_1_RATE),
        [BY_MATCH] = direct_input(
            tables->by_match[nibble_state(&coder->match)][guess_context(predicted, prefix)],
            MATCH_RATE),
        [BY_ORDER_2] = hashed_input(coder, 2, prefix),
        [BY_ORDER_3] = hashed_input(coder, 3, prefix)};
    _Alignas(32) tree_logits probabilities;
    lanes sum = inputs[0].logits;
    size_t node = 1;

#pragma GCC unroll 8
    for (unsigned i = 1; i < NIBBLE_INPUTS; i++)
        sum = lanes_add(sum, inputs[i].logits);

    lanes expected = lanes_squash(sum);

    lanes_store(probabilities, expected);
#pragma GCC unroll 4
    for (unsigned left = 4; left-- > 0;)
        node = 2 * node + code_bit(coder, probabilities[node], nibble >> left & 1, encoding);
    nibble = (unsigned)node - 16;

    lanes error = lanes_and(lanes_subtract(lanes_load(tables->targets[nibble]), expected),
                            lanes_load(tables->path_masks[nibble]));

#pragma GCC unroll 8
    for (unsigned i = 0; i < NIBBLE_INPUTS; i++)
        lanes_store(inputs[i].place,
                    lanes_add(inputs[i].logits, lanes_scale(error, inputs[i].rate)));
    return nibble;
}

static ALWAYS_INLINE uint8_t code_byte(struct byte_coder *coder, const uint8_t *data, size_t at,
                                       bool encoding)
{
    struct match_model *match = &coder->match;
    uint64_t *history = coder->history;
    unsigned byte = encoding ? data[at] : 0;

    if (match->length < 2 * TRUSTED_LENGTH)
        look_ahead(coder, data + at, encoding);
    seek_match(coder, data, at);

    unsigned predicted = match->distance > 0 ? data[at - match->distance] : 0;

    if (match->length >= TRUSTED_LENGTH &&
        code_hit(coder, predicted, byte == predicted, encoding)) {
        byte = predicted;
    } else {
        unsigned high = code_nibble(coder, at, predicted, 0, byte / 16, encoding);

        byte = 16 * high + code_nibble(coder, at, predicted, high + 1, byte % 16, encoding);
    }
    match->length = byte == predicted ? match->length + 1 : 0;
    match->misses = (match->misses << 1 | (byte != predicted)) & 0xFFFF;
    history[2] = history[2] << 8 | history[1] >> 56;
    history[1] = history[1] << 8 | history[0] >> 56;
    history[0] = history[0] << 8 | byte;
    return (uint8_t)byte;
}

static size_t encode_bytes(const struct zpz_model_task *task)
{
    struct byte_coder coder = start_byte_coder(task);
    const uint8_t *data = task->data;

    zpz_zp_encoder_init(&coder.encoder, task->coded, task->coded_size);
    for (size_t at = 0, size = task->size; at < size; at++)
        code_byte(&coder, data, at, true);
    return zpz_zp_encoder_finish(&coder.encoder);
}

static bool decode_bytes(const struct zpz_model_task *task)
{
    struct byte_coder coder = start_byte_coder(task);
    uint8_t *data = task->data;

    zpz_zp_decoder_init(&coder.decoder, task->coded, task->coded_size);
    for (size_t at = 0, size = task->size; at < size; at++) {
        data[at] = code_byte(&coder, data, at, false);
        if (UNLIKELY(zpz_zp_decoder_overran(&coder.decoder)))
            return false;
    }
    return true;
}

/* Each kernel_*.c defines KERNEL and the operations on lanes, and then includes this file. */
const struct zpz_cm_kernel KERNEL = {encode_bytes, decode_bytes};

#endif
