/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Models 6 to 8: logistic mixing with one step of the ZP coder for each class.
 *
 * The mixer gives the probability that the class is above i, given that it is at least i. The
 * running product of those is the survival function. Scaled to the coder's interval, that cuts it
 * into a slice for each class, and one comparison finds the slice. Nothing branches on the data,
 * where mixing_model.h mispredicts about twice for each run.
 *
 * A length is mixed side by side with the rank of the next run, since neither needs the other. Low
 * bits are not modelled, and go into a bit string of their own.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_SLICE_MODEL_H
#define ZPZ_BLOCKSORT_QLFC_SLICE_MODEL_H

#include "blocksort/qlfc/class_fit.h"
#include "blocksort/qlfc/runs.h"
#include "blocksort/qlfc/slice_mixer.h"
#include "entropy/zp_slice.h"
#include "support/bits.h"
#include "support/cursor.h"

/* The low bits of the rank's classes, two to a byte, and the first rank. */
#define SLICE_HEAD_SIZE ((size_t)9)

/* A length of the last class has so many bits after its first. */
#define LONG_WIDTH_MIN 8U
#define LONG_WIDTH_MAX 28U

struct slice_model {
    _Alignas(32) uint16_t bounds[2][32]; /* From 15 on: the width, and the slices' starts. */
    struct slice_mixer mixer;
    struct number_class classes[2][16];
    uint8_t class_of[2][256 + 1]; /* Encoding. */
};

struct slice_coder {
    zpz_zp_encoder encoder;
    struct zp_slice_decoder decoder;
    struct slice_model *model;
    recent_classes recent;
    struct bit_writer low_bits_out;
    const uint8_t *low_bits_in;
    size_t low_bits_read;
};

static void set_classes(struct slice_model *model, bool is_rank, const uint8_t low_bits[16])
{
    for (unsigned class = 0, base = 1; class < 16; base += 1U << low_bits[class ++]) {
        model->classes[is_rank][class] = (struct number_class){(uint16_t)base, low_bits[class]};
        if (base <= 256)
            memset(model->class_of[is_rank] + base, (int)class, 256 + 1 - base);
    }
}

static struct slice_model *start_slice_model(uint8_t *scratch, const uint8_t *head,
                                             const struct slice_rates *rates)
{
    static const uint8_t of_lengths[16] = {0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 3, 4, 4, 6, 7, 0};
    struct slice_model *model = scratch_take(&scratch, sizeof *model);
    uint8_t of_ranks[16];

    for (unsigned class = 0; class < 16; class ++)
        of_ranks[class] = head[class / 2] >> (class % 2 * 4) & FITTED_LOW_BITS_MAX;
    set_classes(model, false, of_lengths);
    set_classes(model, true, of_ranks);
    start_slice_mixer(&model->mixer, rates);
    return model;
}

static ALWAYS_INLINE lanes survival_of(const struct mixture *mixture)
{
    static const int16_t decisions[16] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                          -1, -1, -1, -1, -1, -1, -1, 0};

    return lanes_running_product(lanes_and(mixture->expected, lanes_load(decisions)));
}

