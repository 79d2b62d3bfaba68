/* SPDX-License-Identifier: BSD-2-Clause */

/* Files by descriptor, at any position. Failures set errno. */

#ifndef ZPZ_SUPPORT_SYSTEM_DESCRIPTOR_H
#define ZPZ_SUPPORT_SYSTEM_DESCRIPTOR_H

#include "support/system/compiler.h"

/* As a source's read_at. The handle points to the descriptor, which keeps its position. */
ptrdiff_t zpz_read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position);

/* Returns false if the descriptor cannot seek. */
bool zpz_descriptor_size(int fd, uint64_t *size);

/*
 * Keeps out the writers that lock a file as zpz-zlib(3) describes. Returns false if one of them is
 * alive, or if another's lock hides whether one is. Where there are no locks, it returns true.
 */
bool zpz_lock_out_writers(int fd);
void zpz_let_in_writers(int fd);

/* Cuts a file at a position, and then writes its new end there. */
bool zpz_replace_file_end(int fd, uint64_t position, const uint8_t *data, size_t size);

#endif
