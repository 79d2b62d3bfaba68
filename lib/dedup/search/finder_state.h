/* SPDX-License-Identifier: BSD-2-Clause */

/* The state that the finder of copies keeps from job to job. */

#ifndef ZPZ_DEDUP_SEARCH_FINDER_STATE_H
#define ZPZ_DEDUP_SEARCH_FINDER_STATE_H

#include "dedup/copy.h"
#include "dedup/search/anchor_index.h"
#include "dedup/search/reference.h"

/* A finder that is all zeros can be ended. */
struct zpz_finder {
    uint64_t window;
    struct zpz_history history;
    struct zpz_anchor_index index;
    struct zpz_reference reference;
    bool is_copying; /* Whether the last job got any copies. */
};

#define BYTES_PER_COPY ((size_t)32)

/* The most copies for a job. Any part of it from 64 KiB up has at most one for every 16 bytes. */
static inline size_t zpz_finder_copies_max(size_t job_size)
{
    return job_size / BYTES_PER_COPY + 1;
}

#endif
