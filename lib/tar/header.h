/* SPDX-License-Identifier: BSD-2-Clause */

/* The layout of a tar header, as POSIX has it for pax. */

#ifndef ZPZ_TAR_HEADER_H
#define ZPZ_TAR_HEADER_H

#include <zpz/tar.h>

#include "support/system/compiler.h"

#define SECTOR_SIZE ((size_t)ZPZ_TAR_SECTOR_SIZE)

/* Where each field starts. */
enum {
    TAR_NAME = 0,
    TAR_MODE = 100,
    TAR_SIZE = 124,
    TAR_TIME = 136,
    TAR_CHECKSUM = 148,
    TAR_TYPE = 156,
    TAR_LINK = 157,
    TAR_MAGIC = 257,
    TAR_PREFIX = 345,
    TAR_PREFIX_END = 500
};

/* The sum of a header's bytes, with spaces in the place of the checksum. */
static inline uint32_t tar_checksum(const uint8_t *sector)
{
    uint32_t sum = 0;

    for (size_t i = 0; i < SECTOR_SIZE; i++)
        sum += sector[i];
    for (size_t i = TAR_CHECKSUM; i < TAR_TYPE; i++)
        sum = sum - sector[i] + ' ';
    return sum;
}

static inline uint64_t sectors_for(uint64_t size)
{
    return (size + SECTOR_SIZE - 1) / SECTOR_SIZE;
}

#endif
