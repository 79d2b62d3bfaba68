/* SPDX-License-Identifier: BSD-2-Clause */

/* A file without a name, which is made at the first write. Failures set errno. */

#ifndef ZPZ_SUPPORT_SYSTEM_TEMPORARY_FILE_H
#define ZPZ_SUPPORT_SYSTEM_TEMPORARY_FILE_H

#include "support/system/compiler.h"

/* Start from all zeros. */
struct zpz_temporary_file {
    bool is_open;
    int fd;
};

bool zpz_temporary_file_write(struct zpz_temporary_file *file, const uint8_t *data, size_t size,
                              uint64_t position);

/* All of the bytes must have been written. */
bool zpz_temporary_file_read(const struct zpz_temporary_file *file, uint8_t *buffer, size_t size,
                             uint64_t position);

/* Drops the contents, and leaves errno alone. A later write makes a new file. */
void zpz_temporary_file_close(struct zpz_temporary_file *file);

#endif
