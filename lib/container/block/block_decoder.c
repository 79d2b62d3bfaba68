/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs a block's method, and checks what it has decoded. Its literals, its copies and its tar
 * headers have a check each, so after a failure the parts that are left are still decoded.
 */

#include "container/block/block_decoder.h"

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "support/crc32c.h"

#define ALL_PARTS ((struct zpz_lost_parts){true, true, true})

/* A block that is being decoded. */
struct decoding {
    const struct zpz_record *record;
    struct zpz_block_task task;
    struct zpz_block_parts parts;
    uint32_t crc_of_coded;
    uint32_t block_crc;
    struct zpz_lost_parts lost;
    struct zpz_tar_table table; /* In the scratch space, unless it is lost. */
};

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

static struct zpz_fault decode_and_check(struct decoding *block)
{
    const struct zpz_block_task *task = &block->task;
    const struct zpz_record *record = block->record;
    uint32_t crc = 0;

    TRY(decode_literals(record, task));
    if (record_has_literal_crc(record)) {
        if (zpz_crc32c(0, task->out, task->out_size) != record->literal_crc)
            return BLOCK_CRC_MISMATCH;
        block->lost.literals = false;
        crc = zpz_crc32c_combine(block->crc_of_coded, record->literal_crc, task->out_size);
    } else {
        crc = zpz_crc32c(block->crc_of_coded, task->out, task->out_size);
    }
    if (crc != block->block_crc)
        return BLOCK_CRC_MISMATCH;
    block->lost.literals = false;
    return NO_FAULT;
}

/* zpz 0.2.0 could filter a block of `lz77` as if it had no copies. Only the CRC tells. */
static bool may_ignore_copies(const struct zpz_record *record)
{
    return record->method == ZPZ_METHOD_LZ77 && record->copy_count > 0 && !record->is_extended;
}

static struct zpz_fault decode_copies_and_literals(struct decoding *block, bool skips_literals)
{
    TRY(zpz_read_copies(block->record, block->task.in, block->parts.copies));
    block->lost.copies = false;

    struct zpz_fault fault = skips_literals ? NO_FAULT : decode_and_check(block);

    if (fault.status == ZPZ_E_DATA && may_ignore_copies(block->record)) {
        block->task.copies.count = 0;
        fault = decode_and_check(block);
    }
    return fault;
}

static struct zpz_fault decode_tar_section(struct decoding *block)
{
    const struct zpz_record *record = block->record;
    struct zpz_block_task task = block->task;
    struct zpz_tar_table table = {0};

    task.in += record->coded_size - record->tar_section_size;
    if (record->tar_table_size > 0)
        TRY(zpz_read_tar_section(record, task, &table));
    block->table = table;
    block->lost.tar_headers = false;
    return NO_FAULT;
}

/* In the window, the headers must wait until the copies have been filled. */
static struct zpz_fault place_tar_headers(const struct decoding *block)
{
    const struct zpz_record *record = block->record;
    uint8_t *data = block->parts.data;

    if (record->window > 0) {
        if (block->table.size > 0)
            memcpy(block->parts.tar_table, block->table.data, block->table.size);
        return NO_FAULT;
    }
    if (block->table.size > 0 &&
        !zpz_tar_restore(block->table, record->offset, record->decoded_size, data))
        return UNDECODABLE_BLOCK;
    return record->is_extended && zpz_crc32c(0, data, record->decoded_size) != record->data_crc
               ? DATA_CRC_MISMATCH
               : NO_FAULT;
}

/* Returns false if the escapes are damaged. */
static bool start_decoding(struct decoding *block, const struct zpz_record *record, uint8_t *bytes,
                           struct zpz_block_task task)
{
    *block = (struct decoding){.record = record,
                               .task = task,
                               .parts = zpz_lay_out_block(ZPZ_DECODE, record, task.out),
                               .block_crc = record_crc(record, bytes),
                               .lost = ALL_PARTS};
    block->task.in = bytes + record->head_size;
    block->task.in_size = record_method_size(record);
    block->task.copies = (struct zpz_copies){block->parts.copies, record->copy_count};
    return zpz_payload_open(record, bytes, &block->crc_of_coded);
}

static struct zpz_fault decode_parts(struct decoding *block, bool skips_literals)
{
    TRY(decode_copies_and_literals(block, skips_literals));
    return decode_tar_section(block);
}

struct zpz_fault zpz_decode_record(const struct zpz_record *record, uint8_t *bytes,
                                   struct zpz_block_task task, bool skips_literals)
{
    struct decoding block;

    if (!start_decoding(&block, record, bytes, task))
        return UNDECODABLE_BLOCK;
    TRY(decode_parts(&block, skips_literals));
    return place_tar_headers(&block);
}

/* After decode_parts() has failed. Returns whether any part is of use. */
static bool decode_other_parts(struct decoding *block, const struct zpz_workspace *workspace)
{
    const struct zpz_record *record = block->record;
    struct zpz_lost_parts *lost = &block->lost;

    /* Most methods do without the copies, and later blocks may need the literals. */
    if (lost->copies && record_has_literal_crc(record)) {
        block->task.copies.count = 0;
        (void)decode_and_check(block);
    }
    lost->literals &= record_literal_count(record) > 0;

    /* A method that has failed may have left its guards. */
    unpoison(workspace->scratch.data, workspace->scratch.capacity);
    zpz_lay_out_block(ZPZ_DECODE, record, block->parts.data);

    /* Only with an extended head are the places of lost headers sure to hold zeros. */
    if (decode_tar_section(block).status != ZPZ_OK)
        return record->is_extended && !(lost->literals && (lost->copies || record->window == 0));
    if (record->window > 0 || !lost->literals)
        return place_tar_headers(block).status == ZPZ_OK;

    /* The table has no part of its own here, but the data's is free. */
    if (block->table.size == 0 || block->table.size > record->decoded_size)
        return false;
    memcpy(block->parts.data, block->table.data, block->table.size);
    return true;
}

static uint64_t first_tar_header(const struct decoding *block, uint64_t place)
{
    const struct zpz_record *record = block->record;

    if (record->tar_table_size == 0)
        return ZPZ_SIZE_UNKNOWN;

    struct zpz_tar_entry entry = {0};

    return zpz_tar_next_entry(block->table, &entry) ? place - record->offset + entry.offset
                                                    : place + record->decoded_size;
}

struct zpz_fault zpz_block_decode(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace)
{
    struct zpz_block_job *block = (struct zpz_block_job *)job;
    const struct zpz_record *record = &block->record;
    struct zpz_block_task task = zpz_block_task(record, context, workspace);
    struct decoding decoding;

    if (block->is_from_other_stream)
        return damage("a block belongs to another stream");
    task.out = workspace->result.data;
    if (!start_decoding(&decoding, record, job->data.data, task))
        return UNDECODABLE_BLOCK;

    struct zpz_fault fault = decode_parts(&decoding, block->skips_literals);

    if (fault.status == ZPZ_OK)
        TRY(place_tar_headers(&decoding));
    else if (record_is_rewritten(record) && !block->skips_literals &&
             decode_other_parts(&decoding, workspace))
        fault.cause = ZPZ_CAUSE_BLOCK_PART;
    else
        return fault;
    block->lost = decoding.lost;
    block->first_tar_header = first_tar_header(&decoding, block->place);
    zpz_workspace_deliver(workspace, job, zpz_block_parts_size(ZPZ_DECODE, record));
    return fault;
}
