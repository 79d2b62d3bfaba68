/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A byte is first compared with the one that followed the last occurrence of the bytes before it.
 * If that fails, it goes down a tree of ZP contexts chosen by the two bytes before it. A context
 * that is new leaves its decision to a common one, which is what makes short messages shrink.
 */

#include "methods/zp_method.h"

#include <zpz/zp.h>

#include "support/bytes.h"

#define SCALE_MIN 8
#define SCALE_MAX 19

#define MATCH_MIN      4
#define MATCH_COUNTED  32
#define LENGTH_CLASSES 12
#define HASH_FACTOR    0x9E3779B1U

/* A tree is kept in 17 pieces, one for the high half of a byte and one for each low half. */
#define PIECE_SIZE  16
#define PIECE_COUNT 17

/* Up to this much data, undoing what a model has learned is faster than clearing its tables. */
#define UNDO_SIZE_MAX 1024

struct history {
    uint32_t position;
    uint32_t recent; /* The last four bytes, the latest lowest. */
    uint32_t match;
    uint32_t match_length; /* 0 without a match. */
};

struct model {
    unsigned scale; /* The window holds 2^scale bytes, and the tables follow it. */
    struct history at;
    uint8_t common_hits[LENGTH_CLASSES];
    uint8_t common_tree[PIECE_COUNT][PIECE_SIZE];
    uint32_t tables[]; /* Places, pieces, hits and the window. */
};

#define PLACE_BITS(scale) ((scale) < 16 ? (scale) : 16)
#define PIECE_BITS(scale) ((scale) < 14 ? (scale) + 1 : 15)
#define HIT_BITS(scale)   ((scale) < 15 ? (scale) + 1 : 16)
#define TABLES_SIZE(scale)                                                                         \
    ((sizeof(uint32_t) << PLACE_BITS(scale)) + ((size_t)PIECE_SIZE << PIECE_BITS(scale)) +         \
     ((size_t)1 << HIT_BITS(scale)))
#define MODEL_SIZE(scale) (sizeof(struct model) + TABLES_SIZE(scale) + ((size_t)1 << (scale)))

struct coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct history at;
    struct model *model;
    unsigned scale;
    uint32_t *places;
    uint8_t *pieces;
    uint8_t *hits;
    uint8_t *window;
};

static unsigned scale_for(size_t size)
{
    unsigned scale = ceil_log2((uint32_t)size);

    return scale < SCALE_MIN ? SCALE_MIN : min_unsigned(scale, SCALE_MAX);
}

static void start_model(struct model *model, unsigned scale)
{
    memset(model, 0, sizeof *model + TABLES_SIZE(scale));
    model->scale = scale;
}

static ALWAYS_INLINE struct coder coder_for(struct model *model, unsigned scale)
{
    struct coder coder = {.at = model->at, .model = model, .scale = scale, .places = model->tables};

    coder.pieces = (uint8_t *)(coder.places + ((size_t)1 << PLACE_BITS(scale)));
    coder.hits = coder.pieces + ((size_t)PIECE_SIZE << PIECE_BITS(scale));
    coder.window = coder.hits + ((size_t)1 << HIT_BITS(scale));
    return coder;
}

static ALWAYS_INLINE uint32_t hash(uint32_t key, unsigned bits)
{
    return key * HASH_FACTOR >> (32 - bits);
}

static ALWAYS_INLINE uint8_t *in_window(const struct coder *coder, uint32_t position)
{
    return &coder->window[position & ((1U << coder->scale) - 1)];
}

static ALWAYS_INLINE bool code_bit(struct coder *coder, uint8_t *own, uint8_t *common, bool bit,
                                   bool skewed, bool encoding)
{
    const zpz_zp_state *first = encoding ? coder->encoder.states : coder->decoder.states;

    if (UNLIKELY(*own == 0)) {
        if (encoding)
            zpz_zp_encode(&coder->encoder, common, bit);
        else
            bit = zpz_zp_decode_flat(&coder->decoder, common);
        *own = (uint8_t)zpz_zp_pick(bit, first->after_lps, first->after_mps);
        return bit;
    }
    if (!encoding)
        return skewed ? zpz_zp_decode_skewed(&coder->decoder, own)
                      : zpz_zp_decode_flat(&coder->decoder, own);
    if (skewed)
        zpz_zp_encode_skewed(&coder->encoder, own, bit);
    else
        zpz_zp_encode(&coder->encoder, own, bit);
    return bit;
}

