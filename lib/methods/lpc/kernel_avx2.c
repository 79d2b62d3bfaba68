/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `lpc` for AVX2. */

#include "methods/lpc/kernel.h"

#if ZPZ_X86_64

#include "entropy/zp_slice.h"
#include "support/lanes_avx2.h"

#define KERNEL zpz_avx2_lpc_kernel
#include "methods/lpc/linear_prediction.h"

END_OF_AVX2

#endif
