/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The method `zp`: LZP (Bloom, "LZP: a new data compression algorithm", 1996) in front of an
 * order-2 context model, with every decision coded by the ZP coder. It is for blocks too small to
 * sort, and its model can be carried from block to block.
 *
 * A hash of the last four bytes finds their previous occurrence, and the byte that followed there
 * is the prediction. While there is such a match, one flag for each byte says whether the
 * prediction holds; no lengths or distances are coded. Any other byte is coded as two nibbles, each
 * down a binary tree of contexts chosen by a hash of the two bytes before it.
 *
 * There is no mixing, and there are no escapes as in PPM. A context that has never been used leaves
 * its first decision to a fallback context of order 0, and starts from the outcome. That is what
 * lets short messages shrink.
 *
 * The table sizes and the classes of match length are frozen in the format. No record was kept of
 * the data or the program with which they were chosen.
 */

#include "methods/classic/zp_method.h"

#include <zpz/zp.h>

#include "support/bytes.h"

#define RING_BITS_MIN 8
#define RING_BITS_MAX 19

#define MATCH_MIN         4
#define MATCH_COMPARE_MAX 32
#define LENGTH_CLASSES    12
#define HASH_FACTOR       0x9E3779B1U

/* A byte has 17 nibble trees: one for its high nibble, and one for the low after each high. */
#define TREE_SIZE  16
#define TREE_COUNT 17

/* Up to this much data, undoing what a model has learned is faster than clearing its tables. */
#define UNDO_SIZE_MAX 1024

struct history {
    uint32_t position;
    uint32_t recent; /* The last four bytes, the latest lowest. */
    uint32_t match;
    uint32_t match_length; /* 0 without a match. */
};

struct model {
    unsigned ring_bits; /* The sizes of the tables follow from it too. */
    struct history at;
    uint8_t fallback_flags[LENGTH_CLASSES];
    uint8_t fallback_trees[TREE_COUNT][TREE_SIZE];
    uint32_t tables[]; /* The match table, the trees, the match flags and the ring of data. */
};

#define MATCH_TABLE_BITS(ring_bits) ((ring_bits) < 16 ? (ring_bits) : 16)
#define TREE_TABLE_BITS(ring_bits)  ((ring_bits) < 14 ? (ring_bits) + 1 : 15)
#define FLAG_TABLE_BITS(ring_bits)  ((ring_bits) < 15 ? (ring_bits) + 1 : 16)

/* Where the later parts start, and where the last ends, counted from the match table. */
struct offsets {
    size_t trees;
    size_t match_flags;
    size_t ring;
    size_t end;
};

struct coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct history at;
    struct model *model;
    unsigned ring_bits;
    uint32_t *match_table;
    uint8_t *trees;
    uint8_t *match_flags;
    uint8_t *ring;
};

static unsigned ring_bits_for(size_t size)
{
    unsigned ring_bits = ceil_log2((uint32_t)size);

    return ring_bits < RING_BITS_MIN ? RING_BITS_MIN : min_unsigned(ring_bits, RING_BITS_MAX);
}

static ALWAYS_INLINE struct offsets lay_out(unsigned ring_bits)
{
    struct offsets at;

    at.trees = (sizeof(uint32_t) << MATCH_TABLE_BITS(ring_bits)) + GUARD_SIZE;
    at.match_flags = at.trees + ((size_t)TREE_SIZE << TREE_TABLE_BITS(ring_bits)) + GUARD_SIZE;
    at.ring = at.match_flags + ((size_t)1 << FLAG_TABLE_BITS(ring_bits)) + GUARD_SIZE;
    at.end = at.ring + ((size_t)1 << ring_bits);
    return at;
}

static size_t model_size(unsigned ring_bits)
{
    return sizeof(struct model) + lay_out(ring_bits).end;
}

/* The gaps are poisoned only while a block is coded, since a chain's model is copied whole. */
static ALWAYS_INLINE void mark_gaps(const struct coder *coder,
                                    void (*mark)(const void *address, size_t size))
{
    mark(coder->trees - GUARD_SIZE, GUARD_SIZE);
    mark(coder->match_flags - GUARD_SIZE, GUARD_SIZE);
    mark(coder->ring - GUARD_SIZE, GUARD_SIZE);
}

