/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The copy of a decoder cannot share the caller's store. So a window that has left memory goes to a
 * temporary file if that is allowed, and otherwise back to memory. There it must fit the limit,
 * together with the blocks that were admitted while it took none.
 */

#include "container/decode/window_copy.h"

#include "container/format/methods.h"
#include "parallel/workers.h"

static uint64_t memory_for_block(const struct zpz_record *block)
{
    return block->window > 0 ? zpz_window_memory(block->window, record_window_end(block)) : 0;
}

static uint64_t memory_for_admitted_blocks(const struct decoder *decoder)
{
    const struct zpz_pipeline *pipeline = &decoder->pipeline;
    uint64_t need = decoder->stage == STAGE_PAYLOAD ? memory_for_block(&decoder->record) : 0;

    for (uint64_t i = pipeline->retired; i < pipeline->submitted; i++)
        need = max_u64(
            need, memory_for_block(&((const struct zpz_block_job *)job_at(pipeline, i))->record));
    return need;
}

static uint64_t memory_beside_window(const struct decoder *decoder)
{
    const struct zpz_pipeline *pipeline = &decoder->pipeline;
    uint64_t model = record_is_in_chain(&decoder->record) ? zpz_largest_carried_model()
                                                          : decoder->chain.model.capacity;

    return SUMMARY_MEMORY + decoder->chain.dictionary.capacity + model +
           zpz_pipeline_memory(pipeline->thread_count > 0 ? pipeline->thread_count : 1,
                               pipeline->job_struct_size, pipeline->ceiling);
}

struct zpz_fault zpz_decoder_copy_window(struct decoder *copy, const struct decoder *source)
{
    const struct zpz_window *original = &source->window.ring;
    struct zpz_window *ring = &copy->window.ring;

    if (!original->is_spilled)
        return zpz_window_copy(ring, original, copy->allocator) ? NO_FAULT : MEMORY_FAULT;
    *ring = (struct zpz_window){.allocator = copy->allocator,
                                .size = original->size,
                                .allows_file = original->allows_file,
                                .is_spilled = original->allows_file};
    if (!ring->is_spilled) {
        uint64_t end = zpz_intervals_end(&original->held);

        copy->window.promised = max_u64(end > 0 ? zpz_window_memory(ring->size, end) : 0,
                                        memory_for_admitted_blocks(source));
        if (copy->window.promised + memory_beside_window(source) > copy->options.memory_limit)
            return fault_of(ZPZ_E_MEMORY, "the memory limit has no room for the copy's window");
    }
    return zpz_window_put_all(ring, original);
}
