/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Any intact parity record describes its group, and tells where that lies. The group's parity is
 * made anew from the file, and its difference from the surviving records mends the data. All else
 * follows from the data: the group's other parity records, and after a stream's last group its
 * index and its end record.
 *
 * What lies after the last surviving record is called the tail here. It may be damage, but the
 * stream may also have been cut there, and other data appended. That must not be written over.
 *
 * A misdirected write can leave a small stream with parity inside a group. That stream is found
 * first, and seems sound. So a group may be mended over others that it encloses, and a second pass
 * over the file then counts what is sound and follows the streams afresh.
 */

#include "container/seek/parity_repair.h"

#include <errno.h>

#include "container/format/record_head.h"
#include "container/seek/parity_search.h"
#include "container/seek/repair.h"
#include "parity/solver.h"

/* Forged records could have the same bytes coded again and again. This many times are allowed. */
#define RECODINGS_MAX 4

#define BEYOND_REPAIR damage("there is more damage than the parity can mend")

struct group_in_file {
    struct zpz_parity_group stated; /* By its parity records. */
    uint64_t start;
    uint64_t end; /* Of the data. */
};

struct work {
    zpz_parity_repair *file;
    uint64_t memory_limit;
    struct zpz_parity_search search;
    struct zpz_group_coder coder;
    struct zpz_solver solver;
    struct zpz_stream_summary summary;

    struct group_in_file group;
    uint64_t survivor_positions[PARITY_COUNT_MAX];
    uint64_t stream_start; /* Of the last group that was mended. */
    uint64_t group_start;  /* The same. */
    uint64_t reached;      /* The end of all that was mended. */
    bool is_second_pass;
    bool needs_second_pass;
    bool parity_differs; /* A surviving parity shard is not what the data gives. */
    bool tail_differs;   /* The tail has a wrong byte that is not 0. */
    bool is_half_mended; /* A repair was begun and has failed, so the file is of no use. */

    uint8_t buffer[64 * KIB];
    uint8_t ending[ENDING_SIZE_MAX];
};

static struct zpz_fault write_at(struct work *work, const uint8_t *data, size_t size,
                                 uint64_t position)
{
    zpz_source *source = &work->file->source;

    if (work->file->write_at(source->handle, data, size, position) != 0)
        return fault_of(ZPZ_E_IO, "the file cannot be written");
    source->size = max_u64(source->size, position + size);
    work->search.held.size = 0;
    return NO_FAULT;
}

static struct zpz_fault give_up(struct work *work, struct zpz_fault fault)
{
    work->is_half_mended = true;
    return fault;
}

/* Fails if these bytes of the tail would take the place of other data. */
static struct zpz_fault check_tail(struct work *work, uint64_t start, size_t size)
{
    const struct zpz_fault cut = damage("a stream is cut short, and other data follows it");
    struct zpz_record record;

    if (work->tail_differs && start + size > work->file->source.size)
        return give_up(work, cut);
    for (uint64_t position = start;; position++) {
        struct zpz_fault fault =
            zpz_find_head(&work->search, &position, start + size + MARKER_SIZE - 1, &record);

        if (fault.status != ZPZ_OK)
            return fault.status == ZPZ_STREAM_END ? NO_FAULT : fault;
        if (record.type == RECORD_HEADER)
            return give_up(work, cut);
    }
}

static struct zpz_fault write_if_different(struct work *work, const uint8_t *data, size_t size,
                                           uint64_t position, bool is_in_tail)
{
    const zpz_source *source = &work->file->source;
    size_t present = clamp_size(size, source->size - position);
    bool is_right = present == size;

    for (size_t done = 0; done < present; done += sizeof work->buffer) {
        size_t count = min_size(present - done, sizeof work->buffer);

        TRY(zpz_source_read(source, work->buffer, count, position + done));
        if (memcmp(work->buffer, data + done, count) == 0)
            continue;
        is_right = false;
        for (size_t i = 0; i < count && is_in_tail; i++)
            work->tail_differs |= work->buffer[i] != 0 && work->buffer[i] != data[done + i];
    }
    if (is_right)
        return NO_FAULT;
    if (is_in_tail)
        TRY(check_tail(work, position, size));
    return write_at(work, data, size, position);
}

