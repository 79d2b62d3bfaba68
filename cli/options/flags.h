/* SPDX-License-Identifier: BSD-2-Clause */

/* The spelling of the flags. */

#ifndef CLI_OPTIONS_FLAGS_H
#define CLI_OPTIONS_FLAGS_H

#include <limits.h>
#include <stdbool.h>

/* A flag that has a letter has that as its code. */
enum {
    OPTION_ALWAYS_SO = UCHAR_MAX + 1, /* Another program's flag for what zpz does anyway. */
    OPTION_AUTO,
    OPTION_BENCHMARK,
    OPTION_BLOCK_SIZE,
    OPTION_CODE_SIZE,
    OPTION_COMPARE,
    OPTION_EARLY_CHANGE,
    OPTION_EXCLUDE_COMPRESSED,
    OPTION_FAST,
    OPTION_FAST_DECODE,
    OPTION_FILES,
    OPTION_FILES0,
    OPTION_FLUSH_TIMEOUT,
    OPTION_FORMAT_VERSION,
    OPTION_IGNORE_ZEROS,
    OPTION_LONG,
    OPTION_MAX_OUTPUT,
    OPTION_MAXDICT,
    OPTION_MEMBER,
    OPTION_MEMBERS,
    OPTION_MEMBERS_FROM,
    OPTION_NO_CHECK,
    OPTION_NO_PROGRESS,
    OPTION_NO_SPARSE,
    OPTION_NO_SYNC,
    OPTION_NO_VERIFY,
    OPTION_NULL,
    OPTION_PARITY,
    OPTION_PATCH_FROM,
    OPTION_PROGRESS,
    OPTION_RANGE,
    OPTION_RECOVER,
    OPTION_REPAIR,
    OPTION_RM,
    OPTION_RSYNCABLE,
    OPTION_SINGLE_STREAM,
    OPTION_SINGLE_THREAD,
    OPTION_SIZE,
    OPTION_SPARSE,
    OPTION_SPLIT,
    OPTION_TRAIN,
    OPTION_TRANSFORMS,
    OPTION_VERIFY,
    OPTION_WILDCARDS
};

/* Start from all zeros. */
struct flag {
    int code;
    const char *value;
    bool follows_digit; /* Directly, in the same word. */
    bool word_goes_on;
};

/* Moves on to the next flag, or returns false with optind at the first operand. Exits for a bad
 * one. */
bool flags_next(struct flag *flag, int argc, char **argv);

#endif
