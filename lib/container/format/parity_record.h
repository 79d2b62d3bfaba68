/* SPDX-License-Identifier: BSD-2-Clause */

/* The skippable records that hold parity, as docs/spec/parity.md lays them out. */

#ifndef ZPZ_CONTAINER_FORMAT_PARITY_RECORD_H
#define ZPZ_CONTAINER_FORMAT_PARITY_RECORD_H

#include "container/format/record.h"
#include "parity/group_coder.h"

#define SKIPPABLE_ANNOUNCEMENT 1
#define SKIPPABLE_PARITY       2

#define SHARD_SIZE_MAX MIB

/* A larger shard is allowed only in a large group, so a small file cannot ask for much memory. */
#define ANY_GROUPS_SHARD_MAX (4 * KIB)
#define LARGE_GROUP_SHARDS   256

#define PARITY_FIELDS_MAX (7 * VARINT_MAX_SIZE + 2 * CRC_SIZE)

/* What all parity records of a group say alike. */
struct zpz_parity_group {
    uint64_t offset;   /* Of the records. */
    uint64_t position; /* Of the group's first byte, in its stream. */
    uint64_t size;
    size_t shard_size;
    size_t parity_count;
    bool is_last;
};

struct zpz_parity_record {
    struct zpz_parity_group group;
    size_t number;
    uint64_t distance; /* From the end of the group to this record. */
    uint32_t checks[2];
    const uint8_t *shard;
};

/* The room that sealing a record takes, which is more than any such record. */
static inline size_t parity_record_room(size_t shard_size)
{
    return RECORD_HEAD_MAX + PARITY_FIELDS_MAX + shard_size + CRC_SIZE;
}

/* Writes the record for one of a finished coder's parity shards, and returns its head. */
struct zpz_record zpz_seal_parity_record(const struct zpz_parity_group *group,
                                         const struct zpz_group_coder *coder, size_t number,
                                         uint64_t distance, uint8_t *out);

/*
 * Checks a whole record of the parity type, and undoes its escapes in place. Returns false if it is
 * damaged, or if a field is out of range.
 */
bool zpz_open_parity_record(struct zpz_parity_record *parity, const struct zpz_record *record,
                            uint8_t *bytes);

#endif
