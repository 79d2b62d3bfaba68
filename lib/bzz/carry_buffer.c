/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Carry propagation for a streamed ZP message.
 *
 * An arithmetic encoder's carry can ripple back through any number of bytes that it has already
 * produced. The usual remedy applies: hold back the last byte that can absorb a carry, and only
 * count the bytes after it that a carry would pass through. ZP stores its bytes inverted, so a
 * carry decrements the held byte and turns a run of 0x00 into 0xFF, the reverse of most range
 * coders.
 *
 * The ZP encoder itself carries within its buffer and knows nothing of this. Between calls the run
 * is taken out of that buffer, and whether a carry crossed it shows in the held byte.
 */

#include "bzz/carry_buffer.h"

/* Finishing may drop this many bytes. */
#define DROPPABLE ((size_t)4)

void zpz_carry_buffer_start(struct zpz_carry_buffer *carry)
{
    zpz_zp_encoder_init(&carry->coder, carry->staged, sizeof carry->staged);

    /* The first anchor is no part of the message, so it counts as written. */
    carry->anchor = carry->staged[0] = 1;
    carry->coder.size = carry->written = 1;
    carry->zero_run = carry->settled = 0;
    carry->finished = false;
}

static bool has_carried(const struct zpz_carry_buffer *carry)
{
    return carry->staged[0] != carry->anchor;
}

/* No byte is reached by two carries, so zeros right behind a carry are certain too. */
static size_t find_anchor(const struct zpz_carry_buffer *carry, size_t end)
{
    size_t index = end - 1;

    while (index > 0 && carry->staged[index] == 0)
        index--;
    return index == 0 && has_carried(carry) ? end - 1 : index;
}

static bool write_settled(struct zpz_carry_buffer *carry, struct zpz_io *io)
{
    if (carry->written == 0 && !io_write(io, carry->staged, 1, &carry->written))
        return false;

    size_t count = clamp_size(io->out_size, carry->zero_run);

    memset(io->out, has_carried(carry) ? 0xFF : 0, count);
    io_wrote(io, count);
    carry->zero_run -= count;
    return carry->zero_run == 0 && io_write(io, carry->staged, carry->settled, &carry->written);
}

bool zpz_carry_buffer_write(struct zpz_carry_buffer *carry, struct zpz_io *io)
{
    if (carry->finished)
        return write_settled(carry, io);
    if (carry->coder.size <= 1 + DROPPABLE)
        return true;

    size_t end = carry->coder.size - DROPPABLE;

    carry->settled = find_anchor(carry, end);
    if (carry->settled > 0) {
        if (!write_settled(carry, io))
            return false;
        carry->anchor = carry->staged[0] = carry->staged[carry->settled];
        carry->written = 0;
    }
    carry->zero_run += end - 1 - carry->settled;
    memmove(carry->staged + 1, carry->staged + end, DROPPABLE);
    carry->coder.size = 1 + DROPPABLE;
    return true;
}

void zpz_carry_buffer_finish(struct zpz_carry_buffer *carry)
{
    carry->settled = zpz_zp_encoder_finish(carry_buffer_coder(carry));
    carry->finished = true;
}
