/* SPDX-License-Identifier: BSD-2-Clause */

/* Checks that each record belongs where it stands, and follows the stream's state through it. */

#include "container/decode/record_order.h"

#include "container/decode/skipping.h"
#include "container/format/parity_record.h"

/* For a header or a short frame. */
static struct zpz_fault check_dictionary(struct zpz_chain *chain, const struct zpz_record *start)
{
    chain->primed =
        chain->primed && start->has_dictionary && chain->dictionary_id == start->dictionary_id;
    chain->dictionary_id = start->dictionary_id;
    return start->has_dictionary && !chain->primed
               ? fault_of(ZPZ_E_DICTIONARY, "the stream needs a dictionary")
               : NO_FAULT;
}

static struct zpz_fault accept_header(struct decoder *decoder)
{
    const struct zpz_record *header = &decoder->record;

    if (decoder->summary.position > 0)
        return damage("a stream is cut short by the start of another");
    decoder->version = header->version;
    decoder->has_parity = false;
    decoder->block_size_max = (size_t)1 << header->size_shift;
    decoder->stream_id = decoder->base;
    decoder->window_order = (struct window_order){.size = header->window,
                                                  .tag = header->window_tag,
                                                  .knows_window = true,
                                                  .knows_position = true};
    zpz_summary_enter(&decoder->summary, header, decoder->head, decoder->allocator);
    expect_head(decoder);
    return check_dictionary(&decoder->chain, header);
}

static struct zpz_fault place_chained_block(struct decoder *decoder)
{
    struct zpz_record *block = &decoder->record;

    if (decoder->chain.method == 0)
        return DAMAGED_MARKER;
    if (decoder->chain.size + block->decoded_size > decoder->block_size_max)
        return damage("a chain of blocks is too long");
    block->method = decoder->chain.method;
    block->offset = decoder->summary.offset;
    return NO_FAULT;
}

static struct zpz_fault place_block(const struct decoder *decoder)
{
    const struct zpz_record *block = &decoder->record;

    if (block->offset != decoder->summary.offset)
        return damage("a block is missing, repeated or out of order");
    if (block->decoded_size > decoder->block_size_max)
        return damage("a block is larger than the stream header allows");
    if (block->copy_count > decoder->block_size_max / BYTES_PER_COPY_MIN)
        return damage("a block has more copies than the stream header allows");
    if (block->tar_table_size > TAR_TABLE_MAX(decoder->block_size_max))
        return damage("a block has more tar headers than the stream header allows");

    /* Without the header, the version may be a guess. */
    if (decoder->version >= 3 && !decoder->summary_is_partial && record_is_rewritten(block) &&
        !block->is_extended)
        return damage("a block lacks the checksum of its data");
    return zpz_check_block_method(block, decoder->version);
}

/* Returns false for a block that cannot be in this stream's window. Only that block is lost. */
static bool follow_window(struct window_order *order, const struct zpz_record *block)
{
    if ((order->knows_window &&
         (block->window != order->size || block->window_tag != order->tag)) ||
        (order->knows_position && block->window_position != order->position)) {
        order->knows_position = false;
        return false;
    }
    *order = (struct window_order){.size = block->window,
                                   .position = record_window_end(block),
                                   .tag = block->window_tag,
                                   .knows_window = true,
                                   .knows_position = true};
    return true;
}

static struct zpz_fault accept_block(struct decoder *decoder)
{
    struct zpz_record *block = &decoder->record;
    struct zpz_fault fault =
        block->type == RECORD_CHAINED_BLOCK ? place_chained_block(decoder) : place_block(decoder);

    if (fault.status != ZPZ_OK)
        return fault;
    if (block->decoded_size > decoder->options.output_limit - decoder->output_promised)
        return OUTPUT_FAULT;
    decoder->block_is_from_other_stream =
        block->window > 0 && !follow_window(&decoder->window_order, block);

    /* A foreign block fails in its turn, and leaves the stream's CRC unknown. */
    decoder->summary_is_partial |= decoder->block_is_from_other_stream;
    if (block->has_prior_crc && !decoder->summary_is_partial &&
        block->prior_crc != (decoder->summary.stream_crc & PRIOR_CRC_MASK))
        return damage("a block is damaged, or does not belong with the blocks before it");
    decoder->output_promised += block->decoded_size;
    decoder->stage = STAGE_ADMIT;
    block->version = decoder->version;
    return NO_FAULT;
}

static struct zpz_fault accept_short_frame(struct decoder *decoder)
{
    const struct zpz_record *frame = &decoder->record;

    decoder->version = frame->version;
    decoder->has_parity = false;
    decoder->block_size_max = ZPZ_BLOCK_SIZE_MAX;

    struct zpz_fault fault =
        frame->decoded_size > 0 ? accept_block(decoder) : zpz_decoder_start_skipping(decoder);

    return fault.status == ZPZ_OK ? check_dictionary(&decoder->chain, frame) : fault;
}

static struct zpz_fault accept_skippable(struct decoder *decoder)
{
    if (decoder->record.offset != decoder->summary.offset)
        return damage("a block is missing or repeated");
    if (decoder->version == 1)
        return UNKNOWN_METHOD;
    decoder->has_parity |= decoder->record.skippable_type == SKIPPABLE_ANNOUNCEMENT;
    decoder->chain.method = 0;
    return zpz_decoder_start_skipping(decoder);
}

static struct zpz_fault accept_index(struct decoder *decoder)
{
    if (decoder->record.offset != decoder->summary.offset)
        return damage("a block is missing or repeated");
    decoder->chain.method = 0;
    decoder->stage = STAGE_INDEX;
    if (decoder->summary_is_partial)
        return NO_FAULT;
    if (!zpz_summary_owes_index(&decoder->summary, RECORD_END))
        return damage("an index record is out of place");

    decoder->index_is_complete = !zpz_summary_owes_index(&decoder->summary, RECORD_BLOCK);
    if (zpz_summary_close_index(&decoder->summary) != record_size(&decoder->record) ||
        memcmp(decoder->summary.index_record.data, decoder->head, decoder->record.head_size) != 0)
        return damage("the index does not match the blocks");
    return NO_FAULT;
}

static struct zpz_fault accept_end(struct decoder *decoder)
{
    const struct zpz_record *found = &decoder->record;
    struct zpz_record expected = zpz_summary_end_record(&decoder->summary);

    if (found->offset != expected.offset)
        return damage("a block is missing or repeated: the total length does not match");
    if (!decoder->summary_is_partial &&
        (found->position != expected.position || found->index_position != expected.index_position ||
         found->stream_crc != expected.stream_crc))
        return damage("the end record does not match the blocks");
    return zpz_decoder_end_stream(decoder);
}

struct zpz_fault zpz_decoder_accept(struct decoder *decoder)
{
    enum zpz_record_type type = decoder->record.type;
    bool follows_index = decoder->just_indexed;

    decoder->just_indexed = type == RECORD_INDEX;
    if (type == RECORD_SHORT_FRAME)
        return accept_short_frame(decoder);
    if (type == RECORD_SKIPPABLE)
        return follows_index ? damage("a skippable record follows an index record")
                             : accept_skippable(decoder);
    if (type == RECORD_HEADER)
        return accept_header(decoder);
    if (type == RECORD_INDEX)
        return accept_index(decoder);
    if (!decoder->summary_is_partial && zpz_summary_owes_index(&decoder->summary, type))
        return damage("a block or an index record is missing or repeated");
    if (type == RECORD_END)
        return accept_end(decoder);
    return decoder->index_is_complete ? damage("a block follows the index") : accept_block(decoder);
}
