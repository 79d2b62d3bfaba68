/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `cm` for NEON. */

#include "methods/cm/kernel.h"

#if ZPZ_ARM64

#include "support/lanes_neon.h"

#define KERNEL zpz_neon_cm_kernel
#include "methods/cm/context_mixing.h"

#endif
