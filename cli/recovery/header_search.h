/* SPDX-License-Identifier: BSD-2-Clause */

/* The search for the place where a tar goes on, after a header is lost. */

#ifndef CLI_RECOVERY_HEADER_SEARCH_H
#define CLI_RECOVERY_HEADER_SEARCH_H

#include "recovery/tar_header.h"

/* A series of headers that goes on for this long is taken for the tar's own. */
#define SEARCH_DISTANCE_MAX (UINT64_C(64) << 20)

enum search_result {
    SEARCH_GOES_ON,
    SEARCH_UNTESTED, /* As the next, but a further loss has cut the test short. */
    SEARCH_LIKELY,   /* The tar goes on at `start`, unless that is a tar within a member. */
    SEARCH_CERTAIN
};

/* Start from all zeros, apart from the first field. */
struct header_search {
    uint64_t last_lost;    /* The offset of the latest sector that was lost or is no header. */
    uint64_t first_header; /* As it was for the last sector that was taken. */

    /* A series of headers, each of which stands where the one before says. */
    bool has_series;
    bool has_ended; /* It has reached the zeros that end a tar. */
    uint64_t start;
    zpz_tar tar;
};

/* Takes each sector in turn. `first_header` is what zpz_first_tar_header() gives for it. */
enum search_result header_search_take(struct header_search *search, const uint8_t *sector,
                                      uint64_t offset, uint64_t first_header);

/* The same for lost sectors, up to `end`. */
enum search_result header_search_pass_loss(struct header_search *search, uint64_t end);

#endif
