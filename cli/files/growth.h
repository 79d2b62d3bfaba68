/* SPDX-License-Identifier: BSD-2-Clause */

/* Following a regular file that changes while it is being compressed. */

#ifndef CLI_FILES_GROWTH_H
#define CLI_FILES_GROWTH_H

#include "files/source.h"

struct growth {
    struct source *source;
    struct stat seen;    /* The file at the last look. */
    double changed_at;   /* When it was last seen to change, or to have a writer; or 0. */
    double deadline;     /* For all the waiting, or 0 before the first. */
    const char *trouble; /* Why the output may not hold all of the file, or NULL. */
};

struct growth growth_start(struct source *source);

/*
 * Called at the end of the source. Waits until a file that is being written stops changing. Returns
 * true if it has grown, in which case the source can be read further.
 */
bool growth_await(struct growth *growth);

/* Once all output is written: why it may not match the file, or NULL. */
const char *growth_trouble(struct growth *growth);

#endif
