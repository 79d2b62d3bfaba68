/* SPDX-License-Identifier: BSD-2-Clause */

/* Whatever this leaves alone goes the long way, with the same result. */

#include "container/decode/quick_decode.h"

#include "container/block/block_decoder.h"
#include "container/format/methods.h"
#include "container/format/payload.h"
#include "support/crc32c.h"

#define QUICK_SIZE_MAX ((size_t)2048)

/* The short form of a chained block's head, with a decoded size of one or two bytes. */
struct short_head {
    size_t size;
    size_t coded_size;
    size_t decoded_size;
};

static bool parse_short_head(struct short_head *head, const uint8_t *in, size_t in_size)
{
    if (in_size < 3 || in[0] == 0 || in[0] >= 0x80)
        return false;
    *head = (struct short_head){2, in[0], in[1]};
    if (in[1] >= 0x80)
        *head =
            (struct short_head){3, in[0], in[2] == 0 ? 0 : (in[1] & 0x7FU) + ((size_t)in[2] << 7)};
    return head->coded_size <= head->decoded_size && head->decoded_size <= QUICK_SIZE_MAX &&
           head->size + head->coded_size + CRC_SIZE <= in_size;
}

static bool is_within_limits(const struct decoder *decoder, size_t size)
{
    return size <= decoder->chain.room && decoder->chain.size + size <= decoder->block_size_max &&
           size <= decoder->options.output_limit - decoder->output_promised;
}

static struct zpz_fault decode_block(struct decoder *decoder, struct short_head head,
                                     struct zpz_block_task *task, const uint8_t *record)
{
    const struct zpz_block_method *method = zpz_method_of(decoder->chain.method);
    size_t checked_size = head.size + head.coded_size;
    uint8_t offset[8];

    task->in_size = head.coded_size;
    task->out_size = head.decoded_size;
    if (!zpz_decode_payload(method, task))
        return UNDECODABLE_BLOCK;
    store_le64(offset, decoder->summary.offset);

    uint32_t crc = zpz_crc32c_with(task->cpu_features, 0, offset, sizeof offset);

    crc = zpz_crc32c_with(task->cpu_features, crc, record, checked_size);
    crc = zpz_crc32c_with(task->cpu_features, crc, task->out, head.decoded_size);
    return crc == load_le32(record + checked_size) ? NO_FAULT : BLOCK_CRC_MISMATCH;
}

struct zpz_fault zpz_decode_chained_quickly(struct decoder *decoder, struct zpz_io *io)
{
    struct zpz_stream_summary *summary = &decoder->summary;
    uint8_t data[QUICK_SIZE_MAX + BLOCK_SLACK];
    uint8_t payload[0x80 + BLOCK_SLACK]; /* For one that has no slack in the input. */
    struct zpz_block_task task = {
        .out = data, .model = decoder->chain.model.data, .cpu_features = zpz_cpu_features()};
    struct short_head head;

    while (parse_short_head(&head, io->in, io->in_size) && head.decoded_size <= io->out_size &&
           is_within_limits(decoder, head.decoded_size) &&
           zpz_find_marker(io->in + head.size, head.coded_size, 0) == head.coded_size) {
        const uint8_t *record = io->in;
        size_t size = head.size + head.coded_size + CRC_SIZE;

        task.in = payload;
        if (io->in_size - head.size >= sizeof payload)
            task.in = (uint8_t *)record + head.size;
        else
            memcpy(payload, record + head.size, head.coded_size);
        io_skip(io, size);
        memcpy(decoder->tail, record + size - TAIL_SIZE, TAIL_SIZE);

        struct zpz_fault fault = decode_block(decoder, head, &task, record);

        if (fault.status != ZPZ_OK)
            return fault;
        summary->stream_crc = zpz_crc32c_with(task.cpu_features, summary->stream_crc,
                                              record + size - CRC_SIZE, CRC_SIZE);
        summary->position += size;
        summary->offset += head.decoded_size;
        decoder->output_promised += head.decoded_size;
        chain_take(&decoder->chain, head.decoded_size);
        memcpy(io->out, data, head.decoded_size);
        io_wrote(io, head.decoded_size);
    }
    return NO_FAULT;
}
