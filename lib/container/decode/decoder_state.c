/* SPDX-License-Identifier: BSD-2-Clause */

/* Moves the decoder from one stream to another, or into the middle of one. */

#include "container/decode/decoder_state.h"

#include "container/format/methods.h"

struct zpz_fault zpz_check_block_method(const struct zpz_record *block, unsigned version)
{
    if (!zpz_method_exists_in(block->method, version))
        return UNKNOWN_METHOD;
    if (block->opens_chain && !zpz_method_can_chain(block->method))
        return damage("a block opens a chain that its method cannot continue");
    if (((block->window > 0 || block->has_prior_crc || block->tar_table_size > 0) && version < 2) ||
        (block->is_extended && version < 3))
        return damage("a block has an impossible kind");
    return NO_FAULT;
}

void zpz_decoder_leave_stream(struct decoder *decoder, uint64_t base)
{
    decoder->base = base;
    zpz_summary_clear(&decoder->summary);
    decoder->chain.method = 0;
    decoder->chain.primed = decoder->summary_is_partial = decoder->may_pass_frames = false;
    decoder->just_indexed = decoder->index_is_complete = false;
    decoder->window_order = (struct window_order){0};
}

void zpz_decoder_restart(struct decoder *decoder)
{
    zpz_pipeline_clear(&decoder->pipeline);
    zpz_decoder_leave_stream(decoder, 0);
    zpz_chain_clear(&decoder->chain, decoder->allocator);
    memset(decoder->tail, 0, TAIL_SIZE);
    decoder->pushback_size = 0;
    decoder->stage = STAGE_BETWEEN;
    decoder->stream_ended = false;
    decoder->output_promised = 0;
    decoder->stream_id = 0;
    decoder->first_tar_header = ZPZ_SIZE_UNKNOWN;
}

struct zpz_fault zpz_decoder_end_stream(struct decoder *decoder)
{
    zpz_decoder_leave_stream(decoder, decoder_reached(decoder));
    decoder->stream_id = decoder->base;
    decoder->stream_ended = true;
    decoder->stage = STAGE_BETWEEN;
    return decoder->options.concatenated ? NO_FAULT : STREAM_END;
}

void zpz_decoder_join_stream(struct decoder *decoder, uint64_t offset, unsigned version)
{
    decoder->version = version;
    decoder->summary_is_partial = true;
    decoder->summary.position = 1;
    decoder->summary.offset = offset;
    decoder->block_size_max = ZPZ_BLOCK_SIZE_MAX;
}
