/* SPDX-License-Identifier: BSD-2-Clause */

/* Passing over the holes of a sparse input. */

#ifndef CLI_FILES_HOLES_H
#define CLI_FILES_HOLES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <sys/types.h>

/* All zeros stand for a file that is simply read. */
struct holes {
    bool expected;
    off_t data_end; /* No hole is looked for before this position. */
};

struct holes holes_start(const struct stat *status);

/*
 * Moves the descriptor past at most this many bytes of a hole. Returns their count, 0 if the next
 * bytes have to be read, or -1 with errno set.
 */
ssize_t holes_skip(struct holes *holes, int fd, size_t most);

#endif
