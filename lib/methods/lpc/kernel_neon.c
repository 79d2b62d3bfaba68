/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `lpc` for NEON. */

#include "methods/lpc/kernel.h"

#if ZPZ_ARM64

#include "support/lanes_neon.h"

#define KERNEL zpz_neon_lpc_kernel
#include "methods/lpc/linear_prediction.h"

#endif
