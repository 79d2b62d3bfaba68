/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs a method, falls back on storing, and seals the records. The CRCs of the data all stem from
 * the one that was taken when it entered, so they do not vouch for harm that was done since.
 */

#include "container/block/block_writer.h"

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "methods/pieces.h"
#include "support/crc32c.h"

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
    record->working_excess = 0;
    record->raw = record_is_in_chain(record) && record->type != RECORD_SHORT_FRAME;
    if (!record->raw)
        record->method = ZPZ_METHOD_STORED;
}

/* Outside the window, where nothing copies the zeros, no block need outgrow its data. */
static bool add_tar_section(const struct zpz_block_writer *writer, struct zpz_record *record,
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
static uint32_t data_crc_of(const struct zpz_block_writer *writer, const struct zpz_record *record,
                            const uint8_t *literals)
{
    if (record->decoded_size == writer->job->decoded_size)
        return writer->job->data_crc;
    return zpz_crc_with_copies(&writer->copies, record, literals) ^
           zpz_tar_crc_change(writer->tar_table, record->offset, record->decoded_size);
}

bool zpz_write_block(struct zpz_block_writer *writer, struct zpz_record *record,
                     const struct zpz_block_task *task)
{
    record->data_crc = data_crc_of(writer, record, task->in);
    writer->has_failed = writer->has_failed || !zpz_write_copies(record, task->copies, task->out) ||
                         (writer->tar_table.size > 0 && !add_tar_section(writer, record, task));
    if (writer->has_failed)
        return true;
    if (record->coded_size > PAYLOAD_SIZE_MAX)
        return false;
    if (record->copy_count == 0)
        record->reference_size = 0;
    record->is_extended =
        record->version >= 3 && (record_is_rewritten(record) || record->working_excess > 0);
    record->has_prior_crc = record->version > 1 && record->type == RECORD_BLOCK &&
                            record->offset > writer->full_flush_offset;
    writer->out += zpz_payload_seal(
        record, writer->out,
        record_is_rewritten(record) ? zpz_crc32c(0, task->in, task->in_size) : record->data_crc);
    writer->data_crc = zpz_crc32c_combine(writer->data_crc, record->data_crc, record->decoded_size);
    writer->offset += record->decoded_size;
    writer->window_position += task->in_size;
    zpz_pass_copies(&writer->copies, record);
    return true;
}

/* What the pieces of some data start from. */
struct piece_context {
    const struct zpz_record *record;
    const struct zpz_block_task *task;
    struct zpz_block_writer *writer;
};

/* Writes the block for the next piece of the literals, and for the copies among them. */
static bool encode_piece(void *context, uint8_t *data, size_t size, bool is_half)
{
    const struct piece_context *shared = context;
    struct zpz_record record = *shared->record;
    struct zpz_block_task task = *shared->task;
    struct zpz_block_writer *writer = shared->writer;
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
    return zpz_write_block(writer, &record, &task);
}

void zpz_encode_pieces(struct zpz_record record, struct zpz_block_task task,
                       struct zpz_block_writer *writer)
{
    zpz_code_in_pieces(zpz_method_of(record.method)->split, task.in, task.in_size, task.scratch,
                       encode_piece, &(struct piece_context){&record, &task, writer});
}
