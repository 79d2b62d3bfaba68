/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads and writes single fields of a tar header. */

#include "recovery/tar_header.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Where each field starts. */
enum {
    FIELD_NAME = 0,
    FIELD_MODE = 100,
    FIELD_USER = 108,
    FIELD_GROUP = 116,
    FIELD_SIZE = 124,
    FIELD_TIME = 136,
    FIELD_CHECKSUM = 148,
    FIELD_TYPE = 156,
    FIELD_MAGIC = 257
};

#define NAME_SIZE      ((size_t)(FIELD_MODE - FIELD_NAME))
#define OCTAL_SIZE_END (UINT64_C(1) << 33)

static const char gnu_magic[] = "ustar  ";

/* Zeros pass for a continuation only where one is due. */
bool tar_header_goes_on(const zpz_tar *tar)
{
    static const uint8_t zeros[SECTOR_SIZE] = {0};
    zpz_tar trial = *tar;

    trial.path = trial.link_target = NULL;
    return zpz_tar_take(&trial, zeros) == ZPZ_TAR_CONTINUATION;
}

uint64_t tar_header_size(const uint8_t *sector)
{
    uint64_t size = 0;

    for (size_t i = FIELD_SIZE; i < FIELD_TIME && sector[i] >= '0' && sector[i] <= '7'; i++)
        size = size << 3 | (sector[i] & 7U);
    return size;
}

/* Some archivers end even a cut name with a zero. */
static bool fills_field(const char *name)
{
    size_t length = strlen(name);

    return length == NAME_SIZE || length == NAME_SIZE - 1;
}

/* GNU's extensions hold only long names. Those of pax leave no trace in the member's header. */
bool tar_header_may_lack_extension(const zpz_tar *tar, const uint8_t *sector, bool has_extension)
{
    if (memcmp(sector + FIELD_MAGIC, gnu_magic, sizeof gnu_magic) != 0)
        return !has_extension;
    return fills_field(tar->path) || fills_field(tar->link_target);
}

/* Fills all of a field but its last byte. */
static void put_octal(uint8_t *sector, size_t start, size_t end, uint64_t value)
{
    for (size_t i = end - 1; i-- > start; value >>= 3)
        sector[i] = (uint8_t)('0' + (value & 7));
}

/* A large size is written in base 256, as GNU tar does. */
static void put_size(uint8_t *sector, uint64_t size)
{
    if (size < OCTAL_SIZE_END) {
        put_octal(sector, FIELD_SIZE, FIELD_TIME, size);
        return;
    }
    sector[FIELD_SIZE] = 0x80;
    for (size_t i = FIELD_TIME; size > 0; size >>= 8)
        sector[--i] = (uint8_t)size;
}

void tar_header_write_filler(uint8_t *sector, uint64_t start, uint64_t end)
{
    unsigned sum = 0;

    memset(sector, 0, SECTOR_SIZE);
    (void)snprintf((char *)sector, NAME_SIZE, FILLER_PREFIX "%" PRIu64, start);
    put_octal(sector, FIELD_MODE, FIELD_USER, 0600);
    put_octal(sector, FIELD_USER, FIELD_GROUP, 0);
    put_octal(sector, FIELD_GROUP, FIELD_SIZE, 0);
    put_size(sector, end - start - SECTOR_SIZE);

    /* GNU tar warns of the time 0. */
    put_octal(sector, FIELD_TIME, FIELD_CHECKSUM, 1);
    memset(sector + FIELD_CHECKSUM, ' ', FIELD_TYPE - FIELD_CHECKSUM);
    sector[FIELD_TYPE] = '0';
    memcpy(sector + FIELD_MAGIC, gnu_magic, sizeof gnu_magic);
    for (size_t i = 0; i < SECTOR_SIZE; i++)
        sum += sector[i];
    put_octal(sector, FIELD_CHECKSUM, FIELD_TYPE - 1, sum);
    sector[FIELD_TYPE - 2] = 0;
}
