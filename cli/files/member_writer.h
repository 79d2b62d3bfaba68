/* SPDX-License-Identifier: BSD-2-Clause */

/* Takes a tar, and writes the names of its members or a tar of the chosen ones. */

#ifndef CLI_FILES_MEMBER_WRITER_H
#define CLI_FILES_MEMBER_WRITER_H

#include "files/member_listing.h"
#include "files/member_selection.h"

/* Failures are reported where they occur. */
struct member_writer {
    const struct settings *settings;
    struct range_writer *output;
    struct member_selection selection;
    struct member_listing listing; /* Open only for EXTENT_NAMES. */
    zpz_tar tar;
    zpz_tar_attributes attributes;
    uint64_t offset; /* Of the next byte. */
    uint8_t sector[ZPZ_TAR_SECTOR_SIZE];
    bool is_chosen;   /* The member at hand. */
    bool is_between;  /* No header is waiting for its member. */
    bool is_past_end; /* The latest sector was one of zeros. */
    bool has_ended;   /* No more data is needed. */

    /* The headers that come before a member's own, which says whether they are wanted. */
    uint8_t *held;
    size_t held_size;
    size_t held_capacity;
};

/* The writer must be closed even after a failure. */
bool member_writer_open(struct member_writer *writer, const struct settings *settings,
                        struct range_writer *output);

bool member_writer_write(struct member_writer *writer, const uint8_t *data, size_t size);

/* Passes over what is not wanted. Returns how many bytes of contents come before the next header.
 */
uint64_t member_writer_skip(struct member_writer *writer);

/* Whether all members are written, and more data can only show that another tar follows. */
bool member_writer_is_complete(const struct member_writer *writer);

/* After the end of the tar, or of the data, which has this size. */
bool member_writer_finish(struct member_writer *writer, uint64_t data_size);

void member_writer_close(struct member_writer *writer);

#endif
