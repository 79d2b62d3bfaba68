/* SPDX-License-Identifier: BSD-2-Clause */

/* What the methods of a piece cost in time. The table is fixed, so that no clock sways the output. */

#ifndef ZPZ_REGIONS_METHOD_COSTS_H
#define ZPZ_REGIONS_METHOD_COSTS_H

#include "methods/method.h"

/* Nanoseconds for each byte of data, and for each coded byte. */
struct zpz_time {
    uint16_t per_byte;
    uint16_t per_coded_byte;
};

struct zpz_method_cost {
    uint8_t method;
    struct zpz_time encoding;
    struct zpz_time decoding;

    /*
     * Block sorting gains more from more data than the others do. This is by how many thousandths
     * the method's size grows beside that of `bwt`, for each doubling from a sample to its piece.
     */
    int8_t drift;
};

/* The row with this index, or NULL after the last. */
const struct zpz_method_cost *zpz_method_cost(size_t index);

#endif
