/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs the match finder on a job, and rewrites the job as literals and copies. */

#include "container/encode/deduplicator.h"

#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "parallel/turns.h"
#include "regions/cost.h"
#include "support/crc32c.h"

bool zpz_method_uses_window(unsigned method)
{
    return method == ZPZ_METHOD_AUTO || method == ZPZ_METHOD_BWT || method == ZPZ_METHOD_LZ77 ||
           method == ZPZ_METHOD_REGIONS || method == ZPZ_METHOD_LZ77_OPT ||
           method == ZPZ_METHOD_LZ77_OPT_ZP;
}

static enum zpz_dedup_mode mode_for(const struct zpz_level *level, unsigned method)
{
    if (method == ZPZ_METHOD_AUTO)
        method = zpz_level_method(level, SIZE_MAX);
    return method == ZPZ_METHOD_LZ77 || method == ZPZ_METHOD_LZ77_OPT ||
                   method == ZPZ_METHOD_LZ77_OPT_ZP || level->settings.fast_decode
               ? ZPZ_DEDUP_FOR_LZ77
               : ZPZ_DEDUP_FOR_SORTING;
}

/* Memory */

uint64_t zpz_deduplicator_memory(const zpz_options *options, uint64_t literal_count)
{
    return options->window == 0 ? 0
                                : zpz_finder_memory(zpz_searched_window(options), literal_count);
}

/*
 * A job is deduplicated in a buffer of its thread, which is free until the coding starts. That is
 * the scratch space for sorting, and the result for LZ77, which has little scratch space.
 *
 *     | copies | the prepared job, and after the search the copies' CRCs |
 */
struct space {
    struct zpz_copy *copies;
    uint8_t *rest;
};

static struct space lay_out_space(struct zpz_scratch *scratch, size_t size,
                                  enum zpz_dedup_mode mode)
{
    size_t count = zpz_finder_copies_max(size);
    struct space space = {scratch_add(scratch, count * sizeof *space.copies), NULL};

    space.rest = scratch_add(
        scratch, max_size(zpz_prepared_job_space(size, mode), count * sizeof(uint32_t)));
    return space;
}

struct zpz_demand zpz_with_deduplication(struct zpz_demand demand, const struct zpz_level *level,
                                         unsigned method, size_t size)
{
    enum zpz_dedup_mode mode = mode_for(level, method);
    struct zpz_scratch scratch = {0};
    size_t *host = mode == ZPZ_DEDUP_FOR_SORTING ? &demand.scratch : &demand.buffer;

    lay_out_space(&scratch, size, mode);
    *host = max_size(*host, scratch.size);
    demand.buffer = max_size(demand.buffer, window_buffer_size(deduplicated_size_max(size)));
    return demand;
}

/* In the calling thread */

void zpz_deduplicator_choose_tag(struct zpz_deduplicator *deduplicator,
                                 const struct zpz_block_job *block)
{
    if (deduplicator->window > 0)
        deduplicator->tag =
            (uint16_t)zpz_crc32c(0, block->job.data.data, block->record.decoded_size);
}

static bool belongs_in_window(const struct zpz_deduplicator *deduplicator,
                              const struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    /* A message is coded alike in a short frame and after a header. */
    if (block->is_whole_stream && record->decoded_size <= SHORT_FRAME_SIZE_MAX &&
        deduplicator->finder.reference.source.size == 0)
        return false;
    return zpz_method_uses_window(record->method) && !record_is_in_chain(record) &&
           (block->raster_size == 0 || record->method != ZPZ_METHOD_AUTO);
}

/* The most that the job's parts can take, whichever copies are found. */
static size_t rewritten_size_max(const struct zpz_record *record)
{
    return deduplicated_size_max(record->decoded_size) + record->tar_table_size +
           record->stream_list_size + PARTS_OVERHEAD_MAX;
}

struct zpz_fault zpz_deduplicator_enter(struct zpz_deduplicator *deduplicator,
                                        struct zpz_block_job *block, struct zpz_pipeline *pipeline)
{
    struct zpz_record *record = &block->record;

    if (deduplicator->window == 0 || !belongs_in_window(deduplicator, block)) {
        if (block->is_whole_stream)
            deduplicator->window = 0;
        return NO_FAULT;
    }
    if (!zpz_buffer_reserve(&block->job.data, deduplicator->allocator, rewritten_size_max(record),
                            pipeline->ceiling.buffer))
        return MEMORY_FAULT;
    record->window = deduplicator->window;
    record->window_tag = deduplicator->tag;
    record->reference_size = deduplicator->finder.reference.source.size;
    block->ticket = zpz_turn_ticket(pipeline);
    deduplicator->entered += record->decoded_size;
    deduplicator->most_entered = max_u64(deduplicator->most_entered, deduplicator->entered);
    return NO_FAULT;
}

/* In the job's thread */

/* By the rule that chooses methods. The costs of literals for LZ77 allow for time already. */
static struct zpz_time_prices sorting_prices(const struct zpz_method_settings *settings)
{
    /* Its list entry, CRC and cache miss: 300 ns to encode, and 250 to decode, which count twice.
     */
    const struct zpz_time copy = {800, 0};
    const uint64_t byte = 8 * BIT;
    const uint64_t size = PRICED_LITERALS * byte;

    /* The difference leaves the time that goes by the literals, and not by their coded size. */
    return (struct zpz_time_prices){(int64_t)(zpz_cost(settings, ZPZ_METHOD_BWT, size, size) -
                                              zpz_cost(settings, ZPZ_METHOD_BWT, 0, size)),
                                    (int64_t)zpz_price(settings, copy, byte, byte)};
}

