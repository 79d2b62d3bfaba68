/* SPDX-License-Identifier: BSD-2-Clause */

/* A short cut past the pipeline, for the many small blocks of a flushed stream. */

#ifndef ZPZ_CONTAINER_DECODE_QUICK_DECODE_H
#define ZPZ_CONTAINER_DECODE_QUICK_DECODE_H

#include "container/decode/decoder_state.h"

/*
 * Decodes chained blocks straight from the input to the output, as long as both hold them whole and
 * there is nothing unusual about them. The pipeline must be empty, and a head must be next.
 * Returns false for a damaged block, and then fills io->fault.
 */
bool zpz_decode_chained_quickly(struct decoder *decoder, struct zpz_io *io);

/*
 * Decodes the block whose head has just been accepted, if it is a short frame with a prepared
 * dictionary. Returns false, with no input taken, if it needs a job.
 */
bool zpz_decode_frame_quickly(struct decoder *decoder, struct zpz_io *io);

#endif
