/* SPDX-License-Identifier: BSD-2-Clause */

/* Moves the decoder from one stream to another, or into the middle of one. */

#include "container/decoder_state.h"

#include "container/methods.h"

struct zpz_fault zpz_check_block_method(const struct zpz_record *block, unsigned version)
{
    if (!zpz_method_exists_in(block->method, version))
        return UNKNOWN_METHOD;
    if (block->opens_chain && !zpz_method_can_chain(block->method))
        return damage("a block opens a chain that its method cannot continue");
    return NO_FAULT;
}

void zpz_decoder_leave_stream(struct decoder *decoder, uint64_t base)
{
    decoder->base = base;
    zpz_summary_clear(&decoder->summary);
    decoder->chain.method = 0;
    decoder->chain.primed = decoder->started_midstream = decoder->may_pass_frames = false;
    decoder->just_indexed = decoder->index_is_complete = false;
}

struct zpz_fault zpz_decoder_end_stream(struct decoder *decoder)
{
    zpz_decoder_leave_stream(decoder, decoder_reached(decoder));
    decoder->stream_ended = true;
    decoder->stage = STAGE_BETWEEN;
    return decoder->options.concatenated ? NO_FAULT : STREAM_END;
}

void zpz_decoder_join_stream(struct decoder *decoder, uint64_t offset, unsigned version)
{
    decoder->version = version;
    decoder->started_midstream = true;
    decoder->summary.position = 1;
    decoder->summary.offset = offset;
    decoder->block_size_max = ZPZ_BLOCK_SIZE_MAX;
}
