/* SPDX-License-Identifier: BSD-2-Clause */

/* Puts a member's line together, and masks it as a whole: owners come from outside, as names do. */

#include "files/member_listing.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "report/mask.h"
#include "report/message.h"

/* For a date, or for two numbers of 64 bits. */
#define FIELD_CAPACITY 48

/* For all of a line but its two names. */
#define DETAILS_CAPACITY (2 * ZPZ_TAR_OWNER_CAPACITY + 4 * FIELD_CAPACITY)

#define OWNER_AND_SIZE_WIDTH_MIN 19

bool member_listing_open(struct member_listing *listing, const struct settings *settings,
                         struct range_writer *output, size_t name_capacity)
{
    bool is_raw = settings->null_separated;

    *listing = (struct member_listing){.output = output,
                                       .is_verbose = message_shows(VERBOSITY_VERBOSE),
                                       .is_raw = is_raw,
                                       .masks_controls = !is_raw && output->sink != NULL &&
                                                         isatty(output->sink->fd),
                                       .owner_and_size_width = OWNER_AND_SIZE_WIDTH_MIN,
                                       .line_capacity = DETAILS_CAPACITY + 2 * name_capacity};
    if (listing->is_verbose)
        tzset();
    listing->line = malloc(listing->line_capacity);
    return listing->line != NULL;
}

void member_listing_close(struct member_listing *listing)
{
    free(listing->line);
}

/* Old archivers mark a folder only by the slash after its name. */
static char type_letter(const zpz_tar *tar)
{
    static const char types[] = "1234567DMV";
    static const char letters[] = "hlcbdpCdMV";
    size_t length = strlen(tar->path);

    if (tar->type == '\0' || tar->type == '0' || tar->type == 'S')
        return length > 0 && tar->path[length - 1] == '/' ? 'd' : '-';

    const char *type = strchr(types, tar->type);

    if (type == NULL)
        return '?';
    return letters[type - types];
}

/* Set-user-ID, set-group-ID and the sticky bit each share the place of an x. */
static void format_permissions(char *text, unsigned mode)
{
    for (unsigned i = 0; i < 9; i++) {
        bool is_set = (mode & 0400U >> i) != 0;
        bool is_special = i % 3 == 2 && (mode & 04000U >> i / 3) != 0;
        const char *letters = is_set ? "rwxrwxrwx" : "---------";

        if (is_special)
            letters = is_set ? "--s--s--t" : "--S--S--T";
        text[i] = letters[i];
    }
    text[9] = '\0';
}

static const char *name_or_id(const char *name, uint64_t id, char *digits)
{
    if (name[0] != '\0')
        return name;
    (void)snprintf(digits, FIELD_CAPACITY, "%" PRIu64, id);
    return digits;
}

static void format_size(char *text, char type, const zpz_tar_attributes *attributes)
{
    if (type == 'c' || type == 'b')
        (void)snprintf(text, FIELD_CAPACITY, "%" PRIu64 ",%" PRIu64, attributes->device_major,
                       attributes->device_minor);
    else
        (void)snprintf(text, FIELD_CAPACITY, "%" PRIu64, attributes->size);
}

/* A time that the calendar cannot hold is shown in seconds. */
static void format_time(char *text, int64_t seconds)
{
    time_t time = (time_t)seconds;
    struct tm local;

    if (time != seconds || localtime_r(&time, &local) == NULL ||
        strftime(text, FIELD_CAPACITY, "%Y-%m-%d %H:%M", &local) == 0)
        (void)snprintf(text, FIELD_CAPACITY, "%" PRId64, seconds);
}

static void format_verbose_line(struct member_listing *listing, const zpz_tar *tar,
                                const zpz_tar_attributes *attributes)
{
    char permissions[sizeof "rwxrwxrwx"];
    char user_id[FIELD_CAPACITY];
    char group_id[FIELD_CAPACITY];
    char size[FIELD_CAPACITY];
    char time[FIELD_CAPACITY];
    const char type = type_letter(tar);
    const char *user = name_or_id(attributes->user, attributes->user_id, user_id);
    const char *group = name_or_id(attributes->group, attributes->group_id, group_id);
    const char *link = type == 'l' ? " -> " : type == 'h' ? " link to " : "";
    int owner_width = (int)(strlen(user) + strlen(group) + strlen("/ "));

    format_permissions(permissions, attributes->mode);
    format_size(size, type, attributes);
    format_time(time, attributes->time);
    if (listing->owner_and_size_width < owner_width + (int)strlen(size))
        listing->owner_and_size_width = owner_width + (int)strlen(size);
    (void)snprintf(listing->line, listing->line_capacity, "%c%s %s/%s %*s %-16s %s%s%s", type,
                   permissions, user, group, listing->owner_and_size_width - owner_width, size,
                   time, tar->path, link, link[0] != '\0' ? tar->link_target : "");
}

bool member_listing_write(struct member_listing *listing, const zpz_tar *tar,
                          const zpz_tar_attributes *attributes)
{
    char *line = listing->line;

    if (listing->is_verbose)
        format_verbose_line(listing, tar, attributes);
    else
        memcpy(line, tar->path, strlen(tar->path) + 1);

    size_t length = strlen(line);

    if (listing->masks_controls)
        mask_in_place(line);

    /* A line feed in a name would pass for another member. */
    for (char *at = line; !listing->is_raw && (at = strchr(at, '\n')) != NULL;)
        *at = '?';
    line[length] = listing->is_raw ? '\0' : '\n';
    return range_writer_write(listing->output, (const uint8_t *)line, length + 1);
}
