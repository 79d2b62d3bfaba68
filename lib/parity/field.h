/* SPDX-License-Identifier: BSD-2-Clause */

/* GF(2^16), modulo x^16 + x^12 + x^3 + x + 1. Addition is XOR. */

#ifndef ZPZ_PARITY_FIELD_H
#define ZPZ_PARITY_FIELD_H

#include "support/bytes.h"

#define FIELD_BITS  16
#define FIELD_ORDER 65535U /* Of the nonzero elements, which x generates. */

struct zpz_field {
    uint16_t log[FIELD_ORDER + 1];
    uint16_t power[FIELD_ORDER];
};

void zpz_field_init(struct zpz_field *field);

static inline unsigned field_times_x(unsigned a)
{
    return a << 1 ^ (a >> 15) * 0x1100BU;
}

static inline uint16_t field_multiply(const struct zpz_field *field, unsigned a, unsigned b)
{
    return a == 0 || b == 0 ? 0
                            : field->power[((unsigned)field->log[a] + field->log[b]) % FIELD_ORDER];
}

/* The divisor must not be 0. */
static inline uint16_t field_divide(const struct zpz_field *field, unsigned a, unsigned b)
{
    return a == 0 ? 0 : field->power[(FIELD_ORDER + field->log[a] - field->log[b]) % FIELD_ORDER];
}

/* The product of `at` + p over those points p that differ from it. */
uint16_t zpz_field_product_at(const struct zpz_field *field, const uint16_t *points, size_t count,
                              unsigned at);

#endif
