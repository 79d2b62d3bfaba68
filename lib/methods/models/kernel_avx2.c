/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for AVX2. */

#include "methods/models/models.h"

#if ZPZ_X86_64

#include "entropy/zp_slice.h"
#include "support/lanes_avx2.h"

#define KERNEL zpz_avx2_model_kernel
#include "methods/models/kernel.h"

END_OF_AVX2

#endif