static ALWAYS_INLINE uint8_t *hit_context(const struct coder *coder, uint8_t predicted)
{
    uint32_t grade = (uint32_t)(coder->at.match_length >= 8) + (coder->at.match_length >= 24);
    uint32_t key = grade << 16 | (coder->at.recent & 0xFF) << 8 | predicted;

    return &coder->hits[hash(key, HIT_BITS(coder->scale))];
}

static ALWAYS_INLINE bool code_hit(struct coder *coder, uint8_t predicted, bool hit, bool encoding)
{
    uint32_t length = coder->at.match_length;
    uint32_t length_class = length < 12 ? length - MATCH_MIN : min_unsigned(length / 8, 4) + 7;

    return code_bit(coder, hit_context(coder, predicted), &coder->model->common_hits[length_class],
                    hit, true, encoding);
}

static ALWAYS_INLINE uint8_t *piece_for(const struct coder *coder, unsigned piece)
{
    uint32_t key = piece << 16 | (coder->at.recent & 0xFFFF);

    return coder->pieces + (size_t)PIECE_SIZE * hash(key, PIECE_BITS(coder->scale));
}

static ALWAYS_INLINE unsigned code_half(struct coder *coder, unsigned piece, unsigned half,
                                        bool encoding)
{
    uint8_t *own = piece_for(coder, piece);
    uint8_t *common = coder->model->common_tree[piece];
    unsigned node = 1;

#pragma GCC unroll 4
    for (unsigned bit = 4; bit-- > 0;)
        node =
            2 * node + code_bit(coder, &own[node], &common[node], half >> bit & 1, false, encoding);
    return node - 16;
}

/* How many bytes before the place agree with the latest ones, up to MATCH_COUNTED. */
static ALWAYS_INLINE uint32_t agreement(const struct coder *coder, uint32_t place)
{
    const uint8_t *earlier = in_window(coder, place);
    const uint8_t *later = in_window(coder, coder->at.position);
    uint32_t length = 0;

    if (UNLIKELY(earlier < coder->window + MATCH_COUNTED ||
                 later < coder->window + MATCH_COUNTED)) {
        while (length < min_unsigned(place, MATCH_COUNTED) &&
               *in_window(coder, place - 1 - length) ==
                   *in_window(coder, coder->at.position - 1 - length))
            length++;
        return length;
    }
    for (; length < MATCH_COUNTED; length += 8) {
        uint64_t differing = load_be64(earlier - 8 - length) ^ load_be64(later - 8 - length);

        if (differing != 0)
            return length + trailing_zeros(differing) / 8;
    }
    return length;
}

static ALWAYS_INLINE uint32_t *place_for(const struct coder *coder, uint32_t recent)
{
    return &coder->places[hash(recent, PLACE_BITS(coder->scale))];
}

static ALWAYS_INLINE void remember(struct coder *coder, uint8_t byte)
{
    struct history *at = &coder->at;

    *in_window(coder, at->position++) = byte;
    at->recent = at->recent << 8 | byte;

    uint32_t *place = place_for(coder, at->recent);

    if (at->match_length == 0) {
        uint32_t length = agreement(coder, *place);

        at->match = *place;
        at->match_length = length < MATCH_MIN ? 0 : length;
    }
    *place = at->position;
}

static ALWAYS_INLINE uint8_t code_byte(struct coder *coder, uint8_t byte, bool encoding)
{
    struct history *at = &coder->at;
    uint8_t predicted = at->match_length > 0 ? *in_window(coder, at->match) : 0;

    if (at->match_length > 0 && code_hit(coder, predicted, byte == predicted, encoding)) {
        byte = predicted;
        at->match++;
        at->match_length++;
    } else {
        if (encoding) {
            __builtin_prefetch(piece_for(coder, 1U + (byte >> 4)));
            __builtin_prefetch(in_window(coder, *place_for(coder, at->recent << 8 | byte) - 8));
        }

        unsigned high = code_half(coder, 0, byte >> 4, encoding);

        byte = (uint8_t)(high << 4 | code_half(coder, 1 + high, byte & 15U, encoding));
        at->match_length = 0;
    }
    remember(coder, byte);
    return byte;
}

