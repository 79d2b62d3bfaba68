/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the copies of one job. */

#ifndef ZPZ_DEDUP_SEARCH_SEARCH_H
#define ZPZ_DEDUP_SEARCH_SEARCH_H

#include "dedup/search/parse.h"

/*
 * Parses the whole job, and adds the anchors of its literals to the index. Copies are passed over
 * until they would have gained `threshold` in all, so a job with less to gain gets none.
 */
void zpz_search(struct zpz_parse *parse, const struct zpz_anchor_index *index, int64_t threshold);

#endif
