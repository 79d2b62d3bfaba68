/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for NEON. */

#include "lz77/lz77.h"

#if ZPZ_ARM64

#include "lz77/portable_operations.h"
#include "support/lanes_neon.h"

#define KERNEL zpz_neon_lz77_kernel
#include "lz77/kernel.h"

#endif
