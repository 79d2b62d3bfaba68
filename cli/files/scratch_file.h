/* SPDX-License-Identifier: BSD-2-Clause */

/* A temporary file with no name. */

#ifndef CLI_FILES_SCRATCH_FILE_H
#define CLI_FILES_SCRATCH_FILE_H

/* It lies where the library's file for a window does. Returns -1, with errno set, on failure. */
int scratch_file_open(void);

#endif
