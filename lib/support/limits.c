/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the limits on processors and memory: the machine's, the control group's and ulimit's. */

#include "support/limits.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/compiler.h"

#define UNLIMITED UINT64_MAX

/* Left for the caller's buffers, the stacks and the alignment of large allocations. */
#define HEADROOM (6 * MIB)

#define PATH_SIZE 4096

/* Reads the numbers that start a file. Those that are missing, "max" or negative are UNLIMITED. */
static void read_numbers(const char *folder, const char *name, uint64_t *numbers, size_t count)
{
    char path[PATH_SIZE];
    char line[256] = "";
    char *next = line;
    FILE *file = NULL;

    if (snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path)
        file = fopen(path, "re");
    if (file != NULL) {
        if (fgets(line, sizeof line, file) == NULL)
            line[0] = '\0';
        (void)fclose(file);
    }
    for (size_t i = 0; i < count; i++) {
        next += *next == ' ';
        numbers[i] = *next >= '0' && *next <= '9' ? strtoull(next, &next, 10) : UNLIMITED;
    }
}

/* Control groups */

/* The limit that one group's folder states, in version 1 or version 2. */
typedef uint64_t limit_reader(const char *folder, bool is_version_1);

/* Version 1 writes "no limit" as a number near 2^63. */
static uint64_t memory_limit_in(const char *folder, bool is_version_1)
{
    uint64_t limit = 0;

    read_numbers(folder, is_version_1 ? "memory.limit_in_bytes" : "memory.max", &limit, 1);
    return limit > INT64_MAX / 2 ? UNLIMITED : limit;
}

/* A quota of time in each period, rounded up to whole processors. */
static uint64_t processor_limit_in(const char *folder, bool is_version_1)
{
    uint64_t quota_and_period[2];

    read_numbers(folder, is_version_1 ? "cpu.cfs_quota_us" : "cpu.max", quota_and_period, 2);
    if (quota_and_period[0] == UNLIMITED)
        return UNLIMITED;
    if (is_version_1)
        read_numbers(folder, "cpu.cfs_period_us", &quota_and_period[1], 1);
    if (quota_and_period[1] == 0 || quota_and_period[1] == UNLIMITED)
        return UNLIMITED;
    return (quota_and_period[0] + quota_and_period[1] - 1) / quota_and_period[1];
}

static bool list_holds(const char *list, const char *word)
{
    for (size_t length = 0; *list != '\0'; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(word) && memcmp(list, word, length) == 0)
            return true;
    }
    return false;
}

/*
 * The least limit of a group and its ancestors. A line of /proc/self/cgroup reads "0::/path" in
 * version 2, and names its controllers in version 1, as "3:cpu,cpuacct:/path" does.
 */
static uint64_t hierarchy_limit(char *line, const char *controller, limit_reader *limit_in)
{
    char *controllers = strchr(line, ':');
    char *group = controllers == NULL ? NULL : strchr(++controllers, ':');
    uint64_t limit = UNLIMITED;

    if (group == NULL)
        return limit;
    *group++ = '\0';
    group[strcspn(group, "\n")] = '\0';

    bool is_version_1 = *controllers != '\0';

    if (is_version_1 && !list_holds(controllers, controller))
        return limit;
    for (char *end = group + strlen(group); end != NULL; end = strrchr(group, '/')) {
        char folder[PATH_SIZE];

        *end = '\0';
        if (snprintf(folder, sizeof folder, "/sys/fs/cgroup%s%s%s", is_version_1 ? "/" : "",
                     is_version_1 ? controller : "", group) < (int)sizeof folder)
            limit = min_u64(limit, limit_in(folder, is_version_1));
    }
    return limit;
}

static uint64_t cgroup_limit(const char *controller, limit_reader *limit_in)
{
    FILE *file = fopen("/proc/self/cgroup", "re");
    char line[PATH_SIZE];
    uint64_t limit = UNLIMITED;

    if (file == NULL)
        return limit;
    while (fgets(line, sizeof line, file) != NULL)
        limit = min_u64(limit, hierarchy_limit(line, controller, limit_in));
    (void)fclose(file);
    return limit;
}

/* Processors */

static long allowed_processors(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;

    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

int zpz_processor_count(void)
{
    long allowed = allowed_processors();
    uint64_t count = allowed > 1 ? cgroup_limit("cpu", processor_limit_in) : 1;

    return clamp_int((int)min_u64(min_u64(count, (uint64_t)allowed), ZPZ_THREADS_MAX), 1,
                     ZPZ_THREADS_MAX);
}

/* Memory */

static uint64_t less_headroom(uint64_t limit, uint64_t used)
{
    return limit > used + HEADROOM ? limit - used - HEADROOM : 1;
}

/* A byte converts cleanly both to the int of POSIX and to the unsigned enum of glibc. */
static uint64_t room_under(uint8_t resource)
{
    struct rlimit limit;
    uint64_t pages[6]; /* All that are mapped come first, and the data last. */

    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UNLIMITED;
    read_numbers("/proc/self", "statm", pages, COUNT_OF(pages));

    uint64_t used = pages[resource == RLIMIT_AS ? 0 : COUNT_OF(pages) - 1];

    return less_headroom(limit.rlim_cur,
                         used == UNLIMITED ? HEADROOM : used * (uint64_t)sysconf(_SC_PAGESIZE));
}

static uint64_t room_under_ulimit(void)
{
    return min_u64(room_under(RLIMIT_AS), room_under(RLIMIT_DATA));
}

uint64_t zpz_physical_memory(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);

    return min_u64(pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : UNLIMITED,
                   cgroup_limit("memory", memory_limit_in));
}

/* The size of the RAM is no limit here, since the machine may swap. */
uint64_t zpz_memory_available(void)
{
    uint64_t limit = cgroup_limit("memory", memory_limit_in);

    return min_u64(limit == UNLIMITED ? limit : less_headroom(limit, 0), room_under_ulimit());
}

/* Threads only gain time, so they leave half to the page cache and to other programs. */
uint64_t zpz_memory_for_threads(void)
{
    return min_u64(min_u64(zpz_physical_memory(), SIZE_MAX) / 2, room_under_ulimit());
}
