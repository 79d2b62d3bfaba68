/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The decoder starts at a block and then runs on as it would in a stream, so a stream that is read
 * from its start gets every check. Results stay in the pipeline while they are being read.
 *
 * Copies are filled lazily, for the span that is read or read ahead. The window serves as a cache
 * of their sources, and lasts across seeks.
 */

#include "container/seek/seek_decoder.h"

#include <errno.h>

#include "container/container.h"
#include "container/decode/assembly.h"
#include "container/seek/source_blocks.h"

void zpz_seek_decoder_init(struct zpz_seek_decoder *seeker, zpz_options options,
                           const struct zpz_allocator *allocator)
{
    options.concatenated = 1;
    options.output_limit = ZPZ_NO_LIMIT;
    zpz_container_decoder.init(&seeker->decoder, &options, allocator);
    seeker->decoder.window.is_cache = true;
}

void zpz_seek_decoder_end(struct zpz_seek_decoder *seeker)
{
    zpz_container_decoder.end(&seeker->decoder);
}

/* If only a part of the block is wanted, its own literals may not be needed. */
static void start_at_block(struct zpz_seek_decoder *seeker, const struct zpz_index_entry *entry,
                           bool wants_all)
{
    struct decoder *decoder = &seeker->decoder;
    bool is_first = entry->offset_in_stream == 0;

    zpz_decoder_restart(decoder);
    zpz_decoder_leave_stream(decoder, entry->offset - entry->offset_in_stream);
    decoder->stream_id = decoder->base;
    decoder->block_skips_literals = !wants_all;
    if (!is_first)
        zpz_decoder_join_stream(decoder, entry->offset_in_stream, entry->version);
    seeker->position = entry->position - (is_first ? entry->position_in_stream : 0);
    seeker->io.in_size = 0;
    seeker->held_from = entry->offset;
    seeker->sequential_size = 0;
    seeker->is_positioned = true;
}

/* Reads no block that starts after read_ahead_end, since a source may be slow or costly. */
static struct zpz_fault fetch(struct zpz_seek_decoder *seeker, uint64_t read_ahead_end)
{
    uint64_t stop = seeker->source.size;

    if (read_ahead_end <= seeker->index.decoded_size) {
        const struct zpz_index_entry *last =
            zpz_file_index_find(&seeker->index, read_ahead_end - 1);

        stop = last->position + last->coded_size;
        if (stop <= seeker->position)
            return damage("a block is damaged: it is longer than the index says");
    }

    size_t size = clamp_size(sizeof seeker->input, stop - seeker->position);
    struct zpz_fault fault =
        zpz_source_read(&seeker->source, seeker->input, size, seeker->position);

    seeker->read_error = errno;
    seeker->io = (struct zpz_io){.in = seeker->input, .in_size = size};
    seeker->position += size;
    return fault;
}

static struct zpz_fault take_dictionary(struct zpz_seek_decoder *seeker)
{
    struct decoder *decoder = &seeker->decoder;

    /* Priming may free the jobs, so their data must have been read. */
    if (!zpz_pipeline_is_empty(&decoder->pipeline))
        return WANT_OUTPUT;
    return zpz_container_decoder_prime(
        decoder, (struct zpz_given_dictionary){NULL, seeker->dictionary, seeker->dictionary_size});
}

static struct zpz_fault step(struct zpz_seek_decoder *seeker, uint64_t read_ahead_end)
{
    bool has_more = seeker->position < seeker->source.size;

    if (seeker->io.in_size == 0 && has_more)
        return fetch(seeker, read_ahead_end);
    return zpz_decoder_advance(&seeker->decoder, &seeker->io,
                               has_more ? ACTION_RUN : ACTION_FINISH);
}

/* Hands blocks to the pipeline, up to read_ahead_end or until it is full. A fault is held. */
static void feed(struct zpz_seek_decoder *seeker, uint64_t read_ahead_end)
{
    struct zpz_fault *verdict = &seeker->decoder.pipeline.verdict;

    while (decoder_reached(&seeker->decoder) < read_ahead_end) {
        struct zpz_fault fault =
            verdict->status == ZPZ_OK ? step(seeker, read_ahead_end) : *verdict;

        if (fault.status == ZPZ_E_DICTIONARY && seeker->dictionary != NULL) {
            *verdict = fault;
            fault = take_dictionary(seeker);
        }
        if (fault.status < 0 || fault.status == ZPZ_STREAM_END)
            *verdict = fault;
        if (fault.status != ZPZ_OK && fault.status != ZPZ_NEED_INPUT)
            return;
    }
}

