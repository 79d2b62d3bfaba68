/* SPDX-License-Identifier: BSD-2-Clause */

/* Grows a match into a series of matches with short gaps, and estimates what they would save. */

#ifndef ZPZ_DEDUP_SEARCH_ALIGNMENT_H
#define ZPZ_DEDUP_SEARCH_ALIGNMENT_H

#include "dedup/search/parse.h"
#include "support/caps.h"

#define ALIGNMENT_MAX ((size_t)CAP(32, 6))

/* Matches on one diagonal, in the order of the data. All their sources lie before the first. */
struct zpz_alignment {
    struct match matches[ALIGNMENT_MAX];
    size_t count;
    int64_t gain; /* What they save as copies, less what the copies cost. */
};

/* Starts from a seed, whose source must end before it. Returns whether there is a gain. */
bool zpz_align(struct zpz_parse *parse, struct match seed, struct zpz_alignment *alignment);

/* The most promising match shortly after the last copy that continues a recent copy. */
struct match zpz_continue_recent_copy(struct zpz_parse *parse);

#endif
