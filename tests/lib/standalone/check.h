/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The part of Check that the tests use, for builds that cannot link it: other processors, and the
 * fuzzer. Each test runs as it is added, in this process, and the first failure aborts.
 */

#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK_IS_STANDALONE 1

typedef struct {
    int run_count;
} TCase;

#define START_TEST(name) static void name(int _i __attribute__((unused)))
#define END_TEST

#define ck_abort_msg(...) (fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), abort())

#define ck_assert_str_eq(actual, wanted)                                                           \
    (strcmp(actual, wanted) == 0 ? (void)0                                                         \
                                 : ck_abort_msg("%s:%d: not %s", __FILE__, __LINE__, wanted))

static inline void run_loop_test(TCase *tests, const char *name, void (*test)(int), int start,
                                 int end)
{
    for (int i = start; i < end; i++, tests->run_count++) {
        fprintf(stderr, "%s:%d\n", name, i);
        test(i);
    }
}

#define tcase_add_test(tests, name)                  run_loop_test(tests, #name, name, 0, 1)
#define tcase_add_loop_test(tests, name, start, end) run_loop_test(tests, #name, name, start, end)

#endif
