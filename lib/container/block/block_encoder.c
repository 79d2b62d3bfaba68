/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs a job's method, falls back on storing, and seals the records. The CRCs of the data all stem
 * from the one that was taken when it entered, so they do not vouch for harm that was done since.
 */

#include "container/block/block_encoder.h"

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "container/format/short_frame.h"
#include "deflate/deflate_method.h"
#include "methods/pieces.h"
#include "support/crc32c.h"
#include "transforms/text.h"

/* More than a second block can cost: its framing, an index, and the loss of the short frame. */
#define SPLIT_COST ((size_t)128)

/* A block of unpacked data may be short, so it must gain more than all its framing can take. */
#define UNPACKED_BLOCK_COST KIB

/* Literals with no deflate stream get blocks of their own if they are this part of the job. */
#define GAP_SHARE 8

/* Scanned and drawn pages shrink by more than this. */
#define RASTER_RATIO_USUAL 6

_Static_assert(SHORT_FRAME_SIZE_MAX < PIECE_SIZE_MIN, "no method splits a short frame");

/* Where a job's next block goes, and where it stands in the stream. */
struct writer {
    const struct zpz_record *job;
    const uint8_t *start;
    uint8_t *out;
    uint32_t data_crc; /* Of the blocks so far. */
    uint64_t offset;
    uint64_t fresh_offset;
    uint64_t window_position;
    struct zpz_pending_copies copies;
    struct zpz_tar_table tar_table;
    const struct zpz_level *level;
    bool may_change_method; /* Only where the level chose it. */
    bool has_failed;
};

static bool must_be_stored(const struct zpz_record *record, const uint8_t *payload)
{
    if (record->coded_size == 0 || record->coded_size >= record_literal_count(record))
        return true;
    if (record->type != RECORD_SHORT_FRAME)
        return false;

    /* A short frame's head cannot say that a coded payload is escaped, or not primed. */
    return zpz_find_marker(payload, record->coded_size, 0) < record->coded_size ||
           record->opens_chain != (record->has_dictionary && zpz_method_can_chain(record->method));
}

static void store(struct zpz_record *record, const struct zpz_block_task *task)
{
    memcpy(task->out, task->in, task->in_size);
    record->coded_size = task->in_size;
    record->raw = record_is_in_chain(record) && record->type != RECORD_SHORT_FRAME;
    if (!record->raw)
        record->method = ZPZ_METHOD_STORED;
}

/* Outside the window, where nothing copies the zeros, no block need outgrow its data. */
static bool add_tar_section(const struct writer *writer, struct zpz_record *record,
                            const struct zpz_block_task *task)
{
    if (!zpz_write_tar_section(record, writer->tar_table, writer->level, *task))
        return false;
    if (record->window > 0 || record->coded_size + BLOCK_FRAMING_MAX <= record->decoded_size)
        return true;
    record->tar_table_size = record->tar_section_size = 0;
    if (!zpz_tar_restore(writer->tar_table, record->offset, task->in_size, task->in))
        return false;
    store(record, task);
    return true;
}

/*
 * A job that is split no longer has its data in one place, so each block's CRC is put together from
 * its literals and copies. The job fails unless those CRCs add up to its own.
 */
static uint32_t data_crc_of(const struct writer *writer, const struct zpz_record *record,
                            const uint8_t *literals)
{
    if (record->decoded_size == writer->job->decoded_size)
        return writer->job->data_crc;
    return zpz_crc_with_copies(&writer->copies, record, literals) ^
           zpz_tar_crc_change(writer->tar_table, record->offset, record->decoded_size);
}

/* Completes a record whose literals are coded, and moves past it. */
static void write_record(struct writer *writer, struct zpz_record *record,
                         const struct zpz_block_task *task)
{
    record->data_crc = data_crc_of(writer, record, task->in);
    writer->has_failed = writer->has_failed || !zpz_write_copies(record, task->copies, task->out) ||
                         (writer->tar_table.size > 0 && !add_tar_section(writer, record, task));
    if (writer->has_failed)
        return;
    record->is_extended =
        record->version >= 3 && (record_is_rewritten(record) || record->working_excess > 0);
    record->has_prior_crc = record->version > 1 && record->type == RECORD_BLOCK &&
                            record->offset > writer->fresh_offset;
    writer->out += zpz_payload_seal(
        record, writer->out,
        record_is_rewritten(record) ? zpz_crc32c(0, task->in, task->in_size) : record->data_crc);
    writer->data_crc = zpz_crc32c_combine(writer->data_crc, record->data_crc, record->decoded_size);
    writer->offset += record->decoded_size;
    writer->window_position += task->in_size;
    zpz_pass_copies(&writer->copies, record);
}

/* What the pieces of some data start from. */
struct piece_context {
    const struct zpz_record *record;
    const struct zpz_block_task *task;
    struct writer *writer;
};

