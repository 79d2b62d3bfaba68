/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Following a file that grows while it is compressed. A rotated log is often still being written,
 * and is deleted once it has been compressed. Changes are told by comparing one fstat() with
 * another, since files in /proc and /sys misstate their size.
 */

#include "files/growth.h"

#include <poll.h>
#include <time.h>
#include <unistd.h>

#include "report/clock.h"
#include "system/quirks.h"

#define QUIET_SECONDS  1 /* A file that has not changed for this long is at rest. */
#define FOLLOW_SECONDS 5
#define LOOK_MS        20

static const char still_growing[] = "is still growing; the output lacks what comes later";

struct growth growth_start(struct source *source)
{
    return (struct growth){.source = source, .seen = source->status};
}

/* A small log is compressed between two of its lines, and so is never seen to grow. */
static bool is_about_to_change(const struct growth *growth)
{
    return growth->seen.st_mtime >= time(NULL) - QUIET_SECONDS &&
           system_has_writer(growth->source->fd);
}

static off_t position(const struct growth *growth)
{
    return lseek(growth->source->fd, 0, SEEK_CUR);
}

static void look(struct growth *growth)
{
    struct stat now;

    if (fstat(growth->source->fd, &now) != 0 || path_same_contents(&growth->seen, &now))
        return;
    if (now.st_size < growth->seen.st_size || now.st_size < position(growth))
        growth->trouble = "shrank while being read";
    else if (now.st_size == growth->source->status.st_size)
        growth->trouble = "changed while being read";
    growth->seen = now;
    growth->changed_at = clock_seconds();
}

static bool has_more(const struct growth *growth)
{
    return growth->seen.st_size > growth->source->status.st_size &&
           growth->seen.st_size > position(growth);
}

static bool is_at_rest(const struct growth *growth)
{
    return growth->changed_at == 0 || clock_seconds() - growth->changed_at >= QUIET_SECONDS;
}

/* What a file has at the deadline is still read. */
static bool await_rest(struct growth *growth)
{
    while (growth->trouble == NULL && !is_at_rest(growth)) {
        if (clock_seconds() >= growth->deadline) {
            growth->trouble = still_growing;
            return true;
        }
        poll(NULL, 0, LOOK_MS);
        look(growth);
    }
    return growth->trouble == NULL;
}

bool growth_await(struct growth *growth)
{
    if (!S_ISREG(growth->seen.st_mode))
        return false;
    look(growth);
    if (growth->deadline == 0) {
        growth->deadline = clock_seconds() + FOLLOW_SECONDS;
        if (is_about_to_change(growth))
            growth->changed_at = clock_seconds();
    }
    if (!await_rest(growth) || !has_more(growth))
        return false;
    growth->source->ended = false;
    return true;
}

const char *growth_trouble(struct growth *growth)
{
    if (!S_ISREG(growth->seen.st_mode))
        return NULL;
    look(growth);
    return growth->trouble == NULL && has_more(growth) ? still_growing : growth->trouble;
}
