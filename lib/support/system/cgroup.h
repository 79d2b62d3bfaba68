/* SPDX-License-Identifier: BSD-2-Clause */

/* The limits of this process's control group. */

#ifndef ZPZ_SUPPORT_SYSTEM_CGROUP_H
#define ZPZ_SUPPORT_SYSTEM_CGROUP_H

#include "support/system/compiler.h"

#define UNLIMITED UINT64_MAX

uint64_t zpz_cgroup_memory_limit(void);
uint64_t zpz_cgroup_processor_limit(void);

/* Reads the numbers that start a file. Those that are missing, "max" or negative are UNLIMITED. */
void zpz_read_numbers(const char *folder, const char *name, uint64_t *numbers, size_t count);

#endif
