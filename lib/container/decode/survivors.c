/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Divides a block into stretches. A tar header survives if its table does, whatever lies beneath
 * it. Any other byte survives if the literals that it stems from do.
 *
 * Without the table, the places of the headers are not known. But the encoder has left zeros there,
 * so any sector with another byte in it is no header.
 */

#include "container/decode/survivors.h"

static struct zpz_block_parts parts_of(const struct zpz_block_job *block)
{
    return zpz_block_parts(ZPZ_DECODE, &block->record, block->job.data.data);
}

/* Moves to the first tar header that ends after this offset. Returns false if there is none. */
static bool find_header(struct survivors *survivors, const struct zpz_block_job *block,
                        uint64_t offset)
{
    struct zpz_block_parts parts = parts_of(block);
    struct zpz_tar_table table = {block->record.window > 0 ? parts.tar_table : parts.data,
                                  block->record.tar_table_size};

    return zpz_tar_walk_to(table, &survivors->tar_walk, offset);
}

/* The first lost bytes of a span, tar headers aside. They are empty and at its end if none is. */
static struct zpz_extent first_missing(const struct zpz_window *window, struct zpz_block_job *block,
                                       size_t from, size_t to)
{
    struct zpz_extents *extents = &block->assembly.extents;
    bool is_in_window = block->record.window > 0;

    if (is_in_window ? block->lost.copies : block->lost.literals)
        return (struct zpz_extent){.place = from, .length = to - from};
    if (!is_in_window)
        return (struct zpz_extent){.place = to};
    extents->copies = (struct zpz_copies){parts_of(block).copies, block->record.copy_count};
    zpz_extents_select(extents, from, to);
    return zpz_extents_first_missing(*extents, window);
}

static bool is_all_zeros(const uint8_t *data, size_t size)
{
    return data[0] == 0 && memcmp(data, data + 1, size - 1) == 0;
}

/* Sets the stretch at hand to the one that starts at the output's place. */
static void find_stretch(struct decoder *decoder, struct zpz_block_job *block)
{
    struct survivors *survivors = &decoder->survivors;
    size_t from = decoder->pipeline.written;
    size_t left = block->record.decoded_size - from;
    uint64_t offset = block->record.offset + from;
    size_t rest_of_sector = min_size(left, SECTOR_SIZE - (size_t)(offset % SECTOR_SIZE));

    if (block->lost.tar_headers) {
        left = rest_of_sector;
    } else if (find_header(survivors, block, offset)) {
        if (survivors->tar_walk.entry.offset <= offset) {
            survivors->kind = STRETCH_TAR_HEADER;
            survivors->end = from + rest_of_sector;
            return;
        }
        left = clamp_size(left, survivors->tar_walk.entry.offset - offset);
    }

    struct zpz_extent loss = first_missing(&decoder->window.ring, block, from, from + left);

    survivors->kind = loss.place == from ? STRETCH_LOST : STRETCH_DATA;
    survivors->end = loss.place == from ? from + loss.length : loss.place;
    if (survivors->kind == STRETCH_DATA && block->lost.tar_headers &&
        is_all_zeros(block->job.data.data + from, survivors->end - from))
        survivors->kind = STRETCH_LOST;
}

/* Returns false at the block's end. */
static bool reach_stretch(struct decoder *decoder, struct zpz_block_job *block)
{
    if (decoder->pipeline.written == block->record.decoded_size)
        return false;
    if (decoder->pipeline.written == decoder->survivors.end)
        find_stretch(decoder, block);
    return true;
}

struct zpz_fault zpz_survivors_write(struct decoder *decoder, struct zpz_block_job *block,
                                     struct zpz_io *io)
{
    const struct survivors *survivors = &decoder->survivors;
    size_t *written = &decoder->pipeline.written;

    while (reach_stretch(decoder, block)) {
        if (survivors->kind == STRETCH_LOST)
            return survivors->damage.status != ZPZ_OK ? survivors->damage : LOST_SOURCE;

        const uint8_t *bytes = survivors->kind == STRETCH_DATA
                                   ? block->job.data.data + *written
                                   : survivors->tar_walk.entry.sector +
                                         (block->record.offset + *written) % SECTOR_SIZE;
        size_t count = 0;
        bool is_done = io_write(io, bytes, survivors->end - *written, &count);

        *written += count;
        if (!is_done)
            return WANT_OUTPUT;
    }
    return NO_FAULT;
}

bool zpz_survivors_pass_loss(struct decoder *decoder, struct zpz_block_job *block)
{
    size_t start = decoder->pipeline.written;

    while (reach_stretch(decoder, block) && decoder->survivors.kind == STRETCH_LOST)
        decoder->pipeline.written = decoder->survivors.end;
    return decoder->pipeline.written > start;
}
