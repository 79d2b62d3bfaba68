/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs a block's method, and checks what it has decoded. */

#include "container/block/block_decoder.h"

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "support/crc32c.h"

/* Version 1 is closed, so what is unknown there is damage. */
static bool is_too_new(const struct zpz_record *record, const struct zpz_block_task *task)
{
    const struct zpz_block_method *method = zpz_method_of(record->method);

    return record->version > 1 && method->is_too_new != NULL && method->is_too_new(task);
}

static struct zpz_fault decode_literals(const struct zpz_record *record,
                                        const struct zpz_block_task *task)
{
    if (decode_payload(zpz_method_of(record->method), task))
        return NO_FAULT;
    return is_too_new(record, task)
               ? fault_of(ZPZ_E_UNSUPPORTED, "unknown model or filter: a newer zpz is needed")
               : UNDECODABLE_BLOCK;
}

static struct zpz_fault decode_and_check(const struct zpz_record *record, const uint8_t *bytes,
                                         const struct zpz_block_task *task, uint32_t crc_of_coded)
{
    TRY(decode_literals(record, task));
    return zpz_crc32c(crc_of_coded, task->out, task->out_size) == record_crc(record, bytes)
               ? NO_FAULT
               : BLOCK_CRC_MISMATCH;
}

/* zpz 0.2.0 could filter a block of `lz77` as if it had no copies. Only the CRC tells. */
static bool may_ignore_copies(const struct zpz_record *record)
{
    return record->method == ZPZ_METHOD_LZ77 && record->copy_count > 0 && !record->is_extended;
}

/* In the window, the headers must wait until the copies have been filled. */
static struct zpz_fault decode_tar_section(const struct zpz_record *record,
                                           struct zpz_block_task task, struct zpz_block_parts parts)
{
    struct zpz_tar_table table;

    task.in += record->coded_size - record->tar_section_size;
    TRY(zpz_read_tar_section(record, task, &table));
    if (record->window > 0)
        memcpy(parts.tar_table, table.data, table.size);
    else if (!zpz_tar_restore(table, record->offset, record->decoded_size, parts.data))
        return UNDECODABLE_BLOCK;
    return NO_FAULT;
}

struct zpz_fault zpz_decode_record(const struct zpz_record *record, uint8_t *bytes,
                                   struct zpz_block_task task, bool skips_literals)
{
    struct zpz_block_parts parts = zpz_lay_out_block(ZPZ_DECODE, record, task.out);
    uint32_t crc = 0;

    task.in = bytes + record->head_size;
    task.in_size = record_method_size(record);
    task.copies = (struct zpz_copies){parts.copies, record->copy_count};
    if (!zpz_payload_open(record, bytes, &crc))
        return UNDECODABLE_BLOCK;
    TRY(zpz_read_copies(record, task.in, parts.copies));

    struct zpz_fault fault =
        skips_literals ? NO_FAULT : decode_and_check(record, bytes, &task, crc);

    if (fault.status == ZPZ_E_DATA && may_ignore_copies(record)) {
        task.copies.count = 0;
        fault = decode_and_check(record, bytes, &task, crc);
    }
    TRY(fault);
    if (record->tar_table_size > 0)
        TRY(decode_tar_section(record, task, parts));
    if (record->is_extended && record->window == 0 &&
        zpz_crc32c(0, parts.data, record->decoded_size) != record->data_crc)
        return DATA_CRC_MISMATCH;
    return NO_FAULT;
}

struct zpz_fault zpz_block_decode(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace)
{
    const struct zpz_block_job *block = (struct zpz_block_job *)job;
    const struct zpz_record *record = &block->record;
    struct zpz_block_task task = zpz_block_task(record, context, workspace);

    if (block->is_foreign)
        return damage("a block belongs to another stream");
    task.out = workspace->result.data;
    TRY(zpz_decode_record(record, job->data.data, task, block->skips_literals));
    zpz_workspace_deliver(workspace, job, zpz_block_parts_size(ZPZ_DECODE, record));
    return NO_FAULT;
}
