/* SPDX-License-Identifier: BSD-2-Clause */

/* What only some systems offer or need. */

#include "system/quirks.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __linux__

/* These refuse a lease for reasons of their own. */
static bool is_remote(int fd)
{
    /* The headers of older kernels lack the last two, which are those of CIFS and SMB2. */
    static const uint32_t types[] = {NFS_SUPER_MAGIC, 0xFF534D42, 0xFE534D42};
    struct statfs system;

    if (fstatfs(fd, &system) != 0)
        return true;
    for (size_t i = 0; i < sizeof types / sizeof types[0]; i++)
        if ((uint32_t)system.f_type == types[i])
            return true;
    return false;
}

/* A read lease is refused while a file is open for writing. Breaking one must not send SIGIO. */
bool system_has_writer(int fd)
{
    if ((fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY || fcntl(fd, F_SETSIG, SIGURG) != 0)
        return false;
    if (fcntl(fd, F_SETLEASE, F_RDLCK) != 0)
        return errno == EAGAIN && !is_remote(fd);
    fcntl(fd, F_SETLEASE, F_UNLCK);
    return false;
}

#else

bool system_has_writer(int fd)
{
    (void)fd;
    return false;
}

#endif

/* Besides EIO, these come from disks and file systems whose own checks fail. */
bool system_means_damage(int error)
{
#ifdef __linux__
    if (error == ENODATA || error == EUCLEAN)
        return true;
#endif
    return error == EIO || error == EBADMSG || error == EILSEQ;
}

/* On macOS, fsync() leaves the data in the drive's cache. */
int system_sync(int fd)
{
#ifdef F_FULLFSYNC
    if (fcntl(fd, F_FULLFSYNC) == 0)
        return 0;
#endif
    return fsync(fd);
}

bool system_rename_exclusively(int directory, const char *from, const char *to)
{
#if defined(RENAME_NOREPLACE)
    return renameat2(directory, from, directory, to, RENAME_NOREPLACE) == 0;
#elif defined(RENAME_EXCL)
    return renameatx_np(directory, from, directory, to, RENAME_EXCL) == 0;
#else
    (void)directory;
    (void)from;
    (void)to;
    return false;
#endif
}

/* macOS counts bytes, and the others KiB. */
uint64_t system_peak_memory(void)
{
    struct rusage usage;

    if (getrusage(RUSAGE_SELF, &usage) != 0 || usage.ru_maxrss <= 0)
        return UINT64_MAX;
#ifdef __APPLE__
    return (uint64_t)usage.ru_maxrss;
#else
    return (uint64_t)usage.ru_maxrss * 1024;
#endif
}

/* glibc would reserve 64 MiB of address space for each thread, which counts under ulimit -v. */
void system_share_one_arena(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1);
#endif
}
