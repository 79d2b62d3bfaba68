/* SPDX-License-Identifier: BSD-2-Clause */

/* A temporary file for a window that does not fit in memory. It is made at the first write. */

#ifndef ARCHIVE_FILTER_ZPZ_WINDOW_FILE_H
#define ARCHIVE_FILTER_ZPZ_WINDOW_FILE_H

#include <stdio.h>

#include <zpz.h>

/* Start from all zeros. */
struct zpz_window_file {
    FILE *file;
};

/* The struct must stay in its place while the store is in use. */
zpz_window_store zpz_window_file_store(struct zpz_window_file *window);

void zpz_window_file_close(struct zpz_window_file *window);

#endif
