/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Decodes the short chained blocks of a flushed stream, and short frames with a prepared
 * dictionary, without a job, since a job would take longer than such a block does. A block that is
 * long, escaped, cut short or past a limit is left to the ordinary decoder, which gives the same
 * data and the same errors.
 */

#include "container/decode/quick_decode.h"

#include "container/block/block_decoder.h"
#include "container/format/head_sizes.h"
#include "container/format/methods.h"
#include "container/format/payload.h"

#define QUICK_SIZE_MAX ((size_t)2048)

/* NOLINTNEXTLINE(misc-redundant-expression): the two are equal only by choice. */
_Static_assert(CHAIN_INPUT_SLACK <= CRC_SIZE, "a payload's CRC is all the slack that it has");

/* Returns whether a whole block is next whose head has the short form. */
static ALWAYS_INLINE bool parse_head(struct zpz_record *block, const struct zpz_io *io)
{
    struct cursor cursor = {.data = io->in, .size = io->in_size};
    uint8_t first = cursor_byte(&cursor);

    if (first >= LONG_FORM || !take_chained_head(&cursor, block, first))
        return false;
    block->head_size = cursor.position;
    return record_size(block) <= io->in_size;
}

static bool is_within_limits(const struct decoder *decoder, size_t size)
{
    return size <= QUICK_SIZE_MAX && size <= decoder->chain.room &&
           decoder->chain.size + size <= decoder->block_size_max &&
           size <= decoder->options.output_limit - decoder->output_promised;
}

static bool fail(struct zpz_io *io, struct zpz_fault fault)
{
    io->fault = fault;
    return false;
}

static NEVER_INLINE bool decode_to_buffer(const struct decoder *decoder, const uint8_t *payload,
                                          size_t coded_size, uint8_t *buffer, size_t size)
{
    struct zpz_block_task task = {.in = (uint8_t *)payload,
                                  .in_size = coded_size,
                                  .out_size = size,
                                  .model = decoder->chain.model.data,
                                  .cpu_features = decoder->cpu_features};

    task.out = buffer;
    return decode_payload(zpz_method_of(decoder->chain.method), &task);
}

/* Returns the data, which is in the model or else in the buffer, or NULL. */
static ALWAYS_INLINE const uint8_t *run_method(const struct decoder *decoder,
                                               const struct zpz_record *block,
                                               const uint8_t *payload, uint8_t *buffer)
{
    const struct zpz_block_method *method = zpz_method_of(decoder->chain.method);
    size_t size = block->decoded_size;

    if (LIKELY(method->decode_in_model != NULL && !block->raw))
        return method->decode_in_model(decoder->chain.model.data, payload, block->coded_size, size,
                                       decoder->cpu_features);
    return decode_to_buffer(decoder, payload, block->coded_size, buffer, size) ? buffer : NULL;
}

/* The output may overlap the input, so it is written last. */
static ALWAYS_INLINE bool decode_block(struct decoder *decoder, const struct zpz_record *block,
                                       struct zpz_io *io, unsigned crc_features)
{
    const uint8_t *bytes = io->in;
    uint8_t buffer[QUICK_SIZE_MAX + BLOCK_SLACK];

    io_skip(io, record_size(block));
    memcpy(decoder->tail, io->in - TAIL_SIZE, TAIL_SIZE);

    uint32_t crc = crc_of_coded(crc_features, block, bytes);
    const uint8_t *data = run_method(decoder, block, bytes + block->head_size, buffer);

    if (data == NULL)
        return fail(io, UNDECODABLE_BLOCK);
    if (crc32c_inline(crc_features, crc, data, block->decoded_size) != record_crc(block, bytes))
        return fail(io, BLOCK_CRC_MISMATCH);
    summary_count(&decoder->summary, crc_features, block, io->in - CRC_SIZE, CRC_SIZE);
    decoder->output_promised += block->decoded_size;
    chain_take(&decoder->chain, block->decoded_size);
    memcpy(io->out, data, block->decoded_size);
    io_wrote(io, block->decoded_size);
    return true;
}

