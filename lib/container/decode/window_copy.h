/* SPDX-License-Identifier: BSD-2-Clause */

/* Gives the copy of a decoder a window of its own. */

#ifndef ZPZ_CONTAINER_DECODE_WINDOW_COPY_H
#define ZPZ_CONTAINER_DECODE_WINDOW_COPY_H

#include "container/decode/decoder_state.h"

/* The copy starts with the source's fields, and must be ended even after a failure. */
struct zpz_fault zpz_decoder_copy_window(struct decoder *copy, const struct decoder *source);

#endif
