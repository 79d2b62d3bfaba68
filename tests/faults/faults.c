/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The linker puts these functions between a program and the C library.
 *
 *     FAULT=memory|thread|read|write   the kind of call that fails
 *     FAULT_AT=N                       which of them, from 1
 *     FAULT=stutter                    reads and writes are short or interrupted, by turns
 *     FAULT_MARK=PATH                  a folder that is made once a fault has struck
 */

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    type wrap_##name parameters

static atomic_ulong calls;
static atomic_bool has_ended;

/* A build for gcov saves its counts after this, and does not survive a failed allocation. */
__attribute__((destructor)) static void end_faults(void)
{
    has_ended = true;
}

static bool is_chosen(const char *kind)
{
    const char *chosen = getenv("FAULT");
    return !has_ended && chosen != NULL && strcmp(chosen, kind) == 0;
}

static bool strike(int error_number)
{
    const char *mark = getenv("FAULT_MARK");
    if (mark != NULL)
        mkdir(mark, 0700);
    errno = error_number;
    return true;
}

static bool fails(const char *kind, int error_number)
{
    const char *at = getenv("FAULT_AT");
    return is_chosen(kind) && at != NULL && ++calls == strtoul(at, NULL, 10) &&
           strike(error_number);
}

/* May shorten the transfer instead. */
static bool transfer_fails(const char *kind, int error_number, size_t *size)
{
    if (!is_chosen("stutter"))
        return fails(kind, error_number);

    unsigned long turn = ++calls;
    size_t most = turn < 40 ? 1 + turn % 3 : 1 + turn * turn % 5000;
    *size = *size < most ? *size : most;
    return turn % 2 == 0 && strike(EINTR);
}

WRAP(void *, malloc, (size_t size))
{
    return fails("memory", ENOMEM) ? NULL : real_malloc(size);
}

WRAP(void *, calloc, (size_t count, size_t size))
{
    return fails("memory", ENOMEM) ? NULL : real_calloc(count, size);
}

WRAP(void *, realloc, (void *address, size_t size))
{
    return fails("memory", ENOMEM) ? NULL : real_realloc(address, size);
}

WRAP(char *, strdup, (const char *text))
{
    return fails("memory", ENOMEM) ? NULL : real_strdup(text);
}

WRAP(void *, mmap, (void *address, size_t size, int access, int flags, int fd, off_t offset))
{
    return fails("memory", ENOMEM) ? MAP_FAILED
                                   : real_mmap(address, size, access, flags, fd, offset);
}

WRAP(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument))
{
    return fails("thread", EAGAIN) ? EAGAIN
                                   : real_pthread_create(thread, attributes, run, argument);
}

WRAP(ssize_t, read, (int fd, void *buffer, size_t size))
{
    return transfer_fails("read", EIO, &size) ? -1 : real_read(fd, buffer, size);
}

WRAP(ssize_t, pread, (int fd, void *buffer, size_t size, off_t position))
{
    return transfer_fails("read", EIO, &size) ? -1 : real_pread(fd, buffer, size, position);
}

WRAP(ssize_t, write, (int fd, const void *data, size_t size))
{
    return transfer_fails("write", ENOSPC, &size) ? -1 : real_write(fd, data, size);
}

WRAP(int, fsync, (int fd))
{
    size_t size = 0;
    return transfer_fails("write", EIO, &size) ? -1 : real_fsync(fd);
}
