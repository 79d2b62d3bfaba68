/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writing a tar's chosen members, or their names. Members are copied as they stand. As for tar, the
 * archive ends at its first sector of zeros.
 */

#include "files/member_writer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report/mask.h"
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
    *writer =
        (struct member_writer){.settings = settings,
                               .output = output,
                               .masks_names = !settings->null_separated && output->sink != NULL &&
                                              isatty(output->sink->fd),
                               .tar = {.path = malloc(NAME_CAPACITY),
                                       .link_target = malloc(NAME_CAPACITY),
                                       .name_capacity = NAME_CAPACITY},
                               .found = calloc(settings->member_count + 1, sizeof *writer->found)};
    return (writer->tar.path != NULL && writer->tar.link_target != NULL && writer->found != NULL) ||
           refuse(writer, "out of memory");
}

void member_writer_close(struct member_writer *writer)
{
    free(writer->tar.path);
    free(writer->tar.link_target);
    free(writer->found);
    free(writer->held);
}

/* Names */

static const char *without_dots(const char *path)
{
    while (path[0] == '.' && (path[1] == '/' || path[1] == '\0'))
        path += 1 + strspn(path + 1, "/");
    return path;
}

static bool lies_in(const char *path, const char *wanted)
{
    path = without_dots(path);
    wanted = without_dots(wanted);

    size_t length = strlen(wanted);

    while (length > 1 && wanted[length - 1] == '/')
        length--;
    return length == 0 ||
           (strncmp(path, wanted, length) == 0 &&
            (path[length] == '\0' || path[length] == '/' || path[length - 1] == '/'));
}

/* With `found`, marks each of the paths that it lies in. */
static bool is_wanted(const struct settings *settings, const char *path, bool *found)
{
    bool is_in_any = false;

    for (size_t i = 0; i < settings->member_count; i++) {
        bool is_in = lies_in(path, settings->members[i]);

        is_in_any |= is_in;
        if (is_in && found != NULL)
            found[i] = true;
    }
    return is_in_any;
}

/* A line feed in a name would pass for another member. */
static bool write_name(const struct member_writer *writer)
{
    char *name = writer->tar.path;
    size_t length = strlen(name);
    bool is_raw = writer->settings->null_separated;

    if (writer->masks_names)
        mask_in_place(name);
    for (char *at = name; !is_raw && (at = strchr(at, '\n')) != NULL;)
        *at = '?';
    name[length] = is_raw ? '\0' : '\n';
    return range_writer_write(writer->output, (const uint8_t *)name, length + 1);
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
    if (writer->settings->extent == EXTENT_NAMES)
        return (writer->settings->member_count > 0 &&
                !is_wanted(writer->settings, tar->path, writer->found)) ||
               write_name(writer);
    writer->held_size = 0;
    writer->is_chosen = is_wanted(writer->settings, tar->path, writer->found);
    if (!writer->is_chosen)
        return true;
    if (tar->type == TYPE_HARD_LINK && !is_wanted(writer->settings, tar->link_target, NULL))
        message_warning(tar->path, "is a hard link to a member that is not selected");
    return (held_size == 0 || range_writer_write(writer->output, writer->held, held_size)) &&
           range_writer_write(writer->output, writer->sector, SECTOR_SIZE);
}

static bool take_sector(struct member_writer *writer)
{
    zpz_tar_part part = zpz_tar_take(&writer->tar, writer->sector);

    if (part == ZPZ_TAR_INVALID)
        return refuse(writer, writer->offset == SECTOR_SIZE ? "the data is not a tar"
                                                            : "a tar header is damaged");
    if (part != ZPZ_TAR_CONTINUATION) {
        writer->has_ended = part == ZPZ_TAR_ZEROS;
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

/* Some archivers leave out the zeros at the end. */
bool member_writer_finish(struct member_writer *writer, uint64_t data_size)
{
    const struct settings *settings = writer->settings;
    bool has_all = true;

    if (writer->tar.next == 0)
        return refuse(writer, "the data is not a tar");
    if (!writer->has_ended && (!writer->is_between || data_size != writer->tar.next))
        return refuse(writer, "the tar is cut short");
    for (size_t i = 0; i < settings->member_count; i++) {
        has_all &= writer->found[i];
        if (!writer->found[i])
            message_error(settings->members[i], "no such member");
    }
    return (settings->extent == EXTENT_NAMES ||
            range_writer_write_zeros(writer->output, 2 * SECTOR_SIZE)) &&
           has_all;
}
