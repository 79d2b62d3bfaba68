/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A worker leaves a block as joined literals, a list of copies and a tar table. Each has passed its
 * check, as have the literals in the window. What remains to be checked is the data that they make
 * together, and that can be done only if no source is missing.
 */

#include "container/decode/assembly.h"

#include "container/block/block_decoder.h"
#include "container/decode/survivors.h"
#include "support/crc32c.h"

static struct zpz_block_parts parts_of(const struct zpz_block_job *block)
{
    return zpz_block_parts(ZPZ_DECODE, &block->record, block->job.data.data);
}

static struct zpz_copies copies_of(const struct zpz_block_job *block)
{
    return (struct zpz_copies){parts_of(block).copies, block->record.copy_count};
}

static struct zpz_fault take_literals(struct decoder *decoder, const struct zpz_block_job *block)
{
    struct zpz_fault fault;

    do
        fault = zpz_decoder_window_take(&decoder->window, block);
    while (fault.status == ZPZ_E_MEMORY && zpz_pipeline_drop_thread(&decoder->pipeline));
    return fault;
}

static struct zpz_fault restore_tar(const struct zpz_block_job *block, size_t from, size_t to)
{
    struct zpz_block_parts parts = parts_of(block);

    return zpz_tar_restore_from(tar_table_in(parts), block->assembly.tar_walk,
                                block->record.offset + from, to - from, parts.data + from)
               ? NO_FAULT
               : UNDECODABLE_BLOCK;
}

/* Spans that follow on from the block's start add up to the whole, however they are read. */
static struct zpz_fault check_data(struct zpz_block_job *block, size_t from, size_t to)
{
    struct zpz_assembly *assembly = &block->assembly;
    size_t start = assembly->checked_size;

    if (from > start || to <= start)
        return NO_FAULT;
    assembly->checked_crc =
        zpz_crc32c(assembly->checked_crc, block->job.data.data + start, to - start);
    assembly->checked_size = to;
    return to < block->record.decoded_size || assembly->checked_crc == block->record.data_crc
               ? NO_FAULT
               : DATA_CRC_MISMATCH;
}

struct zpz_fault zpz_assembly_finish(struct zpz_block_job *block, size_t from, size_t to)
{
    const struct zpz_record *record = &block->record;

    if (!record->is_extended && to - from == record->decoded_size &&
        zpz_sum_copy_crcs(block->job.data.data, copies_of(block), NULL) != record->copied_crc)
        return damage("a block does not match the data that it copies");
    TRY(restore_tar(block, from, to));
    if (record->is_extended)
        TRY(check_data(block, from, to));
    block->assembly.start = from;
    block->assembly.end = to;
    return NO_FAULT;
}

/* These are filled and checked all at once, so that a read of any part can rely on them. */
static struct zpz_fault fill_from_reference(const zpz_source *reference,
                                            struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;
    uint32_t crc = 0;

    if (record->reference_size == 0)
        return NO_FAULT;
    if (reference->read_at == NULL)
        return fault_of(ZPZ_E_REFERENCE, "the stream is a patch, and needs its reference");
    if (reference->size != record->reference_size)
        return fault_of(ZPZ_E_REFERENCE, "the stream needs another reference: the size is wrong");
    TRY(zpz_fill_from_reference(block->job.data.data, copies_of(block), reference, &crc));
    return crc == record->reference_crc
               ? NO_FAULT
               : fault_of(ZPZ_E_REFERENCE,
                          "the stream needs another reference: the content is wrong");
}

static struct zpz_extents extents_of(const struct zpz_record *record, bool with_literals)
{
    return (struct zpz_extents){.position = record->window_position,
                                .with_literals = with_literals,
                                .reference_size = record->reference_size};
}

/* The window must have the block's literals by now. */
static struct zpz_fault place_literals(const zpz_source *reference, struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    block->assembly = (struct zpz_assembly){.is_started = true,
                                            .extents = extents_of(record, block->skips_literals)};
    if (record->copy_count == 0)
        return zpz_assembly_finish(block, 0, record->decoded_size);
    if (!block->skips_literals)
        zpz_spread_literals(block->job.data.data, record->decoded_size,
                            record_literal_count(record), copies_of(block));
    return fill_from_reference(reference, block);
}

struct zpz_fault zpz_assembly_start(struct decoder *decoder, struct zpz_block_job *block)
{
    if (block->record.window == 0) {
        block->assembly =
            (struct zpz_assembly){.is_started = true, .end = block->record.decoded_size};
        return NO_FAULT;
    }
    zpz_decoder_window_enter(&decoder->window, block);
    if (!block->skips_literals)
        TRY(take_literals(decoder, block));
    return place_literals(&decoder->reference, block);
}

