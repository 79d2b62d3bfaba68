/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * After fork(), several processes hold copies of one writer, with the same locks. A stream belongs
 * to the copy that is first to write more of it.
 */

#ifndef ZPZ_ZLIB_GZ_CLAIM_H
#define ZPZ_ZLIB_GZ_CLAIM_H

#include <stdatomic.h>
#include <stdbool.h>

struct gz_claim {
    atomic_uint *shared; /* By the copies. It rises with each write, and is odd within a stream. */
    unsigned seen;       /* What this copy last made it. */
};

/* Returns false, and sets errno, if memory is short. */
bool zpz_z_claim_init(struct gz_claim *claim);
void zpz_z_claim_free(struct gz_claim *claim);

/* Whether another copy has written, or closed the file, since this one last wrote. */
bool zpz_z_claim_is_stale(const struct gz_claim *claim);

/* Claims a new stream, or the rest of this copy's. Fails if another copy is within a stream. */
bool zpz_z_claim_stream(struct gz_claim *claim);

/* Claims the next write in this copy's stream. Fails if the copy is stale. */
bool zpz_z_claim_write(struct gz_claim *claim);

/* Ends the stream that this copy has claimed. */
void zpz_z_claim_release(struct gz_claim *claim);

#endif
