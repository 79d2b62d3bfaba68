/* SPDX-License-Identifier: BSD-2-Clause */

/* Timed round trips of the start of an input, in memory. */

#ifndef CLI_OPERATIONS_TRIAL_H
#define CLI_OPERATIONS_TRIAL_H

#include "files/source.h"

struct sample {
    const char *name;
    uint8_t *data;
    size_t size;
    bool is_whole;
};

struct trial {
    zpz_options options;
    const zpz_dictionary *dictionary; /* Or NULL. */
    const zpz_source *reference;      /* Or NULL. */
    double least_seconds;             /* Each direction is repeated for so long. */

    /* The results. The speeds are those of the fastest runs, in MB of the sample a second. */
    uint8_t *coded;
    size_t coded_size;
    double encode_speed;
    double decode_speed;
};

/* The source must have been peeked at. Reports a failure. Free the data in either case. */
bool sample_read(struct sample *sample, struct source *source);

/* Starts a line with the name and the size. */
void sample_print(const struct sample *sample);

/* Reports a failure under `label`. Free `coded` in either case. */
bool trial_run(struct trial *trial, const struct sample *sample, const char *label);

#endif
