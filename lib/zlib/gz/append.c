/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A stream without its end may be that of a dead writer or of a live one, and only a lock can tell.
 * Between processes it is a record lock on a byte far beyond the data, which never stands in the
 * way of the program's own locks. Record locks belong to a whole process, so within one it is a
 * list.
 */

#include "append.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <time.h>

#define LOCKED_BYTE (INT64_MAX - 1)

/* The other writer may be this very thread, so the wait has an end. */
#define WAIT_MS_MAX 10000

static pthread_mutex_t turns_mutex = PTHREAD_MUTEX_INITIALIZER;
static struct gz_turn *turns;

static bool enter_list(struct gz_turn *turn)
{
    pthread_mutex_lock(&turns_mutex);

    const struct gz_turn *other = turns;

    while (other != NULL && (other->device != turn->device || other->inode != turn->inode))
        other = other->next;
    if (other == NULL) {
        turn->next = turns;
        turns = turn;
    }
    pthread_mutex_unlock(&turns_mutex);
    return other == NULL;
}

void zpz_z_gz_end_appending(struct gz_file *file)
{
    if (!file->turn.is_listed)
        return;
    pthread_mutex_lock(&turns_mutex);

    struct gz_turn **link = &turns;

    while (*link != &file->turn)
        link = &(*link)->next;
    *link = file->turn.next;
    pthread_mutex_unlock(&turns_mutex);
}

/* Also true where there are no locks, or where a wider one shows that the program has its own. */
static bool lock(int fd)
{
    struct flock range = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = LOCKED_BYTE, .l_len = 1};

    if (fcntl(fd, F_SETLK, &range) == 0 || (errno != EAGAIN && errno != EACCES))
        return true;
    return fcntl(fd, F_GETLK, &range) == 0 && range.l_start != LOCKED_BYTE;
}

static bool await_turn(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    for (int waited_ms = 0; waited_ms < WAIT_MS_MAX; waited_ms++) {
        turn->is_listed = turn->is_listed || enter_list(turn);
        if (turn->is_listed && lock(file->fd))
            return true;
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    errno = EBUSY;
    return false;
}

/*
 * Damage is no reason to refuse new data, which zpz --recover can still get at. Nor is a file that
 * can only be appended to.
 */
static bool repair(const struct gz_file *file)
{
    int fd = file->probe_fd != -1 ? file->probe_fd : file->fd;

    if ((fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDWR)
        return true;

    zpz_status status = zpz_repair_fd(fd, &file->settings->options);

    if (zpz_z_status(status) == Z_MEM_ERROR)
        errno = ENOMEM;
    return status != ZPZ_E_IO && zpz_z_status(status) != Z_MEM_ERROR;
}

bool zpz_z_gz_start_appending(struct gz_file *file)
{
    struct stat status;

    if (fstat(file->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    file->turn = (struct gz_turn){.device = status.st_dev, .inode = status.st_ino};
    if (!await_turn(file) || !repair(file))
        return false;
    file->start = lseek(file->fd, 0, SEEK_END);
    return true;
}
