/* SPDX-License-Identifier: BSD-2-Clause */

/* Moves a list as the extended attribute that holds it, so that no library is needed. */

#include "system/acl.h"

#include <errno.h>
#include <stddef.h>

#ifdef __linux__

#include <sys/xattr.h>

#define ATTRIBUTE          "system.posix_acl_access"
#define ATTRIBUTE_SIZE_MAX 65536

bool acl_is_present(int fd)
{
    return fgetxattr(fd, ATTRIBUTE, NULL, 0) >= 0 || (errno != ENODATA && errno != ENOTSUP);
}

bool acl_copy(int to, int from)
{
    static char list[ATTRIBUTE_SIZE_MAX];
    ssize_t size = fgetxattr(from, ATTRIBUTE, list, sizeof list);

    return size >= 0 && fsetxattr(to, ATTRIBUTE, list, (size_t)size, 0) == 0;
}

bool acl_remove(int fd)
{
    return !acl_is_present(fd) || fremovexattr(fd, ATTRIBUTE) == 0;
}

#else

bool acl_is_present(int fd)
{
    (void)fd;
    return false;
}

bool acl_copy(int to, int from)
{
    (void)to;
    (void)from;
    errno = ENOTSUP;
    return false;
}

bool acl_remove(int fd)
{
    (void)fd;
    return true;
}

#endif
