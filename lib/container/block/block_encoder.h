/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns a job's parts into block records. This runs in any thread. */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_ENCODER_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_ENCODER_H

#include "container/block/block.h"

/* The scratch space is that for verifying too. */
struct zpz_demand zpz_block_job_demand(const struct zpz_block_job *block);

/* The context is the stream's zpz_chain. The result is one or more whole records. */
zpz_work zpz_block_encode;

#endif
