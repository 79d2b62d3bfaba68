/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A group ends before the record that would take it past about 100 MiB. Its shards grow with the
 * percentage, so that a full group has the most parity shards that the code allows. Nothing here is
 * a part of the format, but docs/large-files.md states what follows from it.
 */

#include "container/encode/parity_writer.h"

#include "container/format/payload.h"

#define SHARD_SIZE_PER_PERCENT CAP(2 * KIB, ROW_SIZE)

/* A group of one chunk has shards to suit its size, down to this for a whole stream. */
#define SHARD_SIZE_LEAST CAP((size_t)256, ROW_SIZE)

/* About what a parity record takes beside its shard. */
#define USUAL_FRAMING 48

/* Beyond the percentage: one to round up, and one to describe the group when the others are lost.
 */
#define SPARE_SHARDS 2

/* What the manual guarantees, from 2% and this size up. */
#define GUARANTEED_PERCENT    2
#define GUARANTEED_GROUP_SIZE 3800000
#define GUARANTEED_ERRORS     20
#define GUARANTEED_BURST      CAP(256 * KIB, KIB)

/* Beyond its length, a burst can touch a shard at either end and the group's short last one. */
#define BURST_EDGES 3

static size_t whole_rows(uint64_t size)
{
    return (size_t)((size + ROW_SIZE - 1) / ROW_SIZE * ROW_SIZE);
}

static uint64_t shards_in_full_group(unsigned percent)
{
    return (PARITY_COUNT_MAX - SPARE_SHARDS) * 100 / percent;
}

/* The shard size for a group that must hold at least so much. */
static size_t shard_size_for(unsigned percent, uint64_t size)
{
    return max_size(percent * SHARD_SIZE_PER_PERCENT,
                    whole_rows(size / shards_in_full_group(percent) + 1));
}

static void start_group(struct zpz_parity_writer *writer, uint64_t position)
{
    writer->group = (struct zpz_parity_group){.position = position};
    zpz_group_start(&writer->coder, shard_size_for(writer->percent, 0));
}

void zpz_parity_writer_start(struct zpz_parity_writer *writer, unsigned percent)
{
    writer->percent = percent;
    writer->stage = percent > 0 ? PARITY_ANNOUNCING : PARITY_OFF;
    writer->coder.cpu_features = zpz_cpu_features();
    if (percent > 0)
        start_group(writer, 0);
}

static bool is_whole_stream(const struct zpz_parity_group *group)
{
    return group->position == 0 && group->is_last;
}

static size_t shard_size_of_one_chunk(const struct zpz_parity_group *group)
{
    size_t least =
        is_whole_stream(group) ? clamp_size(SHARD_SIZE_LEAST, group->size) : ANY_GROUPS_SHARD_MAX;

    return whole_rows(max_u64(least, (group->size + PARITY_COUNT_MAX - 1) / PARITY_COUNT_MAX));
}

/* A short group of a long stream must still outlast the long stream's burst. */
static size_t parity_count_of(const struct zpz_parity_group *group, unsigned percent)
{
    uint64_t count =
        group->size * percent / 100 / (group->shard_size + USUAL_FRAMING) + SPARE_SHARDS;

    if (!is_whole_stream(group))
        count = max_u64(count, GUARANTEED_BURST / group->shard_size + 1 + BURST_EDGES);
    if (!is_whole_stream(group) ||
        (percent >= GUARANTEED_PERCENT && group->size >= GUARANTEED_GROUP_SIZE))
        count = max_u64(count, GUARANTEED_ERRORS + 1);
    return clamp_size(PARITY_COUNT_MAX, count);
}

static bool end_group(struct zpz_parity_writer *writer, uint64_t offset, bool is_last,
                      const struct zpz_allocator *allocator)
{
    struct zpz_group_coder *coder = &writer->coder;
    struct zpz_parity_group *group = &writer->group;

    group->offset = offset;
    group->size = group_size_so_far(coder);
    group->is_last = is_last;
    if (coder->coded_chunks == 0)
        coder->shard_size = min_size(coder->shard_size, shard_size_of_one_chunk(group));
    group->shard_size = coder->shard_size;
    group->parity_count = parity_count_of(group, writer->percent);
    if (!zpz_group_reserve(coder, UINT64_MAX, allocator) ||
        !zpz_buffer_reserve(&writer->record, allocator, parity_record_room(group->shard_size), 0))
        return false;
    zpz_group_finish(coder);
    writer->stage = PARITY_WRITING;
    writer->next_number = 0;
    return true;
}

static void give_record(struct zpz_parity_writer *writer, struct zpz_stream_summary *summary,
                        const struct zpz_record *record)
{
    zpz_summary_enter(summary, record, writer->record.data, NULL);
    writer->record.size = record_size(record);
}

