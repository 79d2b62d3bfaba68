/* SPDX-License-Identifier: BSD-2-Clause */

/* Calls a method directly, in the machine's kernel and in the portable one, which must agree. */

#ifndef ZPZ_TESTS_KERNELS_H
#define ZPZ_TESTS_KERNELS_H

#include <zpz.h>

#include "bytes.h"

struct setting {
    zpz_method method;
    int level;
};

/* The result is empty for a refusal. */
struct bytes run_kernels(struct setting setting, zpz_direction direction, struct bytes input,
                         size_t decoded_size);

void expect_payload_gives(struct setting setting, struct bytes payload, size_t decoded_size,
                          struct bytes data);

#endif