/* The slices go down from the end of the interval. Adding later_classes leaves none empty. */
static ALWAYS_INLINE size_t code_slice(struct slice_coder *coder, bool is_rank, lanes survival,
                                       uint32_t number, bool encoding)
{
    static const int16_t later_classes[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    uint32_t width = encoding ? coder->encoder.range / 2 : coder->decoder.width;
    uint32_t slot = encoding ? 0 : zp_slot(&coder->decoder);
    uint16_t *ends = coder->model->bounds[is_rank] + 15;
    lanes starts =
        lanes_add(lanes_scale(survival, (int16_t)(width - 16)), lanes_load(later_classes));
    size_t class = encoding ? coder->model->class_of[is_rank][min_unsigned(number, 256)]
                            : lanes_first_at_most(starts, slot);

    ends[0] = (uint16_t)width;
    lanes_store((int16_t *)ends + 1, starts);
    if (encoding)
        zp_encode_slice(&coder->encoder, ends[class + 1], ends[class]);
    else
        zp_decode_slice(&coder->decoder, slot - ends[class + 1], ends[class] - 1 - slot);
    return class;
}

static ALWAYS_INLINE uint32_t take_low_bits(struct slice_coder *coder, unsigned width)
{
    uint32_t bits = bits_at(coder->low_bits_in, coder->low_bits_read, width, LOW_FIRST);

    coder->low_bits_read += width;
    return bits;
}

/* Elias's gamma code, less its first LONG_WIDTH_MIN zeros. */
static ALWAYS_INLINE void put_long_length(struct slice_coder *coder, uint32_t length)
{
    unsigned width = floor_log2(length);

    bits_put(&coder->low_bits_out, 1U << (width - LONG_WIDTH_MIN), width - LONG_WIDTH_MIN + 1,
             LOW_FIRST);
    bits_add(&coder->low_bits_out, length - (1U << width), width, LOW_FIRST);
}

static ALWAYS_INLINE uint32_t take_long_length(struct slice_coder *coder)
{
    uint32_t ahead = bits_at(coder->low_bits_in, coder->low_bits_read, 32, LOW_FIRST);
    unsigned zeros = trailing_zeros(ahead | 1U << (LONG_WIDTH_MAX + 1 - LONG_WIDTH_MIN));

    coder->low_bits_read += zeros + 1;
    return 1U << (zeros + LONG_WIDTH_MIN) | take_low_bits(coder, zeros + LONG_WIDTH_MIN);
}

static ALWAYS_INLINE uint32_t code_within_class(struct slice_coder *coder, bool is_rank,
                                                size_t class, uint32_t number, bool encoding)
{
    const struct number_class *kind = &coder->model->classes[is_rank][class];

    if (!is_rank && UNLIKELY(class == LAST_CLASS)) {
        if (!encoding)
            return take_long_length(coder);
        put_long_length(coder, number);
    } else if (encoding) {
        bits_add(&coder->low_bits_out, number - kind->base, kind->low_bits, LOW_FIRST);
    } else {
        return kind->base + take_low_bits(coder, kind->low_bits);
    }
    return number;
}

/* Codes the length of a run of `byte`, and the rank of the next run. */
static ALWAYS_INLINE struct run code_pair(struct slice_coder *coder, size_t byte, size_t next_byte,
                                          struct run pair, unsigned inputs, bool encoding)
{
    struct slice_mixer *mixer = &coder->model->mixer;
    struct mixture rank = rank_contexts(mixer, coder->recent, next_byte);
    struct mixture length = length_contexts(mixer, coder->recent, byte);

    mix(mixer, &rank, true, inputs);
    mix(mixer, &length, false, inputs);

    lanes rank_survival = survival_of(&rank);
    lanes length_survival = survival_of(&length);
    size_t rank_class = code_slice(coder, true, rank_survival, pair.rank, encoding);
    size_t length_class = code_slice(coder, false, length_survival, pair.length, encoding);

    note_class(mixer, coder->recent, next_byte, true, rank_class);
    learn(mixer, &rank, true, rank_class, inputs);
    pair.rank = code_within_class(coder, true, rank_class, pair.rank, encoding);
    note_class(mixer, coder->recent, byte, false, length_class);
    learn(mixer, &length, false, length_class, inputs);
    pair.length = code_within_class(coder, false, length_class, pair.length, encoding);
    return pair;
}

/* Encoding */

/* The last run's rank changes nothing. It becomes 1, and serves for the rank after it too. */
static void make_slice_head(const struct zpz_qlfc *runs, uint8_t *head)
{
    uint8_t low_bits[16];

    runs->ranks_end[-1] = 1;
    zpz_fit_rank_classes(runs->ranks, (size_t)(runs->ranks_end - runs->ranks), low_bits);
    for (size_t i = 0; i < 8; i++)
        head[i] = (uint8_t)(low_bits[2 * i] | low_bits[2 * i + 1] << 4);
    head[8] = runs->ranks[0];
}

static ALWAYS_INLINE void encode_pairs(struct slice_coder *coder, const struct zpz_qlfc *runs,
                                       const struct slice_rates *rates, unsigned inputs)
{
    const uint8_t *next = runs->transform;
    const uint8_t *const end = next + runs->size;
    const uint8_t *rank = runs->ranks;
    const uint8_t *const last_rank = runs->ranks_end - 1;

    while (next < end) {
        step_rates(&coder->model->mixer, rates);
        for (unsigned left = RATE_STEP_RUNS; left > 0 && next < end; left--) {
            const uint8_t *run = next;
            size_t length = run_length(run, (size_t)(end - run));
            size_t next_byte;

            next += length;
            rank += rank < last_rank;

            /* Behind the last run's byte in the list stands that of the run before. */
            if (LIKELY(next < end))
                next_byte = *next;
            else
                next_byte = run > runs->transform ? run[-1] : 0;
            code_pair(coder, *run, next_byte, (struct run){*rank, (uint32_t)length}, inputs, true);
            bits_flush(&coder->low_bits_out, LOW_FIRST);
        }
    }
    bits_pad(&coder->low_bits_out, LOW_FIRST);
}

/* A run's low bits take less room than the run, so they overwrite only ranks that were read. */
static ALWAYS_INLINE size_t encode_by_slices(const struct zpz_qlfc *runs, uint8_t *out,
                                             size_t capacity, const struct slice_rates *rates,
                                             unsigned inputs)
{
    uint8_t *low_bits = runs->ranks_end - runs->size - QLFC_SLACK;
    uint8_t head[SLICE_HEAD_SIZE];

    make_slice_head(runs, head);

    struct slice_coder coder = {.model = start_slice_model(runs->scratch, head, rates),
                                .low_bits_out.next = low_bits};

    zpz_zp_encoder_init(&coder.encoder, out, capacity);
    encode_pairs(&coder, runs, rates, inputs);

    size_t message_size = zpz_zp_encoder_finish(&coder.encoder);
    size_t low_size = (size_t)(coder.low_bits_out.next - low_bits);
    size_t start = SLICE_HEAD_SIZE + varint_size(low_size) + low_size;

    if (start + message_size <= capacity) {
        memmove(out + start, out, message_size);
        memcpy(out, head, SLICE_HEAD_SIZE);
        memcpy(put_varint(out + SLICE_HEAD_SIZE, low_size), low_bits, low_size);
    }
    return start + message_size;
}

/* Decoding */

static ALWAYS_INLINE bool decode_pairs(struct slice_coder *coder, const struct zpz_qlfc *runs,
                                       unsigned rank, size_t low_bit_count,
                                       const struct slice_rates *rates, unsigned inputs)
{
    struct zpz_mtf_list list = runs->list;
    uint8_t *next = runs->transform;
    uint8_t *const end = next + runs->size;
    uint8_t byte = list.bytes[0];

    while (next < end && !zpz_zp_decoder_overran(&coder->decoder.zp)) {
        step_rates(&coder->model->mixer, rates);
        for (unsigned left = RATE_STEP_RUNS; left > 0 && next < end; left--) {
            uint8_t next_byte = list.bytes[1];

            mtf_send_back(list.bytes, rank);

            struct run pair = code_pair(coder, byte, next_byte, (struct run){0, 0}, inputs, false);

            if (UNLIKELY(pair.length > (size_t)(end - next)) || UNLIKELY(pair.rank > 255) ||
                UNLIKELY(coder->low_bits_read > low_bit_count))
                return false;
            write_run(next, byte, pair.length);
            next += pair.length;
            rank = pair.rank;
            byte = next_byte;
        }
    }
    return low_bit_count - coder->low_bits_read < 8 && !zpz_zp_decoder_overran(&coder->decoder.zp);
}

static ALWAYS_INLINE bool decode_by_slices(const struct zpz_qlfc *runs, const uint8_t *in,
                                           size_t in_size, const struct slice_rates *rates,
                                           unsigned inputs)
{
    struct cursor cursor = {.data = in, .size = in_size};
    const uint8_t *head = cursor_skip(&cursor, SLICE_HEAD_SIZE);
    uint64_t low_size = cursor_varint(&cursor);
    struct slice_coder coder = {.low_bits_in = cursor_skip(&cursor, low_size)};

    if (head == NULL || !cursor_is_good(&cursor) || head[8] == 0 ||
        (load_le64(head) & repeat_byte(0x88)) != 0)
        return false;
    coder.model = start_slice_model(runs->scratch, head, rates);
    zp_slice_decoder_init(&coder.decoder, in + cursor.position, in_size - cursor.position);
    return decode_pairs(&coder, runs, head[8], 8 * (size_t)low_size, rates, inputs);
}

#endif
