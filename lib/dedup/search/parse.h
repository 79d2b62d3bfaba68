/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The parse of one job so far: its copies, and the window as they leave it.
 *
 *   job:      | literals | copy | literals | copy | bytes that are literals so far ...
 *                                                 ^ copied
 *   window:   ... | literals | literals | the same, as far as they have been appended
 *                 ^ first               ^ position
 *
 * Bytes enter the window before it is known that they stay literals, so that later bytes can be
 * compared with them. A copy that starts among them takes them out again.
 */

#ifndef ZPZ_DEDUP_SEARCH_PARSE_H
#define ZPZ_DEDUP_SEARCH_PARSE_H

#include "dedup/copy_list/recents.h"
#include "dedup/search/finder_state.h"
#include "dedup/search/prepared_job.h"

/* The shortest match, which is compared as one word. */
#define SHORTEST_MATCH ((size_t)8)

/* Bytes of the job that are also in the window. A length of 0 means that there are none. */
struct match {
    size_t start;
    size_t length;
    uint64_t source;
};

struct zpz_parse {
    struct zpz_prepared_job job;

    struct zpz_history *history;
    struct zpz_reference *reference;
    uint64_t reference_size;
    uint64_t window;
    uint64_t first; /* The window position of the job's first literal. */
    uint64_t floor; /* The earliest source that is held and allowed. */

    struct zpz_copy *copies;
    size_t copy_count;

    size_t copied;     /* Where the last copy ends in the job. */
    uint64_t position; /* The window position there. */
    size_t used_up;    /* How much of the job the copies have used of their allowance. */
    struct recents recents;

    uint64_t work; /* The bytes that have been looked at. */
};

static inline size_t match_end(struct match match)
{
    return match.start + match.length;
}

/* A local match has its source among the literals of the same job. */
static inline bool is_local(const struct zpz_parse *parse, struct match match)
{
    return match.source >= parse->first;
}

/* A match stays within the reference or the window. These bound whichever holds the source. */
static inline uint64_t floor_for(const struct zpz_parse *parse, uint64_t source)
{
    return source < parse->reference_size ? 0 : parse->floor;
}

static inline uint64_t end_for(const struct zpz_parse *parse, uint64_t source)
{
    return source < parse->reference_size ? parse->reference_size : parse->history->end;
}

/* The bytes last until the next call. */
static inline struct zpz_contiguous bytes_at(const struct zpz_parse *parse, uint64_t source)
{
    return UNLIKELY(source < parse->reference_size) ? zpz_reference_at(parse->reference, source)
                                                    : zpz_history_at(parse->history, source);
}

/* The window position of a byte after the last copy. */
static inline uint64_t position_of(const struct zpz_parse *parse, size_t at)
{
    return parse->position + (at - parse->copied);
}

/* Makes sure that the window has all literals before this byte. */
void zpz_parse_append(struct zpz_parse *parse, size_t end);

/* How many bytes from `at` on equal those from `source` on, up to `most`. */
size_t zpz_parse_length_after(struct zpz_parse *parse, size_t at, uint64_t source, uint64_t most);

/* How many bytes before `at` equal those before `source`, up to `most`. */
size_t zpz_parse_length_before(struct zpz_parse *parse, size_t at, uint64_t source, size_t most);

/* How far from `start` on the job repeats itself with this period. */
size_t zpz_parse_run_length(const struct zpz_parse *parse, size_t start, size_t period);

/*
 * Trims a match, and turns it into a copy. Returns false if nothing is left of it, if its source is
 * out of reach, or if copies would be too many.
 */
bool zpz_parse_take(struct zpz_parse *parse, struct match match);

/* Extends a match backward over any copies that it can replace whole, and drops them. */
struct match zpz_parse_absorb_copies(struct zpz_parse *parse, struct match match);

#endif
