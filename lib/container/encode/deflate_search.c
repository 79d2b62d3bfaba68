/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Unpacking needs no memory beyond that of a full job. The list of streams takes the room that the
 * tar table leaves, and a job with streams gets the buffers of a larger job, up to a full one.
 */

#include "container/encode/deflate_search.h"

#include "container/format/methods.h"
#include "deflate/scanner.h"

/* A job of this size has the scratch space for the search for matches. */
#define SMALLEST_JOB (512 * KIB)

static bool fits(const struct zpz_input_plan *plan, size_t capacity, size_t job_size)
{
    struct zpz_demand decoding =
        zpz_level_demand(ZPZ_DECODE, level_of(&plan->options), ZPZ_METHOD_AUTO, job_size);

    return zpz_method_scratch(ZPZ_DECODE, METHOD_DEFLATE, capacity) <= decoding.scratch &&
           zpz_method_scratch(ZPZ_ENCODE, METHOD_DEFLATE, capacity) <=
               plan->demand(&plan->options, job_size).scratch;
}

/* The largest working size that a job of this size has the memory for, in both directions. */
static size_t capacity_in(const struct zpz_input_plan *plan, size_t job_size)
{
    size_t capacity = 0;

    for (size_t step = (size_t)1 << floor_log2((uint32_t)job_size); step >= KIB; step /= 2)
        if (capacity + step <= job_size && fits(plan, capacity + step, job_size))
            capacity += step;
    return capacity;
}

static void size_job(const struct zpz_input_buffer *input, struct zpz_block_job *block,
                     const struct zpz_stream_list *list)
{
    uint64_t unpacked = block->record.decoded_size + list->plain_bytes + DEFLATE_WINDOW;
    size_t job_size = clamp_size(input->affordable, unpacked + unpacked / 2 + SMALLEST_JOB);
    size_t capacity = capacity_in(&input->plan, job_size);

    if (!is_worth_unpacking(list->stream_bytes, block->record.decoded_size) ||
        capacity < 4 * DEFLATE_WINDOW) {
        block->record.stream_list_size = 0;
        return;
    }
    block->record.stream_list_size = stream_list_size(list->count);
    block->unpacking = (struct zpz_unpacking_sizes){job_size, capacity};
}

static bool may_unpack(const struct encoder *encoder, const struct zpz_block_job *block)
{
    return !record_is_in_chain(&block->record) && block->raster_size == 0 &&
           block->record.tar_table_size + stream_list_size(1) <=
               tar_table_size_max(encoder->input.affordable) &&
           zpz_encoder_unpacks(&encoder->input.plan.options);
}

static struct zpz_fault scan_job(struct encoder *encoder, struct zpz_block_job *block, bool is_last)
{
    struct zpz_record *record = &block->record;
    struct zpz_buffer *data = &block->job.data;
    size_t spare = tar_table_size_max(encoder->input.affordable) - record->tar_table_size;
    size_t count_max = min_size((spare - stream_list_size(0)) / sizeof(struct deflate_stream),
                                record->decoded_size / 32 + 1);

    record->stream_list_size = stream_list_size(count_max);
    if (!zpz_buffer_reserve(data, encoder->allocator, zpz_block_parts_size(ZPZ_ENCODE, record),
                            encoder->input.pipeline.ceiling.buffer))
        return MEMORY_FAULT;

    struct zpz_block_parts parts = zpz_lay_out_block(ZPZ_ENCODE, record, data->data);

    zpz_deflate_scan((void *)encoder->scanner.data, parts.data, record->decoded_size, is_last,
                     parts.streams, count_max);
    size_job(&encoder->input, block, parts.streams);
    data->size = zpz_block_parts_size(ZPZ_ENCODE, record);
    return NO_FAULT;
}

struct zpz_fault zpz_find_deflate_streams(struct encoder *encoder, struct zpz_block_job *block,
                                          bool is_last)
{
    const size_t size = sizeof(struct zpz_deflate_scanner);
    struct zpz_buffer *scanner = &encoder->scanner;

    block->unpacking = (struct zpz_unpacking_sizes){0};
    if (!may_unpack(encoder, block) ||
        (scanner->size == 0 &&
         !zpz_may_hold_deflate(block->job.data.data, block->record.decoded_size))) {
        scanner->size = 0;
        return NO_FAULT;
    }
    if (!zpz_buffer_reserve(scanner, encoder->allocator, size, size))
        return MEMORY_FAULT;

    struct zpz_deflate_scanner *state = (void *)scanner->data;

    state->is_open = scanner->size > 0;
    TRY(scan_job(encoder, block, is_last));
    scanner->size = state->is_open ? size : 0;
    if (!state->is_open)
        zpz_buffer_release(scanner, encoder->allocator);
    return NO_FAULT;
}
