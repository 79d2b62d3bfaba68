/* SPDX-License-Identifier: BSD-2-Clause */

/* The QLFC kernel for NEON. */

#include "blocksort/qlfc/qlfc.h"

#if ZPZ_ARM64

#include "blocksort/qlfc/portable_bytes.h"
#include "support/lanes_neon.h"

#define KERNEL zpz_neon_qlfc_kernel
#include "blocksort/qlfc/kernel.h"

#endif
