/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder's output: one record at a time is queued, and then written. */

#ifndef ZPZ_CONTAINER_ENCODE_ENCODER_OUTPUT_H
#define ZPZ_CONTAINER_ENCODE_ENCODER_OUTPUT_H

#include "container/encode/encoder_state.h"

bool zpz_encoder_continue_writing(struct encoder *encoder, struct zpz_io *io);

struct zpz_fault zpz_encoder_queue_block(struct encoder *encoder, struct zpz_job *job);

struct zpz_fault zpz_encoder_queue_end(struct encoder *encoder);

/* A flush before any data still writes the header. */
struct zpz_fault zpz_encoder_queue_start(struct encoder *encoder);

#endif
