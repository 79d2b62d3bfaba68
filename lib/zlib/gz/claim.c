/* SPDX-License-Identifier: BSD-2-Clause */

/* The claim on a stream is a counter in memory that fork() shares. */

#include "claim.h"

#include <stddef.h>
#include <sys/mman.h>

bool zpz_z_claim_init(struct gz_claim *claim)
{
    void *page = mmap(NULL, sizeof *claim->shared, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    *claim = (struct gz_claim){.shared = page == MAP_FAILED ? NULL : page};
    return claim->shared != NULL;
}

void zpz_z_claim_free(struct gz_claim *claim)
{
    if (claim->shared != NULL)
        munmap((void *)claim->shared, sizeof *claim->shared);
    claim->shared = NULL;
}

bool zpz_z_claim_is_stale(const struct gz_claim *claim)
{
    return atomic_load(claim->shared) != claim->seen;
}

static bool advance(struct gz_claim *claim, unsigned from, unsigned step)
{
    if (!atomic_compare_exchange_strong(claim->shared, &from, from + step))
        return false;
    claim->seen = from + step;
    return true;
}

bool zpz_z_claim_stream(struct gz_claim *claim)
{
    unsigned now = atomic_load(claim->shared);

    return now % 2 == 0 ? advance(claim, now, 1) : zpz_z_claim_write(claim);
}

bool zpz_z_claim_write(struct gz_claim *claim)
{
    return advance(claim, claim->seen, 2);
}

void zpz_z_claim_release(struct gz_claim *claim)
{
    advance(claim, claim->seen, 1);
}
