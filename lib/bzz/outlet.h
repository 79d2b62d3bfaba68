/* SPDX-License-Identifier: BSD-2-Clause */

/* Streams a ZP message of any length, holding back the bytes that could still change. */

#ifndef ZPZ_BZZ_OUTLET_H
#define ZPZ_BZZ_OUTLET_H

#include <zpz/zp.h>

#include "support/bytes.h"
#include "support/codec.h"

/* The most that may be coded between two calls of zpz_outlet_write(). */
#define OUTLET_ROOM (32 * KIB)

/*
 * A carry changes the last byte that is not 0, the anchor, and all the zeros after it. The message
 * so far ends in staged[0], which is an anchor, then `run` such zeros, then the rest of `staged`.
 */
struct zpz_outlet {
    zpz_zp_encoder coder;
    uint8_t anchor; /* As it was before any carry. */
    uint64_t run;
    size_t written;
    size_t settled; /* The staged bytes that can no longer change. */
    bool finished;
    uint8_t staged[OUTLET_ROOM + 64];
};

void zpz_outlet_start(struct zpz_outlet *outlet);

static inline zpz_zp_encoder *outlet_coder(struct zpz_outlet *outlet)
{
    outlet->coder.buffer = outlet->staged; /* The outlet may be a copy. */
    return &outlet->coder;
}

/* Writes the bytes that are certain. Returns false if they did not all fit. */
bool zpz_outlet_write(struct zpz_outlet *outlet, struct zpz_io *io);

/* Ends the message, which makes all of it certain. */
void zpz_outlet_finish(struct zpz_outlet *outlet);

#endif
