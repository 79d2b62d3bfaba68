/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the limits on processors and memory: the machine's, the control group's and ulimit's. */

#include "support/system/limits.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#include "support/system/cgroup.h"
#include "support/system/thread.h"

/* Left for the caller's buffers, the stacks and the alignment of large allocations. */
#define HEADROOM (6 * MIB)

static uint64_t less_headroom(uint64_t limit, uint64_t used)
{
    return limit > used + HEADROOM ? limit - used - HEADROOM : 1;
}

#ifdef _WIN32

static long allowed_processors(void)
{
    DWORD_PTR own = 0;
    DWORD_PTR all = 0;

    return GetProcessAffinityMask(GetCurrentProcess(), &own, &all) ? __builtin_popcountll(own) : 1;
}

static uint64_t installed_memory(void)
{
    MEMORYSTATUSEX status = {.dwLength = sizeof status};

    return GlobalMemoryStatusEx(&status) ? status.ullTotalPhys : UNLIMITED;
}

static uint64_t room_under_ulimit(void)
{
    return UNLIMITED;
}

#else

static long allowed_processors(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;

    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

static uint64_t installed_memory(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);

    return pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : UNLIMITED;
}

/* A byte converts cleanly both to the int of POSIX and to the unsigned enum of glibc. */
static uint64_t room_under(uint8_t resource)
{
    struct rlimit limit;
    uint64_t pages[6]; /* All that are mapped come first, and the data last. */

    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UNLIMITED;
    zpz_read_numbers("/proc/self", "statm", pages, COUNT_OF(pages));

    uint64_t used = pages[resource == RLIMIT_AS ? 0 : COUNT_OF(pages) - 1];

    return less_headroom((uint64_t)limit.rlim_cur,
                         used == UNLIMITED ? HEADROOM : used * (uint64_t)sysconf(_SC_PAGESIZE));
}

static uint64_t room_under_ulimit(void)
{
    return min_u64(room_under(RLIMIT_AS), room_under(RLIMIT_DATA));
}

#endif

int zpz_processor_count(void)
{
    long allowed = HAS_THREADS ? allowed_processors() : 1;
    uint64_t count = allowed > 1 ? zpz_cgroup_processor_limit() : 1;

    return clamp_int((int)min_u64(min_u64(count, (uint64_t)allowed), ZPZ_THREADS_MAX), 1,
                     ZPZ_THREADS_MAX);
}

uint64_t zpz_physical_memory(void)
{
    return min_u64(installed_memory(), zpz_cgroup_memory_limit());
}

/* The size of the RAM is no limit here, since the machine may swap. */
uint64_t zpz_memory_available(void)
{
    uint64_t limit = zpz_cgroup_memory_limit();

    return min_u64(limit == UNLIMITED ? limit : less_headroom(limit, 0), room_under_ulimit());
}

/* Threads only gain time, so they leave half to the page cache and to other programs. */
uint64_t zpz_memory_for_threads(void)
{
    return min_u64(min_u64(zpz_physical_memory(), SIZE_MAX) / 2, room_under_ulimit());
}
