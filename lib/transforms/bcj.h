/* SPDX-License-Identifier: BSD-2-Clause */

/* BCJ filters for machine code. */

#ifndef ZPZ_TRANSFORMS_BCJ_H
#define ZPZ_TRANSFORMS_BCJ_H

#include "support/system/compiler.h"

/* Whether the targets of calls repeat more often when they are absolute. */
bool zpz_bcj_x86_suits(const uint8_t *block, size_t size);
bool zpz_bcj_arm64_suits(const uint8_t *block, size_t size);

/* In place, on data that has this position in its block. */
void zpz_bcj_x86(uint8_t *data, size_t size, uint32_t position, bool undoing);
void zpz_bcj_arm64(uint8_t *data, size_t size, uint32_t position, bool undoing);

#endif
