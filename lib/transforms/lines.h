/* SPDX-License-Identifier: BSD-2-Clause */

/* Text that is wrapped at a fixed width, as genomes and Base64 are. */

#ifndef ZPZ_TRANSFORMS_LINES_H
#define ZPZ_TRANSFORMS_LINES_H

#include "transforms/transform.h"

extern const struct zpz_region_transform zpz_lines_transform;

#endif
