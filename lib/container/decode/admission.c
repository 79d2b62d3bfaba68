/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Works out a decoder's memory. To fit a limit, it first does with fewer threads, and only then
 * moves its window out of memory.
 */

#include "container/decode/admission.h"

#include "container/format/methods.h"
#include "dedup/search/finder_state.h"

static uint64_t pipeline_memory(int threads, struct zpz_demand demand)
{
    return zpz_pipeline_memory((unsigned)threads, sizeof(struct zpz_block_job), demand);
}

static uint64_t memory_with_copies(const zpz_options *options, size_t size,
                                   struct zpz_demand demand)
{
    size_t copies = zpz_finder_copies_max(size) * sizeof(struct zpz_copy);
    size_t tar = size > CHAINED_SIZE_MAX ? tar_room(tar_table_size_max(size), size) : 0;

    demand.buffer =
        options->window > 0 ? window_buffer_size(size + copies + tar) : block_buffer_size(size);
    if (tar > 0)
        demand.scratch = max_size(demand.scratch, zpz_tar_section_scratch(ZPZ_DECODE, tar));
    return pipeline_memory(options->threads, demand);
}

/* A level's own block size stands for what that level writes in either version of the format. */
uint64_t zpz_decoder_memory(const zpz_options *options)
{
    const struct zpz_level *level = zpz_level_of(options->level, FORMAT_VERSION_NEWEST, false);
    size_t size = (size_t)options->block_size;
    uint64_t window = zpz_stated_window(options);
    uint64_t by_level = memory_with_copies(
        options, size, zpz_level_demand(ZPZ_DECODE, level, ZPZ_METHOD_AUTO, size));

    if (options->method == ZPZ_METHOD_AUTO && size == level->block_size)
        size = zpz_level_of(options->level, 1, false)->block_size;

    uint64_t by_any_method = memory_with_copies(
        options, size, (struct zpz_demand){.scratch = zpz_largest_decode_scratch(size)});

    return SUMMARY_MEMORY + zpz_largest_carried_model() + max_u64(by_level, by_any_method) +
           (window > 0 ? zpz_window_memory(window, UINT64_MAX) : 0);
}

/* Outside a chain, the model is kept for the next one unless that would cost a thread. */
static uint64_t memory_beside_window(struct decoder *decoder, struct zpz_demand demand)
{
    uint64_t without_model = SUMMARY_MEMORY + decoder->chain.dictionary.capacity;
    uint64_t with_model = without_model + zpz_largest_carried_model();
    uint64_t rest = pipeline_memory(decoder->options.threads, demand) +
                    zpz_decoder_window_need(&decoder->window, &decoder->record);

    if (record_is_in_chain(&decoder->record))
        return with_model;
    if (with_model + rest > decoder->options.memory_limit)
        zpz_buffer_release(&decoder->chain.model, decoder->allocator);
    return without_model + decoder->chain.model.capacity;
}

/* The window would only grow, so a refusal asks for all of it. */
static struct zpz_fault refusal(const struct decoder *decoder, uint64_t others)
{
    const struct zpz_decoder_window *window = &decoder->window;
    struct zpz_record farthest = {.window = decoder->record.window,
                                  .window_position = decoder->record.window};

    return memory_limit_fault(others + zpz_decoder_window_need(window, &farthest));
}

/* `others` is the least memory that the decoder needs for all else. */
static struct zpz_fault admit_to_window(struct decoder *decoder, uint64_t others)
{
    struct zpz_decoder_window *window = &decoder->window;
    const struct zpz_record *block = &decoder->record;
    uint64_t room = decoder->options.memory_limit - min_u64(others, decoder->options.memory_limit);

    if (zpz_decoder_window_admit(window, block, room))
        return NO_FAULT;
    if (!zpz_pipeline_is_empty(&decoder->pipeline))
        return WANT_OUTPUT;
    zpz_decoder_window_trim(window, decoder->stream_id);
    if (zpz_decoder_window_admit(window, block, room))
        return NO_FAULT;
    TRY(zpz_decoder_window_shed(window, room));
    return zpz_decoder_window_admit(window, block, room) ? NO_FAULT : refusal(decoder, others);
}

struct zpz_fault zpz_decoder_admit(struct decoder *decoder)
{
    struct zpz_demand demand = record_demand(ZPZ_DECODE, &decoder->record);
    uint64_t reserved = memory_beside_window(decoder, demand);

    TRY(admit_to_window(decoder, reserved + pipeline_memory(1, demand)));
    return zpz_pipeline_admit(&decoder->pipeline, demand, reserved + decoder->window.promised,
                              decoder->options.memory_limit);
}
