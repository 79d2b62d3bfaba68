/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The part of Check that the tests use, for builds that cannot link it: other processors, and the
 * fuzzer. Each test runs as it is added, in this process, and the first failure aborts.
 *
 * Emulators are slow. With LOOP_STRIDE=N in the environment, a long loop test runs every N-th of
 * its cases, and each such test starts one case further on than the last.
 */

#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK_IS_STANDALONE 1

#define SHORT_LOOP_MAX 6

typedef struct {
    int run_count;
    int long_loop_count;
} TCase;

#define START_TEST(name) static void name(int _i __attribute__((unused)))
#define END_TEST

#define ck_abort_msg(...) (fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), abort())

#define ck_assert_str_eq(actual, wanted)                                                           \
    (strcmp(actual, wanted) == 0 ? (void)0                                                         \
                                 : ck_abort_msg("%s:%d: not %s", __FILE__, __LINE__, wanted))

static inline int loop_stride(void)
{
    const char *setting = getenv("LOOP_STRIDE");
    long stride = setting != NULL ? strtol(setting, NULL, 10) : 1;
    return stride >= 1 && stride <= SHORT_LOOP_MAX ? (int)stride : 1;
}

static inline void run_loop_test(TCase *tests, const char *name, void (*test)(int), int start,
                                 int end)
{
    int stride = 1;
    if (end - start > SHORT_LOOP_MAX) {
        stride = loop_stride();
        start += tests->long_loop_count++ % stride;
    }
    for (int i = start; i < end; i += stride, tests->run_count++) {
        fprintf(stderr, "%s:%d\n", name, i);
        test(i);
    }
}

#define tcase_add_test(tests, name)                  run_loop_test(tests, #name, name, 0, 1)
#define tcase_add_loop_test(tests, name, start, end) run_loop_test(tests, #name, name, start, end)

#endif
