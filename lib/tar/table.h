/* SPDX-License-Identifier: BSD-2-Clause */

/* A tar table: a list of header sectors and their places, as docs/spec/tar.md lays it out. */

#ifndef ZPZ_TAR_TABLE_H
#define ZPZ_TAR_TABLE_H

#include "support/cursor.h"
#include "tar/header.h"

#define TAR_FIELDS    8
#define TAR_ENTRY_MAX (2 + VARINT_MAX_SIZE + 2 * TAR_FIELDS + SECTOR_SIZE)

/* A sector is coded against the last one of its class. */
enum zpz_tar_class {
    TAR_CLASS_PLAIN,
    TAR_CLASS_EXTENSION,
    TAR_CLASS_MEMBER,
    TAR_CLASSES
};

/* What the entries so far predict. Starts as zeros. */
struct zpz_tar_history {
    uint64_t least_number;
    uint64_t likely_gap;
    uint8_t last[TAR_CLASSES][SECTOR_SIZE];
};

/* Writes at most TAR_ENTRY_MAX bytes, and returns their end. Sector numbers must rise. */
uint8_t *zpz_tar_put_entry(struct zpz_tar_history *history, uint8_t *out, enum zpz_tar_class class,
                           uint64_t number, const uint8_t *sector);

struct zpz_tar_table {
    const uint8_t *data;
    size_t size;
};

/* Goes through a table. Holds no pointer, and starts as zeros. */
struct zpz_tar_entry {
    uint64_t offset; /* In the stream's data. */
    enum zpz_tar_class class;
    uint8_t sector[SECTOR_SIZE];

    size_t end; /* In the table. */
    struct zpz_tar_history history;
};

/* Returns false at the end of the table, or at an entry that is malformed. Safe on any bytes. */
bool zpz_tar_next_entry(struct zpz_tar_table table, struct zpz_tar_entry *entry);

/* A place in one table that lasts between spans, since entries can be read only in order. */
struct zpz_tar_walk {
    struct zpz_tar_entry entry;
    uint64_t passed_end; /* Of the sector before that entry. */
};

/*
 * Moves to the first entry that ends after the offset, and returns whether there is one. The walk
 * starts as zeros. Moving forward takes time only for the distance.
 */
bool zpz_tar_walk_to(struct zpz_tar_table table, struct zpz_tar_walk *walk, uint64_t offset);

/* Whether the table is well formed, and each sector has a byte within this span of the data. */
bool zpz_tar_table_fits(struct zpz_tar_table table, uint64_t offset, size_t size);

#define TAR_MALFORMED SIZE_MAX

/* Writes a table of the sectors with a byte within the span. Returns its size or TAR_MALFORMED. */
size_t zpz_tar_table_within(struct zpz_tar_table table, uint64_t offset, size_t size, uint8_t *out);

/* Writes the sectors into a span, as far as they lie within it. Returns false if it is malformed.
 */
bool zpz_tar_restore(struct zpz_tar_table table, uint64_t offset, size_t size, uint8_t *span);

/* The same, from where the walk stands. With NULL, that is the start. */
bool zpz_tar_restore_from(struct zpz_tar_table table, struct zpz_tar_walk *walk, uint64_t offset,
                          size_t size, uint8_t *span);

/* What to XOR with the CRC of a span that has zeros for the sectors, to get that with the sectors.
 */
uint32_t zpz_tar_crc_change(struct zpz_tar_table table, uint64_t offset, size_t size);

#endif
