/* SPDX-License-Identifier: BSD-2-Clause */

/* A byte stream with a prefix code of its own, or raw if that is shorter. */

#ifndef ZPZ_ENTROPY_PREFIX_STREAM_H
#define ZPZ_ENTROPY_PREFIX_STREAM_H

#include "entropy/prefix.h"
#include "support/cursor.h"

/* The code lengths of the byte stream before, against which the next are written. At first 0. */
struct zpz_code_history {
    bool is_set;
    uint8_t lengths[256];
};

/* Returns the end of what was written, or NULL if the stream does not fit before `out_end`. */
uint8_t *zpz_prefix_stream_write(struct zpz_code_history *history, const uint8_t *bytes,
                                 size_t count, uint8_t *out, const uint8_t *out_end);

/* Returns false if the stream is damaged, or has more than `capacity` bytes. */
bool zpz_prefix_stream_read(struct zpz_code_history *history, struct cursor *in, uint8_t *bytes,
                            size_t capacity, size_t *count);

#endif