static ALWAYS_INLINE bool decode_blocks(struct decoder *decoder, struct zpz_io *io,
                                        unsigned crc_features)
{
    while (io->in_size > 0) {
        struct zpz_record block = {.offset = decoder->summary.offset};

        if (!parse_head(&block, io) || block.decoded_size > io->out_size ||
            !is_within_limits(decoder, block.decoded_size) ||
            zpz_find_marker(io->in + block.head_size, block.coded_size, 0) < block.coded_size)
            break;
        if (!decode_block(decoder, &block, io, crc_features))
            return false;
    }
    return true;
}

#ifdef CRC_TARGET
/* Only a function with this target can have the CRCs inline. */
__attribute__((target(CRC_TARGET))) static bool decode_with_crc_instruction(struct decoder *decoder,
                                                                            struct zpz_io *io)
{
    return decode_blocks(decoder, io, ZPZ_CPU_CRC32C);
}
#endif

static NEVER_INLINE bool decode_portably(struct decoder *decoder, struct zpz_io *io)
{
    return decode_blocks(decoder, io, 0);
}

bool zpz_decode_chained_quickly(struct decoder *decoder, struct zpz_io *io)
{
#ifdef CRC_TARGET
    if (decoder->cpu_features & ZPZ_CPU_CRC32C)
        return decode_with_crc_instruction(decoder, io);
#endif
    return decode_portably(decoder, io);
}

static bool is_quick_frame(const struct decoder *decoder, const struct zpz_io *io)
{
    const struct zpz_record *frame = &decoder->record;

    return frame->type == RECORD_SHORT_FRAME && frame->opens_chain &&
           decoder->chain.prepared != NULL && decoder->options.memory_limit == ZPZ_NO_LIMIT &&
           zpz_method_of(frame->method)->decode_in_model != NULL &&
           frame->coded_size + CRC_SIZE >= TAIL_SIZE &&
           frame->coded_size + CRC_SIZE <= io->in_size && frame->decoded_size <= io->out_size &&
           zpz_pipeline_is_empty(&decoder->pipeline) &&
           zpz_find_marker(io->in, frame->coded_size, 0) == frame->coded_size;
}

static const uint8_t *decode_frame(struct decoder *decoder, const uint8_t *payload)
{
    const struct zpz_record *frame = &decoder->record;
    unsigned features = decoder->cpu_features;

    if (zpz_chain_enter(&decoder->chain, frame, decoder->allocator).status != ZPZ_OK)
        return NULL;

    uint32_t crc =
        zpz_crc32c_with(features, zpz_crc32c_with(features, 0, decoder->head, frame->head_size),
                        payload, frame->coded_size);
    const uint8_t *data = zpz_method_of(frame->method)
                              ->decode_in_model(decoder->chain.model.data, payload,
                                                frame->coded_size, frame->decoded_size, features);

    return data != NULL && zpz_crc32c_with(features, crc, data, frame->decoded_size) ==
                               load_le32(payload + frame->coded_size)
               ? data
               : NULL;
}

bool zpz_decode_frame_quickly(struct decoder *decoder, struct zpz_io *io)
{
    const struct zpz_record *frame = &decoder->record;

    if (!is_quick_frame(decoder, io))
        return false;

    const uint8_t *data = decode_frame(decoder, io->in);

    /* A prepared dictionary can prime again, for the ordinary decoder to find the fault. */
    decoder->chain.primed = data == NULL;
    if (data == NULL)
        return false;
    io_skip(io, frame->coded_size + CRC_SIZE);
    memcpy(decoder->tail, io->in - TAIL_SIZE, TAIL_SIZE);
    memcpy(io->out, data, frame->decoded_size);
    io_wrote(io, frame->decoded_size);
    decoder->summary.offset += frame->decoded_size;
    decoder->first_tar_header = ZPZ_SIZE_UNKNOWN;
    return true;
}
