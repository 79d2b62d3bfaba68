/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes and parses the payload of a parity record. */

#include "container/format/parity_record.h"

#include "container/format/payload.h"

struct zpz_record zpz_seal_parity_record(const struct zpz_parity_group *group,
                                         const struct zpz_group_coder *coder, size_t number,
                                         uint64_t distance, uint8_t *out)
{
    const uint64_t fields[] = {group->position, group->size,         group->shard_size / ROW_SIZE,
                               group->is_last,  group->parity_count, number,
                               distance};
    uint8_t *payload = out + RECORD_HEAD_MAX;
    uint8_t *next = payload;

    for (size_t i = 0; i < COUNT_OF(fields); i++)
        next = put_varint(next, fields[i]);
    for (size_t i = 0; i < 2; i++, next += CRC_SIZE)
        store_le32(next, zpz_group_check(coder, 2 * number + i));
    memcpy(next, zpz_group_parity(coder, number), group->shard_size);

    struct zpz_record record = {.type = RECORD_SKIPPABLE,
                                .offset = group->offset,
                                .skippable_type = SKIPPABLE_PARITY,
                                .coded_size = (size_t)(next - payload) + group->shard_size};

    zpz_payload_seal(&record, out, 0);
    return record;
}

static bool is_in_range(const struct zpz_parity_record *parity)
{
    const struct zpz_parity_group *group = &parity->group;
    uint64_t shard_size = group->shard_size;

    return shard_size <= SHARD_SIZE_MAX && group->size > 0 &&
           group->size <= DATA_SHARDS_MAX * shard_size &&
           (shard_size <= ANY_GROUPS_SHARD_MAX || LARGE_GROUP_SHARDS * shard_size <= group->size) &&
           group->parity_count <= PARITY_COUNT_MAX && parity->number < group->parity_count &&
           parity->distance <= (uint64_t)parity->number * parity_record_room(group->shard_size);
}

/* A number that is too large stays so, on any machine. */
static size_t take_count(struct cursor *cursor)
{
    return clamp_size(SHARD_SIZE_MAX, cursor_varint(cursor));
}

bool zpz_open_parity_record(struct zpz_parity_record *parity, const struct zpz_record *record,
                            uint8_t *bytes)
{
    struct zpz_parity_group *group = &parity->group;
    struct cursor cursor = {.data = bytes + record->head_size, .size = record->coded_size};
    uint32_t crc = 0;

    if (!zpz_payload_open(record, bytes, &crc) || crc != record_crc(record, bytes))
        return false;
    group->offset = record->offset;
    group->position = cursor_varint(&cursor);
    group->size = cursor_varint(&cursor);
    group->shard_size = take_count(&cursor) * ROW_SIZE;

    size_t flags = take_count(&cursor);

    group->is_last = flags == 1;
    group->parity_count = take_count(&cursor);
    parity->number = take_count(&cursor);
    parity->distance = cursor_varint(&cursor);
    for (size_t i = 0; i < 2; i++)
        parity->checks[i] = cursor_little_endian(&cursor, CRC_SIZE);
    parity->shard = cursor_skip(&cursor, group->shard_size);
    return parity->shard != NULL && cursor.position == cursor.size && flags <= 1 &&
           is_in_range(parity);
}
