/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Reads a control group's limits from /proc and /sys. Systems other than Linux lack those files,
 * and so set no limit.
 */

#include "support/system/cgroup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATH_SIZE 4096

static FILE *open_to_read(const char *path)
{
#ifdef __linux__
    return fopen(path, "re");
#else
    (void)path;
    return NULL;
#endif
}

void zpz_read_numbers(const char *folder, const char *name, uint64_t *numbers, size_t count)
{
    char path[PATH_SIZE];
    char line[256] = "";
    char *next = line;
    FILE *file = NULL;

    if (snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path)
        file = open_to_read(path);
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
static uint64_t read_memory_limit(const char *folder, const char *name)
{
    uint64_t limit = 0;

    zpz_read_numbers(folder, name, &limit, 1);
    return limit > INT64_MAX / 2 ? UNLIMITED : limit;
}

/* Past memory.high, a process is not killed, but it is slowed almost to a halt. */
static uint64_t memory_limit_in(const char *folder, bool is_version_1)
{
    if (is_version_1)
        return read_memory_limit(folder, "memory.limit_in_bytes");
    return min_u64(read_memory_limit(folder, "memory.max"),
                   read_memory_limit(folder, "memory.high"));
}

/* A quota of time in each period, rounded up to whole processors. */
static uint64_t processor_limit_in(const char *folder, bool is_version_1)
{
    uint64_t quota_and_period[2];

    zpz_read_numbers(folder, is_version_1 ? "cpu.cfs_quota_us" : "cpu.max", quota_and_period, 2);
    if (quota_and_period[0] == UNLIMITED)
        return UNLIMITED;
    if (is_version_1)
        zpz_read_numbers(folder, "cpu.cfs_period_us", &quota_and_period[1], 1);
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
    FILE *file = open_to_read("/proc/self/cgroup");
    char line[PATH_SIZE];
    uint64_t limit = UNLIMITED;

    if (file == NULL)
        return limit;
    while (fgets(line, sizeof line, file) != NULL)
        limit = min_u64(limit, hierarchy_limit(line, controller, limit_in));
    (void)fclose(file);
    return limit;
}

uint64_t zpz_cgroup_memory_limit(void)
{
    return cgroup_limit("memory", memory_limit_in);
}

uint64_t zpz_cgroup_processor_limit(void)
{
    return cgroup_limit("cpu", processor_limit_in);
}
