/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel in plain C. */

#include "methods/models/models.h"
#include "support/lanes_portable.h"

#define KERNEL zpz_portable_model_kernel
#include "methods/models/kernel.h"
