/* SPDX-License-Identifier: BSD-2-Clause */

/* Any tar round-trips and is safe to follow, and any table is safe to read. */

#include "../lib/support/tar.h"

#include <string.h>

#include "fuzz.h"
#include "tar/extractor.h"

/* Sealing takes changed headers past their checksum. */
static struct bytes follow(struct bytes tape)
{
    char path[64];
    char link[64];
    zpz_tar tar = {.path = path, .link_target = link, .name_capacity = sizeof path};
    zpz_tar_attributes member = {0};
    struct bytes data = bytes_clone(tape);
    for (zpz_tar_part part = ZPZ_TAR_ZEROS;
         part != ZPZ_TAR_INVALID && tar.next + SECTOR <= data.size;) {
        struct bytes so_far = bytes_head(data, (size_t)tar.next + SECTOR);
        uint8_t *sector = data.data + tar.next;
        part = zpz_tar_take_attributes(&tar, &member, sector);
        if (part == ZPZ_TAR_INVALID) {
            seal_tar_header(&so_far);
            part = zpz_tar_take_attributes(&tar, &member, sector);
        }
        EXPECT(part != ZPZ_TAR_MEMBER ||
               (strlen(path) < sizeof path && strlen(link) < sizeof link));
        EXPECT(strlen(member.user) < sizeof member.user &&
               strlen(member.group) < sizeof member.group);
    }
    return data;
}

/* Returns the table of the data, which loses its headers. */
static struct bytes extract(struct zpz_tar_extractor *extractor, struct bytes data, size_t offset)
{
    struct bytes table = bytes_new(2 * data.size + TAR_ENTRY_MAX);
    table.size =
        zpz_tar_extract(extractor, data.data, data.size, offset, table.data, 2 * data.size);
    return table;
}

/* Returns false if the table is malformed. */
static bool restore_part(struct bytes table, struct bytes span, uint64_t offset)
{
    struct bytes entries = bytes_new((span.size / SECTOR + 2) * TAR_ENTRY_MAX);
    struct zpz_tar_table part = {
        entries.data, zpz_tar_table_within((struct zpz_tar_table){table.data, table.size}, offset,
                                           span.size, entries.data)};
    bool is_well_formed = part.size != TAR_MALFORMED;
    if (is_well_formed) {
        EXPECT(zpz_tar_table_fits(part, offset, span.size));
        EXPECT(zpz_tar_restore(part, offset, span.size, span.data));
    }
    bytes_free(&entries);
    return is_well_formed;
}

static void run(int kind, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    size_t cut = tape_size(&tape, 13);
    if (flags & ROUND_TRIP) {
        struct zpz_tar_extractor extractor = {0};
        struct bytes data = follow(tape);
        struct bytes copy = bytes_clone(data);
        struct bytes parts[] = {bytes_head(copy, cut), bytes_tail(copy, cut)};
        for (size_t i = 0, offset = 0; i < COUNT_OF(parts); offset += parts[i++].size) {
            struct bytes table = extract(&extractor, parts[i], offset);
            size_t half = parts[i].size / 2;
            EXPECT(restore_part(table, bytes_head(parts[i], half), offset));
            EXPECT(restore_part(table, bytes_tail(parts[i], half), offset + half));
            bytes_free(&table);
        }
        EXPECT_BYTES(copy, data);
        bytes_free(&copy);
        bytes_free(&data);
    } else {
        struct bytes span = bytes_new(1 + cut);
        restore_part(tape, span, flags);
        bytes_free(&span);
    }
    (void)kind;
}

static struct bytes seed(int kind, unsigned number)
{
    struct bytes tar = sample_tar(6000, number);
    struct bytes table =
        number % 2 == 0 ? NO_BYTES : extract(&(struct zpz_tar_extractor){0}, tar, 0);
    struct bytes input = NO_BYTES;
    bytes_append_byte(&input, number % 2 == 0 ? ROUND_TRIP : 0);
    bytes_append_byte(&input, (uint8_t)number);
    bytes_append_byte(&input, (uint8_t)(7 * number));
    bytes_append(&input, number % 2 == 0 ? bytes_head(tar, 7000) : table);
    bytes_free(&table);
    bytes_free(&tar);
    (void)kind;
    return input;
}

const struct target tar_target = {.run = run, .seed = seed};
