/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs the match finder on a job, and rewrites the job as literals and copies. */

#include "container/deduplicator.h"

#include "container/short_frame.h"
#include "support/crc32c.h"

bool zpz_method_uses_window(unsigned method)
{
    return method == ZPZ_METHOD_AUTO || method == ZPZ_METHOD_BWT || method == ZPZ_METHOD_LZ77 ||
           method == ZPZ_METHOD_REGIONS;
}

/* A large window leaves a part of its memory to the lists of copies, in both directions. */
static uint64_t finder_window(const zpz_options *options)
{
    return options->window < 64 * MIB ? options->window : options->window - options->window / 16;
}

uint64_t zpz_stated_window(const zpz_options *options)
{
    if (options->window == 0)
        return 0;
    return zpz_record_round_window(max_u64(finder_window(options), options->block_size));
}

uint64_t zpz_deduplicator_memory(const zpz_options *options, uint64_t literal_count)
{
    if (options->window == 0)
        return 0;

    uint64_t list = zpz_finder_copies_max((size_t)options->block_size) * JOB_BYTES_PER_COPY;

    return zpz_finder_memory(finder_window(options), literal_count) + list * 3 / 2 +
           (options->verify ? zpz_window_memory(zpz_stated_window(options), literal_count) : 0);
}

/* Jobs */

void zpz_deduplicator_choose_tag(struct zpz_deduplicator *deduplicator,
                                 const struct zpz_buffer *data)
{
    if (deduplicator->window > 0)
        deduplicator->tag = (uint16_t)zpz_crc32c(0, data->data, data->size);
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
    return method == ZPZ_METHOD_LZ77 ? ZPZ_DEDUP_FOR_LZ77 : ZPZ_DEDUP_FOR_SORTING;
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

    size_t literal_count = (size_t)(zpz_finder_position(finder) - start);
    size_t count = zpz_copies_in(&deduplicator->list).count;

    /* Very many very short copies are given up. The finder then lacks some of the literals. */
    if (count > (copies_place(deduplicated_size_max(size)) - copies_place(literal_count)) /
                    JOB_BYTES_PER_COPY ||
        count > (deduplicated_size_max(size) - literal_count) / JOB_BYTES_PER_COPY) {
        zpz_finder_empty(finder);
        return true;
    }
    record->copy_count = count;
    record->copied_size = size - literal_count;
    return true;
}

/* Copies that were given up have put the stream's positions ahead of the finder's, by a skew. */
static bool rewrite_job(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                        size_t buffer_ceiling)
{
    const struct zpz_record *record = &block->record;
    struct zpz_buffer *list = &deduplicator->list;
    struct zpz_buffer *data = &block->job.data;
    size_t count = record->copy_count;
    struct zpz_buffer *crcs = &deduplicator->crcs;

    if (!zpz_buffer_reserve(crcs, deduplicator->allocator, count * sizeof(uint32_t), 0) ||
        !zpz_buffer_reserve(data, deduplicator->allocator,
                            copies_place(record_literal_count(record)) + count * JOB_BYTES_PER_COPY,
                            buffer_ceiling))
        return false;

    struct zpz_copy *items = (struct zpz_copy *)(void *)list->data;
    uint64_t skew = record_window_end(record) - zpz_finder_position(&deduplicator->finder);

    for (size_t i = 0; skew > 0 && i < count; i++)
        items[i].source += skew;
    zpz_sum_copy_crcs(data->data, zpz_copies_in(list), (uint32_t *)(void *)crcs->data);
    data->size = zpz_join_literals(data->data, data->size, zpz_copies_in(list));
    memcpy(copies_after(data, data->size), items, list->size);
    memcpy(copies_after(data, data->size) + count, crcs->data, count * sizeof(uint32_t));
    return true;
}

static bool window_has_copy(const struct zpz_window *window, const struct zpz_copy *copy,
                            uint32_t expected_crc)
{
    uint8_t bytes[4 * KIB];
    uint32_t crc = copy_crc_seed(copy);
    bool is_held = false;

    if (zpz_window_run(window, copy->source, copy->length, &is_held) < copy->length || !is_held)
        return false;
    for (size_t done = 0; done < copy->length; done += sizeof bytes) {
        size_t size = min_size(sizeof bytes, copy->length - done);

        zpz_window_get(window, copy->source + done, bytes, size);
        crc = zpz_crc32c(crc, bytes, size);
    }
    return crc == expected_crc;
}

/* The worker verifies the literals and the list. This verifies what the list points to. */
static struct zpz_fault verify_copies(struct zpz_window *window, const struct zpz_block_job *block)
{
    const struct zpz_buffer *data = &block->job.data;
    struct zpz_pending_copies copies = zpz_pending_copies(&block->record, data);

    TRY(zpz_window_put(window, block->record.window_position, data->data, data->size));
    for (size_t i = 0; i < copies.count; i++)
        if (!window_has_copy(window, &copies.items[i], copies.crcs[i]))
            return damage("verification failed: a copy differs from its source");
    return NO_FAULT;
}

struct zpz_fault zpz_deduplicate(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                                 bool is_whole_stream, size_t buffer_ceiling)
{
    struct zpz_record *record = &block->record;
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
    if (record->copy_count > 0 && !rewrite_job(deduplicator, block, buffer_ceiling))
        return MEMORY_FAULT;
    return block->verify ? verify_copies(&deduplicator->verifying, block) : NO_FAULT;
}

/* Life cycle */

void zpz_deduplicator_init(struct zpz_deduplicator *deduplicator, const zpz_options *options,
                           const struct zpz_allocator *allocator)
{
    deduplicator->allocator = deduplicator->verifying.allocator = allocator;
    if (options->window > 0)
        zpz_finder_init(&deduplicator->finder, finder_window(options));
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
    zpz_window_start(&deduplicator->verifying, deduplicator->window);
}

bool zpz_deduplicator_copy(struct zpz_deduplicator *copy, const struct zpz_deduplicator *source,
                           const struct zpz_allocator *allocator)
{
    bool has_finder = zpz_finder_copy(&copy->finder, &source->finder, allocator);

    copy->allocator = allocator;
    copy->list = copy->crcs = (struct zpz_buffer){0};
    return zpz_window_copy(&copy->verifying, &source->verifying, allocator) && has_finder;
}

void zpz_deduplicator_end(struct zpz_deduplicator *deduplicator)
{
    zpz_finder_end(&deduplicator->finder, deduplicator->allocator);
    zpz_buffer_release(&deduplicator->list, deduplicator->allocator);
    zpz_buffer_release(&deduplicator->crcs, deduplicator->allocator);
    zpz_window_release(&deduplicator->verifying);
}