static void retire(struct zpz_seek_decoder *seeker, const struct zpz_block_job *block)
{
    seeker->held_from = block->place + block->record.decoded_size;
    zpz_pipeline_retire(&seeker->decoder.pipeline);
}

static struct zpz_block_job *oldest_block(struct zpz_pipeline *pipeline)
{
    if (zpz_pipeline_is_empty(pipeline))
        return NULL;
    zpz_pipeline_wait(pipeline);
    return (struct zpz_block_job *)zpz_pipeline_result(pipeline);
}

/* After a fault, the next read starts at its block afresh. */
static struct zpz_fault give_up(struct zpz_seek_decoder *seeker, struct zpz_fault fault)
{
    seeker->is_positioned = false;
    return fault.status < 0 ? fault : BAD_INDEX;
}

static uint64_t read_ahead_end_for(const struct zpz_seek_decoder *seeker, uint64_t needed)
{
    uint64_t threads = (uint64_t)seeker->decoder.options.threads;
    uint64_t rest = seeker->index.decoded_size - needed;

    return needed +
           (seeker->sequential_size < rest / threads ? seeker->sequential_size * threads : rest);
}

/* Makes a span of the block ready, or as much of its start as can be had. */
static struct zpz_fault fill_span(struct zpz_seek_decoder *seeker, struct zpz_block_job *block,
                                  size_t from, size_t to)
{
    struct decoder *decoder = &seeker->decoder;
    struct zpz_extents extents = zpz_assembly_extents(block, from, to);
    bool is_complete = false;
    struct zpz_fault fault = NO_FAULT;

    TRY(zpz_extents_fill(extents, &decoder->window.ring, block->job.data.data, &is_complete));
    if (!is_complete)
        fault =
            zpz_fill_from_source_blocks(decoder, &seeker->source, &seeker->index, block, &extents);
    return extents.to == from ? fault : zpz_assembly_finish(block, from, extents.to);
}

/* Makes all of the block ready, and so checks it, if that takes no other block. */
static struct zpz_fault fill_rest_from_window(struct decoder *decoder, struct zpz_block_job *block)
{
    size_t size = block->record.decoded_size;
    struct zpz_extents extents = zpz_assembly_extents(block, 0, size);
    bool is_complete = false;

    if (block->assembly.end - block->assembly.start == size ||
        zpz_extents_first_missing(extents, &decoder->window.ring).length > 0)
        return NO_FAULT;
    TRY(zpz_extents_fill(extents, &decoder->window.ring, block->job.data.data, &is_complete));
    return zpz_assembly_finish(block, 0, size);
}

static struct zpz_fault start_assembly(struct zpz_seek_decoder *seeker, struct zpz_block_job *block)
{
    TRY(zpz_assembly_start(&seeker->decoder, block));
    seeker->tar_walk = (struct zpz_tar_walk){0};
    block->assembly.tar_walk = &seeker->tar_walk;
    return NO_FAULT;
}

/* Writes some of the block that holds *offset, and moves that on. */
static struct zpz_fault deliver(struct zpz_seek_decoder *seeker, struct zpz_block_job *block,
                                uint64_t *offset, uint64_t read_ahead_end, struct zpz_io *io)
{
    size_t next = (size_t)(*offset - block->place);

    if (!block->assembly.is_started)
        TRY(start_assembly(seeker, block));
    if (next < block->assembly.start || next >= block->assembly.end) {
        /*
         * A read from a block's start most likely goes on. One that goes back must walk the copies
         * and the tar table from their start, which is too slow to repeat for every small read.
         */
        bool prefers_all = next < block->assembly.start || (next == 0 && block->record.is_extended);

        TRY(fill_span(seeker, block, next,
                      clamp_size(block->record.decoded_size, read_ahead_end - block->place)));
        if (prefers_all)
            TRY(fill_rest_from_window(&seeker->decoder, block));
    }
    io_write(io, block->job.data.data, block->assembly.end, &next);
    seeker->sequential_size += block->place + next - *offset;
    seeker->sequential_end = *offset = block->place + next;
    return NO_FAULT;
}

