/* SPDX-License-Identifier: BSD-2-Clause */

/* Allocates memory from the system, in huge pages where it offers them. */

#include "support/system/pages.h"

#include <stdlib.h>

#ifndef _WIN32
#include <sys/mman.h>
#include <unistd.h>
#endif

#define HUGE_PAGE_SIZE (2 * MIB)

/* Sanitizers see overruns and leaks only in memory from malloc. */
#if defined(MADV_HUGEPAGE) && !defined(SANITIZED)

/* Sorting and its inverse touch a block at random, which small pages make much slower. */
void *zpz_system_allocate(size_t size)
{
    if (size < HUGE_PAGE_SIZE)
        return malloc(size);
    if (size > SIZE_MAX - 2 * HUGE_PAGE_SIZE)
        return NULL;

    size_t kept = size + (-size & ((size_t)sysconf(_SC_PAGESIZE) - 1));
    uint8_t *mapping = mmap(NULL, kept + HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (mapping == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return NULL;

    size_t lead = -(uintptr_t)mapping & (HUGE_PAGE_SIZE - 1);

    if (lead > 0)
        munmap(mapping, lead);
    munmap(mapping + lead + kept, HUGE_PAGE_SIZE - lead);
    madvise(mapping + lead, kept, MADV_HUGEPAGE);
    return mapping + lead;
}

void zpz_system_release(void *address, size_t size)
{
    if (size < HUGE_PAGE_SIZE)
        free(address);
    else
        munmap(address, size);
}

#else

void *zpz_system_allocate(size_t size)
{
    return malloc(size);
}

void zpz_system_release(void *address, size_t size)
{
    (void)size;
    free(address);
}

#endif
