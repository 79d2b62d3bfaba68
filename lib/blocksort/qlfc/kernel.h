/* SPDX-License-Identifier: BSD-2-Clause */

/* The body of a QLFC kernel. Each kernel_*.c defines its operations and KERNEL first. */

#ifndef ZPZ_BLOCKSORT_QLFC_KERNEL_H
#define ZPZ_BLOCKSORT_QLFC_KERNEL_H

#include "blocksort/qlfc/mixing_model.h"
#include "blocksort/qlfc/rans_model.h"
#include "blocksort/qlfc/slice_model.h"

#define DEFINE_MODEL(number)                                                                       \
    static size_t encode_##number(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity)      \
    {                                                                                              \
        return encode_by_mixing(runs, out, capacity, input_counts[number]);                        \
    }                                                                                              \
    static bool decode_##number(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size)    \
    {                                                                                              \
        return decode_by_mixing(runs, in, in_size, input_counts[number]);                          \
    }

#define DEFINE_SLICE_MODEL(number, index)                                                          \
    static size_t encode_##number(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity)      \
    {                                                                                              \
        return encode_by_slices(runs, out, capacity, &slice_rates[index],                          \
                                slice_input_counts[index]);                                        \
    }                                                                                              \
    static bool decode_##number(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size)    \
    {                                                                                              \
        return decode_by_slices(runs, in, in_size, &slice_rates[index],                            \
                                slice_input_counts[index]);                                        \
    }

DEFINE_MODEL(1)
DEFINE_MODEL(2)
DEFINE_MODEL(3)
DEFINE_MODEL(4)
DEFINE_MODEL(5)
DEFINE_SLICE_MODEL(6, 0)
DEFINE_SLICE_MODEL(7, 1)
DEFINE_SLICE_MODEL(8, 2)

static const struct {
    size_t (*encode)(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity);
    bool (*decode)(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size);
} models[QLFC_MODEL_COUNT] = {{encode_by_rans, decode_by_rans},
                              {encode_1, decode_1},
                              {encode_2, decode_2},
                              {encode_3, decode_3},
                              {encode_4, decode_4},
                              {encode_5, decode_5},
                              {encode_6, decode_6},
                              {encode_7, decode_7},
                              {encode_8, decode_8}};

/* The models carve up their scratch space, and it is cleared here. */
static size_t encode_runs(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity)
{
    size_t size = models[runs->model].encode(runs, out, capacity);

    unpoison(runs->scratch, qlfc_model_scratch(runs->size));
    return size;
}

static bool decode_runs(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size)
{
    bool is_decoded = models[runs->model].decode(runs, in, in_size);

    unpoison(runs->scratch, qlfc_model_scratch(runs->size));
    return is_decoded;
}

const struct zpz_qlfc_kernel KERNEL = {rank_runs, encode_runs, decode_runs};

#endif