/* Writes the block for the next piece of the literals, and for the copies among them. */
static bool encode_piece(void *context, uint8_t *data, size_t size, bool is_half)
{
    const struct piece_context *shared = context;
    struct zpz_record record = *shared->record;
    struct zpz_block_task task = *shared->task;
    struct writer *writer = shared->writer;
    const struct zpz_block_method *method = zpz_method_of(record.method);

    (void)is_half;
    task.in = data;
    task.in_size = task.out_size = size;
    record.offset = writer->offset;
    record.window_position = writer->window_position;
    task.copies = zpz_next_copies(&writer->copies, task.in_size, &record);
    task.out = writer->out + RECORD_HEAD_MAX;
    task.method = writer->may_change_method ? &record.method : NULL;
    record.coded_size = method->encode != NULL && task.in_size > 0 ? method->encode(&task) : 0;
    if (record.coded_size == NEEDS_HALVING)
        return false;
    if (must_be_stored(&record, task.out))
        store(&record, &task);
    write_record(writer, &record, &task);
    return true;
}

static void encode_pieces(struct zpz_record record, struct zpz_block_task task,
                          struct writer *writer)
{
    zpz_code_in_pieces(zpz_method_of(record.method)->split, task.in, task.in_size, task.scratch,
                       encode_piece, &(struct piece_context){&record, &task, writer});
}

/* The method for data that is no raster. */
static unsigned plain_method(const struct zpz_block_job *block, size_t size)
{
    unsigned asked = block->record.method;

    return zpz_is_left_to_level(asked) ? zpz_level_method(block->level, size) : asked;
}

static size_t raster_size_of(const struct zpz_block_job *block)
{
    return zpz_is_left_to_level(block->record.method) ? block->raster_size : 0;
}

struct zpz_demand zpz_block_job_demand(const struct zpz_block_job *block)
{
    struct zpz_record record = block->record;

    if (raster_size_of(block) > 0)
        return zpz_level_demand(ZPZ_ENCODE, block->level, record.method, record.decoded_size);
    record.method = plain_method(block, record_literal_count(&record));

    struct zpz_demand demand = record_demand(ZPZ_ENCODE, &record);

    return record.tar_table_size == 0
               ? demand
               : zpz_with_tar_table(demand, record.decoded_size, record.tar_table_size);
}

/* Other data can start as an image does. If it may have, both ways are tried, over each other. */
static bool is_better_as_bytes(const struct zpz_level *level, struct zpz_record record,
                               struct zpz_block_task task, const struct writer *writer, size_t size)
{
    struct writer as_bytes = *writer;
    struct writer as_raster = *writer;
    struct zpz_record plain = record;

    if (size <= task.in_size / RASTER_RATIO_USUAL &&
        (task.in_size < 2 * PROBE_SIZE || !is_text(task.in + task.in_size / 2)))
        return false;
    plain.method = zpz_level_method(level, task.in_size);
    encode_pieces(plain, task, &as_bytes);
    if ((size_t)(as_bytes.out - writer->out) < size)
        return true;
    encode_pieces(record, task, &as_raster);
    return false;
}

/*
 * Writes the records for the raster that starts a job. From version 2 on, it writes nothing and
 * returns false if they do not pay, so that noise grows by no more than one block's framing.
 */
static bool encode_raster(const struct zpz_block_job *block, struct zpz_block_task task,
                          struct writer *writer)
{
    struct zpz_record record = block->record;
    struct writer trial = *writer;
    bool has_tail = task.in_size < record.decoded_size;
    struct zpz_record first;

    if (record.method == ZPZ_METHOD_AUTO)
        record.method = ZPZ_METHOD_BILEVEL;
    if (has_tail)
        record.type = RECORD_BLOCK;
    encode_pieces(record, task, &trial);

    size_t size = (size_t)(trial.out - writer->out);

    zpz_parse_frame_or_head(&first, writer->out, size);

    bool pays = has_tail ? size + SPLIT_COST <= task.in_size : first.method != ZPZ_METHOD_STORED;

    if (record.version > 1 &&
        (!pays || (block->record.method == ZPZ_METHOD_AUTO &&
                   is_better_as_bytes(block->level, record, task, writer, size))))
        return false;
    *writer = trial;
    return true;
}

/* Where the unpacker's next stream, or what is left of it, starts among the literals. */
static size_t next_stream_start(const struct zpz_unpacker *unpacker)
{
    const struct zpz_stream_list *list = unpacker->list;

    return list->is_resumed ? byte_after(list->resume.state.place)
                            : list->streams[unpacker->next].start;
}

