/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Goes through the missing window positions in ascending order, so that each source block is
 * decoded once for a span, however little the window can keep. A binary search on the blocks' heads
 * finds it. The blocks go through a pipeline of their own, in the memory of the decoder's paused
 * one.
 */

#include "container/seek/source_blocks.h"

#include "container/block/block_decoder.h"
#include "container/decode/assembly.h"
#include "container/format/record_head.h"

struct fetch {
    struct decoder *decoder;
    const zpz_source *source;
    const struct zpz_file_index *index;
    struct zpz_block_job *block; /* That copies. */
    struct zpz_extents *extents;

    struct zpz_pipeline pipeline;
    uint64_t reserved;      /* Memory beside the pipeline and the window. */
    uint64_t next;          /* All positions below are seen to. */
    struct zpz_fault fault; /* Why the span was last cut short. */
};

/* A block that was searched for. */
struct found {
    struct zpz_record head;
    const struct zpz_index_entry *entry; /* NULL if it is damaged. */
    struct zpz_interval literals;        /* Its own, or those for which no block was found. */
};

/* Extents */

/* Gives the part of the next extent that has its source within the bounds. */
static bool next_within(struct zpz_extents *extents, struct zpz_interval bounds,
                        struct zpz_extent *part)
{
    while (zpz_extents_next(extents, part)) {
        uint64_t start = max_u64(part->source, bounds.start);
        uint64_t end = min_u64(part->source + part->length, bounds.end);

        if (start < end) {
            *part = (struct zpz_extent){part->place + (size_t)(start - part->source),
                                        (size_t)(end - start), start};
            return true;
        }
    }
    return false;
}

/* From `start` on. UINT64_MAX if there is none. */
static uint64_t least_missing(const struct fetch *fetch, uint64_t start)
{
    struct zpz_extents extents = *fetch->extents;
    struct zpz_interval bounds = {start, UINT64_MAX};
    struct zpz_extent part;

    while (next_within(&extents, bounds, &part)) {
        bool is_held = false;
        size_t run =
            zpz_window_run(&fetch->decoder->window.ring, part.source, part.length, &is_held);

        if (!is_held || run < part.length)
            bounds.end = part.source + (is_held ? run : 0);
    }
    return bounds.end;
}

static void cut_short(struct fetch *fetch, struct zpz_interval lost, struct zpz_fault fault)
{
    struct zpz_extents extents = *fetch->extents;
    struct zpz_extent part;

    if (next_within(&extents, lost, &part)) {
        fetch->extents->to = part.place;
        fetch->fault = fault;
    }
}

static struct zpz_interval literals_of(const struct zpz_record *block)
{
    return (struct zpz_interval){block->window_position, record_window_end(block)};
}

static void fill_from(const struct fetch *fetch, const struct zpz_block_job *source)
{
    struct zpz_interval literals = literals_of(&source->record);
    struct zpz_extents extents = *fetch->extents;
    struct zpz_extent part;

    while (next_within(&extents, literals, &part))
        memcpy(fetch->block->job.data.data + part.place,
               source->job.data.data + (part.source - literals.start), part.length);
}

/* The search */

/* Clears head->window unless it is a sound head of the same window as the block that copies. */
static struct zpz_fault read_head(const struct fetch *fetch, const struct zpz_index_entry *entry,
                                  struct zpz_record *head)
{
    const struct zpz_record *block = &fetch->block->record;
    uint8_t bytes[RECORD_HEAD_MAX];
    size_t size = min_size(sizeof bytes, entry->coded_size);

    TRY(zpz_source_read(fetch->source, bytes, size, entry->position));

    struct zpz_fault fault = zpz_record_parse_head(head, bytes, size);

    if (fault.status == ZPZ_E_UNSUPPORTED)
        return fault;
    if (fault.status != ZPZ_OK || head->type != RECORD_BLOCK || head->window != block->window ||
        head->window_tag != block->window_tag || head->offset != entry->offset_in_stream ||
        record_size(head) > entry->coded_size || record_window_end(head) > record_window_end(block))
        head->window = 0;
    head->version = entry->version;
    return NO_FAULT;
}

/* Blocks outside the window and damaged ones say nothing, so the search looks below them. */
static struct zpz_fault find_block(const struct fetch *fetch, uint64_t position,
                                   struct found *found)
{
    const struct zpz_block_job *block = fetch->block;
    const struct zpz_index_entry *low =
        zpz_file_index_find(fetch->index, block->place - block->record.offset);
    const struct zpz_index_entry *high = zpz_file_index_find(fetch->index, block->place) + 1;