static void give_parity(struct zpz_parity_writer *writer, struct zpz_stream_summary *summary)
{
    const struct zpz_parity_group *group = &writer->group;
    struct zpz_record record = zpz_seal_parity_record(
        group, &writer->coder, writer->next_number++,
        summary->position - (group->position + group->size), writer->record.data);

    give_record(writer, summary, &record);
    if (writer->next_number < group->parity_count)
        return;
    writer->stage = group->is_last ? PARITY_OFF : PARITY_GATHERING;
    start_group(writer, summary->position);
}

static bool give_announcement(struct zpz_parity_writer *writer, struct zpz_stream_summary *summary,
                              const struct zpz_allocator *allocator)
{
    struct zpz_record record = {.type = RECORD_SKIPPABLE, .skippable_type = SKIPPABLE_ANNOUNCEMENT};

    if (!zpz_buffer_reserve(&writer->record, allocator, parity_record_room(0), 0) ||
        !zpz_group_reserve(&writer->coder, parity_record_room(0), allocator))
        return false;
    zpz_payload_seal(&record, writer->record.data, 0);
    give_record(writer, summary, &record);
    zpz_group_add(&writer->coder, writer->record.data, writer->record.size);
    writer->stage = PARITY_GATHERING;
    return true;
}

/* A group that has hardly begun takes a record of any size, by larger shards. */
static bool make_room(struct zpz_parity_writer *writer, uint64_t upcoming)
{
    struct zpz_group_coder *coder = &writer->coder;
    uint64_t size = group_size_so_far(coder);

    if (size <= chunk_size_for(SHARD_SIZE_PER_PERCENT))
        coder->shard_size = shard_size_for(writer->percent, size + upcoming);
    return size + upcoming <= coder->shard_size * shards_in_full_group(writer->percent);
}

static bool prepare(struct zpz_parity_writer *writer, struct zpz_stream_summary *summary,
                    uint64_t upcoming, const struct zpz_allocator *allocator)
{
    bool is_last = upcoming == NO_MORE_RECORDS;

    if (writer->stage == PARITY_ANNOUNCING && summary->position > 0)
        return give_announcement(writer, summary, allocator);
    if (writer->stage != PARITY_WRITING) {
        if (!is_last && make_room(writer, upcoming))
            return zpz_group_reserve(&writer->coder, upcoming, allocator);
        if (!end_group(writer, summary->offset, is_last, allocator))
            return false;
    }
    give_parity(writer, summary);
    return true;
}

struct zpz_fault zpz_parity_writer_prepare(struct zpz_parity_writer *writer,
                                           struct zpz_stream_summary *summary, uint64_t upcoming,
                                           const struct zpz_allocator *allocator)
{
    writer->record.size = 0;
    return prepare(writer, summary, upcoming, allocator) ? NO_FAULT : MEMORY_FAULT;
}

bool zpz_parity_writer_copy(struct zpz_parity_writer *copy, const struct zpz_parity_writer *source,
                            const struct zpz_allocator *allocator)
{
    bool copied = zpz_group_copy(&copy->coder, &source->coder, allocator);

    return zpz_buffer_copy(&copy->record, &source->record, allocator) && copied;
}

void zpz_parity_writer_end(struct zpz_parity_writer *writer, const struct zpz_allocator *allocator)
{
    zpz_group_release(&writer->coder, allocator);
    zpz_buffer_release(&writer->record, allocator);
}

uint64_t zpz_parity_writer_memory(unsigned percent, uint64_t record_size)
{
    size_t shard_size =
        shard_size_for(percent, chunk_size_for(SHARD_SIZE_PER_PERCENT) + INDEX_RECORD_MAX +
                                    max_u64(record_size, CHAIN_SIZE_WITH_PARITY));

    return zpz_group_memory(shard_size) + parity_record_room(shard_size);
}

uint64_t zpz_parity_bound(unsigned percent, uint64_t size)
{
    if (percent == 0)
        return 0;

    /* Two neighbouring groups hold more than half of a full one. */
    uint64_t full_size = shards_in_full_group(percent) * shard_size_for(percent, 0);
    uint64_t groups = size < full_size / 2 ? 0 : 4 * (size / full_size + 1);
    uint64_t floor = 2 * GUARANTEED_BURST + (GUARANTEED_ERRORS + 1) * ANY_GROUPS_SHARD_MAX;

    return (size / 100 + 1) * (percent + 5) + groups * floor +
           (SPARE_SHARDS + 1) * parity_record_room(SHARD_SIZE_LEAST);
}
