/* SPDX-License-Identifier: BSD-2-Clause */

/* Gathers a chunk of shards at a time, and gives it and its CRCs to the two codes. */

#include "parity/group_coder.h"

#include "support/crc32c.h"

static struct zpz_group_tables *tables_of(const struct zpz_group_coder *coder)
{
    return (struct zpz_group_tables *)(void *)coder->tables.data;
}

static struct zpz_rs_code code_of(const struct zpz_group_coder *coder, unsigned chunk_bits,
                                  size_t shard_size)
{
    return (struct zpz_rs_code){&tables_of(coder)->code,
                                KERNEL_FOR(coder->cpu_features, parity_kernel), chunk_bits,
                                shard_size};
}

/* While the buffer grows, an old one of half its size is held beside it. */
uint64_t zpz_group_memory(size_t shard_size)
{
    return 3 * (uint64_t)chunk_size_for(shard_size) + sizeof(struct zpz_group_tables);
}

void zpz_group_start(struct zpz_group_coder *coder, size_t shard_size)
{
    coder->shard_size = shard_size;
    coder->coded_chunks = 0;
    coder->shards.size = 0;
}

bool zpz_group_reserve(struct zpz_group_coder *coder, uint64_t count,
                       const struct zpz_allocator *allocator)
{
    size_t chunk_size = chunk_size_for(coder->shard_size);

    if (count <= chunk_size - coder->shards.size)
        return zpz_buffer_reserve(&coder->shards, allocator, coder->shards.size + (size_t)count,
                                  2 * chunk_size);
    if (coder->tables.capacity == 0) {
        if (!zpz_buffer_reserve(&coder->tables, allocator, sizeof(struct zpz_group_tables), 0))
            return false;
        zpz_rs_init_tables(&tables_of(coder)->code);
    }
    return zpz_buffer_reserve(&coder->shards, allocator, 2 * chunk_size, 0);
}

static void put_crc(uint8_t *row, uint32_t crc)
{
    row[0] = (uint8_t)crc;
    row[ROW_SYMBOLS] = (uint8_t)(crc >> 8);
    row[1] = (uint8_t)(crc >> 16);
    row[ROW_SYMBOLS + 1] = (uint8_t)(crc >> 24);
}

uint32_t zpz_group_check(const struct zpz_group_coder *coder, size_t number)
{
    const uint8_t *row = tables_of(coder)->checks[number];

    return row[0] | (uint32_t)row[ROW_SYMBOLS] << 8 | (uint32_t)row[1] << 16 |
           (uint32_t)row[ROW_SYMBOLS + 1] << 24;
}

/* A chunk of CRCs stands for two chunks of shards. */
static void code_crcs(const struct zpz_group_coder *coder, bool is_last)
{
    struct zpz_group_tables *tables = tables_of(coder);
    struct zpz_rs_code code = code_of(coder, CHECK_BITS, ROW_SIZE);
    size_t row = coder->coded_chunks % 2 * PARITY_COUNT_MAX;

    if (row == 0)
        memset(tables->crcs, 0, sizeof tables->crcs);
    for (size_t at = 0; at < coder->shards.size; at += coder->shard_size)
        put_crc(tables->crcs[row++], zpz_crc32c_with(coder->cpu_features, 0,
                                                     coder->shards.data + at, coder->shard_size));
    if (is_last || row == CHECK_COUNT_MAX)
        zpz_rs_add_chunk(&code, (uint8_t *)tables->crcs, coder->coded_chunks / 2,
                         (uint8_t *)tables->checks);
    if (is_last)
        zpz_rs_finish(&code, (uint8_t *)tables->checks);
}

static void code_chunk(struct zpz_group_coder *coder, bool is_last)
{
    struct zpz_rs_code code = code_of(coder, PARITY_BITS, coder->shard_size);
    struct zpz_buffer *chunk = &coder->shards;

    memset(chunk->data + chunk->size, 0, chunk_size_for(coder->shard_size) - chunk->size);
    code_crcs(coder, is_last);
    zpz_rs_add_chunk(&code, chunk->data, coder->coded_chunks++, zpz_group_parity(coder, 0));
    if (is_last)
        zpz_rs_finish(&code, zpz_group_parity(coder, 0));
    chunk->size = 0;
}

void zpz_group_add(struct zpz_group_coder *coder, const uint8_t *data, size_t size)
{
    struct zpz_buffer *chunk = &coder->shards;
    size_t chunk_size = chunk_size_for(coder->shard_size);

    while (size > 0) {
        if (chunk->size == chunk_size)
            code_chunk(coder, false);

        size_t count = min_size(size, chunk_size - chunk->size);

        memcpy(chunk->data + chunk->size, data, count);
        chunk->size += count;
        data += count;
        size -= count;
    }
}

void zpz_group_finish(struct zpz_group_coder *coder)
{
    code_chunk(coder, true);
}

uint8_t *zpz_group_parity(const struct zpz_group_coder *coder, size_t number)
{
    return coder->shards.data + (PARITY_COUNT_MAX + number) * coder->shard_size;
}

bool zpz_group_copy(struct zpz_group_coder *copy, const struct zpz_group_coder *source,
                    const struct zpz_allocator *allocator)
{
    *copy = *source;

    /* Both run, so that neither is left with the source's memory. */
    bool copied = zpz_buffer_copy(&copy->shards, &source->shards, allocator);

    return zpz_buffer_copy(&copy->tables, &source->tables, allocator) && copied;
}

void zpz_group_release(struct zpz_group_coder *coder, const struct zpz_allocator *allocator)
{
    zpz_buffer_release(&coder->shards, allocator);
    zpz_buffer_release(&coder->tables, allocator);
}
