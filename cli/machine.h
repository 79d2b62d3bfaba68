/* SPDX-License-Identifier: BSD-2-Clause */

/* What this process may use of the machine. */

#ifndef CLI_MACHINE_H
#define CLI_MACHINE_H

#include <stdint.h>

/* The processors in the affinity mask, from 1 to ZPZ_THREADS_MAX. */
int machine_processors(void);

/* Physical memory, or the control group's limit if that is less. UINT64_MAX if unknown. */
uint64_t machine_memory(void);

/* The memory that the library can count on while it runs this many threads. */
uint64_t machine_memory_budget(int threads);

#endif
