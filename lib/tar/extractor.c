/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Moves the header sectors of a tar from a job's data to a table, and leaves zeros in their place.
 *
 * Zeros keep every other byte at its offset, cost next to nothing after a member's padding, and let
 * one copy run through many members.
 */

#include "tar/extractor.h"

#include <string.h>

/* Zeros alone are no tar. */
static bool starts_tar(zpz_tar_part part)
{
    return part == ZPZ_TAR_EXTENSION || part == ZPZ_TAR_MEMBER;
}

bool zpz_tar_may_follow(const struct zpz_tar_extractor *extractor, const uint8_t *data, size_t size,
                        uint64_t offset)
{
    zpz_tar trial = {0};

    if (offset == 0)
        return size >= SECTOR_SIZE && starts_tar(zpz_tar_take(&trial, data));
    return !extractor->has_stopped && extractor->tar.next < offset + size;
}

static enum zpz_tar_class take(struct zpz_tar_extractor *extractor, const uint8_t *sector)
{
    zpz_tar_part part = zpz_tar_take(&extractor->tar, sector);

    extractor->is_in_tar |= starts_tar(part);
    extractor->has_stopped = part == ZPZ_TAR_INVALID || !extractor->is_in_tar;
    if (part == ZPZ_TAR_MEMBER)
        return TAR_CLASS_MEMBER;
    return part == ZPZ_TAR_EXTENSION ? TAR_CLASS_EXTENSION : TAR_CLASS_PLAIN;
}

/* For a sector that lies only partly in the data. Returns whether it is now whole. */
static bool gather(struct zpz_tar_extractor *extractor, const uint8_t *data, size_t size,
                   uint64_t offset)
{
    uint64_t next = extractor->tar.next;
    uint64_t start = max_u64(next, offset);
    uint64_t end = min_u64(next + SECTOR_SIZE, offset + size);

    memcpy(extractor->sector + (start - next), data + (start - offset), (size_t)(end - start));
    return end == next + SECTOR_SIZE;
}

/* A sector is cleared only after it has been read back from the table. */
static size_t clear_sectors(struct zpz_tar_table table, uint8_t *data, uint64_t offset)
{
    struct zpz_tar_entry entry = {0};
    size_t cleared = 0;

    while (zpz_tar_next_entry(table, &entry) &&
           memcmp(data + (entry.offset - offset), entry.sector, SECTOR_SIZE) == 0) {
        memset(data + (entry.offset - offset), 0, SECTOR_SIZE);
        cleared = entry.end;
    }
    return cleared;
}

size_t zpz_tar_extract(struct zpz_tar_extractor *extractor, uint8_t *data, size_t size,
                       uint64_t offset, uint8_t *table, size_t size_max)
{
    if (extractor->has_stopped || size == 0)
        return 0;

    struct zpz_tar_history history = {0};
    size_t table_size = 0;

    for (uint64_t at; !extractor->has_stopped && (at = extractor->tar.next) < offset + size;) {
        if (at < offset || at + SECTOR_SIZE > offset + size) {
            if (!gather(extractor, data, size, offset))
                break;
            take(extractor, extractor->sector);
            continue;
        }

        const uint8_t *sector = data + (at - offset);
        enum zpz_tar_class class = take(extractor, sector);

        if (!extractor->has_stopped && size_max > 0 && table_size <= size_max)
            table_size = (size_t)(zpz_tar_put_entry(&history, table + table_size, class,
                                                    at / SECTOR_SIZE, sector) -
                                  table);
    }
    if (table_size == 0 || table_size > size_max)
        return 0;
    return clear_sectors((struct zpz_tar_table){table, table_size}, data, offset);
}
