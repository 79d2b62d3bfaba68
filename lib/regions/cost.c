/* SPDX-License-Identifier: BSD-2-Clause */

/* Computes costs (cost.h) from each method's measured times. */

#include "regions/cost.h"

/* Data is read more often than it is written. */
#define DECODING_WEIGHT 2

/* The row of `bwt` with rANS, which is much faster than with the ZP coder. */
#define BWT_WITH_RANS 0

static const struct zpz_method_costs table[] = {
#include "regions/method_costs.inc"
};

const struct zpz_method_costs *zpz_method_costs(const struct zpz_method_settings *settings,
                                                unsigned method)
{
    return &table[method == ZPZ_METHOD_BWT && settings->qlfc_models[1] == 0 ? BWT_WITH_RANS
                                                                            : method];
}

/* People judge data that shrinks very much by its ratio, so its time counts for less. */
uint64_t zpz_price(const struct zpz_method_settings *settings, struct zpz_time time, uint64_t size,
                   uint64_t coded_size)
{
    return (time.per_byte * min_u64(size, coded_size * REPEATS_RATIO) +
            time.per_coded_byte * coded_size) /
           settings->choice.nanoseconds_per_byte;
}

/* A transform is a pass of about the speed of LZ77. */
uint64_t zpz_transform_price(const struct zpz_method_settings *settings, uint64_t size,
                             uint64_t coded_size)
{
    return zpz_cost(settings, ZPZ_METHOD_LZ77, size, coded_size) - coded_size;
}

uint64_t zpz_cost(const struct zpz_method_settings *settings, unsigned method, uint64_t size,
                  uint64_t coded_size)
{
    const struct zpz_method_costs *costs = zpz_method_costs(settings, method);

    return coded_size + zpz_price(settings, costs->encoding, size, coded_size) +
           DECODING_WEIGHT * zpz_price(settings, costs->decoding, size, coded_size);
}
