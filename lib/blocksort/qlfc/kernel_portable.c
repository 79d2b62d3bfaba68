/* SPDX-License-Identifier: BSD-2-Clause */

/* The QLFC kernel in plain C. */

#include "blocksort/qlfc/portable_bytes.h"
#include "support/lanes_portable.h"

#define KERNEL zpz_portable_qlfc_kernel
#include "blocksort/qlfc/kernel.h"
