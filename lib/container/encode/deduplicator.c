/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs the match finder on a job, and rewrites the job as literals and copies. */

#include "container/encode/deduplicator.h"

#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "support/crc32c.h"

bool zpz_method_uses_window(unsigned method)
{
    return method == ZPZ_METHOD_AUTO || method == ZPZ_METHOD_BWT || method == ZPZ_METHOD_LZ77 ||
           method == ZPZ_METHOD_REGIONS || method == ZPZ_METHOD_LZ77_OPT ||
           method == ZPZ_METHOD_LZ77_OPT_ZP;
}

uint64_t zpz_deduplicator_memory(const zpz_options *options, uint64_t literal_count)
{
    if (options->window == 0)
        return 0;

    uint64_t list = zpz_finder_copies_max((size_t)options->block_size) * JOB_BYTES_PER_COPY;

    return zpz_finder_memory(zpz_searched_window(options), literal_count) + list * 3 / 2;
}

/* Jobs */

void zpz_deduplicator_choose_tag(struct zpz_deduplicator *deduplicator,
                                 const struct zpz_block_job *block)
{
    if (deduplicator->window > 0)
        deduplicator->tag =
            (uint16_t)zpz_crc32c(0, block->job.data.data, block->record.decoded_size);
}

static bool belongs_in_window(const struct zpz_block_job *block, bool is_whole_stream)
{
    const struct zpz_record *record = &block->record;

    /* A message is coded alike in a short frame and after a header. */
    if (is_whole_stream && record->decoded_size <= SHORT_FRAME_SIZE_MAX)
        return false;
    return zpz_method_uses_window(record->method) && !record_is_in_chain(record) &&
           (block->raster_size == 0 || record->method != ZPZ_METHOD_AUTO);
}

static enum zpz_dedup_mode mode_for(const struct zpz_block_job *block)
{
    unsigned method = block->record.method;

    if (method == ZPZ_METHOD_AUTO)
        method = zpz_level_method(block->level, SIZE_MAX);
    return method == ZPZ_METHOD_LZ77 || method == ZPZ_METHOD_LZ77_OPT ||
                   method == ZPZ_METHOD_LZ77_OPT_ZP || block->level->settings.fast_decode
               ? ZPZ_DEDUP_FOR_LZ77
               : ZPZ_DEDUP_FOR_SORTING;
}

/* Leaves the copies in the list, and their count and size in the record. */
static bool find_copies(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block)
{
    struct zpz_finder *finder = &deduplicator->finder;
    struct zpz_record *record = &block->record;
    uint64_t start = zpz_finder_position(finder);
    size_t size = record->decoded_size;

    if (!zpz_finder_run(finder, deduplicator->allocator, block->job.data.data, size,
                        mode_for(block), &deduplicator->list))
        return false;

    record->copy_count = zpz_copies_in(&deduplicator->list).count;
    record->copied_size = size - (size_t)(zpz_finder_position(finder) - start);
    return true;
}

/* `whole` describes the job's parts as they are, and its own record as they are to be. */
static bool rewrite_job(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                        const struct zpz_record *whole, size_t buffer_ceiling)
{
    const struct zpz_record *record = &block->record;
    struct zpz_copies copies = zpz_copies_in(&deduplicator->list);
    struct zpz_buffer *data = &block->job.data;
    struct zpz_buffer *crcs = &deduplicator->crcs;
    size_t size = zpz_block_parts_size(ZPZ_ENCODE, record);

    if (!zpz_buffer_reserve(crcs, deduplicator->allocator, copies.count * sizeof(uint32_t), 0) ||
        !zpz_buffer_reserve(data, deduplicator->allocator, size, buffer_ceiling))
        return false;
    zpz_sum_copy_crcs(data->data, copies, (uint32_t *)(void *)crcs->data);
    zpz_join_literals(data->data, record->decoded_size, copies);
    unpoison(data->data, data->capacity);
    memmove(zpz_block_parts(ZPZ_ENCODE, record, data->data).tar_table,
            zpz_block_parts(ZPZ_ENCODE, whole, data->data).tar_table, record->tar_table_size);

    struct zpz_block_parts parts = zpz_lay_out_block(ZPZ_ENCODE, record, data->data);

    memcpy(parts.copies, copies.items, copies.count * sizeof *parts.copies);
    memcpy(parts.copy_crcs, crcs->data, copies.count * sizeof *parts.copy_crcs);
    data->size = size;
    return true;
}

struct zpz_fault zpz_deduplicate(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                                 bool is_whole_stream, size_t buffer_ceiling)
{
    struct zpz_record *record = &block->record;
    const struct zpz_record whole = *record;
    bool takes_part = deduplicator->window > 0 && belongs_in_window(block, is_whole_stream);

    if (takes_part && !find_copies(deduplicator, block))
        return MEMORY_FAULT;
    if (is_whole_stream)
        deduplicator->window =
            record->copy_count > 0 ? zpz_record_round_window(record_literal_count(record)) : 0;
    if (!takes_part || deduplicator->window == 0)
        return NO_FAULT;
    record->window = deduplicator->window;
    record->window_tag = deduplicator->tag;
    record->window_position = deduplicator->position;
    deduplicator->position = record_window_end(record);
    deduplicator->farthest = max_u64(deduplicator->farthest, deduplicator->position);
    if (record->copy_count > 0 && !rewrite_job(deduplicator, block, &whole, buffer_ceiling))
        return MEMORY_FAULT;
    return NO_FAULT;
}

/* Life cycle */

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
    deduplicator->position = 0;
    deduplicator->tag = 0;
    zpz_finder_reset(&deduplicator->finder);
}

bool zpz_deduplicator_copy(struct zpz_deduplicator *copy, const struct zpz_deduplicator *source,
                           const struct zpz_allocator *allocator)
{
    copy->allocator = allocator;
    copy->list = copy->crcs = (struct zpz_buffer){0};
    return zpz_finder_copy(&copy->finder, &source->finder, allocator);
}

void zpz_deduplicator_end(struct zpz_deduplicator *deduplicator)
{
    zpz_finder_end(&deduplicator->finder, deduplicator->allocator);
    zpz_buffer_release(&deduplicator->list, deduplicator->allocator);
    zpz_buffer_release(&deduplicator->crcs, deduplicator->allocator);
}
