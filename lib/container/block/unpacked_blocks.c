/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The streams go into as many blocks of the method `deflate` as their plain data fills. A long
 * stretch without streams is coded as usual, since only there do the filters know of the copies.
 */

#include "container/block/unpacked_blocks.h"

#include "deflate/deflate_method.h"

/* A block of unpacked data may be short, so it must gain more than all its framing can take. */
#define UNPACKED_BLOCK_COST KIB

/* Literals with no deflate stream get blocks of their own if they are a piece, and half the job. */
#define GAP_SHARE 2

/* Where the unpacker's next stream, or what is left of it, starts among the literals. */
static size_t next_stream_start(const struct zpz_unpacker *unpacker)
{
    const struct zpz_stream_list *list = unpacker->list;

    return list->is_resumed ? byte_after(list->resume.state.place)
                            : list->streams[unpacker->next].start;
}

/* Returns the number of literals that it has written a block for, which is 0 if none pays. */
static size_t encode_unpacked(const struct zpz_block_job *job, struct zpz_unpacker *unpacker,
                              struct zpz_block_task task, struct zpz_block_writer *writer)
{
    struct zpz_record record = job->record;
    struct deflate_block block = {
        .start = (size_t)(task.in - unpacker->literals),
        .capacity = min_size(job->unpacking.capacity, ZPZ_BLOCK_SIZE_MAX - record.copied_size),
        .least_gain = record.decoded_size < PIECE_SIZE_MIN ? SPLIT_COST : UNPACKED_BLOCK_COST};

    task.version = record.version;
    task.out = writer->out + RECORD_HEAD_MAX;
    task.out_size = job->unpacking.job_size -
                    min_size(job->unpacking.job_size, (size_t)(task.out - writer->start));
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
    return zpz_write_block(writer, &record, &task) ? block.literal_count : 0;
}

void zpz_encode_deflate_streams(const struct zpz_block_job *job, struct zpz_stream_list *list,
                                struct zpz_record *record, struct zpz_block_task *task,
                                struct zpz_block_writer *writer)
{
    struct zpz_unpacker unpacker = {task->in, task->in_size, list, 0,
                                    max_size(task->in_size / GAP_SHARE, PIECE_SIZE_MIN)};

    zpz_fit_streams_to_literals(list, (struct zpz_copies){writer->copies.items, record->copy_count},
                                task->in_size, unpacker.gap_max);
    while (unpacker.next < list->count && !writer->has_failed) {
        struct zpz_block_task before = *task;
        size_t count = next_stream_start(&unpacker) - (size_t)(task->in - unpacker.literals);

        before.in_size = count;
        record->method = non_raster_method(job, count);
        if (count >= unpacker.gap_max)
            zpz_encode_pieces(*record, before, writer);
        else
            count = encode_unpacked(job, &unpacker, *task, writer);
        if (count > 0)
            record->type = RECORD_BLOCK;
        task->in += count;
        task->in_size -= count;
    }
}
