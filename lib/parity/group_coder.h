/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Makes the parity of a group of bytes, as they go by. The group is cut into shards. One code runs
 * over the shards, and mends them. A second runs over their CRCs, and tells which are damaged.
 */

#ifndef ZPZ_PARITY_GROUP_CODER_H
#define ZPZ_PARITY_GROUP_CODER_H

#include "parity/reed_solomon.h"
#include "support/memory.h"

#define PARITY_BITS      9
#define PARITY_COUNT_MAX ((size_t)1 << PARITY_BITS)

/* An error in an unknown place takes two checks to find. So each parity shard has two. */
#define CHECK_BITS      (PARITY_BITS + 1)
#define CHECK_COUNT_MAX ((size_t)1 << CHECK_BITS)

#define DATA_SHARDS_MAX (FIELD_ORDER + 1 - CHECK_COUNT_MAX)

struct zpz_group_tables {
    struct zpz_rs_tables code;

    /* A CRC is the first two symbols of a row. */
    uint8_t crcs[CHECK_COUNT_MAX][ROW_SIZE];
    uint8_t checks[CHECK_COUNT_MAX][ROW_SIZE];
};

/* Start from all zeros. */
struct zpz_group_coder {
    unsigned cpu_features;
    size_t shard_size;        /* Whole rows. It may change while no chunk has been coded. */
    size_t coded_chunks;      /* A full chunk is coded when more bytes come. */
    struct zpz_buffer shards; /* The chunk being filled, up to the size, and then the parity. */
    struct zpz_buffer tables;
};

static inline size_t chunk_size_for(size_t shard_size)
{
    return shard_size << PARITY_BITS;
}

static inline uint64_t group_size_so_far(const struct zpz_group_coder *coder)
{
    return (uint64_t)coder->coded_chunks * chunk_size_for(coder->shard_size) + coder->shards.size;
}

static inline const struct zpz_field *group_field(const struct zpz_group_coder *coder)
{
    return &((const struct zpz_group_tables *)(const void *)coder->tables.data)->code.field;
}

/* The most that a coder allocates. */
uint64_t zpz_group_memory(size_t shard_size);

void zpz_group_start(struct zpz_group_coder *coder, size_t shard_size);

/* Gets the memory to add so many more bytes. UINT64_MAX stands for any number, and to finish. */
bool zpz_group_reserve(struct zpz_group_coder *coder, uint64_t count,
                       const struct zpz_allocator *allocator);

/* A group has from one byte to DATA_SHARDS_MAX shards. */
void zpz_group_add(struct zpz_group_coder *coder, const uint8_t *data, size_t size);

/* After this, the chunk is free for other use. */
void zpz_group_finish(struct zpz_group_coder *coder);

/* The results, once the group is finished. */
uint8_t *zpz_group_parity(const struct zpz_group_coder *coder, size_t number);
uint32_t zpz_group_check(const struct zpz_group_coder *coder, size_t number);

bool zpz_group_copy(struct zpz_group_coder *copy, const struct zpz_group_coder *source,
                    const struct zpz_allocator *allocator);
void zpz_group_release(struct zpz_group_coder *coder, const struct zpz_allocator *allocator);

#endif
