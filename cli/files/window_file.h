/* SPDX-License-Identifier: BSD-2-Clause */

/* A temporary file for a window that does not fit in memory. It is made at the first write. */

#ifndef CLI_FILES_WINDOW_FILE_H
#define CLI_FILES_WINDOW_FILE_H

#include <stdbool.h>

#include <zpz.h>

/* Start from all zeros. */
struct window_file {
    const char *shown; /* The input's name, for messages. */
    bool is_open;
    int fd;
    bool has_failed; /* The failure has been reported. */
};

/* The file must stay in its place while the store is in use. */
zpz_window_store window_file_store(struct window_file *file, const char *shown);

void window_file_close(struct window_file *file);

#endif
