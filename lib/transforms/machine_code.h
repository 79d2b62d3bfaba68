/* SPDX-License-Identifier: BSD-2-Clause */

/* Machine code whose relative operands are made absolute. */

#ifndef ZPZ_TRANSFORMS_MACHINE_CODE_H
#define ZPZ_TRANSFORMS_MACHINE_CODE_H

#include "transforms/transform.h"

extern const struct zpz_region_transform zpz_x86_transform;
extern const struct zpz_region_transform zpz_arm64_transform;

/* Whether PROBE_SIZE bytes look like such code. */
bool zpz_is_x86_code(const uint8_t *probe);
bool zpz_is_arm64_code(const uint8_t *probe);

#endif
