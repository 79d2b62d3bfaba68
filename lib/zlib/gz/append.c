/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Appending to a .zpz file that may have other writers. A stream without its end may be that of a
 * dead writer or of a live one, and only a lock can tell. Not every writer takes the locks, so an
 * appender also checks that the file ends where it left it.
 */

#include "append.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>

#include "format_choice.h"
#include "locks.h"

/* The other writer may be this very thread, so the wait has an end. */
#define WAIT_MS_MAX 10000

static bool refuse(void)
{
    errno = EBUSY;
    return false;
}

static bool is_open_both_ways(int fd)
{
    return fd != -1 && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDWR;
}

static z_off_t size_now(const struct gz_file *file)
{
    struct stat status;

    return fstat(file->fd, &status) == 0 ? status.st_size : -1;
}

/* The turn */

/*
 * Damage is no reason to refuse new data, which zpz --recover can still get at. Nor is a file that
 * can only be appended to.
 */
static bool repair(const struct gz_file *file)
{
    if (!is_open_both_ways(file->turn.fd))
        return true;

    zpz_status status = zpz_repair_fd(file->turn.fd, &file->settings->options);

    if (zpz_z_status(status) == Z_MEM_ERROR)
        errno = ENOMEM;
    return status != ZPZ_E_IO && zpz_z_status(status) != Z_MEM_ERROR;
}

static bool lock_as_writer(struct gz_turn *turn)
{
    enum gz_lock result = zpz_z_lock_as_writer(turn->fd);

    turn->is_locked = result == GZ_LOCKED;
    return result != GZ_BUSY || refuse();
}

static void unlock(struct gz_turn *turn)
{
    turn->is_locked = false;
    zpz_z_unlock(turn->fd);
}

static bool try_without_repair(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    return (!turn->appends || zpz_z_lock_turn(turn->fd) != GZ_BUSY || refuse()) &&
           lock_as_writer(turn);
}

/* A repair takes the writers' locks and gives them up, so the writer's own comes after it. */
static bool try_with_repair(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    return (zpz_z_lock_turn(turn->fd) != GZ_BUSY || refuse()) && repair(file) &&
           lock_as_writer(turn);
}

static int64_t now_ms(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Holds no lock while it waits, or two writers could each have what the other waits for. */
static bool keep_trying(struct gz_file *file, bool (*attempt)(struct gz_file *file))
{
    const int64_t deadline = now_ms() + WAIT_MS_MAX;

    while (!attempt(file)) {
        if (errno != EBUSY || now_ms() >= deadline)
            return false;
        unlock(&file->turn);
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return true;
}

static bool take_turn(struct gz_file *file)
{
    file->turn.appends = true;
    if (!keep_trying(file, try_with_repair))
        return false;
    file->start = file->turn.size = lseek(file->fd, 0, SEEK_END);
    return true;
}

/* A writer that starts a file afresh waits for nobody. It tries again with each write. */
static void lock_if_possible(struct gz_turn *turn)
{
    if (turn->fd != -1 && !turn->is_locked)
        lock_as_writer(turn);
}

/* A writer's life */

/*
 * The locks must not outlive the writer in a program that it has started. A caller's descriptor may
 * also be shared with other writers, as a shell's is, so the locks go on a new one if possible.
 */
static int descriptor_to_lock(struct gz_file *file, bool is_callers, const struct stat *status)
{
    if (!is_callers)
        fcntl(file->fd, F_SETFD, FD_CLOEXEC);
    else if (file->second_fd == -1)
        file->second_fd = zpz_z_gz_reopen(file->fd, O_RDWR, status);
    return is_open_both_ways(file->second_fd) ? file->second_fd : file->fd;
}

bool zpz_z_gz_join_writers(struct gz_file *file, bool appends, bool is_callers_descriptor)
{
    struct stat status;

    if (!zpz_z_claim_init(&file->claim))
        return false;
    if (fstat(file->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    file->turn.fd = descriptor_to_lock(file, is_callers_descriptor, &status);
    if (appends)
        return take_turn(file);
    lock_if_possible(&file->turn);
    return true;
}

void zpz_z_gz_pause(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    if (turn->fd == -1)
        return;
    turn->size = size_now(file);
    turn->is_paused = true;
    unlock(turn);
}

bool zpz_z_gz_resume(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    turn->is_paused = false;
    if (!turn->appends)
        lock_if_possible(turn);
    else if (!keep_trying(file, try_without_repair))
        return false;

    /* Once another writer has written, or may do so at any time, this one needs a turn too. */
    if ((!turn->appends && zpz_z_turn_is_taken(turn->fd)) || size_now(file) != turn->size) {
        turn->appends = true;
        turn->size = -1;
        file->is_begun = false;
    }
    return true;
}

/* Another copy of this writer may have closed the file, and so given up the locks. */
bool zpz_z_gz_may_begin(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;
    bool was_stale = zpz_z_claim_is_stale(&file->claim);

    if (!zpz_z_claim_stream(&file->claim))
        return refuse();
    if (turn->fd != -1 && (was_stale || (turn->appends && size_now(file) != turn->size)))
        return take_turn(file);
    return true;
}

bool zpz_z_gz_may_continue(struct gz_file *file)
{
    struct gz_turn *turn = &file->turn;

    if (!zpz_z_claim_write(&file->claim))
        return refuse();
    lock_if_possible(turn);
    return !turn->appends || size_now(file) == turn->size || refuse();
}

/* close() would leave the locks with any child. Only a child within a stream keeps them. */
void zpz_z_gz_leave_writers(struct gz_file *file)
{
    int cause = errno;

    if (file->turn.fd != -1 && zpz_z_claim_stream(&file->claim)) {
        zpz_z_unlock(file->turn.fd);
        zpz_z_claim_release(&file->claim);
    }
    zpz_z_claim_free(&file->claim);
    errno = cause;
}
