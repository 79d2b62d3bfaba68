/* SPDX-License-Identifier: BSD-2-Clause */

/* Takes the sample that a trial compression codes in place of the whole data. */

#ifndef ZPZ_REGIONS_SAMPLE_H
#define ZPZ_REGIONS_SAMPLE_H

#include "methods/method.h"

#define SAMPLE_SIZE_MAX CAP(512 * KIB, 8 * KIB)

/* What a sample must keep in one span. */
enum zpz_continuity {
    SAMPLE_STRINGS, /* For methods, whose gain may lie in far repeats: many short spans. */
    SAMPLE_SERIES,  /* For what predicts a record or a number from those before: a few long ones. */
    SAMPLE_START    /* For a transform that must follow the data from its start: one. */
};

struct zpz_sample {
    uint8_t *data;
    size_t size;
    uint8_t *out;    /* Has room for as many coded bytes. */
    size_t gap_size; /* Poisoned, just before that. */
};

/*
 * Samples whole records of the data, all of it if it is short. The sample and what is coded from it
 * lie at task->out, where the coded data will go. The caller must drop the sample.
 */
struct zpz_sample zpz_take_sample(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                  enum zpz_continuity continuity, size_t record_size);

static inline void drop_sample(const struct zpz_sample *sample)
{
    unpoison(sample->out - sample->gap_size, sample->gap_size);
}

#endif
