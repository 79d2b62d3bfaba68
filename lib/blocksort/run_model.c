/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A number is coded as its count of bits in unary, then its lower bits. Each decision takes the
 * mean of two counters: one chosen by the recent runs, and one by the run's byte. The encoder and
 * the decoder are the same functions, specialised by a constant.
 */

#include "blocksort/run_model.h"

#include "entropy/zp.h"
#include "support/memory.h"

#define RANK_WIDTH_MAX   7
#define LENGTH_WIDTH_MAX 28

/* The lower bits that get counters. The rest are even. */
#define TREE_DEPTH 3
#define TREE_COUNT 8

#define HISTORY_RATE 7
#define BYTE_RATE    5

struct counters {
    uint16_t wider[32];
    uint16_t tree[TREE_COUNT][1 << TREE_DEPTH];
};

struct model {
    struct counters rank_by_history[256];
    struct counters rank_by_byte[256];
    struct counters length_by_history[256];
    struct counters length_by_byte[256];
    uint8_t last_rank_width[256];
    uint8_t last_length_width[256];
};

struct coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct model *model;
    unsigned rank_history;
    unsigned length_history;
};

size_t zpz_run_model_scratch(void)
{
    return scratch_cost(sizeof(struct model));
}

static struct model *start_model(uint8_t *scratch)
{
    struct model *model = scratch_take(&scratch, sizeof *model);

    memset(model, 0x80, offsetof(struct model, last_rank_width));
    memset(model->last_rank_width, 0, sizeof model->last_rank_width);
    memset(model->last_length_width, 0, sizeof model->last_length_width);
    return model;
}

static ALWAYS_INLINE bool code_given(struct coder *coder, uint32_t probability, bool bit,
                                     bool encoding)
{
    if (!encoding)
        return zpz_zp_decode_given(&coder->decoder, probability);
    zpz_zp_encode_given(&coder->encoder, probability, bit);
    return bit;
}

/* A counter stays from 31 to 65504. */
static ALWAYS_INLINE void adapt(uint16_t *counter, bool bit, int rate)
{
    int32_t goal = bit ? 0xFFE0 : 30 + (1 << rate);

    *counter = (uint16_t)(*counter + ((goal - *counter) >> rate));
}

static ALWAYS_INLINE bool code_bit(struct coder *coder, uint16_t *by_history, uint16_t *by_byte,
                                   bool bit, bool encoding)
{
    bit = code_given(coder, ((uint32_t)*by_history + *by_byte) / 2, bit, encoding);
    adapt(by_history, bit, HISTORY_RATE);
    adapt(by_byte, bit, BYTE_RATE);
    return bit;
}

static ALWAYS_INLINE uint32_t code_number(struct coder *coder, struct counters *by_history,
                                          struct counters *by_byte, unsigned width_max,
                                          uint32_t number, bool encoding)
{
    unsigned width = 0;
    uint32_t value = 1;

    while (width < width_max && code_bit(coder, &by_history->wider[width], &by_byte->wider[width],
                                         number >> width > 1, encoding))
        width++;

    unsigned tree = min_unsigned(width, TREE_COUNT) - 1;

    while (width-- > 0) {
        bool bit = number >> width & 1;

        if (value < 1 << TREE_DEPTH)
            bit = code_bit(coder, &by_history->tree[tree][value], &by_byte->tree[tree][value], bit,
                           encoding);
        else
            bit = code_given(coder, ZPZ_ZP_ONE / 2, bit, encoding);
        value = 2 * value + bit;
    }
    return value;
}

static ALWAYS_INLINE void code_run(struct coder *coder, uint8_t byte, uint32_t *rank,
                                   uint32_t *length, bool encoding)
{
    struct model *model = coder->model;
    unsigned history = (coder->rank_history & 0xF) << 4 | (coder->length_history & 1) << 3 |
                       model->last_rank_width[byte];

    *rank = code_number(coder, &model->rank_by_history[history], &model->rank_by_byte[byte],
                        RANK_WIDTH_MAX, *rank, encoding);

    unsigned rank_class = min_unsigned(floor_log2(*rank), 3);

    history = (coder->length_history & 7) << 5 | rank_class << 3 | model->last_length_width[byte];
    *length = code_number(coder, &model->length_by_history[history], &model->length_by_byte[byte],
                          LENGTH_WIDTH_MAX, *length, encoding);

    model->last_rank_width[byte] = (uint8_t)floor_log2(*rank);
    model->last_length_width[byte] = (uint8_t)min_unsigned(floor_log2(*length), 7);
    coder->rank_history = coder->rank_history << 2 | rank_class;
    coder->length_history = coder->length_history << 1 | (*length > 2);
}

size_t zpz_run_model_encode(const uint8_t *transform, size_t size, const uint8_t *ranks,
                            uint8_t *out, size_t capacity, uint8_t *scratch)
{
    struct coder coder = {.model = start_model(scratch)};
    const uint8_t *end = transform + size;

    zpz_zp_encoder_init(&coder.encoder, out, capacity);
    for (const uint8_t *run = transform; run < end;) {
        uint32_t rank = *ranks++;
        uint32_t length = (uint32_t)run_length(run, end);

        code_run(&coder, *run, &rank, &length, true);
        run += length;
    }
    return zpz_zp_encoder_finish(&coder.encoder);
}

bool zpz_run_model_decode(const uint8_t *in, size_t in_size, struct zpz_run_queue *queue,
                          uint8_t *transform, size_t size, uint8_t *scratch)
{
    struct coder coder = {.model = start_model(scratch)};

    zpz_zp_decoder_init(&coder.decoder, in, in_size);
    for (size_t done = 0; done < size;) {
        uint8_t byte = queue->bytes[0];
        uint32_t rank = 0;
        uint32_t length = 0;

        code_run(&coder, byte, &rank, &length, false);
        if (length > size - done)
            return false;
        run_write(transform + done, byte, length);
        byte_list_send_back(queue->bytes, rank);
        done += length;
    }
    return true;
}
