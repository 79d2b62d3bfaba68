/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The records go through the decoder's own stages, and what comes out must have the CRC that the
 * job had when it entered. That holds in every version of the format. As in a decoder, a worker
 * decodes the parts of a block in the window, and the calling thread puts them together. So the
 * result of such a job is its records, and then the parts of each.
 */

#include "container/encode/verifier.h"

#include "container/block/block_decoder.h"
#include "container/block/block_encoder.h"
#include "container/decode/assembly.h"
#include "container/format/payload.h"
#include "container/format/short_frame.h"
#include "support/crc32c.h"

#define MISMATCH damage("verification failed: a block does not decode to its input")

/* Goes through a job's result. */
struct walk {
    const struct zpz_block_job *job;
    struct zpz_record record;
    uint8_t *bytes;
    uint8_t *parts;
    size_t next_record;
    size_t next_parts;
    uint64_t next_offset;
    uint32_t data_crc;
};

size_t zpz_verifier_room(size_t job_size, size_t copy_count, size_t tar_table_size)
{
    return PART_ALIGNMENT + job_size + copy_count * sizeof(struct zpz_copy) +
           (tar_table_size > 0 ? tar_room(tar_table_size, job_size) : 0) +
           (job_size / PIECE_SIZE_MIN + 1) * PARTS_OVERHEAD_MAX;
}

static struct walk start_walk(const struct zpz_block_job *job)
{
    return (struct walk){.job = job,
                         .next_parts = job->records_size + -job->records_size % PART_ALIGNMENT,
                         .next_offset = job->record.offset};
}

/* Returns false at the end, or at a record that cannot be one of the job's. */
static bool next_record(struct walk *walk)
{
    const struct zpz_block_job *job = walk->job;
    struct zpz_record *record = &walk->record;
    size_t left = job->records_size - walk->next_record;

    walk->bytes = job->job.data.data + walk->next_record;
    if (left == 0 || zpz_parse_frame_or_head(record, walk->bytes, left).status != ZPZ_OK ||
        record_size(record) > left ||
        record->decoded_size > job->record.offset + job->record.decoded_size - walk->next_offset)
        return false;
    if (record->type == RECORD_CHAINED_BLOCK) {
        record->method = job->record.method;
        record->offset = walk->next_offset;
    }
    if (record->offset != walk->next_offset)
        return false;
    record->version = job->record.version;
    walk->parts = job->job.data.data + walk->next_parts;
    walk->next_record += record_size(record);
    walk->next_parts += record->window > 0 ? zpz_block_parts_size(ZPZ_DECODE, record) : 0;
    walk->next_offset += record->decoded_size;
    return true;
}

static void count_data(struct walk *walk, const uint8_t *data)
{
    walk->data_crc = zpz_crc32c(walk->data_crc, data, walk->record.decoded_size);
}

static struct zpz_fault verdict(const struct walk *walk)
{
    const struct zpz_block_job *job = walk->job;

    return walk->next_record == job->records_size &&
                   walk->next_offset == job->record.offset + job->record.decoded_size &&
                   walk->data_crc == job->record.data_crc
               ? NO_FAULT
               : MISMATCH;
}

struct zpz_fault zpz_encode_and_verify(void *context, struct zpz_job *job,
                                       struct zpz_workspace *workspace)
{
    struct zpz_chain *chains = context;
    struct zpz_block_job *block = (struct zpz_block_job *)job;
    bool is_in_window = block->record.window > 0;

    TRY(zpz_block_encode(&chains[CHAIN_ENCODING], job, workspace));

    struct walk walk = start_walk(block);

    while (next_record(&walk)) {
        struct zpz_block_task task =
            zpz_block_task(&walk.record, &chains[CHAIN_VERIFYING], workspace);

        /* Outside the window, the buffer that held the input is free for the data. */
        task.out = is_in_window ? walk.parts : workspace->result.data;
        if (zpz_decode_record(&walk.record, walk.bytes, task, false).status != ZPZ_OK)
            return MISMATCH;
        zpz_payload_escape(&walk.record, walk.bytes + walk.record.head_size);
        if (!is_in_window)
            count_data(&walk, task.out);
    }
    if (!is_in_window)
        return verdict(&walk);
    job->data.size = walk.next_parts;
    return walk.next_record == block->records_size ? NO_FAULT : MISMATCH;
}

struct zpz_fault zpz_verify_in_window(struct zpz_window *window, const zpz_source *reference,
                                      struct zpz_block_job *block)
{
    if (block->job.data.size == block->records_size)
        return NO_FAULT;

    struct walk walk = start_walk(block);

    if (block->record.window_position == 0)
        zpz_window_start(window, block->record.window);
    while (next_record(&walk)) {
        struct zpz_block_job decoded = {.job.data.data = walk.parts, .record = walk.record};
        struct zpz_fault fault = zpz_assemble(window, reference, &decoded);

        if (fault.status != ZPZ_OK)
            return fault.status == ZPZ_E_DATA || fault.status == ZPZ_E_REFERENCE ? MISMATCH : fault;
        count_data(&walk, walk.parts);
    }
    block->job.data.size = block->records_size;
    return verdict(&walk);
}
