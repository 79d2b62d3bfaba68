/* SPDX-License-Identifier: BSD-2-Clause */

/* The library's own allocator. */

#ifndef ZPZ_SUPPORT_SYSTEM_PAGES_H
#define ZPZ_SUPPORT_SYSTEM_PAGES_H

#include "support/system/compiler.h"

void *zpz_system_allocate(size_t size);

/* The size must be the one that was allocated. */
void zpz_system_release(void *address, size_t size);

#endif
