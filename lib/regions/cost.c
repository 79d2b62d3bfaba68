/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of times, and the sum that makes a cost. */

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

uint64_t zpz_cost(const struct zpz_method_costs *costs, uint64_t size, uint64_t coded_size,
                  uint64_t nanoseconds_per_byte)
{
    return coded_size + price_of(costs->encoding, size, coded_size, nanoseconds_per_byte) +
           DECODING_WEIGHT * price_of(costs->decoding, size, coded_size, nanoseconds_per_byte);
}

/* A transform is a pass of about the speed of LZ77. */
uint64_t zpz_transform_price(const struct zpz_method_settings *settings, uint64_t size)
{
    return zpz_cost(&table[ZPZ_METHOD_LZ77], size, 0, settings->choice.nanoseconds_per_byte);
}
