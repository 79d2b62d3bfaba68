/* SPDX-License-Identifier: BSD-2-Clause */

/* An output file, which gets its name only when it is complete. */

#ifndef CLI_FILES_TARGET_H
#define CLI_FILES_TARGET_H

#include "files/source.h"

/* There is one target at a time. Failures are reported where they occur. */
struct target {
    struct place place;
    bool replace; /* A file that has the name may be replaced. */

    int fd;             /* Open to read, too. */
    char *temporary;    /* Relative to place.directory. */
    struct stat status; /* As it was created. */
};

/* Creates a private file under a temporary name beside the place. Its strings are borrowed. */
bool target_create(struct target *target, const struct place *place, const struct source *original,
                   bool replace);

/*
 * Gives the file the original's attributes and then its name. If durable, both data and name are
 * on the disk when this returns true.
 */
bool target_commit(struct target *target, const struct source *original, bool durable);

/* Frees a created target, and removes its file unless that was committed. */
void target_close(struct target *target);

#endif
