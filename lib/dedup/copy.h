/* SPDX-License-Identifier: BSD-2-Clause */

/* What deduplication makes of a block: literals, and between them copies of earlier literals. */

#ifndef ZPZ_DEDUP_COPY_H
#define ZPZ_DEDUP_COPY_H

#include "support/caps.h"
#include "support/system/compiler.h"

/*
 * So many literals, and then `length` bytes from the window. The source is a window position: the
 * number of literals that came before it in the stream.
 */
struct zpz_copy {
    uint32_t literals;
    uint32_t length;
    uint64_t source;
};

/* In the order of the data. Any literals after the last copy end the block. */
struct zpz_copies {
    const struct zpz_copy *items;
    size_t count;
};

/* Bytes of a job. */
struct zpz_job_span {
    size_t start;
    size_t end;
};

/* Returns the part of a span that may become a copy, which can be empty. */
typedef struct zpz_job_span zpz_copy_trimmer(void *context, struct zpz_job_span copy);

/* An encoder's job holds a CRC beside each copy. */
#define JOB_BYTES_PER_COPY (sizeof(struct zpz_copy) + sizeof(uint32_t))

/* The most that a job's literals and copies take. More would touch another huge page. */
static inline size_t deduplicated_size_max(size_t size)
{
    return size + min_size(size / 8, CAP(MIB, 256));
}

#endif
