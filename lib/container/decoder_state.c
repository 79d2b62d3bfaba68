/* SPDX-License-Identifier: BSD-2-Clause */

/* Moves the decoder from one stream to another, or into the middle of one. */

#include "container/decoder_state.h"

#include "container/methods.h"

struct zpz_fault zpz_check_block_method(const struct zpz_record *block)
{
    const struct zpz_block_method *method = zpz_method_of(block->method);

    if (method == NULL)
        return fault_of(ZPZ_E_UNSUPPORTED, "unknown block method: a newer zpz is needed");
    if (block->opens_chain && method->carried == NULL)
        return damage("a block opens a chain that its method cannot continue");
    return NO_FAULT;
}

void zpz_decoder_leave_stream(struct decoder *decoder, uint64_t base)
{
    decoder->base = base;
    zpz_summary_clear(&decoder->summary);
    decoder->chain.method = 0;
    decoder->chain.primed = decoder->just_indexed = decoder->started_midstream = false;
}

void zpz_decoder_join_stream(struct decoder *decoder, uint64_t offset)
{
    decoder->started_midstream = true;
    decoder->summary.position = 1;
    decoder->summary.offset = offset;
    decoder->block_size_max = ZPZ_BLOCK_SIZE_MAX;
}
