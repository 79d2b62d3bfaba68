/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writing finished blocks while the program is idle. libarchive calls a filter only when there is
 * more data, so this takes a thread. The thread never calls libarchive, which is not made for that:
 * a failure waits in the pump for the next call.
 */

#include "idle_writer.h"

#include <errno.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

/* Longer than a disk's seek, since waiting for the blocks leaves the other threads without work. */
#define IDLE_NANOSECONDS 200000000
#define SECOND           1000000000

/* A failure of the stream sticks in the stream. */
static void write_finished_blocks(struct idle_writer *writer)
{
    struct zpz_pump *pump = writer->pump;

    do {
        size_t size = zpz_pump_step(pump, ZPZ_WAIT);

        for (size_t done = 0; done < size && !pump->failed;) {
            ssize_t count = write(writer->fd, pump->buffer + done, size - done);

            if (count > 0)
                done += (size_t)count;
            else if (count == 0 || errno != EINTR)
                zpz_pump_keep_failure(pump, count == 0 ? ENOSPC : errno, "zpz: ", "cannot write");
        }
    } while (pump->status == ZPZ_NEED_OUTPUT && !pump->failed);
}

static bool stays_idle(struct idle_writer *writer)
{
    uint64_t taken = writer->pump->stream.total_in;
    struct timespec deadline = {0};

    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += deadline.tv_nsec >= SECOND - IDLE_NANOSECONDS;
    deadline.tv_nsec = (deadline.tv_nsec + IDLE_NANOSECONDS) % SECOND;
    return pthread_cond_timedwait(&writer->wake, &writer->lock, &deadline) == ETIMEDOUT &&
           writer->pump->stream.total_in == taken;
}

static void *watch(void *argument)
{
    struct idle_writer *writer = argument;

    pthread_mutex_lock(&writer->lock);
    while (!writer->stopping) {
        writer->is_asleep = writer->drained == writer->pump->stream.total_in;
        if (writer->is_asleep) {
            pthread_cond_wait(&writer->wake, &writer->lock);
        } else if (stays_idle(writer)) {
            write_finished_blocks(writer);
            writer->drained = writer->pump->stream.total_in;
        }
    }
    pthread_mutex_unlock(&writer->lock);
    return NULL;
}

/* Without the thread, blocks only wait for the next write. */
static void start(struct idle_writer *writer)
{
    sigset_t all;
    sigset_t saved;

    writer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    writer->wake = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    writer->stopping = false;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    if (pthread_create(&writer->thread, NULL, watch, writer) == 0)
        writer->process = getpid();
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
}

/* A child of fork() has no thread. Returns false if that was using the pump. */
static bool survives_fork(struct idle_writer *writer)
{
    if (writer->process == 0 || writer->process == getpid())
        return true;
    if (pthread_mutex_trylock(&writer->lock) != 0) {
        archive_set_error(writer->pump->archive, EINVAL,
                          "zpz: fork() was called while another thread wrote this archive");
        return false;
    }
    pthread_mutex_unlock(&writer->lock);
    writer->process = 0;
    return true;
}

int zpz_idle_writer_write(struct idle_writer *writer, const void *data, size_t size)
{
    struct zpz_pump *pump = writer->pump;

    if (!survives_fork(writer))
        return ARCHIVE_FATAL;
    if (writer->process == 0) {
        int status = zpz_pump_write(pump, data, size);

        if (status == ARCHIVE_OK && zpz_pump_may_hold_blocks(pump))
            start(writer);
        return status;
    }
    pthread_mutex_lock(&writer->lock);

    int status = zpz_pump_write(pump, data, size);

    if (writer->is_asleep)
        pthread_cond_signal(&writer->wake);
    pthread_mutex_unlock(&writer->lock);
    return status;
}

bool zpz_idle_writer_stop(struct idle_writer *writer)
{
    if (!survives_fork(writer))
        return false;
    if (writer->process != 0) {
        pthread_mutex_lock(&writer->lock);
        writer->stopping = true;
        pthread_cond_signal(&writer->wake);
        pthread_mutex_unlock(&writer->lock);
        pthread_join(writer->thread, NULL);
        pthread_cond_destroy(&writer->wake);
        pthread_mutex_destroy(&writer->lock);
        writer->process = 0;
    }
    return true;
}
