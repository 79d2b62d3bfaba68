/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Builds length-limited prefix codes from counts: optimal (Huffman) lengths by package-merge, or
 * Shannon-Fano lengths by recursive splitting. Either way the codewords are canonical: assigned in
 * order of length and then of symbol, so that the lengths alone define the code.
 */

#include <zpz/coders.h>

#include "support/bytes.h"

/* The bytes that occur, from the rarest. */
struct ranking {
    unsigned count;
    uint8_t bytes[256];
    uint64_t weights[256];
};

zpz_status zpz_canonical_code(zpz_prefix_code *code)
{
    uint32_t next_word[ZPZ_PREFIX_LENGTH_MAX + 1] = {0};
    uint32_t word = 0;

    for (unsigned byte = 0; byte < 256; byte++) {
        if (code->lengths[byte] > ZPZ_PREFIX_LENGTH_MAX)
            return ZPZ_E_DATA;
        next_word[code->lengths[byte]]++;
    }
    for (unsigned length = 1; length <= ZPZ_PREFIX_LENGTH_MAX; length++) {
        uint32_t count = next_word[length];

        next_word[length] = 2 * word;
        word = 2 * word + count;
    }
    for (unsigned byte = 0; byte < 256; byte++)
        code->words[byte] =
            code->lengths[byte] == 0 ? 0 : (uint16_t)next_word[code->lengths[byte]]++;
    return word > 1U << ZPZ_PREFIX_LENGTH_MAX ? ZPZ_E_DATA : ZPZ_OK;
}

/* A stable LSD radix sort of keys by all but their low byte. */
static void sort_by_count(uint64_t *keys, unsigned count)
{
    uint64_t all_bits = 0;

    for (unsigned i = 0; i < count; i++)
        all_bits |= keys[i];
    for (unsigned shift = 8; all_bits >> shift != 0; shift += 6) {
        uint16_t starts[64 + 1] = {0};
        uint64_t sorted[256];

        for (unsigned i = 0; i < count; i++)
            starts[(keys[i] >> shift & 63) + 1]++;
        for (unsigned digit = 0; digit < 64; digit++)
            starts[digit + 1] += starts[digit];
        for (unsigned i = 0; i < count; i++)
            sorted[starts[keys[i] >> shift & 63]++] = keys[i];
        memcpy(keys, sorted, count * sizeof *keys);
    }
}

/* Clears the code. A lone byte gets one bit. Returns false if the limit is no good. */
static bool rank_bytes(struct ranking *ranking, zpz_prefix_code *code, const uint32_t counts[256],
                       unsigned length_limit)
{
    uint64_t keys[256];

    ranking->count = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        keys[ranking->count] = (uint64_t)counts[byte] << 8 | byte;
        ranking->count += counts[byte] != 0;
    }
    sort_by_count(keys, ranking->count);
    for (unsigned i = 0; i < ranking->count; i++) {
        ranking->weights[i] = keys[i] >> 8;
        ranking->bytes[i] = (uint8_t)keys[i];
    }
    memset(code, 0, sizeof *code);
    if (ranking->count == 1)
        code->lengths[ranking->bytes[0]] = 1;
    return length_limit >= 1 && length_limit <= ZPZ_PREFIX_LENGTH_MAX &&
           ranking->count <= 1U << length_limit;
}

/*
 * Package-merge (Larmore and Hirschberg, 1990). Each level's list merges the bytes with pairs from
 * the level below. A byte's length is the number of levels at which it is among the items taken.
 */
zpz_status zpz_huffman_code(zpz_prefix_code *code, const uint32_t counts[256],
                            unsigned length_limit)
{
    struct ranking ranking;
    bool is_byte[ZPZ_PREFIX_LENGTH_MAX][512] = {{false}};
    uint64_t lists[2][512];
    size_t size = 0;

    if (!rank_bytes(&ranking, code, counts, length_limit))
        return ZPZ_E_USAGE;
    for (unsigned level = 0; level < length_limit; level++) {
        const uint64_t *pair = lists[1 - level % 2];
        size_t pairs_left = size / 2;

        size = 0;
        for (unsigned byte = 0; byte < ranking.count || pairs_left > 0; size++) {
            if (pairs_left == 0 ||
                (byte < ranking.count && ranking.weights[byte] <= pair[0] + pair[1])) {
                is_byte[level][size] = true;
                lists[level % 2][size] = ranking.weights[byte++];
            } else {
                lists[level % 2][size] = pair[0] + pair[1];
                pair += 2;
                pairs_left--;
            }
        }
    }
    for (unsigned level = length_limit, taken = 2 * ranking.count - 2;
         ranking.count > 1 && level-- > 0;) {
        unsigned bytes = 0;

        for (unsigned item = 0; item < taken; item++)
            bytes += is_byte[level][item];
        for (unsigned i = 0; i < bytes && i < ranking.count; i++)
            code->lengths[ranking.bytes[i]]++;
        taken = 2 * (taken - bytes);
    }
    return zpz_canonical_code(code);
}

/* Fano's split into halves of nearly equal weight, with neither too large for the length limit. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each bit. */
static void split_evenly(zpz_prefix_code *code, const struct ranking *ranking, unsigned start,
                         unsigned end, unsigned bits_left)
{
    uint64_t total = 0;
    uint64_t lighter = 0;
    uint64_t best_gap = UINT64_MAX;
    unsigned best = start + 1;

    if (end - start < 2)
        return;
    for (unsigned i = start; i < end; i++) {
        total += ranking->weights[i];
        code->lengths[ranking->bytes[i]]++;
    }
    for (unsigned at = start + 1, room = 1U << bits_left >> 1; at < end; at++) {
        lighter += ranking->weights[at - 1];

        uint64_t gap = 2 * lighter > total ? 2 * lighter - total : total - 2 * lighter;

        if (at - start <= room && end - at <= room && gap <= best_gap) {
            best_gap = gap;
            best = at;
        }
    }
    split_evenly(code, ranking, start, best, bits_left - 1);
    split_evenly(code, ranking, best, end, bits_left - 1);
}

zpz_status zpz_shannon_fano_code(zpz_prefix_code *code, const uint32_t counts[256],
                                 unsigned length_limit)
{
    struct ranking ranking;

    if (!rank_bytes(&ranking, code, counts, length_limit))
        return ZPZ_E_USAGE;
    split_evenly(code, &ranking, 0, ranking.count, length_limit);
    return zpz_canonical_code(code);
}
