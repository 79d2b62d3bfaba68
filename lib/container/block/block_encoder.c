/* SPDX-License-Identifier: BSD-2-Clause */

/* Divides a job among the methods for images, for deflate streams and for all else. */

#include "container/block/block_encoder.h"

#include "container/block/unpacked_blocks.h"
#include "container/format/methods.h"
#include "container/format/short_frame.h"
#include "transforms/text.h"

/* What the header and the end of a short stream take. */
#define STREAM_FRAMING 32

/* Scanned and drawn pages shrink by more than this. */
#define RASTER_RATIO_USUAL 6

_Static_assert(SHORT_FRAME_SIZE_MAX < PIECE_SIZE_MIN, "no method splits a short frame");

static size_t raster_size_of(const struct zpz_block_job *block)
{
    return zpz_is_left_to_level(block->record.method) ? block->raster_size : 0;
}

struct zpz_demand zpz_block_job_demand(const struct zpz_block_job *block)
{
    struct zpz_record record = block->record;

    if (raster_size_of(block) > 0 || block->tries_unprimed)
        return zpz_level_demand(ZPZ_ENCODE, block->level,
                                block->tries_unprimed ? ZPZ_METHOD_AUTO : record.method,
                                record.decoded_size);
    record.method = non_raster_method(block, record_literal_count(&record));

    struct zpz_demand demand = record_demand(ZPZ_ENCODE, &record);

    return record.tar_table_size == 0
               ? demand
               : zpz_with_tar_table(demand, record.decoded_size, record.tar_table_size);
}

/* Other data can start as an image does. If it may have, both ways are tried, in one buffer. */
static bool is_better_as_bytes(const struct zpz_level *level, struct zpz_record record,
                               struct zpz_block_task task, const struct zpz_block_writer *writer,
                               size_t size)
{
    struct zpz_block_writer as_bytes = *writer;
    struct zpz_block_writer as_raster = *writer;
    struct zpz_record bytes_record = record;

    if (size <= task.in_size / RASTER_RATIO_USUAL &&
        (task.in_size < 2 * PROBE_SIZE || !is_text(task.in + task.in_size / 2)))
        return false;
    bytes_record.method = zpz_level_method(level, task.in_size);
    zpz_encode_pieces(bytes_record, task, &as_bytes);
    if ((size_t)(as_bytes.out - writer->out) < size)
        return true;
    zpz_encode_pieces(record, task, &as_raster);
    return false;
}

/*
 * Writes the records for the raster that starts a job. From version 2 on, it writes nothing and
 * returns false if they do not pay, so that noise grows by no more than one block's framing.
 */
static bool encode_raster(const struct zpz_block_job *block, struct zpz_block_task task,
                          struct zpz_block_writer *writer)
{
    struct zpz_record record = block->record;
    struct zpz_block_writer trial = *writer;
    bool has_tail = task.in_size < record.decoded_size;
    struct zpz_record first;

    if (record.method == ZPZ_METHOD_AUTO)
        record.method = ZPZ_METHOD_BILEVEL;
    if (has_tail)
        record.type = RECORD_BLOCK;
    zpz_encode_pieces(record, task, &trial);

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

/* A chain has no transforms, which can gain more than a dictionary. The tries share a buffer. */
static void encode_with_or_without_dictionary(const struct zpz_block_job *block,
                                              struct zpz_block_task task,
                                              struct zpz_block_writer *writer)
{
    struct zpz_record unprimed = block->record;
    struct zpz_block_task unprimed_task = task;
    struct zpz_block_writer without = *writer;

    unprimed.opens_chain = false;
    unprimed.method = zpz_level_method(block->level, task.in_size);
    unprimed_task.model = NULL;

    /* In a short frame with a dictionary, a method that can be chained is always primed. */
    if (zpz_method_can_chain(unprimed.method))
        unprimed.type = RECORD_BLOCK;

    struct zpz_block_writer trial = without;

    zpz_encode_pieces(unprimed, unprimed_task, &trial);
    zpz_encode_pieces(block->record, task, writer);
    if (trial.out + (unprimed.type != block->record.type ? STREAM_FRAMING : 0) < writer->out) {
        zpz_encode_pieces(unprimed, unprimed_task, &without);
        *writer = without;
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
    struct zpz_block_writer writer = {.job = &block->record,
                                      .start = workspace->result.data,
                                      .out = workspace->result.data,
                                      .offset = record.offset,
                                      .full_flush_offset = block->full_flush_offset,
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
        zpz_encode_deflate_streams(block, parts.streams, &record, &task, &writer);
    record.method = non_raster_method(block, task.in_size);
    if (block->tries_unprimed)
        encode_with_or_without_dictionary(block, task, &writer);
    else if (writer.offset < record.offset + record.decoded_size)
        zpz_encode_pieces(record, task, &writer);
    if (writer.has_failed || writer.data_crc != record.data_crc ||
        writer.offset != record.offset + record.decoded_size)
        return damage("encoding failed: the blocks do not add up to the input");
    block->records_size = (size_t)(writer.out - workspace->result.data);
    zpz_workspace_deliver(workspace, job, block->records_size);
    return NO_FAULT;
}
