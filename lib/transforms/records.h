/* SPDX-License-Identifier: BSD-2-Clause */

/* Tables of records of one size, and arrays of numbers. */

#ifndef ZPZ_TRANSFORMS_RECORDS_H
#define ZPZ_TRANSFORMS_RECORDS_H

#include "transforms/transform.h"

extern const struct zpz_region_transform zpz_records_transform;

#endif
