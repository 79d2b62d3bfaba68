/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `cm` for AVX2. */

#include "methods/cm/kernel.h"

#if ZPZ_X86_64

#include <zpz/zp.h>

#include "support/lanes_avx2.h"

#define KERNEL zpz_avx2_cm_kernel
#include "methods/cm/context_mixing.h"

END_OF_AVX2

#endif
