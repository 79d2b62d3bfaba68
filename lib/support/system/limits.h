/* SPDX-License-Identifier: BSD-2-Clause */

/* What this process may use of the machine. <zpz.h> declares the rest of limits.c. */

#ifndef ZPZ_SUPPORT_SYSTEM_LIMITS_H
#define ZPZ_SUPPORT_SYSTEM_LIMITS_H

#include <zpz.h>

/* The most that a stream may allocate while it runs more than one thread. */
uint64_t zpz_memory_for_threads(void);

#endif