static void start_model(struct model *model, unsigned ring_bits)
{
    memset(model, 0, sizeof *model + lay_out(ring_bits).ring);
    model->ring_bits = ring_bits;
}

static ALWAYS_INLINE struct coder coder_for(struct model *model, unsigned ring_bits)
{
    struct offsets offsets = lay_out(ring_bits);
    uint8_t *tables = (uint8_t *)model->tables;

    return (struct coder){.at = model->at,
                          .model = model,
                          .ring_bits = ring_bits,
                          .match_table = model->tables,
                          .trees = tables + offsets.trees,
                          .match_flags = tables + offsets.match_flags,
                          .ring = tables + offsets.ring};
}

static ALWAYS_INLINE uint32_t hash(uint32_t key, unsigned bits)
{
    return key * HASH_FACTOR >> (32 - bits);
}

static ALWAYS_INLINE uint8_t *in_ring(const struct coder *coder, uint32_t position)
{
    return &coder->ring[position & ((1U << coder->ring_bits) - 1)];
}

static ALWAYS_INLINE bool code_bit(struct coder *coder, uint8_t *context, uint8_t *fallback,
                                   bool bit, bool skewed, bool encoding)
{
    const zpz_zp_state *first = encoding ? coder->encoder.states : coder->decoder.states;

    if (UNLIKELY(*context == 0)) {
        if (encoding)
            zpz_zp_encode(&coder->encoder, fallback, bit);
        else
            bit = zpz_zp_decode_flat(&coder->decoder, fallback);
        *context = (uint8_t)zpz_zp_pick(bit, first->after_lps, first->after_mps);
        return bit;
    }
    if (!encoding)
        return skewed ? zpz_zp_decode_skewed(&coder->decoder, context)
                      : zpz_zp_decode_flat(&coder->decoder, context);
    if (skewed)
        zpz_zp_encode_skewed(&coder->encoder, context, bit);
    else
        zpz_zp_encode(&coder->encoder, context, bit);
    return bit;
}

static ALWAYS_INLINE uint8_t *flag_context(const struct coder *coder, uint8_t predicted)
{
    uint32_t coarse_length =
        (uint32_t)(coder->at.match_length >= 8) + (coder->at.match_length >= 24);
    uint32_t key = coarse_length << 16 | (coder->at.recent & 0xFF) << 8 | predicted;

    return &coder->match_flags[hash(key, FLAG_TABLE_BITS(coder->ring_bits))];
}

static ALWAYS_INLINE bool code_match_flag(struct coder *coder, uint8_t predicted, bool matches,
                                          bool encoding)
{
    uint32_t length = coder->at.match_length;
    uint32_t length_class = length < 12 ? length - MATCH_MIN : min_unsigned(length / 8, 4) + 7;

    return code_bit(coder, flag_context(coder, predicted),
                    &coder->model->fallback_flags[length_class], matches, true, encoding);
}

static ALWAYS_INLINE uint8_t *tree_for(const struct coder *coder, unsigned tree)
{
    uint32_t key = tree << 16 | (coder->at.recent & 0xFFFF);

    return coder->trees + (size_t)TREE_SIZE * hash(key, TREE_TABLE_BITS(coder->ring_bits));
}

static ALWAYS_INLINE unsigned code_nibble(struct coder *coder, unsigned tree, unsigned nibble,
                                          bool encoding)
{
    uint8_t *context = tree_for(coder, tree);
    uint8_t *fallback = coder->model->fallback_trees[tree];
    unsigned node = 1;

#pragma GCC unroll 4
    for (unsigned bit = 4; bit-- > 0;)
        node = 2 * node +
               code_bit(coder, &context[node], &fallback[node], nibble >> bit & 1, false, encoding);
    return node - 16;
}

