/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Assertions for use in long loops. Check's own make a system call each time they pass; these
 * reach Check only to fail. Call them from the test's main thread only.
 */

#ifndef TESTS_EXPECT_H
#define TESTS_EXPECT_H

#include <stdio.h>

#include <zpz.h>

#include "bytes.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Names the case that a loop has reached, as printf would. A failure quotes the last note. */
#define NOTE_CASE(...) ((void)snprintf(case_note, sizeof case_note, __VA_ARGS__))
extern char case_note[128];

#define EXPECT(condition) ((condition) ? (void)0 : expect_failed(__FILE__, __LINE__, #condition))

#define EXPECT_EQ(actual, wanted)                                                                  \
    expect_between(__FILE__, __LINE__, #actual, actual, wanted, wanted)
#define EXPECT_AT_MOST(actual, most)  expect_between(__FILE__, __LINE__, #actual, actual, 0, most)
#define EXPECT_STATUS(actual, wanted) expect_status(__FILE__, __LINE__, #actual, actual, wanted)
#define EXPECT_BYTES(actual, wanted)  expect_bytes(__FILE__, __LINE__, #actual, actual, wanted)
#define EXPECT_MENTION(message, word) expect_mention(__FILE__, __LINE__, message, word)

_Noreturn void expect_failed(const char *file, int line, const char *what);
void expect_between(const char *file, int line, const char *name, uint64_t actual, uint64_t least,
                    uint64_t most);
void expect_status(const char *file, int line, const char *name, zpz_status actual,
                   zpz_status wanted);
void expect_bytes(const char *file, int line, const char *name, struct bytes actual,
                  struct bytes wanted);
void expect_mention(const char *file, int line, const char *message, const char *word);

#endif