    *found = (struct found){.literals = {position, UINT64_MAX}};
    while (low < high) {
        const struct zpz_index_entry *middle = low + (high - low) / 2;
        const struct zpz_index_entry *entry = middle + 1;

        do
            TRY(read_head(fetch, --entry, &found->head));
        while (found->head.window == 0 && entry > low);
        if (found->head.window == 0 || record_window_end(&found->head) <= position) {
            low = middle + 1;
        } else if (found->head.window_position > position) {
            high = entry;
            found->literals.end = found->head.window_position;
        } else {
            found->entry = entry;
            found->literals = literals_of(&found->head);
            break;
        }
    }
    return NO_FAULT;
}

/* Jobs */

/*
 * The window gives way if even one thread would not fit beside it. Blocks that were read ahead cost
 * less to lose than its contents, so then the refusal stands, and the caller gives up its threads.
 */
static struct zpz_fault admit(struct fetch *fetch, struct zpz_demand demand)
{
    struct zpz_decoder_window *window = &fetch->decoder->window;
    uint64_t limit = fetch->decoder->options.memory_limit;
    struct zpz_fault fault =
        zpz_pipeline_admit(&fetch->pipeline, demand, fetch->reserved + window->promised, limit);

    if (fault.status != ZPZ_E_LIMIT)
        return fault;

    uint64_t room = limit - min_u64(limit, fault.memory_wanted - window->promised);
    bool keeps_contents = window_can_spill(&window->ring) && room >= INTERVALS_MEMORY;

    if (!keeps_contents && fetch->decoder->options.threads > 1)
        return fault;
    TRY(zpz_decoder_window_shed(window, room));
    return zpz_pipeline_admit(&fetch->pipeline, demand, fetch->reserved + window->promised, limit);
}

/* The status is ZPZ_NEED_OUTPUT if a result must be taken first. */
static struct zpz_fault submit(struct fetch *fetch, const struct found *found)
{
    const struct zpz_record *head = &found->head;
    struct zpz_pipeline *pipeline = &fetch->pipeline;

    TRY(zpz_check_block_method(head, head->version));

    struct zpz_demand demand = record_demand(ZPZ_DECODE, head);

    TRY(admit(fetch, demand));

    struct zpz_block_job *job = (struct zpz_block_job *)zpz_pipeline_open_job(pipeline);

    if (job == NULL)
        return WANT_OUTPUT;
    TRY(zpz_pipeline_reserve(pipeline, demand.buffer, demand.buffer));
    TRY(zpz_source_read(fetch->source, job->job.data.data, record_size(head),
                        found->entry->position));
    job->job.data.size = record_size(head);
    job->record = *head;
    zpz_pipeline_submit(pipeline, demand,
                        zpz_pipeline_is_empty(pipeline) &&
                            least_missing(fetch, found->literals.end) == UINT64_MAX);
    return NO_FAULT;
}

/* Returns false if there is no block left to ask for, or no room for it now. */
static bool request_next(struct fetch *fetch)
{
    uint64_t position = least_missing(fetch, fetch->next);
    struct found found;

    if (position == UINT64_MAX)
        return false;

    struct zpz_fault fault = find_block(fetch, position, &found);

    if (fault.status == ZPZ_OK)
        fault = found.entry != NULL ? submit(fetch, &found) : LOST_SOURCE;
    if (fault.status == ZPZ_NEED_OUTPUT)
        return false;
    if (fault.status != ZPZ_OK)
        cut_short(fetch, (struct zpz_interval){position, found.literals.end}, fault);
    fetch->next = found.literals.end;
    return true;
}

static void take_result(struct fetch *fetch)
{
    zpz_pipeline_wait(&fetch->pipeline);

    const struct zpz_block_job *source =
        (const struct zpz_block_job *)zpz_pipeline_result(&fetch->pipeline);
    struct zpz_fault fault = source->job.fault;

    if (fault.status == ZPZ_OK) {
        fill_from(fetch, source);
        fault = zpz_decoder_window_take(&fetch->decoder->window, source);
    }
    if (fault.status != ZPZ_OK)
        cut_short(fetch, literals_of(&source->record), fault);
    zpz_pipeline_retire(&fetch->pipeline);
}

struct zpz_fault zpz_fill_from_source_blocks(struct decoder *decoder, const zpz_source *source,
                                             const struct zpz_file_index *index,
                                             struct zpz_block_job *block,
                                             struct zpz_extents *extents)
{
    struct fetch fetch = {
        .decoder = decoder, .source = source, .index = index, .block = block, .extents = extents};

    fetch.reserved = zpz_pipeline_pause(&decoder->pipeline) + SUMMARY_MEMORY +
                     decoder->chain.model.capacity + decoder->chain.dictionary.capacity;
    zpz_pipeline_init(&fetch.pipeline, decoder->allocator, (unsigned)decoder->options.threads,
                      sizeof(struct zpz_block_job), zpz_block_decode, NULL);
    for (;;) {
        if (request_next(&fetch))
            continue;
        if (zpz_pipeline_is_empty(&fetch.pipeline))
            break;
        take_result(&fetch);
    }
    zpz_pipeline_end(&fetch.pipeline);
    return fetch.fault;
}
