/* SPDX-License-Identifier: BSD-2-Clause */

/* Text records, split into a stream for each column. */

#ifndef ZPZ_TRANSFORMS_COLUMNS_H
#define ZPZ_TRANSFORMS_COLUMNS_H

#include "transforms/transform.h"

#define COLUMNS_MAX 128U

/* CSV, its kin, and records of several lines. The first parameter is the separator. */
extern const struct zpz_region_transform zpz_columns_transform;

/* JSON, with a column for each key. */
extern const struct zpz_region_transform zpz_keys_transform;

#endif
