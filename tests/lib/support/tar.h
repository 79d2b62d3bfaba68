/* SPDX-License-Identifier: BSD-2-Clause */

/* A writer of tars, which shares no code with the library. */

#ifndef TESTS_TAR_H
#define TESTS_TAR_H

#include "bytes.h"

#define SECTOR ((size_t)512)

/* Appends a ustar header. A size from 8 GiB up is written in base 256. */
void append_tar_header(struct bytes *tar, const char *name, char type, uint64_t size);

/* Puts the checksum right again, after the last header has been changed. */
void seal_tar_header(struct bytes *tar);

/* Appends a header and the padded content. */
void append_tar_entry(struct bytes *tar, const char *name, char type, struct bytes content);

/* Members of many kinds and sizes, some alike, up to about this size; then the end. */
struct bytes sample_tar(size_t size, uint64_t seed);

/* Members of two sectors, whose contents change their kind half way, so that a block is split. */
struct bytes sample_uneven_tar(void);

#endif
