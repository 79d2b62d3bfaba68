/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writing a tar's chosen members, or their names. Members are copied as they stand. As for tar, the
 * archive ends at its first sector of zeros. With --ignore-zeros such sectors are left out, so that
 * joined tars become one.
 */

#include "files/member_writer.h"

#include <stdlib.h>
#include <string.h>

#include "report/message.h"

#define SECTOR_SIZE ((size_t)ZPZ_TAR_SECTOR_SIZE)

/* Both are far beyond what archivers write. */
#define NAME_CAPACITY ((size_t)1 << 20)
#define HELD_SIZE_MAX ((size_t)64 << 20)

#define TYPE_HARD_LINK '1'
#define TYPE_GLOBAL    'g'

static bool refuse(const struct member_writer *writer, const char *cause)
{
    message_error(writer->output->shown, "%s", cause);
    return false;
}

bool member_writer_open(struct member_writer *writer, const struct settings *settings,
                        struct range_writer *output)
{
    *writer = (struct member_writer){.settings = settings,
                                     .output = output,
                                     .tar = {.path = malloc(NAME_CAPACITY),
                                             .link_target = malloc(NAME_CAPACITY),
                                             .name_capacity = NAME_CAPACITY}};
    return (writer->tar.path != NULL && writer->tar.link_target != NULL &&
            member_selection_open(&writer->selection, settings) &&
            (settings->extent != EXTENT_NAMES ||
             member_listing_open(&writer->listing, settings, output, NAME_CAPACITY))) ||
           refuse(writer, "out of memory");
}

void member_writer_close(struct member_writer *writer)
{
    member_selection_close(&writer->selection);
    member_listing_close(&writer->listing);
    free(writer->tar.path);
    free(writer->tar.link_target);
    free(writer->held);
}

/* Headers */

static bool hold_sector(struct member_writer *writer)
{
    if (writer->held_size == writer->held_capacity) {
        size_t capacity = writer->held_capacity > 0 ? 2 * writer->held_capacity : 8 * SECTOR_SIZE;
        uint8_t *larger = capacity <= HELD_SIZE_MAX ? realloc(writer->held, capacity) : NULL;

        if (larger == NULL)
            return refuse(writer, "a member's headers are too large");
        writer->held = larger;
        writer->held_capacity = capacity;
    }
    memcpy(writer->held + writer->held_size, writer->sector, SECTOR_SIZE);
    writer->held_size += SECTOR_SIZE;
    return true;
}

static bool start_member(struct member_writer *writer)
{
    const zpz_tar *tar = &writer->tar;
    size_t held_size = writer->held_size;

    if (tar->has_cut_name)
        return refuse(writer, "a member's name is too long");

    bool is_selected = member_selection_find(&writer->selection, tar->path);

    if (writer->settings->extent == EXTENT_NAMES)
        return !is_selected || member_listing_write(&writer->listing, tar, &writer->attributes);
    writer->held_size = 0;
    writer->is_chosen = is_selected;
    if (!writer->is_chosen)
        return true;
    if (tar->type == TYPE_HARD_LINK && !member_selection_has(&writer->selection, tar->link_target))
        message_warning(tar->path, "is a hard link to a member that is not selected");
    return (held_size == 0 || range_writer_write(writer->output, writer->held, held_size)) &&
           range_writer_write(writer->output, writer->sector, SECTOR_SIZE);
}

bool member_writer_is_complete(const struct member_writer *writer)
{
    return writer->is_past_end && !writer->settings->ignore_zeros;
}

/* Only a notice: the first tar is whole, and tar itself stops there too. */
static void look_past_end(struct member_writer *writer, zpz_tar_part part)
{
    writer->has_ended = part != ZPZ_TAR_ZEROS;
    if (part == ZPZ_TAR_MEMBER || part == ZPZ_TAR_EXTENSION)
        message_notice(writer->output->shown,
                       "another tar follows the end of the first; --ignore-zeros reads it too");
}

static const char *cause_of_invalid_sector(const struct member_writer *writer)
{
    if (writer->offset == SECTOR_SIZE)
        return "the data is not a tar";
    return writer->is_past_end ? "what follows the end of a tar is not a tar"
                               : "a tar header is damaged";
}

static bool take_sector(struct member_writer *writer)
{
    zpz_tar_part part =
        writer->listing.is_verbose
            ? zpz_tar_take_attributes(&writer->tar, &writer->attributes, writer->sector)
            : zpz_tar_take(&writer->tar, writer->sector);

    if (member_writer_is_complete(writer)) {
        look_past_end(writer, part);
        return true;
    }
    if (part == ZPZ_TAR_INVALID)
        return refuse(writer, cause_of_invalid_sector(writer));
    if (part != ZPZ_TAR_CONTINUATION) {
        writer->is_past_end = part == ZPZ_TAR_ZEROS;
        writer->is_between = part != ZPZ_TAR_EXTENSION;
        writer->is_chosen = writer->tar.type == TYPE_GLOBAL && part == ZPZ_TAR_EXTENSION &&
                            writer->settings->extent == EXTENT_MEMBERS;
    }
    if (part == ZPZ_TAR_MEMBER)
        return start_member(writer);
    if (writer->is_chosen)
        return range_writer_write(writer->output, writer->sector, SECTOR_SIZE);
    return writer->is_between || writer->settings->extent == EXTENT_NAMES || hold_sector(writer);
}

/* The data */

bool member_writer_write(struct member_writer *writer, const uint8_t *data, size_t size)
{
    for (size_t count = 0; size > 0 && !writer->has_ended; data += count, size -= count) {
        bool is_contents = writer->offset < writer->tar.next;
        uint64_t left = writer->tar.next + (is_contents ? 0 : SECTOR_SIZE) - writer->offset;

        count = size < left ? size : (size_t)left;
        writer->offset += count;
        if (is_contents && writer->is_chosen && !range_writer_write(writer->output, data, count))
            return false;
        if (is_contents)
            continue;
        memcpy(writer->sector + SECTOR_SIZE - left, data, count);
        if (count == left && !take_sector(writer))
            return false;
    }
    return true;
}

uint64_t member_writer_skip(struct member_writer *writer)
{
    if (writer->offset < writer->tar.next && !writer->is_chosen)
        writer->offset = writer->tar.next;
    return writer->offset < writer->tar.next ? writer->tar.next - writer->offset : 0;
}

/* Some archivers leave out the zeros at the end, and padding need not fill its last sector. */
static bool is_cut_short(const struct member_writer *writer, uint64_t data_size)
{
    if (member_writer_is_complete(writer))
        return false;
    if (!writer->is_past_end)
        return !writer->is_between || data_size != writer->tar.next;
    for (size_t i = 0; i < writer->offset - writer->tar.next; i++)
        if (writer->sector[i] != 0)
            return true;
    return false;
}

bool member_writer_finish(struct member_writer *writer, uint64_t data_size)
{
    if (writer->tar.next == 0)
        return refuse(writer, "the data is not a tar");
    if (is_cut_short(writer, data_size))
        return refuse(writer, "the tar is cut short");

    bool has_all = member_selection_report(&writer->selection);

    return (writer->settings->extent == EXTENT_NAMES ||
            range_writer_write_zeros(writer->output, 2 * SECTOR_SIZE)) &&
           has_all;
}
