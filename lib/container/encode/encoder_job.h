/* SPDX-License-Identifier: BSD-2-Clause */

/* All that is done to an encoder's job in the thread that runs it. */

#ifndef ZPZ_CONTAINER_ENCODE_ENCODER_JOB_H
#define ZPZ_CONTAINER_ENCODE_ENCODER_JOB_H

#include "container/encode/deduplicator.h"
#include "container/encode/verifier.h"

/* What the jobs of a stream share. */
struct zpz_job_context {
    struct zpz_chain chains[CHAIN_ROLES];
    struct zpz_deduplicator deduplicator;
    bool verifies;
};

/* For coding a job's parts as they are. One in the window needs more until it is deduplicated. */
struct zpz_demand zpz_coding_demand(const struct zpz_job_context *context,
                                    const struct zpz_block_job *block);

/* Deduplicates, codes and verifies. */
zpz_work zpz_encode_job;

#endif