/* Blocks that were read ahead may hold the memory that a source block needs. */
static struct zpz_fault retry_or_give_up(struct zpz_seek_decoder *seeker, struct zpz_fault fault)
{
    struct decoder *decoder = &seeker->decoder;

    seeker->read_error = errno;
    if (fault.status != ZPZ_E_LIMIT || decoder->options.threads == 1)
        return give_up(seeker, fault);
    zpz_pipeline_end(&decoder->pipeline);
    decoder->options.threads = 1;
    decoder->pipeline.threads_wanted = 1;
    seeker->is_positioned = false;
    return NO_FAULT;
}

static bool covers_block(const struct zpz_seek_decoder *seeker, const struct zpz_index_entry *entry,
                         uint64_t start, uint64_t end)
{
    return start == entry->offset && end >= index_entry_end(&seeker->index, entry);
}

/* Takes a step towards the data at *offset, or writes some of it. */
static struct zpz_fault read_some(struct zpz_seek_decoder *seeker, uint64_t *offset,
                                  uint64_t selected_end, struct zpz_io *io)
{
    struct zpz_pipeline *pipeline = &seeker->decoder.pipeline;
    const struct zpz_index_entry *entry = zpz_file_index_find(&seeker->index, *offset);
    uint64_t needed = *offset + io->out_size;

    if (!seeker->is_positioned || *offset < seeker->held_from ||
        entry->offset > decoder_reached(&seeker->decoder))
        start_at_block(seeker, entry,
                       covers_block(seeker, entry, *offset, max_u64(selected_end, needed)));

    uint64_t read_ahead_end = selected_end != 0 ? selected_end : read_ahead_end_for(seeker, needed);

    feed(seeker, read_ahead_end);

    struct zpz_block_job *block = oldest_block(pipeline);

    if (block == NULL)
        return give_up(seeker, pipeline->verdict);
    if (block->job.fault.status != ZPZ_OK) {
        /* Damage ahead of the wanted block is no concern of this read. */
        seeker->is_positioned = false;
        return block->place >= entry->offset ? block->job.fault : NO_FAULT;
    }
    if (*offset - block->place >= block->record.decoded_size) {
        retire(seeker, block);
        return NO_FAULT;
    }

    struct zpz_fault fault = deliver(seeker, block, offset, read_ahead_end, io);

    return fault.status == ZPZ_OK ? fault : retry_or_give_up(seeker, fault);
}

struct zpz_fault zpz_seek_decoder_read(struct zpz_seek_decoder *seeker, uint64_t offset,
                                       uint64_t read_ahead_end, struct zpz_io *io)
{
    struct zpz_pipeline *pipeline = &seeker->decoder.pipeline;

    /* What a fork() has lost can be read again. */
    if (!zpz_pipeline_survives_fork(pipeline))
        seeker->is_positioned = false;
    if (offset < seeker->sequential_end)
        seeker->sequential_size = 0;
    while (io->out_size > 0)
        TRY(read_some(seeker, &offset, read_ahead_end, io));
    return NO_FAULT;
}

struct zpz_fault zpz_seek_decoder_finish(struct zpz_seek_decoder *seeker)
{
    struct zpz_pipeline *pipeline = &seeker->decoder.pipeline;
    uint64_t size = seeker->index.decoded_size;

    if (!zpz_pipeline_survives_fork(pipeline))
        seeker->is_positioned = false;
    if (!seeker->is_positioned || decoder_reached(&seeker->decoder) < size)
        return NO_FAULT;
    feed(seeker, size + 1);

    /* An empty stream has no use for its dictionary. */
    if (pipeline->verdict.status == ZPZ_E_DICTIONARY)
        return NO_FAULT;
    return pipeline->verdict.status == ZPZ_STREAM_END && decoder_reached(&seeker->decoder) == size
               ? NO_FAULT
               : give_up(seeker, pipeline->verdict);
}
