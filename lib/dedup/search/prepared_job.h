/* SPDX-License-Identifier: BSD-2-Clause */

/* The part of the search that needs no window, so that any number of jobs can do it at once. */

#ifndef ZPZ_DEDUP_SEARCH_PREPARED_JOB_H
#define ZPZ_DEDUP_SEARCH_PREPARED_JOB_H

#include "dedup/copy.h"
#include "dedup/search/string_counts.h"

/* What will code the literals, and so which repeats are better left in them. */
enum zpz_dedup_mode {
    ZPZ_DEDUP_FOR_LZ77,
    ZPZ_DEDUP_FOR_SORTING
};

/* One position in 2^this is an anchor. LZ77 needs only long matches, and has less time. */
#define SORTING_SPARSENESS 4U
#define LZ77_SPARSENESS    5U

struct anchor {
    uint32_t at;
    uint32_t hash;
};

#define PRICED_LITERALS 1024

/* What time is worth, in the units of BIT: that of coding so many literals, and that of a copy. */
struct zpz_time_prices {
    int64_t literals;
    int64_t copy;
};

struct zpz_prepared_job {
    const uint8_t *data;
    size_t size;
    enum zpz_dedup_mode mode;
    struct zpz_time_prices prices; /* The caller may set them. Time is free unless it does. */
    zpz_copy_trimmer *trim;        /* The caller may set this too. */
    void *trim_context;
    struct anchor *anchors;
    uint32_t *batch_starts;          /* Among the anchors, and one more for their end. */
    struct zpz_string_counts counts; /* Only for sorting. */
};

/* At most half the job's size for LZ77, and three times its size for sorting, and a few KiB. */
size_t zpz_prepared_job_space(size_t size, enum zpz_dedup_mode mode);

/* The job is at most 256 MiB, and nothing beyond it is read. Gaps in the space stay poisoned. */
struct zpz_prepared_job zpz_prepare_job(const uint8_t *data, size_t size, enum zpz_dedup_mode mode,
                                        uint8_t *space);

#endif
