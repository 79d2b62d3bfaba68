/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The rank model of BZZ, the block-sorting compressor of the DjVu v3 specification. All constants
 * here are fixed by that format, whose rules docs/spec/bzz.md gives.
 *
 * A block's Burrows-Wheeler transform is coded as ranks in a variant of the move-to-front list. The
 * first four entries have weights, and a byte moves forward only past entries that are no heavier.
 * Each occurrence adds an increment that grows exponentially, so recent ones count most. A rank is
 * binarised much like an Elias gamma code, and each decision has an adaptive ZP context. Rank 256
 * is the marker: the end-of-block symbol of the BWT.
 *
 * Ranks are found and coded in a single pass, so that a branch on a rank is mispredicted only once.
 */

#include "bzz/model.h"

#include "support/mtf_list.h"

#define SIZE_BITS      24
#define RANK_WIDTH_MAX 7
#define MARKER_RANK    256

/* Where the contexts of each question start. */
#define IS_ZERO         0
#define IS_ONE          3
#define OF_WIDTH(width) (4 + (1U << (width)))

static void start_block(struct zpz_bzz_model *model, unsigned speed)
{
    model->front = (struct zpz_bzz_front){
        .items = {0, 1, 2, 3}, .increment = 4, .speed = speed, .last_rank = 2};
    for (unsigned byte = BZZ_WEIGHTED; byte < 256; byte++)
        model->rest[byte - BZZ_WEIGHTED] = (uint8_t)byte;
}

static ALWAYS_INLINE uint8_t byte_at(const struct zpz_bzz_front *front, unsigned index)
{
    return (uint8_t)front->items[index];
}

/*
 * Adds to the weight of the byte at this rank, and moves it ahead of the entries that are no
 * heavier. Callers pass a constant rank, so that the loop unrolls without branches.
 */
static ALWAYS_INLINE void promote(struct zpz_bzz_front *front, unsigned rank, uint8_t byte)
{
    uint64_t *items = front->items;

    front->increment += front->increment >> front->speed;
    if (UNLIKELY(front->increment > 0x10000000)) {
        front->increment >>= 24;
#pragma GCC unroll 4
        for (unsigned i = 0; i < BZZ_WEIGHTED; i++)
            items[i] = items[i] >> 32 << 8 | byte_at(front, i);
    }

    uint64_t item = ((uint64_t)front->increment << 8) + (rank < BZZ_WEIGHTED ? items[rank] : byte);
    uint64_t passed = UINT64_MAX;

    front->last_rank = min_unsigned(rank, 2);
#pragma GCC unroll 4
    for (unsigned index = min_unsigned(rank, BZZ_WEIGHTED - 1); index > 0; index--) {
        uint64_t passes = -(uint64_t)(items[index - 1] <= (item | 0xFF));

        items[index] = blend(passes, items[index - 1], blend(passed, item, items[index]));
        passed = passes;
    }
    items[0] = blend(passed, item, items[0]);
}

/* Encoding */

void zpz_bzz_encode_head(struct zpz_bzz_model *model, zpz_zp_encoder *encoder, size_t size)
{
    unsigned speed = (unsigned)(size >= 100000) + (size >= 1000000);

    for (unsigned bit = SIZE_BITS; bit-- > 0;)
        zpz_zp_encode_raw(encoder, size >> bit & 1);
    if (size == 0)
        return;
    zpz_zp_encode_raw(encoder, speed > 0);
    if (speed > 0)
        zpz_zp_encode_raw(encoder, speed > 1);
    start_block(model, speed);
}

/* For a rank from 2 up. */
static ALWAYS_INLINE void encode_wide_rank(zpz_zp_encoder *encoder, uint8_t *contexts,
                                           unsigned rank)
{
    unsigned width = 1;

    for (; rank >> width > 1; width++) {
        zpz_zp_encode(encoder, &contexts[OF_WIDTH(width)], false);
        if (width == RANK_WIDTH_MAX)
            return;
    }

    uint8_t *tree = &contexts[OF_WIDTH(width)];

    zpz_zp_encode(encoder, tree, true);
    while (width-- > 0)
        zpz_zp_encode(encoder, &tree[rank >> width >> 1], rank >> width & 1);
}

static ALWAYS_INLINE void encode_byte(struct zpz_bzz_model *model, struct zpz_bzz_front *front,
                                      zpz_zp_encoder *encoder, uint8_t byte)
{
    uint8_t *by_last_rank = model->contexts + front->last_rank;

    if (byte == byte_at(front, 0)) {
        zpz_zp_encode_skewed(encoder, &by_last_rank[IS_ZERO], true);
        promote(front, 0, byte);
        return;
    }
    zpz_zp_encode(encoder, &by_last_rank[IS_ZERO], false);
    if (byte == byte_at(front, 1)) {
        zpz_zp_encode(encoder, &by_last_rank[IS_ONE], true);
        promote(front, 1, byte);
        return;
    }
    zpz_zp_encode(encoder, &by_last_rank[IS_ONE], false);
    if (byte == byte_at(front, 2)) {
        encode_wide_rank(encoder, model->contexts, 2);
        promote(front, 2, byte);
    } else if (byte == byte_at(front, 3)) {
        encode_wide_rank(encoder, model->contexts, 3);
        promote(front, 3, byte);
    } else {
        unsigned rank = BZZ_WEIGHTED + mtf_list_take(model->rest, byte, byte_at(front, 3));

        encode_wide_rank(encoder, model->contexts, rank);
        promote(front, BZZ_WEIGHTED, byte);
    }
}

