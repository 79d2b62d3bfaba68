/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The one rule by which transforms and methods are chosen: the least cost. A cost is a coded size
 * plus a price for the time of encoding and decoding, in bytes. The level sets the price. The times
 * come from a fixed table, so that no clock sways the output.
 */

#ifndef ZPZ_REGIONS_COST_H
#define ZPZ_REGIONS_COST_H

#include "methods/method.h"

/* Data that shrinks by more than this is mostly long runs and matches. */
#define REPEATS_RATIO 24

/* Nanoseconds for each byte of data, and for each coded byte. */
struct zpz_time {
    uint16_t per_byte;
    uint16_t per_coded_byte;
};

struct zpz_method_costs {
    struct zpz_time encoding;
    struct zpz_time decoding;

    /*
     * Block sorting gains more from more data than some methods do. This is by how many thousandths
     * the method's size grows beside that of `bwt`, for each doubling from a sample to its piece,
     * on data that shrinks to nothing.
     */
    int8_t drift;
};

/* The method must be one that a trial can choose. */
const struct zpz_method_costs *zpz_method_costs(const struct zpz_method_settings *settings,
                                                unsigned method);

static inline bool shrinks_very_much(uint64_t size, uint64_t coded_size)
{
    return coded_size < size / REPEATS_RATIO;
}

/* The price of the time for coding so many bytes to so many. */
uint64_t zpz_price(const struct zpz_method_settings *settings, struct zpz_time time, uint64_t size,
                   uint64_t coded_size);

/* The same for a transform, both ways. */
uint64_t zpz_transform_price(const struct zpz_method_settings *settings, uint64_t size,
                             uint64_t coded_size);

/* The coded size and the price of both directions. */
uint64_t zpz_cost(const struct zpz_method_settings *settings, unsigned method, uint64_t size,
                  uint64_t coded_size);

#endif
