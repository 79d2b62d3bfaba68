/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A member may itself be a tar, whose headers must not pass for those of the archive. Most blocks
 * keep the archive's headers apart, which settles that. In other blocks, a series of headers is
 * followed for a while, and dropped if it breaks off or if other data follows its end.
 */

#include "recovery/header_search.h"

static void follow_series(struct header_search *search, const uint8_t *sector, uint64_t offset,
                          bool is_contents)
{
    search->tar.next = offset;

    zpz_tar_part part = zpz_tar_take(&search->tar, sector);

    if (part == ZPZ_TAR_ZEROS ? is_contents : part == ZPZ_TAR_INVALID || search->has_ended)
        search->has_series = false;
    search->has_ended = part == ZPZ_TAR_ZEROS;
}

static void start_series(struct header_search *search, const uint8_t *sector, uint64_t offset,
                         bool is_kept_apart)
{
    search->tar = (zpz_tar){.next = offset};

    zpz_tar_part part = zpz_tar_take(&search->tar, sector);

    search->has_ended = part == ZPZ_TAR_ZEROS;
    search->has_series = search->has_ended ? is_kept_apart : part != ZPZ_TAR_INVALID;
    search->start = offset;
}

enum search_result header_search_take(struct header_search *search, const uint8_t *sector,
                                      uint64_t offset, uint64_t first_header)
{
    bool is_contents = first_header != ZPZ_SIZE_UNKNOWN && offset < first_header;

    /* A block's headers may start with the text of an extension, so the first may be none. */
    bool is_kept_apart = offset >= first_header && first_header > search->last_lost;

    /* A header that lies across the start of a block stays in the data. */
    bool is_no_header = is_contents && first_header == search->first_header;

    search->first_header = first_header;
    if (search->has_series && offset >= search->tar.next && !is_no_header)
        follow_series(search, sector, offset, is_contents);
    else if (is_kept_apart || offset >= search->tar.next)
        search->has_series = false;
    if (!search->has_series && !is_contents)
        start_series(search, sector, offset, is_kept_apart);
    if (!search->has_series)
        return SEARCH_GOES_ON;
    if (is_kept_apart)
        return SEARCH_CERTAIN;
    return offset - search->start >= SEARCH_DISTANCE_MAX ? SEARCH_LIKELY : SEARCH_GOES_ON;
}

/* A series whose next header is lost can no longer be tested. */
enum search_result header_search_pass_loss(struct header_search *search, uint64_t end)
{
    search->last_lost = end - SECTOR_SIZE;
    return search->has_series && !search->has_ended && end > search->tar.next ? SEARCH_UNTESTED
                                                                              : SEARCH_GOES_ON;
}
