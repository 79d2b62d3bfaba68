/* SPDX-License-Identifier: BSD-2-Clause */

/* Looks for deflate streams in each job, in the calling thread, since a stream can span jobs. */

#ifndef ZPZ_CONTAINER_ENCODE_DEFLATE_SEARCH_H
#define ZPZ_CONTAINER_ENCODE_DEFLATE_SEARCH_H

#include "container/encode/encoder_state.h"

/*
 * Adds the list of streams to the job's parts, and sets its sizes for unpacking. `is_last` says
 * that no stream can go on in the next job.
 */
struct zpz_fault zpz_find_deflate_streams(struct encoder *encoder, struct zpz_block_job *block,
                                          bool is_last);

#endif
