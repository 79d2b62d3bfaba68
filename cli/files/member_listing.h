/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes a line for each member of a tar: its name, and with -v what GNU's tar -tv shows. */

#ifndef CLI_FILES_MEMBER_LISTING_H
#define CLI_FILES_MEMBER_LISTING_H

#include <zpz/tar.h>

#include "files/range_writer.h"

struct member_listing {
    struct range_writer *output;
    bool is_verbose;
    bool is_raw;
    bool masks_controls;
    int owner_and_size_width; /* The widest so far. */
    char *line;
    size_t line_capacity;
};

/* Returns false if memory ran out. The listing must be closed even then. */
bool member_listing_open(struct member_listing *listing, const struct settings *settings,
                         struct range_writer *output, size_t name_capacity);

/* The attributes count only if the listing is verbose. A failure has been reported. */
bool member_listing_write(struct member_listing *listing, const zpz_tar *tar,
                          const zpz_tar_attributes *attributes);

void member_listing_close(struct member_listing *listing);

#endif
