/* SPDX-License-Identifier: BSD-2-Clause */

/* Files for the tests of gzFile, in the current folder. */

#ifndef TESTS_SCRATCH_FILE_H
#define TESTS_SCRATCH_FILE_H

#include <zpz/zlib/zlib.h>

#include "../lib/support/suite.h"

/* Returns its name, which lasts until the next call. The last such file is removed. */
const char *scratch_file(struct bytes content, const char *suffix);
void remove_scratch_file(void);

struct bytes content_of(const char *path);

/* Through gzread(), which must succeed to the end. */
struct bytes data_of(const char *path);

#endif