struct zpz_extents zpz_assembly_extents(struct zpz_block_job *block, size_t from, size_t to)
{
    block->assembly.extents.copies = copies_of(block);
    zpz_extents_select(&block->assembly.extents, from, to);
    return block->assembly.extents;
}

/* In sequence */

static struct zpz_fault fill_extents(const struct zpz_window *window, struct zpz_block_job *block,
                                     bool *is_complete)
{
    return zpz_extents_fill(zpz_assembly_extents(block, 0, block->record.decoded_size), window,
                            block->job.data.data, is_complete);
}

static struct zpz_fault fill_copies(const struct zpz_window *window, struct zpz_block_job *block)
{
    bool is_complete = false;

    if (block->record.copy_count == 0)
        return NO_FAULT;
    TRY(fill_extents(window, block, &is_complete));
    block->assembly.has_gaps = !is_complete;
    return is_complete ? zpz_assembly_finish(block, 0, block->record.decoded_size) : NO_FAULT;
}

struct zpz_fault zpz_assemble(struct zpz_window *window, const zpz_source *reference,
                              struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    TRY(zpz_window_put(window, record->window_position, block->job.data.data,
                       record_literal_count(record)));
    TRY(place_literals(reference, block));
    TRY(fill_copies(window, block));
    return block->assembly.has_gaps ? LOST_SOURCE : NO_FAULT;
}

static struct zpz_fault assemble(struct decoder *decoder, struct zpz_block_job *block)
{
    struct zpz_window *window = &decoder->window.ring;
    struct zpz_fault fault = zpz_assembly_start(decoder, block);

    if (fault.status == ZPZ_E_REFERENCE && decoder->skips_patches)
        return NO_FAULT;
    if (fault.status == ZPZ_OK)
        fault = fill_copies(window, block);

    /* Its literals may be from another stream, so later blocks must not copy them. */
    if (fault.status == ZPZ_E_DATA)
        zpz_intervals_keep(&window->held, (struct zpz_interval){0, block->record.window_position});
    return fault;
}

/* Lost literals count as extents, which the window then lacks. */
static struct zpz_fault assemble_with_lost_parts(struct decoder *decoder,
                                                 struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;
    struct zpz_lost_parts lost = block->lost;
    bool is_complete = false;

    block->assembly = (struct zpz_assembly){
        .is_started = true, .has_gaps = true, .extents = extents_of(record, lost.literals)};
    if (record->window == 0)
        return NO_FAULT;
    zpz_decoder_window_enter(&decoder->window, block);
    if (!lost.literals)
        TRY(take_literals(decoder, block));
    if (lost.copies)
        return NO_FAULT;
    if (!lost.literals)
        zpz_spread_literals(block->job.data.data, record->decoded_size,
                            record_literal_count(record), copies_of(block));
    TRY(fill_from_reference(&decoder->reference, block));
    return fill_extents(&decoder->window.ring, block, &is_complete);
}

/* Starts the oldest block. `damage` is the fault that its job has given, if any. */
static void start_block(struct decoder *decoder, struct zpz_block_job *block,
                        struct zpz_fault damage)
{
    struct zpz_lost_parts lost = block->lost;

    block->job.fault = lost.literals || lost.copies || lost.tar_headers
                           ? assemble_with_lost_parts(decoder, block)
                           : assemble(decoder, block);
    decoder->survivors.damage = damage;
    if (block->assembly.has_gaps)
        decoder->survivors = (struct survivors){.damage = damage};
}

static struct zpz_fault write_block(struct decoder *decoder, struct zpz_block_job *block,
                                    struct zpz_io *io)
{
    if (block->assembly.has_gaps)
        return zpz_survivors_write(decoder, block, io);
    return io_write(io, block->job.data.data, block->assembly.end, &decoder->pipeline.written)
               ? NO_FAULT
               : WANT_OUTPUT;
}

struct zpz_fault zpz_assembly_write(void *state, struct zpz_job *job, struct zpz_io *io)
{
    struct decoder *decoder = state;
    struct zpz_block_job *block = (struct zpz_block_job *)job;
    size_t written = decoder->pipeline.written;

    if (!block->assembly.is_started)
        start_block(decoder, block, NO_FAULT);
    TRY(job->fault);

    struct zpz_fault fault = write_block(decoder, block, io);

    if (decoder->pipeline.written > written)
        decoder->first_tar_header = block->first_tar_header;
    return fault;
}

void zpz_assembly_start_damaged(struct decoder *decoder, struct zpz_block_job *block)
{
    start_block(decoder, block, block->job.fault);
    if (block->job.fault.status == ZPZ_OK && block->assembly.has_gaps)
        zpz_survivors_pass_loss(decoder, block);
}
