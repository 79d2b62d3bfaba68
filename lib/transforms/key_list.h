/* SPDX-License-Identifier: BSD-2-Clause */

/* Gives keys their columns, in the order in which they come. The last takes all further keys. */

#ifndef ZPZ_TRANSFORMS_KEY_LIST_H
#define ZPZ_TRANSFORMS_KEY_LIST_H

#include "transforms/transform.h"

struct key_list {
    uint32_t hashes[REGION_STREAMS_MAX];
    unsigned count;
    unsigned most; /* The number of columns, from 1 to REGION_STREAMS_MAX. */
    unsigned latest;
};

/* Keys mostly come in the same order as before, so the search starts with a guess. */
static ALWAYS_INLINE unsigned place_of_key(struct key_list *keys, uint32_t hash)
{
    unsigned place = keys->latest + 1;

    if (place >= keys->count || keys->hashes[place] != hash)
        for (place = 0; place < keys->count && keys->hashes[place] != hash;)
            place++;
    if (place == keys->count && keys->count < keys->most)
        keys->hashes[keys->count++] = hash;
    keys->latest = min_unsigned(place, keys->most - 1);
    return keys->latest;
}

#endif
