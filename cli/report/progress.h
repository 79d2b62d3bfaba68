/* SPDX-License-Identifier: BSD-2-Clause */

/* The progress line and the summary of -v. */

#ifndef CLI_REPORT_PROGRESS_H
#define CLI_REPORT_PROGRESS_H

#include <pthread.h>
#include <stdbool.h>

#include <zpz.h>

struct totals {
    uint64_t in;
    uint64_t out;
};

struct progress {
    zpz_direction direction;
    const char *shown;   /* The input's name. */
    uint64_t input_size; /* Or ZPZ_SIZE_UNKNOWN. */

    bool drawing; /* The thread runs. */
    bool logs;    /* Its lines stay, since there is no terminal to redraw. */
    pthread_t thread;
    pthread_cond_t wake;
    pthread_mutex_t lock; /* Guards the fields that follow it. */
    bool stopping;
    double start_time;
    struct totals totals;

    /* Input runs ahead of output by the blocks still being coded. These correct the ratio. */
    uint64_t lead;           /* The input taken before any data came out. */
    uint64_t in_at_last_out; /* The input taken when data last came out. */
    struct totals matched;   /* Amounts of input and output that belong together. */
};

/* For all work: whether progress is shown even without a terminal, or never. */
void progress_choose(bool always, bool never);

/* Draws a line once the work has taken a while, if may_draw and standard error is a terminal. */
void progress_start(struct progress *progress, zpz_direction direction, const char *shown,
                    uint64_t input_size, bool may_draw);
void progress_update(struct progress *progress, struct totals totals);

/* For work that was done ahead: it has taken this long so far. */
void progress_set_elapsed(struct progress *progress, double seconds);

/* Prints a line about the work at hand, if there is any. Thread-safe. */
void progress_print(void);

/* Erases the line. With -v, work that succeeded gets a summary. */
void progress_stop(struct progress *progress, bool succeeded);

#endif
