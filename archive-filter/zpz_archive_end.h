/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * libarchive does not tell a close callback whether the archive was read to its end. It was, if
 * nothing but zeros is left of the data that libarchive has been given.
 */

#ifndef ARCHIVE_FILTER_ZPZ_ARCHIVE_END_H
#define ARCHIVE_FILTER_ZPZ_ARCHIVE_END_H

#include <stdbool.h>

#include <zpz/tar.h>

/* In quotes, so that inside libarchive this is not the installed header. */
#include "archive.h"

/* The most padding that a close decodes by default, only to check the end of a stream. */
#define PADDING_MAX ((uint64_t)1 << 20)

/* Moves *padding_start past the last byte of a span that is not 0. */
static inline void note_padding(uint64_t *padding_start, uint64_t offset, const uint8_t *span,
                                size_t size)
{
    while (size > 0 && span[size - 1] == 0)
        size--;
    if (size > 0)
        *padding_start = offset + size;
}

/* In a tar, the zeros after a member are not yet the end. */
static inline bool was_read_through(struct archive *archive, int64_t consumed,
                                    uint64_t padding_start)
{
    bool is_tar = (archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR;

    return consumed >= 0 &&
           (uint64_t)consumed >= padding_start + (is_tar ? ZPZ_TAR_SECTOR_SIZE : 0);
}

#endif
