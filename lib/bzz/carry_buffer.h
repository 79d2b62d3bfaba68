/* SPDX-License-Identifier: BSD-2-Clause */

/* Streams a ZP message of any length, holding back the bytes that could still change. */

#ifndef ZPZ_BZZ_CARRY_BUFFER_H
#define ZPZ_BZZ_CARRY_BUFFER_H

#include <zpz/zp.h>

#include "support/bytes.h"
#include "support/codec.h"

/* The most that may be coded between two calls of zpz_carry_buffer_write(). */
#define CARRY_BUFFER_ROOM (32 * KIB)

/*
 * A carry changes the last byte that is not 0, called the anchor, and all the zeros after it. The
 * end of the message so far is: staged[0], which is an anchor, then `zero_run` zeros that are not
 * stored, then the rest of `staged`.
 */
struct zpz_carry_buffer {
    zpz_zp_encoder coder;
    uint8_t anchor; /* As it was before any carry. */
    uint64_t zero_run;
    size_t written;
    size_t settled; /* The staged bytes that can no longer change. */
    bool finished;
    uint8_t staged[CARRY_BUFFER_ROOM + 64];
};

void zpz_carry_buffer_start(struct zpz_carry_buffer *carry);

static inline zpz_zp_encoder *carry_buffer_coder(struct zpz_carry_buffer *carry)
{
    carry->coder.buffer = carry->staged; /* The carry buffer may be a copy. */
    return &carry->coder;
}

/* Writes the bytes that are certain. Returns false if they did not all fit. */
bool zpz_carry_buffer_write(struct zpz_carry_buffer *carry, struct zpz_io *io);

/* Ends the message, which makes all of it certain. */
void zpz_carry_buffer_finish(struct zpz_carry_buffer *carry);

#endif
