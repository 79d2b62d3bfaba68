/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Takes recovered data. If that is a tar, names the members that were hit, and covers lost headers
 * so that any tar program reads on. Other data, and a tar without damage, pass unchanged.
 */

#ifndef CLI_RECOVERY_TAR_MENDER_H
#define CLI_RECOVERY_TAR_MENDER_H

#include "files/member_writer.h"
#include "recovery/header_search.h"
#include "recovery/member_report.h"
#include "recovery/spool.h"

enum mender_state {
    MENDER_FOLLOWING, /* It knows where the next header is due. */
    MENDER_SEARCHING, /* In a gap: a header was due, and there was none. */
    MENDER_PASSING    /* The rest is no tar. */
};

/* Failures are reported where they occur. */
struct tar_mender {
    struct range_writer *output;
    struct member_writer *members; /* In front of the output, or NULL. */
    enum mender_state state;
    uint64_t offset;       /* Of the next byte. */
    uint64_t first_header; /* From zpz_first_tar_header(), for the bytes that come next. */
    bool is_tar;           /* There has been a sign of it. */
    bool has_damage;

    /* The bytes before `offset` that are not yet written: a member's headers, or a gap. */
    struct spool held;
    uint8_t sector[SECTOR_SIZE];
    bool sector_is_lost; /* Any part of it. */

    zpz_tar tar;
    struct member member;
    bool has_member;      /* It has yet to be reported. */
    bool has_extension;   /* For the member to come. */
    bool follows_gap;     /* There has been no member since. */
    bool is_uncertain;    /* The headers since the gap may be of a tar within a member. */
    bool has_ended;       /* The last sector was the zeros that end a tar. */
    uint64_t members_end; /* Where the last member or filler ends. */

    struct header_search search;
    bool gap_starts_with_zeros; /* It starts at an uncertain tar's end, and not at a loss. */
    uint64_t gap_data_end;      /* After the last sector that is not all zeros. */

    struct member_report report;
};

/* It must be closed even after a failure. */
bool tar_mender_open(struct tar_mender *mender, struct range_writer *output,
                     struct member_writer *members);

/* How many bytes at most should come next, so that one value of `first_header` holds for them. */
uint64_t tar_mender_wanted_size(const struct tar_mender *mender);

bool tar_mender_write(struct tar_mender *mender, struct stretch stretch);

/* An unknown amount of data is missing or repeated at this place. */
void tar_mender_note_jump(struct tar_mender *mender);

/* Writes all that is held, and gives a damaged tar its end. */
bool tar_mender_finish(struct tar_mender *mender, bool lacks_end);

void tar_mender_close(struct tar_mender *mender);

#endif
