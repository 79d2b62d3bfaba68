/* SPDX-License-Identifier: BSD-2-Clause */

/* Creates the file in $TMPDIR, or else in /var/tmp or /tmp, and removes its name at once. */

#include "files/scratch_file.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "files/path.h"
#include "files/signals.h"

static int open_in(const char *folder)
{
    char *path = path_splice(folder, strlen(folder), "/zpz-XXXXXX");

    if (path == NULL)
        return -1;
    signals_hold();

    int fd = mkstemp(path);

    if (fd >= 0)
        unlink(path);
    signals_release();
    free(path);
    return fd;
}

int scratch_file_open(void)
{
    const char *chosen = getenv("TMPDIR");

    if (chosen != NULL && *chosen != '\0')
        return open_in(chosen);

    int fd = open_in("/var/tmp");

    return fd >= 0 ? fd : open_in("/tmp");
}