/* How many bytes before the candidate equal the latest ones, up to MATCH_COMPARE_MAX. */
static ALWAYS_INLINE uint32_t common_suffix_length(const struct coder *coder, uint32_t candidate)
{
    const uint8_t *earlier = in_ring(coder, candidate);
    const uint8_t *later = in_ring(coder, coder->at.position);
    uint32_t length = 0;

    if (UNLIKELY(earlier < coder->ring + MATCH_COMPARE_MAX ||
                 later < coder->ring + MATCH_COMPARE_MAX)) {
        while (length < min_unsigned(candidate, MATCH_COMPARE_MAX) &&
               *in_ring(coder, candidate - 1 - length) ==
                   *in_ring(coder, coder->at.position - 1 - length))
            length++;
        return length;
    }
    for (; length < MATCH_COMPARE_MAX; length += 8) {
        uint64_t differing = load_be64(earlier - 8 - length) ^ load_be64(later - 8 - length);

        if (differing != 0)
            return length + trailing_zeros(differing) / 8;
    }
    return length;
}

static ALWAYS_INLINE uint32_t *match_slot(const struct coder *coder, uint32_t recent)
{
    return &coder->match_table[hash(recent, MATCH_TABLE_BITS(coder->ring_bits))];
}

static ALWAYS_INLINE void update_history(struct coder *coder, uint8_t byte)
{
    struct history *at = &coder->at;

    *in_ring(coder, at->position++) = byte;
    at->recent = at->recent << 8 | byte;

    uint32_t *slot = match_slot(coder, at->recent);

    if (at->match_length == 0) {
        uint32_t length = common_suffix_length(coder, *slot);

        at->match = *slot;
        at->match_length = length < MATCH_MIN ? 0 : length;
    }
    *slot = at->position;
}

static ALWAYS_INLINE uint8_t code_byte(struct coder *coder, uint8_t byte, bool encoding)
{
    struct history *at = &coder->at;
    uint8_t predicted = at->match_length > 0 ? *in_ring(coder, at->match) : 0;

    if (at->match_length > 0 && code_match_flag(coder, predicted, byte == predicted, encoding)) {
        byte = predicted;
        at->match++;
        at->match_length++;
    } else {
        if (encoding) {
            __builtin_prefetch(tree_for(coder, 1U + (byte >> 4)));
            __builtin_prefetch(in_ring(coder, *match_slot(coder, at->recent << 8 | byte) - 8));
        }

        unsigned high = code_nibble(coder, 0, byte >> 4, encoding);

        byte = (uint8_t)(high << 4 | code_nibble(coder, 1 + high, byte & 15U, encoding));
        at->match_length = 0;
    }
    update_history(coder, byte);
    return byte;
}

/* Runs to the end even if the output does not fit, since a chain's model must see all the data. */
static ALWAYS_INLINE size_t encode_with_ring(struct model *model, unsigned ring_bits,
                                             const uint8_t *in, size_t size, uint8_t *out,
                                             size_t capacity)
{
    struct coder coder = coder_for(model, ring_bits);

    mark_gaps(&coder, poison);
    zpz_zp_encoder_init(&coder.encoder, out, capacity);
    for (size_t i = 0; i < size; i++)
        code_byte(&coder, in[i], true);
    mark_gaps(&coder, unpoison);
    model->at = coder.at;
    return zpz_zp_encoder_finish(&coder.encoder);
}

/* Chains use the largest ring. With its size a constant, the tables need fewer registers. */
static size_t encode_with(struct model *model, const uint8_t *in, size_t size, uint8_t *out,
                          size_t capacity)
{
    return model->ring_bits == RING_BITS_MAX
               ? encode_with_ring(model, RING_BITS_MAX, in, size, out, capacity)
               : encode_with_ring(model, model->ring_bits, in, size, out, capacity);
}

static struct model *model_for(const struct zpz_block_task *task, size_t size)
{
    if (task->model != NULL)
        return task->model;

    uint8_t *scratch = task->scratch;
    struct model *model = scratch_take(&scratch, model_size(ring_bits_for(size)));

    start_model(model, ring_bits_for(size));
    return model;
}