/* Runs to the end even if the output does not fit, since a chain's model must see all the data. */
static ALWAYS_INLINE size_t encode_at_scale(struct model *model, unsigned scale, const uint8_t *in,
                                            size_t size, uint8_t *out, size_t capacity)
{
    struct coder coder = coder_for(model, scale);

    zpz_zp_encoder_init(&coder.encoder, out, capacity);
    for (size_t i = 0; i < size; i++)
        code_byte(&coder, in[i], true);
    model->at = coder.at;
    return zpz_zp_encoder_finish(&coder.encoder);
}

/* Chains have the largest scale. As a constant, it frees the registers of the tables. */
static size_t encode_with(struct model *model, const uint8_t *in, size_t size, uint8_t *out,
                          size_t capacity)
{
    return model->scale == SCALE_MAX
               ? encode_at_scale(model, SCALE_MAX, in, size, out, capacity)
               : encode_at_scale(model, model->scale, in, size, out, capacity);
}

static struct model *model_for(const struct zpz_block_task *task, size_t size)
{
    if (task->model != NULL)
        return task->model;

    uint8_t *scratch = task->scratch;
    struct model *model = scratch_take(&scratch, MODEL_SIZE(scale_for(size)));

    start_model(model, scale_for(size));
    return model;
}

static size_t encode(const struct zpz_block_task *task)
{
    size_t size = encode_with(model_for(task, task->in_size), task->in, task->in_size, task->out,
                              task->out_size);

    /* A payload cannot be empty, so the byte that the decoder would assume is written out. */
    if (size == 0)
        task->out[size++] = 0xFF;
    return size;
}

static bool decode(const struct zpz_block_task *task)
{
    struct model *model = model_for(task, task->out_size);
    struct coder coder = coder_for(model, model->scale);
    uint8_t *out = task->out;

    zpz_zp_decoder_init(&coder.decoder, task->in, task->in_size);
    for (size_t left = task->out_size; left > 0; left--) {
        *out++ = code_byte(&coder, 0, false);
        if (UNLIKELY(zpz_zp_decoder_overran(&coder.decoder)))
            break;
    }
    model->at = coder.at;
    return !zpz_zp_decoder_overran(&coder.decoder);
}

static size_t scratch_size(size_t size)
{
    return scratch_cost(MODEL_SIZE(scale_for(size)));
}

static void start_carried(void *model)
{
    start_model(model, SCALE_MAX);
}

static void forget_places(const struct coder *coder, uint32_t size)
{
    for (uint32_t position = 0, recent = 0; position < size; position++) {
        recent = recent << 8 | coder->window[position];
        *place_for(coder, recent) = 0;
    }
}

/* Matches do not depend on the contexts, so replaying the window finds each one that was used. */
static void restart_carried(void *memory)
{
    struct model *model = memory;
    struct coder coder = coder_for(model, SCALE_MAX);
    uint32_t size = model->at.position;

    if (size > UNDO_SIZE_MAX) {
        start_carried(model);
        return;
    }
    forget_places(&coder, size);
    for (coder.at = (struct history){0}; coder.at.position < size;) {
        uint8_t byte = coder.window[coder.at.position];

        if (coder.at.match_length > 0) {
            uint8_t predicted = *in_window(&coder, coder.at.match++);

            *hit_context(&coder, predicted) = 0;
            coder.at.match_length = byte == predicted ? coder.at.match_length + 1 : 0;
        }
        memset(piece_for(&coder, 0), 0, PIECE_SIZE);
        memset(piece_for(&coder, 1U + (byte >> 4)), 0, PIECE_SIZE);
        remember(&coder, byte);
    }
    forget_places(&coder, size);
    *model = (struct model){.scale = SCALE_MAX};
}

static void train(void *model, const uint8_t *data, size_t size)
{
    uint8_t nowhere[1];

    encode_with(model, data, size, nowhere, 0);
}

static const struct zpz_carried_model carried = {MODEL_SIZE(SCALE_MAX), start_carried,
                                                 restart_carried, train};

const struct zpz_block_method zpz_zp_method = {
    .name = "zp",
    .encode_scratch = scratch_size,
    .decode_scratch = scratch_size,
    .encode = encode,
    .decode = decode,
    .carried = &carried,
};