/* Returns the number of literals that it has written a block for, which is 0 if none pays. */
static size_t encode_unpacked(const struct zpz_block_job *job, struct zpz_unpacker *unpacker,
                              struct zpz_block_task task, struct writer *writer)
{
    struct zpz_record record = job->record;
    struct deflate_block block = {
        .start = (size_t)(task.in - unpacker->literals),
        .capacity = min_size(job->unpacking.capacity, ZPZ_BLOCK_SIZE_MAX - record.copied_size),
        .least_gain = record.decoded_size < PIECE_SIZE_MIN ? SPLIT_COST : UNPACKED_BLOCK_COST};

    task.version = record.version;
    task.out = writer->out + RECORD_HEAD_MAX;
    task.out_size =
        job->unpacking.room - min_size(job->unpacking.room, (size_t)(task.out - writer->start));
    if (!zpz_deflate_encode(unpacker, &block, task))
        return 0;
    record.type = RECORD_BLOCK;
    record.method = METHOD_DEFLATE;
    record.offset = writer->offset;
    record.window_position = writer->window_position;
    record.tar_table_size = 0;
    record.coded_size = block.coded_size;
    record.working_excess = block.working_size - block.literal_count;
    task.in_size = task.out_size = block.literal_count;
    task.copies = zpz_next_copies(&writer->copies, task.in_size, &record);
    write_record(writer, &record, &task);
    return block.literal_count;
}

/* Writes blocks up to the end of the job's last deflate stream, and moves the task past them. */
static void encode_streams(const struct zpz_block_job *job, struct zpz_stream_list *list,
                           struct zpz_record *record, struct zpz_block_task *task,
                           struct writer *writer)
{
    struct zpz_unpacker unpacker = {task->in, task->in_size, list, 0,
                                    max_size(task->in_size / GAP_SHARE, PIECE_SIZE_MIN)};

    zpz_fit_streams_to_literals(list, (struct zpz_copies){writer->copies.items, record->copy_count},
                                task->in_size, unpacker.gap_max);
    while (unpacker.next < list->count && !writer->has_failed) {
        struct zpz_block_task before = *task;
        size_t count = next_stream_start(&unpacker) - (size_t)(task->in - unpacker.literals);

        before.in_size = count;
        record->method = plain_method(job, count);
        if (count >= unpacker.gap_max)
            encode_pieces(*record, before, writer);
        else
            count = encode_unpacked(job, &unpacker, *task, writer);
        if (count > 0)
            record->type = RECORD_BLOCK;
        task->in += count;
        task->in_size -= count;
    }
}

/* A short frame names no version. zpz 0.2 must read it, unless a later method was asked for. */
static unsigned payload_version(const struct zpz_record *record)
{
    if (record->type == RECORD_SHORT_FRAME && first_version_of(record->method) <= 2)
        return 2;
    return record->version;
}

struct zpz_fault zpz_block_encode(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace)
{
    struct zpz_block_job *block = (struct zpz_block_job *)job;
    struct zpz_record record = block->record;
    size_t raster_size = raster_size_of(block);
    struct zpz_block_task task = zpz_block_task(&record, context, workspace);
    struct zpz_block_parts parts = zpz_block_parts(ZPZ_ENCODE, &record, job->data.data);
    struct writer writer = {.job = &block->record,
                            .start = workspace->result.data,
                            .out = workspace->result.data,
                            .offset = record.offset,
                            .fresh_offset = block->fresh_offset,
                            .window_position = record.window_position,
                            .copies = {parts.copies, parts.copy_crcs, record.copy_count},
                            .tar_table = tar_table_in(parts),
                            .level = block->level,
                            .may_change_method = zpz_is_left_to_level(record.method)};

    poison(writer.out + job->demand.buffer, workspace->result.capacity - job->demand.buffer);
    record.tar_table_size = 0;
    task.settings = block->level->settings;
    task.settings.transforms = block->transforms;
    task.settings.has_window = block->record.window > 0;
    task.version = payload_version(&record);
    task.raster = block->raster;
    task.scratch_size = job->demand.scratch;
    task.in = parts.data;
    task.in_size = raster_size;
    if (raster_size > 0 && encode_raster(block, task, &writer))
        record.type = RECORD_BLOCK;
    else
        raster_size = 0;
    task.in += raster_size;
    task.in_size = record_literal_count(&record) - raster_size;
    if (parts.streams != NULL)
        encode_streams(block, parts.streams, &record, &task, &writer);
    record.method = plain_method(block, task.in_size);
    if (writer.offset < record.offset + record.decoded_size)
        encode_pieces(record, task, &writer);
    if (writer.has_failed || writer.data_crc != record.data_crc ||
        writer.offset != record.offset + record.decoded_size)
        return damage("encoding failed: the blocks do not add up to the input");
    block->records_size = (size_t)(writer.out - workspace->result.data);
    zpz_workspace_deliver(workspace, job, block->records_size);
    return NO_FAULT;
}