/* A group */

/* Returns false if the record would put its group or its stream before the start of the file. */
static bool place_group(struct group_in_file *group, const struct zpz_parity_record *parity,
                        uint64_t position)
{
    group->stated = parity->group;
    group->end = position - parity->distance;
    group->start = group->end - group->stated.size;
    return parity->distance + group->stated.size <= position &&
           group->stated.position <= group->start;
}

static bool is_same_group(const struct group_in_file *a, const struct group_in_file *b)
{
    return a->start == b->start && a->end == b->end && a->stated.offset == b->stated.offset &&
           a->stated.position == b->stated.position &&
           a->stated.shard_size == b->stated.shard_size &&
           a->stated.parity_count == b->stated.parity_count &&
           a->stated.is_last == b->stated.is_last;
}

static uint64_t records_room(const struct zpz_parity_group *group)
{
    return (uint64_t)group->parity_count * parity_record_room(group->shard_size);
}

static struct zpz_fault make_parity(struct work *work)
{
    const struct group_in_file *group = &work->group;
    uint64_t memory = sizeof *work + SUMMARY_MEMORY + parity_record_room(SHARD_SIZE_MAX) +
                      zpz_group_memory(group->stated.shard_size);

    if (memory > work->memory_limit)
        return memory_limit_fault(memory);
    zpz_group_start(&work->coder, group->stated.shard_size);
    if (!zpz_group_reserve(&work->coder, UINT64_MAX, work->search.allocator))
        return MEMORY_FAULT;
    for (uint64_t position = group->start; position < group->end; position += sizeof work->buffer) {
        size_t count = clamp_size(sizeof work->buffer, group->end - position);

        TRY(zpz_source_read(&work->file->source, work->buffer, count, position));
        zpz_group_add(&work->coder, work->buffer, count);
    }
    zpz_group_finish(&work->coder);
    return NO_FAULT;
}

static void add_survivor(struct work *work, const struct zpz_parity_record *parity,
                         uint64_t position)
{
    struct zpz_solver *solver = &work->solver;
    size_t count = solver->survivor_count;

    if (count > 0 && parity->number <= solver->survivors[count - 1])
        return;
    solver->survivors[count] = (uint16_t)parity->number;
    for (size_t i = 0; i < 2; i++)
        solver->syndromes[2 * count + i] =
            parity->checks[i] ^ zpz_group_check(&work->coder, 2 * parity->number + i);
    work->survivor_positions[solver->survivor_count++] = position;
    work->parity_differs |= memcmp(parity->shard, zpz_group_parity(&work->coder, parity->number),
                                   work->coder.shard_size) != 0;
}

static struct zpz_fault find_damage(struct work *work)
{
    const struct group_in_file *group = &work->group;
    size_t shard_count = (size_t)((group->stated.size - 1) / group->stated.shard_size + 1);

    TRY(make_parity(work));
    work->solver.survivor_count = 0;
    work->parity_differs = false;
    for (uint64_t position = group->end;; position++) {
        struct zpz_parity_record parity;
        struct group_in_file other;
        struct zpz_fault fault = zpz_find_parity_record(
            &work->search, &position, group->end + records_room(&group->stated), &parity);

        if (fault.status == ZPZ_STREAM_END)
            break;
        TRY(fault);
        if (place_group(&other, &parity, position) && is_same_group(group, &other))
            add_survivor(work, &parity, position);
    }
    if (!zpz_solver_locate(&work->solver, group_field(&work->coder), shard_count))
        return BEYOND_REPAIR;

    /* Damage that leaves a shard's CRC as it was shows only in the parity shards. */
    return work->solver.damaged_count == 0 && work->parity_differs ? BEYOND_REPAIR : NO_FAULT;
}

static struct zpz_fault make_syndrome(struct work *work, size_t survivor)
{
    const struct zpz_parity_kernel *kernel = KERNEL_FOR(work->coder.cpu_features, parity_kernel);
    uint64_t position = work->survivor_positions[survivor];
    struct zpz_parity_record parity;
    struct zpz_fault fault =
        zpz_find_parity_record(&work->search, &position, position + MARKER_SIZE, &parity);

    if (fault.status < 0)
        return fault;

