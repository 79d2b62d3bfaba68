/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The decoder starts at a block and then runs on as it would in a stream, so a stream that is read
 * from its start gets every check. Results stay in the pipeline while they are being read.
 */

#include "container/seek_decoder.h"

#include <errno.h>

#include "container/container.h"

void zpz_seek_decoder_init(struct zpz_seek_decoder *seeker, zpz_options options,
                           const struct zpz_allocator *allocator)
{
    options.concatenated = 1;
    options.output_limit = ZPZ_NO_LIMIT;
    zpz_container_decoder.init(&seeker->decoder, &options, allocator);
}

void zpz_seek_decoder_end(struct zpz_seek_decoder *seeker)
{
    zpz_container_decoder.end(&seeker->decoder);
}

static void start_at_block(struct zpz_seek_decoder *seeker, const struct zpz_index_entry *entry)
{
    struct decoder *decoder = &seeker->decoder;
    bool is_first = entry->offset_in_stream == 0;

    zpz_container_decoder.reset(decoder);
    zpz_decoder_leave_stream(decoder, entry->offset - entry->offset_in_stream);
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
    return zpz_container_decoder_prime(decoder, seeker->dictionary, seeker->dictionary_size);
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

static const struct zpz_block_job *oldest_block(struct zpz_pipeline *pipeline)
{
    if (zpz_pipeline_is_empty(pipeline))
        return NULL;
    zpz_pipeline_wait(pipeline);
    return (const struct zpz_block_job *)zpz_pipeline_result(pipeline);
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

struct zpz_fault zpz_seek_decoder_read(struct zpz_seek_decoder *seeker, uint64_t offset,
                                       uint64_t read_ahead_end, struct zpz_io *io)
{
    struct zpz_pipeline *pipeline = &seeker->decoder.pipeline;

    /* What a fork() has lost can be read again. */
    if (!zpz_pipeline_survives_fork(pipeline))
        seeker->is_positioned = false;
    if (offset < seeker->sequential_end)
        seeker->sequential_size = 0;
    while (io->out_size > 0) {
        const struct zpz_index_entry *entry = zpz_file_index_find(&seeker->index, offset);

        if (!seeker->is_positioned || offset < seeker->held_from ||
            entry->offset > decoder_reached(&seeker->decoder))
            start_at_block(seeker, entry);
        feed(seeker, read_ahead_end != 0 ? read_ahead_end
                                         : read_ahead_end_for(seeker, offset + io->out_size));

        const struct zpz_block_job *block = oldest_block(pipeline);

        if (block == NULL)
            return give_up(seeker, pipeline->verdict);
        if (block->job.fault.status != ZPZ_OK) {
            /* Damage ahead of the wanted block is no concern of this read. */
            if (block->place >= entry->offset)
                return give_up(seeker, block->job.fault);
            seeker->is_positioned = false;
        } else if (offset - block->place >= block->job.data.size) {
            retire(seeker, block);
        } else {
            size_t next = (size_t)(offset - block->place);

            io_write(io, block->job.data.data, block->job.data.size, &next);
            seeker->sequential_size += block->place + next - offset;
            seeker->sequential_end = offset = block->place + next;
        }
    }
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
