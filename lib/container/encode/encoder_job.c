/* SPDX-License-Identifier: BSD-2-Clause */

/* Takes a job through the encoder's stages. */

#include "container/encode/encoder_job.h"

#include "container/block/block_encoder.h"

struct zpz_demand zpz_coding_demand(const struct zpz_job_context *context,
                                    const struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;
    struct zpz_demand demand = zpz_block_job_demand(block);

    if (context->verifies && record->window > 0)
        demand.buffer +=
            zpz_verifier_room(record->decoded_size, record->copy_count, record->tar_table_size);
    return demand;
}

struct zpz_fault zpz_encode_job(void *context, struct zpz_job *job, struct zpz_workspace *workspace)
{
    struct zpz_job_context *shared = context;
    struct zpz_block_job *block = (struct zpz_block_job *)job;

    if (block->record.window > 0) {
        TRY(zpz_deduplicate(&shared->deduplicator, block, workspace));

        /* No more than it was given. What a method does depends on the space that it is told of. */
        if (block->unpacking.job_size == 0)
            job->demand = zpz_coding_demand(shared, block);
    }
    return shared->verifies ? zpz_encode_and_verify(shared->chains, job, workspace)
                            : zpz_block_encode(&shared->chains[CHAIN_ENCODING], job, workspace);
}