static size_t write_payload(const struct zpz_block_task *task)
{
    size_t size = encode_with(model_for(task, task->in_size), task->in, task->in_size, task->out,
                              task->out_size);

    /* A payload cannot be empty, so the byte that the decoder would assume is written out. */
    if (size == 0)
        task->out[size++] = 0xFF;
    return size;
}

static bool read_payload(const struct zpz_block_task *task)
{
    struct model *model = model_for(task, task->out_size);
    struct coder coder = coder_for(model, model->ring_bits);
    uint8_t *out = task->out;

    mark_gaps(&coder, poison);
    zpz_zp_decoder_init(&coder.decoder, task->in, task->in_size);
    for (size_t left = task->out_size; left > 0; left--) {
        *out++ = code_byte(&coder, 0, false);
        if (UNLIKELY(zpz_zp_decoder_overran(&coder.decoder)))
            break;
    }
    mark_gaps(&coder, unpoison);
    model->at = coder.at;
    return !zpz_zp_decoder_overran(&coder.decoder);
}

static size_t scratch_size(size_t size)
{
    return scratch_cost(model_size(ring_bits_for(size)));
}

static size_t encode(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_payload, task,
                             task->model == NULL ? scratch_size(task->in_size) : 0);
}

static bool decode(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_payload, task,
                             task->model == NULL ? scratch_size(task->out_size) : 0);
}

static void start_carried(void *model)
{
    start_model(model, RING_BITS_MAX);
}

static void clear_match_slots(const struct coder *coder, uint32_t size)
{
    for (uint32_t position = 0, recent = 0; position < size; position++) {
        recent = recent << 8 | coder->ring[position];
        *match_slot(coder, recent) = 0;
    }
}

/*
 * Resets the model by clearing only the entries that it has used. Matches do not depend on the
 * contexts, so replaying the ring finds all of those entries.
 */
static void restart_carried(void *memory)
{
    struct model *model = memory;
    struct coder coder = coder_for(model, RING_BITS_MAX);
    uint32_t size = model->at.position;

    if (size > UNDO_SIZE_MAX) {
        start_carried(model);
        return;
    }
    clear_match_slots(&coder, size);
    for (coder.at = (struct history){0}; coder.at.position < size;) {
        uint8_t byte = coder.ring[coder.at.position];

        if (coder.at.match_length > 0) {
            uint8_t predicted = *in_ring(&coder, coder.at.match++);

            *flag_context(&coder, predicted) = 0;
            coder.at.match_length = byte == predicted ? coder.at.match_length + 1 : 0;
        }
        memset(tree_for(&coder, 0), 0, TREE_SIZE);
        memset(tree_for(&coder, 1U + (byte >> 4)), 0, TREE_SIZE);
        update_history(&coder, byte);
    }
    clear_match_slots(&coder, size);
    *model = (struct model){.ring_bits = RING_BITS_MAX};
}

static void train(void *model, const uint8_t *data, size_t size)
{
    uint8_t nowhere[1];

    encode_with(model, data, size, nowhere, 0);
}

static void prime(void *model, zpz_direction direction, const uint8_t *data, size_t size)
{
    (void)direction;
    train(model, data, size);
}

/* The data is kept in a ring, so the model has one size for any chain. */
#define CHAIN_DATA_MAX ((size_t)2 * ZPZ_BLOCK_SIZE_MAX)

static size_t carried_capacity(size_t data_size)
{
    (void)data_size;
    return CHAIN_DATA_MAX;
}

static size_t carried_size(zpz_direction direction, size_t capacity)
{
    (void)direction;
    (void)capacity;
    return model_size(RING_BITS_MAX);
}

static const struct zpz_carried_model carried = {
    .data_max = CHAIN_DATA_MAX,
    .capacity = carried_capacity,
    .size = carried_size,
    .start = start_carried,
    .restart = restart_carried,
    .train = train,
    .prime = prime,
};

const struct zpz_block_method zpz_zp_method = {
    .name = "zp",
    .encode_scratch = scratch_size,
    .decode_scratch = scratch_size,
    .encode = encode,
    .decode = decode,
    .carried = &carried,
};
