/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes finished blocks to a descriptor while the program has nothing more to give. */

#ifndef ARCHIVE_FILTER_ADAPTER_IDLE_WRITER_H
#define ARCHIVE_FILTER_ADAPTER_IDLE_WRITER_H

#include <pthread.h>
#include <sys/types.h>

#include "../zpz_pump.h"

/* Start from all zeros. */
struct idle_writer {
    struct zpz_pump *pump;
    int fd;
    pid_t process; /* That started the thread, or 0. */
    pthread_t thread;
    pthread_cond_t wake;

    pthread_mutex_t lock; /* Guards the pump too. */
    uint64_t drained;     /* The input that had been taken when the pump last held no block. */
    bool is_asleep;
    bool stopping;
};

/* zpz_pump_write(), which starts the thread once there can be a block for it. */
int zpz_idle_writer_write(struct idle_writer *writer, const void *data, size_t size);

/*
 * Leaves the pump to the caller. Returns false in a child that was forked while the thread used the
 * pump, which must then not be touched.
 */
bool zpz_idle_writer_stop(struct idle_writer *writer);

#endif
