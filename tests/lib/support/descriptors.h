/* SPDX-License-Identifier: BSD-2-Clause */

/* Pipes, in the same words on every system. */

#ifndef TESTS_DESCRIPTORS_H
#define TESTS_DESCRIPTORS_H

#include <fcntl.h>
#include <unistd.h>

#ifdef _WIN32
#define pipe(ends) _pipe(ends, 4096, O_BINARY)
#endif

#endif
