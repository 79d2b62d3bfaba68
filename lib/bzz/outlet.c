/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the certain bytes of a ZP message, and writes them. */

#include "bzz/outlet.h"

/* Finishing may drop this many bytes. */
#define DROPPABLE ((size_t)4)

void zpz_outlet_start(struct zpz_outlet *outlet)
{
    zpz_zp_encoder_init(&outlet->coder, outlet->staged, sizeof outlet->staged);

    /* The first anchor is no part of the message, so it counts as written. */
    outlet->anchor = outlet->staged[0] = 1;
    outlet->coder.size = outlet->written = 1;
    outlet->run = outlet->settled = 0;
    outlet->finished = false;
}

static bool has_carried(const struct zpz_outlet *outlet)
{
    return outlet->staged[0] != outlet->anchor;
}

/* No byte is reached by two carries, so zeros right behind a carry are certain too. */
static size_t find_anchor(const struct zpz_outlet *outlet, size_t end)
{
    size_t place = end - 1;

    while (place > 0 && outlet->staged[place] == 0)
        place--;
    return place == 0 && has_carried(outlet) ? end - 1 : place;
}

static bool write_settled(struct zpz_outlet *outlet, struct zpz_io *io)
{
    if (outlet->written == 0 && !io_write(io, outlet->staged, 1, &outlet->written))
        return false;

    size_t count = clamp_size(io->out_size, outlet->run);

    memset(io->out, has_carried(outlet) ? 0xFF : 0, count);
    io_wrote(io, count);
    outlet->run -= count;
    return outlet->run == 0 && io_write(io, outlet->staged, outlet->settled, &outlet->written);
}

bool zpz_outlet_write(struct zpz_outlet *outlet, struct zpz_io *io)
{
    if (outlet->finished)
        return write_settled(outlet, io);
    if (outlet->coder.size <= 1 + DROPPABLE)
        return true;

    size_t end = outlet->coder.size - DROPPABLE;

    outlet->settled = find_anchor(outlet, end);
    if (outlet->settled > 0) {
        if (!write_settled(outlet, io))
            return false;
        outlet->anchor = outlet->staged[0] = outlet->staged[outlet->settled];
        outlet->written = 0;
    }
    outlet->run += end - 1 - outlet->settled;
    memmove(outlet->staged + 1, outlet->staged + end, DROPPABLE);
    outlet->coder.size = 1 + DROPPABLE;
    return true;
}

void zpz_outlet_finish(struct zpz_outlet *outlet)
{
    outlet->settled = zpz_zp_encoder_finish(outlet_coder(outlet));
    outlet->finished = true;
}
