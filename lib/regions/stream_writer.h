/* SPDX-License-Identifier: BSD-2-Clause */

/* Codes the byte streams of a block, each as one or more pieces with a method of their own. */

#ifndef ZPZ_REGIONS_STREAM_WRITER_H
#define ZPZ_REGIONS_STREAM_WRITER_H

#include "regions/method_choice.h"
#include "regions/sample.h"
#include "transforms/transform.h"

struct zpz_stream_hint {
    uint8_t content;
    uint8_t separator; /* Of a column. */
};

struct zpz_stream_writer {
    /* The next piece goes to task.out, which has room for as many bytes as the streams have. */
    struct zpz_block_task task;
    bool is_trial;
    uint64_t cost; /* In a trial: of the pieces so far (cost.h). */

    struct zpz_byte_stream directory; /* Its position runs on past its size. */
    unsigned piece_count;
    unsigned last_method;
    unsigned transforms; /* Those that the pieces' methods have used. */
};

/* A writer that only finds a cost. */
static inline struct zpz_stream_writer trial_writer(const struct zpz_stream_writer *writer,
                                                    const struct zpz_sample *sample)
{
    struct zpz_stream_writer trial = {.task = writer->task, .is_trial = true};

    trial.task.out = sample->out;
    trial.task.settings.qlfc_models[0] = trial.task.settings.qlfc_models[1] = 0;
    return trial;
}

static inline uint64_t trial_cost(const struct zpz_stream_writer *trial)
{
    return trial->cost + trial->directory.position;
}

/*
 * Data that is being coded can be kept at the start of the writer's scratch space: the streams, and
 * after them the numbers parsed from one. The gap after each is not counted in scratch_size, which
 * sways the encoder's choices, so the space must reach this far past that.
 */
#define KEPT_GAPS_SIZE (2 * GUARD_SIZE)

static inline size_t kept_size(size_t size)
{
    return size + BLOCK_SLACK;
}

static inline void keep_in_scratch(struct zpz_stream_writer *writer, size_t size)
{
    poison(writer->task.scratch + kept_size(size), GUARD_SIZE);
    writer->task.scratch += kept_size(size) + GUARD_SIZE;
    writer->task.scratch_size -= kept_size(size);
}

static inline void drop_from_scratch(struct zpz_stream_writer *writer, size_t size)
{
    writer->task.scratch -= kept_size(size) + GUARD_SIZE;
    writer->task.scratch_size += kept_size(size);
    unpoison(writer->task.scratch + kept_size(size), GUARD_SIZE);
}

/* The data is changed meanwhile, and has a method's slack. */
void zpz_write_stream(struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                      struct zpz_stream_hint hint);

#endif
