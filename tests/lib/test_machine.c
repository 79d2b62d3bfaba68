/* SPDX-License-Identifier: BSD-2-Clause */

/* The limits of control groups, read from files that this program's own fopen() makes up. */

#include <stdio.h>
#include <string.h>

#include "support/suite.h"

#define MIB (UINT64_C(1) << 20)

static const char *const *files; /* Paths and contents by turns, up to a NULL. */

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
FILE *fopen(const char *restrict path, const char *restrict mode)
{
    (void)mode;
    for (const char *const *file = files; file != NULL && *file != NULL; file += 2)
        if (strcmp(file[0], path) == 0)
            return fmemopen((void *)file[1], strlen(file[1]), "r");
    return NULL;
}

/* clang-format off */
static const char *const version_2[] = {
    "/proc/self/cgroup", "0::/pod/job\n",
    "/sys/fs/cgroup/pod/job/memory.max", "max\n",
    "/sys/fs/cgroup/pod/memory.max", "67108864\n",
    "/sys/fs/cgroup/pod/memory.high", "100000000\n",
    "/sys/fs/cgroup/memory.max", "134217728\n",
    "/sys/fs/cgroup/pod/job/cpu.max", "50000 100000\n",
    "/sys/fs/cgroup/pod/cpu.max", "max 100000\n", NULL};

static const char *const throttled[] = {
    "/proc/self/cgroup", "0::/pod/job\n",
    "/sys/fs/cgroup/pod/job/memory.max", "134217728\n",
    "/sys/fs/cgroup/pod/job/memory.high", "max\n",
    "/sys/fs/cgroup/pod/memory.max", "max\n",
    "/sys/fs/cgroup/pod/memory.high", "67108864\n",
    "/sys/fs/cgroup/cpu.max", "100000 100000\n", NULL};

/* In a container, the group's own folder is mounted as the root. */
static const char *const version_1[] = {
    "/proc/self/cgroup", "9:cpuset:/other\n7:memory:/docker/a\n3:cpuacct,cpu:/docker/a\n",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes", "67108864\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n", NULL};

static const char *const unlimited[] = {
    "/proc/self/cgroup", "nonsense\n7:memory:/\n3:cpu:/\n9:cpuset:/other\n0::/\n",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",
    "/sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1\n",
    "/sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "1\n",
    "/sys/fs/cgroup/cpu.max", "1 0\n", NULL};
/* clang-format on */

START_TEST(the_least_limit_of_the_hierarchy_counts)
{
    static const char *const *const groups[] = {version_1, version_2, throttled};
    files = groups[_i];
    EXPECT_EQ((uint64_t)zpz_processor_count(), 1);
    EXPECT_EQ(zpz_physical_memory(), 64 * MIB);
    EXPECT_EQ(zpz_memory_available(), 58 * MIB);
    files = NULL;
}
END_TEST

START_TEST(a_group_without_limits_changes_nothing)
{
    int processors = zpz_processor_count();
    uint64_t physical = zpz_physical_memory();
    uint64_t available = zpz_memory_available();
    files = unlimited;
    EXPECT(zpz_processor_count() == processors);
    EXPECT_EQ(zpz_physical_memory(), physical);
    EXPECT_EQ(zpz_memory_available(), available);
    files = NULL;
}
END_TEST

START_TEST(threads_keep_to_half_of_the_group)
{
    static const char *const small[] = {"/proc/self/cgroup", "0::/\n", "/sys/fs/cgroup/memory.max",
                                        "8388608\n", NULL};
    struct allocator allocator = {0};
    zpz_options options = default_options();
    options.threads = 16;
    options.block_size = 65536;
    struct bytes data = sample(SAMPLE_TEXT, 20 * 65536, 1);
    files = small;
    struct outcome outcome = run_stream(ZPZ_ENCODE, &options, data, UNSPLIT, &allocator);
    files = NULL;
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_AT_MOST(allocator.peak_bytes, 4 * MIB);
    bytes_free(&outcome.output);
    bytes_free(&data);
}
END_TEST

START_TEST(a_block_shrinks_only_as_far_as_it_must)
{
    zpz_options options = default_options();
    EXPECT_EQ(zpz_block_size_that_fits(&options), 16 * MIB);
    options.memory_limit = 1;
    EXPECT_EQ(zpz_block_size_that_fits(&options), ZPZ_BLOCK_SIZE_MIN);
    options.memory_limit = 58 * MIB;
    options.block_size = zpz_block_size_that_fits(&options);
    EXPECT_AT_MOST(zpz_memory_estimate(ZPZ_ENCODE, &options), options.memory_limit);
    options.block_size += MIB;
    EXPECT(zpz_memory_estimate(ZPZ_ENCODE, &options) > options.memory_limit);
    options.level = 0;
    EXPECT_EQ(zpz_block_size_that_fits(&options), 0);
}
END_TEST

START_TEST(a_decoder_keeps_to_the_bound_in_the_manual)
{
    zpz_options options = default_options();
    for (uint64_t size = ZPZ_BLOCK_SIZE_MIN; size <= ZPZ_BLOCK_SIZE_MAX; size *= 2) {
        options.block_size = size;
        EXPECT_AT_MOST(zpz_memory_estimate(ZPZ_DECODE, &options), size / 2 * 13 + 3 * MIB);
        EXPECT_AT_MOST(zpz_memory_estimate(ZPZ_DECODE, &options), 1666 * MIB);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_least_limit_of_the_hierarchy_counts, 0, 3);
    tcase_add_test(tests, a_group_without_limits_changes_nothing);
    tcase_add_test(tests, threads_keep_to_half_of_the_group);
    tcase_add_test(tests, a_block_shrinks_only_as_far_as_it_must);
    tcase_add_test(tests, a_decoder_keeps_to_the_bound_in_the_manual);
}
