/* SPDX-License-Identifier: BSD-2-Clause */
/* The tar section of docs/spec/tar.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    STORED = 1,
    BWT = 2,
    LZ77 = 12,
    LZ77_ZP = 13
};
enum {
    VERSION = 2, /* version 1 has no tar section */
    SECTOR = 512,
    FIELDS = 8,
    SIZE_FIELD = 2,
    CHECKSUM_FIELD = 4,
    HAS_GAP = 4
};
enum {
    PLAIN,
    EXTENSION,
    MEMBER,
    CLASSES
};

static const unsigned field_starts[FIELDS + 1] = {0, 100, 124, 136, 148, 156, 257, 345, SECTOR};

struct state {
    uint8_t last_sectors[CLASSES][SECTOR];
    uint64_t least_number, likely_gap;
};

/* Table */

static void change_fields(struct input *table, uint8_t *sector)
{
    unsigned changes = *take(table, 1);

    for (unsigned i = 0; i < FIELDS; i++) {
        if (!(changes >> i & 1))
            continue;

        uint8_t *field = sector + field_starts[i];
        unsigned length = field_starts[i + 1] - field_starts[i];
        unsigned kept = *take(table, 1);
        unsigned count = *take(table, 1);

        require(kept + count <= length, "a change reaches past its field");
        memset(field + kept, 0, length - kept);
        memcpy(field + kept, take(table, count), count);
    }
}

static void restore_checksum(uint8_t *sector)
{
    uint8_t *field = sector + field_starts[CHECKSUM_FIELD];
    unsigned sum = 0;

    for (unsigned i = 0; i < SECTOR; i++) {
        bool in_field = i >= field_starts[CHECKSUM_FIELD] && i < field_starts[CHECKSUM_FIELD + 1];

        sum += in_field ? 32 : sector[i];
    }
    for (unsigned i = 0; i < 6; i++)
        field[i] ^= (uint8_t)(48 + (sum >> 3 * (5 - i) & 7));
    field[7] ^= 32;
}

static uint64_t sectors_of_member(const uint8_t *sector)
{
    uint64_t size = 0;

    for (unsigned i = 0; i < 11; i++)
        size = 8 * size + (sector[field_starts[SIZE_FIELD] + i] & 7U);
    return (size + SECTOR - 1) / SECTOR;
}

/* Returns the sector's number. */
static uint64_t read_entry(struct input *table, struct state *state, uint8_t *sector)
{
    unsigned kind = *take(table, 1), class = kind & 3;

    require(kind < 8 && class < CLASSES, "bad kind of entry in a tar section");
    trace_number("tar, class", class);
    trace(kind & HAS_GAP ? "tar, a gap" : "tar, the likely gap");

    uint64_t gap = kind & HAS_GAP ? take_varint(table) : state->likely_gap;
    uint64_t number = state->least_number + gap;

    require(number < (uint64_t)1 << 54, "a sector's number is too large");
    change_fields(table, state->last_sectors[class]);
    memcpy(sector, state->last_sectors[class], SECTOR);
    if (class != PLAIN)
        restore_checksum(sector);
    state->least_number = number + 1;
    state->likely_gap = class == MEMBER ? sectors_of_member(sector) : 0;
    return number;
}

static void put_sectors(struct input table, uint8_t *block, uint64_t offset, uint64_t size)
{
    struct state state = {.least_number = 0};

    while (size_of(table) > 0) {
        uint8_t sector[SECTOR];
        uint64_t start = SECTOR * read_entry(&table, &state, sector), end = start + SECTOR;
        uint64_t from = start > offset ? start : offset;
        uint64_t to = end < offset + size ? end : offset + size;

        require(from < to, "a sector lies outside its block");
        if (to - from < SECTOR)
            trace("tar, a part of a sector");
        memcpy(block + (from - offset), sector + (from - start), to - from);
    }
}

/* Section */

void apply_tar_section(struct input section, size_t table_size, uint8_t *block, uint64_t offset,
                       size_t size)
{
    unsigned method = *take(&section, 1);
    struct input payload = take_input(&section, size_of(section) - 4);
    struct stretch whole = {0, table_size, 0};

    require(method == STORED || method == BWT || method == LZ77 || method == LZ77_ZP,
            "a newer decoder is needed");
    require(method == STORED ? size_of(payload) == table_size : size_of(payload) < table_size,
            "bad size of a tar section");
    trace_number("tar, method", method);

    uint8_t *table = zeroed(table_size, 1);

    if (method == STORED)
        memcpy(table, payload.at, table_size);
    else
        decode_method(VERSION, method, payload, table, table_size, (struct stretches){&whole, 1},
                      0);
    require(take_number(&section, 4) == add_crc(0, table, table_size), "bad CRC of a tar section");
    put_sectors((struct input){table, table + table_size}, block, offset, size);
    free(table);
}
