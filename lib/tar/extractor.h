/* SPDX-License-Identifier: BSD-2-Clause */

/* Follows a stream's data while it is a tar, and moves its headers into tables. */

#ifndef ZPZ_TAR_EXTRACTOR_H
#define ZPZ_TAR_EXTRACTOR_H

#include "tar/table.h"

/* Starts as zeros. */
struct zpz_tar_extractor {
    zpz_tar tar;
    bool is_in_tar;
    bool has_stopped;
    uint8_t sector[SECTOR_SIZE]; /* The start of one that the last data ended in. */
};

/*
 * Takes the stream's next data, which starts at `offset`. Writes a table of the header sectors that
 * lie whole in it, puts zeros in their place, and returns the table's size. If that would pass
 * size_max, returns 0 and leaves the data alone. The table needs room for one entry more, and may
 * be NULL if size_max is 0.
 */
size_t zpz_tar_extract(struct zpz_tar_extractor *extractor, uint8_t *data, size_t size,
                       uint64_t offset, uint8_t *table, size_t size_max);

/* Whether the stream's next data may hold headers. */
bool zpz_tar_may_follow(const struct zpz_tar_extractor *extractor, const uint8_t *data, size_t size,
                        uint64_t offset);

#endif
