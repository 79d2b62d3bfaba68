/* SPDX-License-Identifier: BSD-2-Clause */

/* The `regions` method: transforms and methods that are chosen for each part of a block. */

#ifndef ZPZ_REGIONS_REGIONS_METHOD_H
#define ZPZ_REGIONS_REGIONS_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_regions_method;

#endif
