/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel of `cm` in plain C. */

#include "methods/cm/kernel.h"

#include "support/lanes_portable.h"

#define KERNEL zpz_portable_cm_kernel
#include "methods/cm/context_mixing.h"
