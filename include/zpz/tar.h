/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Follows the headers of a tar: ustar, pax, GNU or older. It allocates nothing.
 *
 *     zpz_tar tar = {.path = path, .name_capacity = sizeof path};
 *     zpz_tar_take(&tar, sector);   with the sector at the offset tar.next, again and again
 */

#ifndef ZPZ_TAR_H
#define ZPZ_TAR_H

#include <zpz.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ZPZ_TAR_SECTOR_SIZE 512

typedef enum zpz_tar_part {
    ZPZ_TAR_INVALID = 0,     /* No header. Nothing has changed. */
    ZPZ_TAR_ZEROS = 1,       /* The end of the archive, or its padding. Another may follow. */
    ZPZ_TAR_EXTENSION = 2,   /* The header of a pax or GNU record about the members to come. */
    ZPZ_TAR_MEMBER = 3,      /* A member's own header. */
    ZPZ_TAR_CONTINUATION = 4 /* More of the latest header: a record's text, or a map of holes. */
} zpz_tar_part;

/* Start from all zeros, apart from the first three fields. */
typedef struct zpz_tar {
    /* Either may be NULL. With ZPZ_TAR_MEMBER they get its names, as strings. */
    char *path;
    char *link_target;
    size_t name_capacity; /* Of each. */

    int has_cut_name; /* With ZPZ_TAR_MEMBER: a name did not fit. */
    int type;         /* The type flag of the latest header. */
    uint64_t next;    /* The offset of the sector to take next. All before it is contents. */

    /* Private. */
    uint64_t state[16];
} zpz_tar;

/* Takes ZPZ_TAR_SECTOR_SIZE bytes. Safe on any. */
ZPZ_API zpz_tar_part zpz_tar_take(zpz_tar *tar, const uint8_t *sector);

#define ZPZ_TAR_OWNER_CAPACITY 256

/* What the headers say of a member. Start from all zeros. A number that cannot be read is 0. */
typedef struct zpz_tar_attributes {
    uint64_t size; /* Of the file, with any holes. */
    int64_t time;  /* Of its last change, in whole seconds from 1970. */
    uint64_t user_id;
    uint64_t group_id;
    uint64_t device_major; /* Both are 0 unless it is a device. */
    uint64_t device_minor;
    unsigned mode; /* The permissions, within 07777. */

    /* Strings, cut to fit. They are empty if the headers have only the numbers. */
    char user[ZPZ_TAR_OWNER_CAPACITY];
    char group[ZPZ_TAR_OWNER_CAPACITY];

    /* Private. */
    uint64_t reserved[8];
    uint64_t state[224];
} zpz_tar_attributes;

/*
 * As zpz_tar_take(), and with ZPZ_TAR_MEMBER it fills in the attributes. Earlier headers count
 * too, so every sector of the tar must go through this function, with the same attributes.
 */
ZPZ_API zpz_tar_part zpz_tar_take_attributes(zpz_tar *tar, zpz_tar_attributes *attributes,
                                             const uint8_t *sector);

#ifdef __cplusplus
}
#endif

#endif
