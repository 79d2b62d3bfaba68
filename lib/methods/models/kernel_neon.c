/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for NEON. */

#include "methods/models/models.h"

#if ZPZ_ARM64

#include "support/lanes_neon.h"

#define KERNEL zpz_neon_model_kernel
#include "methods/models/kernel.h"

#endif
