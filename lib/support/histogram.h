/* SPDX-License-Identifier: BSD-2-Clause */

/* How often each byte occurs. */

#ifndef ZPZ_SUPPORT_HISTOGRAM_H
#define ZPZ_SUPPORT_HISTOGRAM_H

#include "support/system/compiler.h"

/* The size must be below 2^32. */
void zpz_count_bytes(const uint8_t *data, size_t size, uint32_t counts[256]);

#endif
