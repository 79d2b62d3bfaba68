/* SPDX-License-Identifier: BSD-2-Clause */

/* Machine code whose relative operands are made absolute. */

#ifndef ZPZ_TRANSFORMS_MACHINE_CODE_H
#define ZPZ_TRANSFORMS_MACHINE_CODE_H

#include "transforms/transform.h"

extern const struct zpz_region_transform zpz_x86_transform;
extern const struct zpz_region_transform zpz_arm64_transform;

#endif
