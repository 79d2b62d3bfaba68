/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel in plain C. */

#include "lz77/lz77.h"
#include "lz77/portable_operations.h"
#include "support/lanes_portable.h"

#define KERNEL zpz_portable_lz77_kernel
#include "lz77/kernel.h"
