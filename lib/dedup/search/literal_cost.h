/* SPDX-License-Identifier: BSD-2-Clause */

/* Estimates what the bytes of a match would cost if they stayed literals. */

#ifndef ZPZ_DEDUP_SEARCH_LITERAL_COST_H
#define ZPZ_DEDUP_SEARCH_LITERAL_COST_H

#include "dedup/search/parse.h"

/*
 * A moving average of the cost per byte, over the matches of an alignment. A short match holds too
 * few anchors to judge it by, so its neighbours count too. Start from zeros.
 */
struct rate {
    int64_t cost;
    int64_t bytes;
};

/* What a copy in the place of this match would save, before the cost of the copy itself. */
int64_t zpz_literal_cost(struct zpz_parse *parse, struct match match, struct rate *rate);

#endif