void zpz_bzz_encode_bytes(struct zpz_bzz_model *model, zpz_zp_encoder *encoder,
                          const uint8_t *bytes, size_t count)
{
    struct zpz_bzz_front front = model->front;
    zpz_zp_encoder local = *encoder;

    for (size_t i = 0; i < count; i++)
        encode_byte(model, &front, &local, bytes[i]);
    *encoder = local;
    model->front = front;
}

void zpz_bzz_encode_marker(struct zpz_bzz_model *model, zpz_zp_encoder *encoder)
{
    zpz_zp_encode(encoder, &model->contexts[IS_ZERO + model->front.last_rank], false);
    zpz_zp_encode(encoder, &model->contexts[IS_ONE + model->front.last_rank], false);
    encode_wide_rank(encoder, model->contexts, MARKER_RANK);
    model->front.last_rank = 2;
}

/* Decoding */

size_t zpz_bzz_decode_head(struct zpz_bzz_model *model, zpz_zp_decoder *decoder)
{
    size_t size = 0;
    unsigned speed = 0;

    for (unsigned bit = 0; bit < SIZE_BITS; bit++)
        size = 2 * size + zpz_zp_decode_raw(decoder);
    while (size > 0 && speed < 2 && zpz_zp_decode_raw(decoder))
        speed++;
    start_block(model, speed);
    return size;
}

static ALWAYS_INLINE unsigned decode_tree(zpz_zp_decoder *decoder, uint8_t *tree, unsigned width)
{
    unsigned rank = 1;

#pragma GCC unroll 7
    for (; width > 0; width--)
        rank = 2 * rank + zpz_zp_decode_flat(decoder, &tree[rank]);
    return rank;
}

/* Unrolled, so that each width has a branch of its own and none after it. */
static ALWAYS_INLINE unsigned decode_wide_rank(zpz_zp_decoder *decoder, uint8_t *contexts)
{
#define TRY_WIDTH(width)                                                                           \
    if (zpz_zp_decode(decoder, &contexts[OF_WIDTH(width)]))                                        \
    return decode_tree(decoder, &contexts[OF_WIDTH(width)], width)

    TRY_WIDTH(1);
    TRY_WIDTH(2);
    TRY_WIDTH(3);
    TRY_WIDTH(4);
    TRY_WIDTH(5);
    TRY_WIDTH(6);
    TRY_WIDTH(RANK_WIDTH_MAX);
    return MARKER_RANK;
}

static ALWAYS_INLINE bool take_weighted(struct zpz_bzz_front *front, unsigned rank, uint8_t *byte)
{
    *byte = byte_at(front, rank);
    promote(front, rank, byte_at(front, rank));
    return true;
}

/* Returns false for the marker. */
static ALWAYS_INLINE bool decode_byte(struct zpz_bzz_model *model, struct zpz_bzz_front *front,
                                      zpz_zp_decoder *decoder, uint8_t *out)
{
    uint8_t *by_last_rank = model->contexts + front->last_rank;

    if (zpz_zp_decode_skewed(decoder, &by_last_rank[IS_ZERO]))
        return take_weighted(front, 0, out);
    if (zpz_zp_decode(decoder, &by_last_rank[IS_ONE]))
        return take_weighted(front, 1, out);

    unsigned rank = decode_wide_rank(decoder, model->contexts);

    if (rank < BZZ_WEIGHTED)
        return rank == 2 ? take_weighted(front, 2, out) : take_weighted(front, 3, out);
    if (rank == MARKER_RANK) {
        front->last_rank = 2;
        return false;
    }

    uint8_t byte = mtf_list_take_at(model->rest, rank - BZZ_WEIGHTED, byte_at(front, 3));

    promote(front, BZZ_WEIGHTED, byte);
    *out = byte;
    return true;
}

size_t zpz_bzz_decode_bytes(struct zpz_bzz_model *model, zpz_zp_decoder *decoder, uint8_t *bytes,
                            size_t count)
{
    struct zpz_bzz_front front = model->front;
    zpz_zp_decoder local = *decoder;
    size_t done = 0;

    while (done < count && decode_byte(model, &front, &local, &bytes[done]))
        done++;
    *decoder = local;
    model->front = front;
    return done;
}
