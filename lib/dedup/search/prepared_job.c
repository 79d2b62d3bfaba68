/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds and hashes a job's anchors, and counts its strings, in one pass over its bytes. */

#include "dedup/search/prepared_job.h"

_Static_assert(STRING_SPARSENESS < SORTING_SPARSENESS, "each anchor starts a counted string");

static struct zpz_prepared_job lay_out(struct zpz_scratch *scratch, size_t size,
                                       enum zpz_dedup_mode mode)
{
    struct zpz_prepared_job job = {.size = size, .mode = mode};
    size_t most =
        ANCHORS_PER_BATCH_MAX(mode == ZPZ_DEDUP_FOR_SORTING ? SORTING_SPARSENESS : LZ77_SPARSENESS);

    job.anchors = scratch_add(scratch, batch_count(size) * most * sizeof *job.anchors);
    job.batch_starts = scratch_add(scratch, (batch_count(size) + 1) * sizeof *job.batch_starts);
    if (mode == ZPZ_DEDUP_FOR_SORTING)
        job.counts = zpz_lay_out_string_counts(scratch, size);
    return job;
}

size_t zpz_prepared_job_space(size_t size, enum zpz_dedup_mode mode)
{
    struct zpz_scratch scratch = {0};

    lay_out(&scratch, size, mode);
    return scratch.size;
}

/* Lists the anchors among so many positions. A branch for each would often be mispredicted. */
static ALWAYS_INLINE size_t collect_anchors(const uint8_t *data, size_t size, unsigned sparseness,
                                            uint16_t *offsets)
{
    size_t count = 0;

    offsets[0] = 0; /* For the compiler, which cannot see that none is read if there are none. */
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
        offsets[count] = (uint16_t)i;
        count += is_anchor(data + i, sparseness);
    }
    return min_size(count, ANCHORS_PER_BATCH_MAX(sparseness));
}

static size_t keep_anchors(const uint8_t *data, uint16_t *offsets, size_t count)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        uint16_t offset = offsets[i];

        offsets[kept] = offset;
        kept += is_anchor(data + offset, SORTING_SPARSENESS);
    }
    return min_size(kept, ANCHORS_PER_BATCH_MAX(SORTING_SPARSENESS));
}

/* Returns the number of the batch's anchors. */
static size_t scan_batch(struct zpz_prepared_job *job, size_t start, uint16_t *offsets)
{
    size_t size = min_size(BATCH_SIZE, job->size - ANCHOR_SPAN - start);

    if (job->mode == ZPZ_DEDUP_FOR_LZ77)
        return collect_anchors(job->data + start, size, LZ77_SPARSENESS, offsets);

    size_t count = collect_anchors(job->data + start, size, STRING_SPARSENESS, offsets);

    zpz_count_strings(&job->counts, job->data, start, offsets, count);
    return keep_anchors(job->data + start, offsets, count);
}

static void prepare_batch(struct zpz_prepared_job *job, size_t batch)
{
    uint16_t offsets[BATCH_SIZE];
    size_t start = batch * BATCH_SIZE;
    size_t count = scan_batch(job, start, offsets);
    struct anchor *anchors = job->anchors + job->batch_starts[batch];
    const uint8_t *data = job->data + start;

    /* Data without anchors has a short period, or is all zeros. Any position in it will do. */
    if (count == 0)
        offsets[count++] = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *at = data + offsets[i];

        anchors[i] =
            (struct anchor){(uint32_t)(start + offsets[i]), string_hash32(at, load_le64(at + 8))};
    }
    job->batch_starts[batch + 1] = job->batch_starts[batch] + (uint32_t)count;
}

struct zpz_prepared_job zpz_prepare_job(const uint8_t *data, size_t size, enum zpz_dedup_mode mode,
                                        uint8_t *space)
{
    struct zpz_scratch scratch = scratch_at(space);
    struct zpz_prepared_job job = lay_out(&scratch, size, mode);

    job.data = data;
    job.batch_starts[0] = 0;
    if (mode == ZPZ_DEDUP_FOR_SORTING)
        zpz_start_counting(&job.counts);
    for (size_t batch = 0; batch < batch_count(size); batch++)
        prepare_batch(&job, batch);
    if (mode == ZPZ_DEDUP_FOR_SORTING)
        zpz_finish_counting(&job.counts);
    return job;
}