    /* The file may have changed since the record was first read. */
    if (fault.status != ZPZ_OK || parity.group.shard_size != work->coder.shard_size)
        return BEYOND_REPAIR;
    kernel->add(zpz_group_parity(&work->coder, work->solver.survivors[survivor]), parity.shard,
                work->coder.shard_size);
    return NO_FAULT;
}

static struct zpz_fault mend_shard(struct work *work, size_t which)
{
    size_t shard_size = work->coder.shard_size;
    uint64_t position = work->group.start + (uint64_t)work->solver.damaged[which] * shard_size;
    size_t size = clamp_size(shard_size, work->group.end - position);
    uint8_t *shard = memset(work->coder.shards.data, 0, shard_size);

    TRY(zpz_source_read(&work->file->source, shard, size, position));
    zpz_solver_mend(&work->solver, &work->coder, which, shard);
    return write_at(work, shard, size, position);
}

/* Leaves the coder with the parity of the mended data. */
static struct zpz_fault mend_data(struct work *work)
{
    TRY(find_damage(work));
    if (work->solver.damaged_count == 0)
        return NO_FAULT;
    for (size_t i = 0; i < work->solver.damaged_count; i++)
        TRY(make_syndrome(work, i));
    for (size_t i = 0; i < work->solver.damaged_count; i++)
        TRY(mend_shard(work, i));

    struct zpz_fault fault = find_damage(work);

    if (fault.status == ZPZ_OK && work->solver.damaged_count > 0)
        fault = BEYOND_REPAIR;
    return fault.status == ZPZ_OK ? fault : give_up(work, fault);
}

/* A stream that was cut within its parity may have been given an end there. It keeps that. */
static struct zpz_fault check_not_ended(struct work *work, uint64_t position)
{
    struct zpz_record record;
    struct zpz_fault fault =
        zpz_find_head(&work->search, &position, position + MARKER_SIZE, &record);

    if (fault.status != ZPZ_OK)
        return fault.status == ZPZ_STREAM_END ? NO_FAULT : fault;
    return (record.type == RECORD_INDEX || record.type == RECORD_END) &&
                   record.offset == work->group.stated.offset
               ? BEYOND_REPAIR
               : NO_FAULT;
}

/* Moves *position from the end of the group's data to the end of its records. */
static struct zpz_fault mend_records(struct work *work, uint64_t *position)
{
    const struct group_in_file *group = &work->group;
    size_t survivor_count = work->solver.survivor_count;
    size_t tail_number = survivor_count > 0 ? work->solver.survivors[survivor_count - 1] + 1U : 0;
    uint8_t *bytes = work->coder.shards.data;

    work->tail_differs = false;
    for (size_t number = 0; number < group->stated.parity_count; number++) {
        struct zpz_record record = zpz_seal_parity_record(&group->stated, &work->coder, number,
                                                          *position - group->end, bytes);

        if (number >= tail_number)
            TRY(check_not_ended(work, *position));
        TRY(write_if_different(work, bytes, record_size(&record), *position,
                               number >= tail_number));
        *position += record_size(&record);
    }
    return NO_FAULT;
}

/* A stream's ending */

static struct zpz_fault enter_record(struct work *work, uint64_t position, uint64_t stop)
{
    const zpz_source *source = &work->file->source;
    struct zpz_stream_summary *summary = &work->summary;
    size_t size = clamp_size(RECORD_HEAD_MAX, stop - position);
    struct zpz_record record;

    TRY(zpz_source_read(source, work->buffer, size, position));
    if (zpz_record_parse_head(&record, work->buffer, size).status != ZPZ_OK ||
        record_size(&record) > stop - position || record.type == RECORD_END ||
        (record.type == RECORD_HEADER) != (summary->position == 0))
        return BEYOND_REPAIR;
    if (record.type == RECORD_INDEX)
        return zpz_summary_owes_index(summary, RECORD_BLOCK) &&
                       zpz_summary_close_index(summary) == record_size(&record)
                   ? NO_FAULT
                   : BEYOND_REPAIR;
    if (zpz_summary_owes_index(summary, record.type) ||
        (record.has_prior_crc && record.prior_crc != (summary->stream_crc & PRIOR_CRC_MASK)))
        return BEYOND_REPAIR;
    if (record_has_payload(&record))
        TRY(zpz_source_read(source, work->buffer, CRC_SIZE,
                            position + record_size(&record) - CRC_SIZE));
    return zpz_summary_enter_by_check(summary, &record, work->buffer, work->search.allocator)
               ? NO_FAULT
               : MEMORY_FAULT;
}

