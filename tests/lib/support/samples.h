/* SPDX-License-Identifier: BSD-2-Clause */

/* Test data. Kind, size and seed fix the bytes. */

#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

#include <zpz.h>

#include "bytes.h"

enum sample_kind {
    SAMPLE_TEXT,      /* Words of uneven frequency, in lines. */
    SAMPLE_RANDOM,    /* Incompressible. */
    SAMPLE_RUNS,      /* Runs of any byte, short and long. */
    SAMPLE_PERIODIC,  /* One random phrase over and over. */
    SAMPLE_FIBONACCI, /* The Fibonacci word: long repeats with no period. */
    SAMPLE_ZEROS,
    SAMPLE_MIXED, /* Stretches of all the above. */
    SAMPLE_KINDS
};

struct bytes sample(enum sample_kind kind, size_t size, uint64_t seed);

/* Text and noise, between long repeats from up to `reach` bytes back. */
struct bytes sample_repeats(size_t size, size_t reach, uint64_t seed);

/* A PBM image of rings and specks. */
struct bytes sample_image(unsigned width, unsigned height, uint64_t seed);

/* Data that this method makes smaller, so that it is not merely stored. */
struct bytes sample_for(zpz_method method, size_t size, uint64_t seed);

/* Lines with a rising time, each with one of so many messages of 100 to 900 random letters. */
struct bytes sample_log(size_t size, size_t message_count);

#endif
