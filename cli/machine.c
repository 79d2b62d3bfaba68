/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the limits on processors and memory. */

#include "machine.h"

#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include <zpz.h>

#include "number.h"

#define MIB (UINT64_C(1) << 20U)

/* What counts against resource limits besides the library's allocations. */
#define PROGRAM_OVERHEAD (16 * MIB)
#define THREAD_STACK     (8 * MIB)
#define THREAD_ARENA     (64 * MIB) /* Address space that glibc's malloc reserves. */

#define CGROUP_PATH_SIZE 4096

static uint64_t least(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

int machine_processors(void)
{
    long count = 0;

#ifdef CPU_COUNT
    cpu_set_t allowed;

    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    if (count < 1)
        count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : (int)least((uint64_t)count, ZPZ_THREADS_MAX);
}

static uint64_t physical_memory(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);
    long page_size = sysconf(_SC_PAGESIZE);

    return pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX;
}

/* A missing file and the word "max" both mean no limit. */
static uint64_t read_limit(const char *path)
{
    FILE *file = fopen(path, "r");
    char line[32];
    uint64_t limit = 0;

    if (file == NULL)
        return UINT64_MAX;
    if (fgets(line, sizeof line, file) == NULL || !number_parse(line, "\n", &limit))
        limit = UINT64_MAX;
    (void)fclose(file);
    return limit;
}

/* The least limit of a group and its ancestors. Consumes the group's path. */
static uint64_t hierarchy_limit(const char *mount, char *group, const char *file)
{
    uint64_t limit = UINT64_MAX;

    for (;;) {
        char path[CGROUP_PATH_SIZE];
        char *slash = strrchr(group, '/');

        if (snprintf(path, sizeof path, "%s%s/%s", mount, group, file) < (int)sizeof path)
            limit = least(limit, read_limit(path));
        if (slash == NULL)
            return limit;
        *slash = '\0';
    }
}

/* Lines read "0::/path" for version 2 and "7:memory:/path" for version 1. */
static uint64_t membership_limit(char *line)
{
    static const char version_2[] = "0::";
    static const char version_1[] = ":memory:";
    char *controller = strstr(line, version_1);

    line[strcspn(line, "\n")] = '\0';
    if (strncmp(line, version_2, strlen(version_2)) == 0)
        return hierarchy_limit("/sys/fs/cgroup", line + strlen(version_2), "memory.max");
    if (controller != NULL)
        return hierarchy_limit("/sys/fs/cgroup/memory", controller + strlen(version_1),
                               "memory.limit_in_bytes");
    return UINT64_MAX;
}

static uint64_t cgroup_limit(void)
{
    FILE *file = fopen("/proc/self/cgroup", "r");
    char line[CGROUP_PATH_SIZE];
    uint64_t limit = UINT64_MAX;

    if (file == NULL)
        return limit;
    while (fgets(line, sizeof line, file) != NULL)
        limit = least(limit, membership_limit(line));
    (void)fclose(file);
    return limit;
}

uint64_t machine_memory(void)
{
    static uint64_t memory;

    if (memory == 0)
        memory = least(physical_memory(), cgroup_limit());
    return memory;
}

/* A byte converts cleanly both to the int of POSIX and to the unsigned enum of glibc. */
static uint64_t soft_limit(uint8_t resource)
{
    struct rlimit limit;

    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UINT64_MAX;
    return limit.rlim_cur;
}

static uint64_t room_under(uint64_t limit, uint64_t overhead)
{
    return limit > overhead ? limit - overhead : 0;
}

uint64_t machine_memory_budget(int threads)
{
    uint64_t stack_limit = soft_limit(RLIMIT_STACK);
    uint64_t stack = stack_limit > UINT32_MAX ? THREAD_STACK : stack_limit;
    uint64_t data_overhead = PROGRAM_OVERHEAD + (uint64_t)threads * stack;
    uint64_t address_overhead = data_overhead + (uint64_t)threads * THREAD_ARENA;
    uint64_t address_space = least(soft_limit(RLIMIT_AS), SIZE_MAX / 2);

    /* The other half is for the page cache and the rest of the pipeline. */
    uint64_t budget = machine_memory() / 2;

    budget = least(budget, room_under(soft_limit(RLIMIT_DATA), data_overhead));
    return least(budget, room_under(address_space, address_overhead));
}
