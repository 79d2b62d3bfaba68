/* SPDX-License-Identifier: BSD-2-Clause */

/* The one sampler: which bytes a trial codes in place of the whole. */

#ifndef ZPZ_REGIONS_SAMPLE_H
#define ZPZ_REGIONS_SAMPLE_H

#include "methods/method.h"

#define SAMPLE_SIZE_MAX CAP(512 * KIB, 8 * KIB)

/* Of a sample of so many bytes. It is all of them if they are few. */
size_t zpz_sample_size(const struct zpz_choice *choice, size_t size);

/* For a transform, which needs whole lines and records: where a sample in one stretch starts. */
static inline size_t sample_start(size_t size, size_t sample_size, size_t record_size)
{
    return (size - sample_size) / 2 / record_size * record_size;
}

/*
 * For a method, whose gain may lie in far repeats: gathers spans from all over the data, which is
 * at least twice as long as the sample. Returns their size, which may be a little less.
 */
size_t zpz_gather_sample(const uint8_t *data, size_t size, uint8_t *sample, size_t sample_size);

#endif
