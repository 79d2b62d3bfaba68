/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel in plain C. */

#include "blocksort/qlfc/portable_bytes.h"
#include "blocksort/qlfc/squash.h"
#include "support/lanes_portable.h"

static ALWAYS_INLINE lanes lanes_squash(lanes a)
{
    EACH_LANE(squash(a.at[i]));
}

#define KERNEL zpz_portable_qlfc_kernel
#include "blocksort/qlfc/kernel.h"
