/* SPDX-License-Identifier: BSD-2-Clause */

/* Builds and compares file names. */

#include "files/path.h"

#include <stdlib.h>
#include <string.h>

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash == NULL ? path : slash + 1;
}

char *path_splice(const char *path, size_t length, const char *tail)
{
    size_t tail_size = strlen(tail) + 1;
    char *result = malloc(length + tail_size);

    if (result != NULL) {
        memcpy(result, path, length);
        memcpy(result + length, tail, tail_size);
    }
    return result;
}

char *path_beside(const char *path, const char *name)
{
    return path_splice(path, (size_t)(path_base(path) - path), name);
}

bool path_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

bool path_same_contents(const struct stat *before, const struct stat *now)
{
    return before->st_size == now->st_size && before->st_mtim.tv_sec == now->st_mtim.tv_sec &&
           before->st_mtim.tv_nsec == now->st_mtim.tv_nsec;
}
