/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Decodes the short chained blocks of a flushed stream without a job, since a job would take longer
 * than such a block does. A block that is long, escaped, cut short or past a limit is left to the
 * ordinary decoder, which gives the same data and the same errors.
 */

#include "container/decode/quick_decode.h"

#include "container/block/block_decoder.h"
#include "container/format/head_sizes.h"
#include "container/format/methods.h"
#include "container/format/payload.h"

#define QUICK_SIZE_MAX ((size_t)2048)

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

static ALWAYS_INLINE struct zpz_fault
decode_block(struct decoder *decoder, const struct zpz_block_method *method,
             const struct zpz_record *block, const uint8_t *bytes, struct zpz_block_task *task)
{
    unsigned features = task->cpu_features;

    task->in_size = block->coded_size;
    task->out_size = block->decoded_size;
    if (!decode_payload(method, task))
        return UNDECODABLE_BLOCK;
    if (zpz_crc32c_with(features, crc_of_coded(features, block, bytes), task->out,
                        block->decoded_size) != record_crc(block, bytes))
        return BLOCK_CRC_MISMATCH;
    summary_count(&decoder->summary, features, block, bytes + record_size(block) - CRC_SIZE,
                  CRC_SIZE);
    decoder->output_promised += block->decoded_size;
    chain_take(&decoder->chain, block->decoded_size);
    return NO_FAULT;
}

struct zpz_fault zpz_decode_chained_quickly(struct decoder *decoder, struct zpz_io *io)
{
    const struct zpz_block_method *method = zpz_method_of(decoder->chain.method);
    uint8_t data[QUICK_SIZE_MAX + BLOCK_SLACK];
    uint8_t payload[LONG_FORM + BLOCK_SLACK]; /* For one that has no slack in the input. */
    struct zpz_block_task task = {
        .out = data, .model = decoder->chain.model.data, .cpu_features = zpz_cpu_features()};

    for (;;) {
        struct zpz_record block = {.offset = decoder->summary.offset};
        const uint8_t *bytes = io->in;

        if (!parse_head(&block, io) || block.decoded_size > io->out_size ||
            !is_within_limits(decoder, block.decoded_size) ||
            zpz_find_marker(bytes + block.head_size, block.coded_size, 0) < block.coded_size)
            return NO_FAULT;
        task.in = payload;
        if (io->in_size - block.head_size >= sizeof payload)
            task.in = (uint8_t *)bytes + block.head_size;
        else
            memcpy(payload, bytes + block.head_size, block.coded_size);
        io_skip(io, record_size(&block));
        memcpy(decoder->tail, io->in - TAIL_SIZE, TAIL_SIZE);
        TRY(decode_block(decoder, method, &block, bytes, &task));
        memcpy(io->out, data, block.decoded_size);
        io_wrote(io, block.decoded_size);
    }
}
