/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `lpc` in plain C. */

#include "methods/lpc/kernel.h"

#include "support/lanes_portable.h"

#define KERNEL zpz_portable_lpc_kernel
#include "methods/lpc/linear_prediction.h"