/* Takes the group's records into the stream's summary, and gives the last group its ending. */
static struct zpz_fault follow_stream(struct work *work, uint64_t *position)
{
    const struct group_in_file *group = &work->group;
    uint64_t stream_start = group->start - group->stated.position;

    if (group->stated.position == 0)
        zpz_summary_clear(&work->summary);
    else if (stream_start != work->stream_start || work->summary.position != group->stated.position)
        return NO_FAULT; /* An earlier group is beyond repair. */
    work->stream_start = stream_start;
    while (stream_start + work->summary.position < *position)
        TRY(enter_record(work, stream_start + work->summary.position, *position));
    if (!group->stated.is_last)
        return NO_FAULT;

    size_t size = zpz_write_ending(&work->summary, work->ending);

    TRY(write_if_different(work, work->ending, size, *position, true));
    *position += size;
    return NO_FAULT;
}

/* The file */

static struct zpz_fault mend_group(struct work *work)
{
    uint64_t position = work->group.end;

    TRY(mend_data(work));
    work->needs_second_pass |= work->group.start < work->reached;
    TRY(mend_records(work, &position));
    TRY(follow_stream(work, &position));
    work->file->sound_size += position - work->group.start;
    work->group_start = work->group.start;
    work->reached = position;
    return NO_FAULT;
}

/* A group that starts within a sound one has most likely been shifted by a removal of bytes. */
static bool may_mend(const struct work *work, const struct group_in_file *group)
{
    return !is_same_group(group, &work->group) &&
           (group->start >= work->reached ||
            (group->start <= work->group_start && !work->is_second_pass));
}

/* A group that fails is passed over, since its record may be a stray one from elsewhere. */
static struct zpz_fault mend_groups(struct work *work)
{
    uint64_t size = work->file->source.size;
    uint64_t recoded_size = 0;

    work->file->sound_size = work->reached = 0;
    work->group = (struct group_in_file){0};
    for (uint64_t position = 0; recoded_size / RECODINGS_MAX <= size;) {
        struct zpz_parity_record parity;
        struct group_in_file group;
        struct zpz_fault fault = zpz_find_parity_record(&work->search, &position, size, &parity);

        if (fault.status != ZPZ_OK)
            return fault.status == ZPZ_STREAM_END ? NO_FAULT : fault;
        if (!place_group(&group, &parity, position++) || !may_mend(work, &group))
            continue;

        bool encloses = group.start < work->reached;

        work->group = group;
        fault = mend_group(work);
        if (fault.status != ZPZ_E_DATA || work->is_half_mended)
            TRY(fault);
        if (fault.status != ZPZ_OK || encloses)
            recoded_size += group.stated.size + records_room(&group.stated);
        position = max_u64(position, work->reached);
    }
    return NO_FAULT;
}

static struct zpz_fault mend_in_passes(struct work *work)
{
    TRY(mend_groups(work));
    work->is_second_pass = true;
    return work->needs_second_pass ? mend_groups(work) : NO_FAULT;
}

struct zpz_fault zpz_mend_file(zpz_parity_repair *file, uint64_t memory_limit,
                               const struct zpz_allocator *allocator)
{
    struct work *work = zpz_allocate_zeroed(allocator, sizeof *work);

    if (work == NULL)
        return MEMORY_FAULT;
    work->file = file;
    work->memory_limit = memory_limit;
    work->search.source = &file->source;
    work->search.allocator = allocator;
    work->coder.cpu_features = zpz_cpu_features();

    struct zpz_fault fault = mend_in_passes(work);
    int cause = errno;

    zpz_buffer_release(&work->search.record, allocator);
    zpz_buffer_release(&work->summary.index_record, allocator);
    zpz_group_release(&work->coder, allocator);
    zpz_release(allocator, work, sizeof *work);
    errno = cause;
    return fault;
}
