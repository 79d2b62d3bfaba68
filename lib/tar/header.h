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
    TAR_USER_ID = 108,
    TAR_GROUP_ID = 116,
    TAR_SIZE = 124,
    TAR_TIME = 136,
    TAR_CHECKSUM = 148,
    TAR_TYPE = 156,
    TAR_LINK = 157,
    TAR_MAGIC = 257,
    TAR_USER = 265,
    TAR_GROUP = 297,
    TAR_DEVICE_MAJOR = 329,
    TAR_DEVICE_MINOR = 337,
    TAR_PREFIX = 345,
    TAR_SIZE_WITH_HOLES = 483, /* Only in GNU's old sparse format, which has no prefix. */
    TAR_PREFIX_END = 500
};

/* Of the numbers of users, groups and devices. */
#define TAR_ID_SIZE ((size_t)8)

/* Beyond any real data, and low enough that no offset overflows. */
#define TAR_NUMBER_LIMIT (UINT64_C(1) << 62)

/* Octal, or in base 256 after a first byte of 0x80. Gives the limit or more for anything else. */
static inline uint64_t tar_number(const uint8_t *field, size_t size)
{
    uint64_t value = 0;
    size_t i = 0;

    if (field[0] == 0x80) {
        while (++i < size && value < TAR_NUMBER_LIMIT >> 8)
            value = value << 8 | field[i];
        return i == size ? value : TAR_NUMBER_LIMIT;
    }
    while (i < size && field[i] == ' ')
        i++;
    for (; i < size && field[i] >= '0' && field[i] <= '7'; i++)
        value = value << 3 | (field[i] & 7U);
    return i == size || field[i] == ' ' || field[i] == 0 ? value : TAR_NUMBER_LIMIT;
}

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
