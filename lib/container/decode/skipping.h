/* SPDX-License-Identifier: BSD-2-Clause */

/* Passes over a record that holds no data: a skippable record, or an empty short frame. */

#ifndef ZPZ_CONTAINER_DECODE_SKIPPING_H
#define ZPZ_CONTAINER_DECODE_SKIPPING_H

#include "container/decode/decoder_state.h"

/* After the record's head. */
struct zpz_fault zpz_decoder_start_skipping(struct decoder *decoder);

/* The step for STAGE_SKIP. */
struct zpz_fault zpz_decoder_skip(struct decoder *decoder, struct zpz_io *io);

#endif
