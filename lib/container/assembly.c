/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A worker leaves a block as joined literals and a list. Both have passed their checks, as have the
 * literals in the window. What remains to be checked is that they belong together, and that can be
 * done only if no source is missing.
 */

#include "container/assembly.h"

static struct zpz_copies copies_of(const struct zpz_block_job *block)
{
    return (struct zpz_copies){copies_after(&block->job.data, block->record.decoded_size),
                               block->record.copy_count};
}

static struct zpz_fault take_literals(struct decoder *decoder, const struct zpz_block_job *block)
{
    struct zpz_fault fault;

    do
        fault = zpz_decoder_window_take(&decoder->window, block);
    while (fault.status == ZPZ_E_MEMORY && zpz_pipeline_drop_thread(&decoder->pipeline));
    return fault;
}

void zpz_assembly_restore_tar(const struct zpz_block_job *block, size_t from, size_t to)
{
    if (block->record.tar_table_size > 0 && block->record.window > 0)
        zpz_tar_restore(tar_table_of(ZPZ_DECODE, block), block->record.offset + from, to - from,
                        block->job.data.data + from);
}

struct zpz_fault zpz_assembly_start(struct decoder *decoder, struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    if (record->window > 0)
        zpz_decoder_window_enter(&decoder->window, block);
    if (record->window > 0 && !block->skips_literals) {
        TRY(take_literals(decoder, block));
        zpz_spread_literals(block->job.data.data, record->decoded_size,
                            record_literal_count(record), copies_of(block));
    }
    block->assembly = (struct zpz_assembly){
        .is_started = true,
        .end = record->copy_count == 0 ? record->decoded_size : 0,
        .extents = {.position = record->window_position, .with_literals = block->skips_literals}};
    zpz_assembly_restore_tar(block, 0, block->assembly.end);
    return NO_FAULT;
}

struct zpz_extents zpz_assembly_extents(struct zpz_block_job *block, size_t from, size_t to)
{
    block->assembly.extents.copies = copies_of(block);
    zpz_extents_select(&block->assembly.extents, from, to);
    return block->assembly.extents;
}

struct zpz_fault zpz_assembly_check(const struct zpz_block_job *block)
{
    if (zpz_sum_copy_crcs(block->job.data.data, copies_of(block), NULL) == block->record.copied_crc)
        return NO_FAULT;
    return damage("a block does not match the data that it copies");
}

/* In sequence */

static struct zpz_extent next_loss(const struct decoder *decoder, struct zpz_block_job *block)
{
    return zpz_extents_first_missing(
        zpz_assembly_extents(block, decoder->pipeline.written, block->record.decoded_size),
        &decoder->window.ring);
}

static struct zpz_fault assemble(struct decoder *decoder, struct zpz_block_job *block)
{
    size_t size = block->record.decoded_size;
    bool is_complete = false;

    TRY(zpz_assembly_start(decoder, block));
    if (block->record.copy_count == 0)
        return NO_FAULT;
    TRY(zpz_extents_fill(zpz_assembly_extents(block, 0, size), &decoder->window.ring,
                         block->job.data.data, &is_complete));
    block->assembly.end = is_complete ? size : next_loss(decoder, block).place;

    struct zpz_fault fault = is_complete ? zpz_assembly_check(block) : NO_FAULT;

    zpz_assembly_restore_tar(block, 0, size);

    /* Its literals may be from another stream, so later blocks must not copy them. */
    if (fault.status != ZPZ_OK)
        zpz_intervals_keep(&decoder->window.ring.held,
                           (struct zpz_interval){0, block->record.window_position});
    return fault;
}

struct zpz_fault zpz_assembly_write(void *state, struct zpz_job *job, struct zpz_io *io)
{
    struct decoder *decoder = state;
    struct zpz_block_job *block = (struct zpz_block_job *)job;

    if (!block->assembly.is_started)
        job->fault = assemble(decoder, block);
    TRY(job->fault);
    if (!io_write(io, job->data.data, block->assembly.end, &decoder->pipeline.written))
        return WANT_OUTPUT;
    return block->assembly.end < block->record.decoded_size ? LOST_SOURCE : NO_FAULT;
}

bool zpz_assembly_pass_loss(struct decoder *decoder)
{
    struct zpz_block_job *block = (struct zpz_block_job *)zpz_pipeline_result(&decoder->pipeline);
    size_t *written = &decoder->pipeline.written;

    if (block == NULL || block->job.fault.status != ZPZ_OK || !block->assembly.is_started ||
        *written < block->assembly.end || *written == block->record.decoded_size)
        return false;

    struct zpz_extent loss = next_loss(decoder, block);

    while (loss.length > 0 && loss.place == *written) {
        *written += loss.length;
        loss = next_loss(decoder, block);
    }
    block->assembly.end = loss.place;
    return true;
}
