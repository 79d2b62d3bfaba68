/* SPDX-License-Identifier: BSD-2-Clause */

/* The search for a record to go on from, after damage. */

#ifndef ZPZ_CONTAINER_DECODE_RESYNC_H
#define ZPZ_CONTAINER_DECODE_RESYNC_H

#include "container/decode/decoder_state.h"

/* Skips input until decoder->head holds a head to go on from. Returns false if it ran out. */
bool zpz_decoder_search(struct decoder *decoder, struct zpz_io *io);

#endif
