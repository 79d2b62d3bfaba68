/* SPDX-License-Identifier: BSD-2-Clause */

/* A file descriptor as a source. */

#ifndef ZPZ_STREAM_DESCRIPTOR_H
#define ZPZ_STREAM_DESCRIPTOR_H

#include "container/source.h"

/* The handle points to the descriptor. */
ptrdiff_t zpz_read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position);

/* Returns false if the descriptor cannot seek. */
bool zpz_descriptor_size(int fd, uint64_t *size);

#endif
