/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Finds long matches by sampled hashing, as in Bentley and McIlroy's "Data Compression Using Long
 * Common Strings" (1999).
 *
 * They store a hash at every b-th position and look one up at every position. Here positions are
 * stored at one stride and looked up at another that shares no factor with it. The two still meet
 * inside every long match, and most positions are never hashed. A hit is extended in both
 * directions.
 */

#include "blocksort/prepass/long_matches.h"

#include "support/bytes.h"
#include "support/caps.h"

#define STORE_STRIDE ((size_t)16)
#define SEEK_STRIDE  ((size_t)15)
#define HASHED_SIZE  ((size_t)32)

/* With a window, or after this long without a match, both strides grow and stay coprime. */
#define QUIET_FROM         CAP(64 * KIB, 4 * KIB)
#define QUIET_STORE_FACTOR 8
#define QUIET_SEEK_FACTOR  7

/* How many strides the prefetching is ahead. */
#define LOOK_AHEAD ((size_t)16)

/* What occurs often costs the sorter next to nothing, so it must be longer. */
#define COMMON_MATCH_MIN ((size_t)1024)

/* With a window, the search for copies has left shorter matches on purpose. */
#define MATCH_MIN_WITH_WINDOW ((size_t)4096)

/* An entry is a position's number, whether it replaced an equal entry, and more hash bits. */
#define PLACE_SHIFT 8
#define IS_COMMON   0x80U
#define CHECK_MASK  0x7FU

struct zpz_long_match_finder zpz_long_match_finder_start(const uint8_t *block, size_t size,
                                                         bool has_window, uint8_t **scratch)
{
    unsigned bits = ceil_log2((uint32_t)max_size(size / STORE_STRIDE, 16));
    uint32_t *table = scratch_take(scratch, sizeof *table << bits);

    memset(table, 0, sizeof *table << bits);
    return (struct zpz_long_match_finder){.block = block,
                                          .size = size,
                                          .table = table,
                                          .table_bits = bits,
                                          .next_sought = 1,
                                          .has_window = has_window};
}

static ALWAYS_INLINE uint64_t hash_of(const uint8_t *at)
{
    uint64_t first = load_le64(at) * UINT64_C(0x9E3779B97F4A7C15) + load_le64(at + 8);
    uint64_t second = load_le64(at + 16) * UINT64_C(0xC2B2AE3D27D4EB4F) + load_le64(at + 24);

    return ((first << 29 | first >> 35) ^ second) * UINT64_C(0xD6E8FEB86659FD93);
}

static ALWAYS_INLINE uint32_t *entry_for(const struct zpz_long_match_finder *finder, uint64_t hash)
{
    return &finder->table[hash >> (64 - finder->table_bits)];
}

static ALWAYS_INLINE uint32_t check_of(uint64_t hash)
{
    return (uint32_t)(hash >> 32) & CHECK_MASK;
}

static ALWAYS_INLINE uint64_t hash_and_look_ahead(const struct zpz_long_match_finder *finder,
                                                  size_t position, size_t stride)
{
    size_t ahead = min_size(position + LOOK_AHEAD * stride, finder->size - HASHED_SIZE);

    __builtin_prefetch(entry_for(finder, hash_of(finder->block + ahead)));
    return hash_of(finder->block + position);
}

static struct zpz_long_match extend(const struct zpz_long_match_finder *finder, size_t position,
                                    size_t distance)
{
    const uint8_t *block = finder->block;
    size_t floor = max_size(finder->last_end, distance);
    size_t start = position;
    size_t end = position;

    while (end + 8 <= finder->size && load_le64(block + end) == load_le64(block + end - distance))
        end += 8;
    while (end < finder->size && block[end] == block[end - distance])
        end++;
    while (start >= floor + 8 &&
           load_le64(block + start - 8) == load_le64(block + start - 8 - distance))
        start -= 8;
    while (start > floor && block[start - 1] == block[start - 1 - distance])
        start--;
    return (struct zpz_long_match){(uint32_t)start, (uint32_t)(end - start), (uint32_t)distance};
}

/* A match that is long enough reaches this far on one side at least. */
static ALWAYS_INLINE bool may_be_long(const struct zpz_long_match_finder *finder, size_t position,
                                      size_t source, size_t least)
{
    const uint8_t *block = finder->block;
    const size_t reach = least / 2 - 8;

    return (position + reach + 8 <= finder->size &&
            load_le64(block + position + reach) == load_le64(block + source + reach)) ||
           (source >= reach &&
            load_le64(block + position - reach) == load_le64(block + source - reach));
}

bool zpz_find_long_match(struct zpz_long_match_finder *shared, struct zpz_long_match *match)
{
    struct zpz_long_match_finder finder = *shared;
    size_t last_match = finder.next_sought;
    size_t seek_stride = SEEK_STRIDE;

    for (size_t position = finder.next_sought; position + HASHED_SIZE <= finder.size;
         position += seek_stride) {
        bool is_quiet = finder.has_window || position - last_match > QUIET_FROM;
        size_t store_stride = STORE_STRIDE * (is_quiet ? QUIET_STORE_FACTOR : 1);

        seek_stride = SEEK_STRIDE * (is_quiet ? QUIET_SEEK_FACTOR : 1);
        if (finder.next_stored < position) {
            uint64_t hash = hash_and_look_ahead(&finder, finder.next_stored, store_stride);
            uint32_t *entry = entry_for(&finder, hash);

            *entry = (uint32_t)(finder.next_stored / STORE_STRIDE) << PLACE_SHIFT | check_of(hash) |
                     ((*entry & CHECK_MASK) == check_of(hash) ? IS_COMMON : 0);
            finder.next_stored += store_stride;
        }

        uint64_t hash = hash_and_look_ahead(&finder, position, seek_stride);
        uint32_t entry = *entry_for(&finder, hash);
        size_t source = (entry >> PLACE_SHIFT) * STORE_STRIDE;
        size_t least = finder.has_window   ? MATCH_MIN_WITH_WINDOW
                       : entry & IS_COMMON ? COMMON_MATCH_MIN
                                           : LONG_MATCH_MIN;

        if (LIKELY((entry & CHECK_MASK) != check_of(hash)) ||
            load_le64(finder.block + source) != load_le64(finder.block + position))
            continue;
        last_match = position;
        if (!may_be_long(&finder, position, source, least))
            continue;
        *match = extend(&finder, position, position - source);
        if (match->length >= least) {
            shared->last_end = shared->next_sought = match->start + match->length;
            shared->next_stored = shared->last_end + (-shared->last_end & (STORE_STRIDE - 1));
            return true;
        }
    }
    return false;
}
