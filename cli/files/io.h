/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads and writes that outlast interruptions and non-blocking descriptors. */

#ifndef CLI_FILES_IO_H
#define CLI_FILES_IO_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Large enough that system calls do not show in a profile, small enough to stay in the cache. */
#define IO_BUFFER_SIZE ((size_t)256 * 1024)

#define IO_FOREVER (-1)

/* Fills any of descriptors 0 to 2 that is closed, so that no file is opened in its place. */
bool io_reserve_standard_descriptors(void);

/* Waits for poll() events, an error or a hang-up. False if the time ran out. */
bool io_wait(int fd, short events, int timeout_ms);

/* The same, but a pending signal ends the wait too. */
bool io_wait_or_signal(int fd, short events, int timeout_ms);

/* Returns the count, 0 at the end or with a signal pending, or -1 with errno set. */
ssize_t io_read(int fd, uint8_t *buffer, size_t size);

/* The same at a position, which signals do not end. */
ssize_t io_read_at(int fd, uint8_t *buffer, size_t size, uint64_t position);

/* Writes everything, or fails with errno set. */
bool io_write(int fd, const uint8_t *data, size_t size);

#endif