/* The job's turn. Leaves its place in the window, and the copies' count and size, in its record. */
static bool find_copies(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                        const struct zpz_prepared_job *job, struct zpz_copy *copies)
{
    struct zpz_finder *finder = &deduplicator->finder;
    struct zpz_record *record = &block->record;
    uint64_t start = zpz_finder_position(finder);

    if (block->full_flush_offset != deduplicator->full_flush_offset)
        zpz_finder_empty(finder);
    deduplicator->full_flush_offset = block->full_flush_offset;
    deduplicator->is_searching = true;

    bool has_run =
        zpz_finder_run(finder, deduplicator->allocator, job, copies, &record->copy_count);

    deduplicator->is_searching = false;
    if (!has_run)
        return false;
    record->window_position = start - record->reference_size;
    record->copied_size = job->size - (size_t)(zpz_finder_position(finder) - start);
    return true;
}

static void fit_window_to_job(struct zpz_deduplicator *deduplicator, struct zpz_record *record)
{
    if (record->copy_count == 0)
        record->window_tag = 0;
    deduplicator->window = record->window =
        record->copy_count > 0 ? zpz_record_round_window(record_literal_count(record)) : 0;
}

/* `whole` describes the job's parts as they are, and its own record as they are to be. */
static void rewrite_job(struct zpz_block_job *block, const struct zpz_record *whole,
                        struct space space)
{
    const struct zpz_record *record = &block->record;
    struct zpz_copies copies = {space.copies, record->copy_count};
    struct zpz_buffer *data = &block->job.data;
    uint8_t *last_parts = zpz_block_parts(ZPZ_ENCODE, whole, data->data).tar_table;

    zpz_sum_copy_crcs(data->data, copies, (uint32_t *)(void *)space.rest);
    zpz_join_literals(data->data, record->decoded_size, copies);
    unpoison(data->data, data->capacity);
    memmove(zpz_block_parts(ZPZ_ENCODE, record, data->data).tar_table, last_parts,
            (size_t)(data->data + data->size - last_parts));

    struct zpz_block_parts parts = zpz_lay_out_block(ZPZ_ENCODE, record, data->data);

    memcpy(parts.copies, copies.items, copies.count * sizeof *parts.copies);
    memcpy(parts.copy_crcs, space.rest, copies.count * sizeof *parts.copy_crcs);
    data->size = zpz_block_parts_size(ZPZ_ENCODE, record);
}

struct zpz_fault zpz_deduplicate(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                                 struct zpz_workspace *workspace)
{
    const struct zpz_record whole = block->record;
    enum zpz_dedup_mode mode = mode_for(block->level, whole.method);
    struct zpz_scratch scratch = scratch_at(mode == ZPZ_DEDUP_FOR_SORTING ? workspace->scratch.data
                                                                          : workspace->result.data);
    struct space space = lay_out_space(&scratch, whole.decoded_size, mode);
    struct zpz_prepared_job job =
        zpz_prepare_job(block->job.data.data, whole.decoded_size, mode, space.rest);
    struct zpz_copy_trimming trimming = {
        .list = zpz_block_parts(ZPZ_ENCODE, &whole, block->job.data.data).streams};

    job.trim = trimming.list != NULL ? zpz_trim_to_streams : NULL;
    job.trim_context = &trimming;
    if (mode == ZPZ_DEDUP_FOR_SORTING)
        job.prices = sorting_prices(&block->level->settings);
    TRY(zpz_turn_begin(workspace, block->ticket));
    if (!find_copies(deduplicator, block, &job, space.copies))
        return MEMORY_FAULT;

    bool has_failed = deduplicator->finder.reference.has_failed;

    zpz_turn_end(workspace);
    if (has_failed)
        return REFERENCE_FAULT;
    scratch_clear(&scratch);
    if (block->is_whole_stream)
        fit_window_to_job(deduplicator, &block->record);
    if (block->record.copy_count > 0)
        rewrite_job(block, &whole, space);
    return NO_FAULT;
}

/* Life cycle */

/* In a child of fork(), a thread may have stopped while it replaced a buffer, so all are leaked. */
static void drop_unfinished_search(struct zpz_deduplicator *deduplicator)
{
    if (deduplicator->is_searching)
        zpz_finder_init(&deduplicator->finder, deduplicator->finder.window);
    deduplicator->is_searching = false;
}

void zpz_deduplicator_init(struct zpz_deduplicator *deduplicator, const zpz_options *options,
                           const struct zpz_allocator *allocator)
{
    deduplicator->allocator = allocator;
    if (options->window > 0)
        zpz_finder_init(&deduplicator->finder, zpz_searched_window(options));
    zpz_deduplicator_reset(deduplicator, options);
}

void zpz_deduplicator_reset(struct zpz_deduplicator *deduplicator, const zpz_options *options)
{
    if (options->window == 0)
        return;
    deduplicator->window = zpz_stated_window(options);
    deduplicator->entered = deduplicator->full_flush_offset = 0;
    deduplicator->tag = 0;
    drop_unfinished_search(deduplicator);
    zpz_finder_reset(&deduplicator->finder, deduplicator->allocator);
}

bool zpz_deduplicator_copy(struct zpz_deduplicator *copy, const struct zpz_deduplicator *source,
                           const struct zpz_allocator *allocator)
{
    copy->allocator = allocator;
    return zpz_finder_copy(&copy->finder, &source->finder, allocator);
}

void zpz_deduplicator_end(struct zpz_deduplicator *deduplicator)
{
    drop_unfinished_search(deduplicator);
    zpz_finder_end(&deduplicator->finder, deduplicator->allocator);
}
