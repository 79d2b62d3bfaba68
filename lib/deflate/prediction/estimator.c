/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Estimates a deflate encoder's search settings. The limits on lengths and distances are read off
 * its tokens. Then a sample is predicted with each of zlib's levels, and the best level is tried
 * with other hashes. A trial ends after a few misses, so the wrong settings cost little, and so
 * does a stream that no settings fit.
 */

#include "deflate/prediction/estimator.h"

#include <string.h>

#define MISSES_MAX 32U

/* zlib looks this much less far back than its window holds. */
#define ZLIB_LOOKAHEAD 263U

/* With zlib's strategy for filtered data, no match is shorter. */
#define FILTERED_LENGTH_MIN 6U

struct level {
    uint16_t max_insert;
    uint16_t good_length;
    uint16_t max_lazy;
    uint16_t nice_length;
    uint16_t max_chain;
};

/* zlib's levels 9 and 6, the other lazy ones, a greedy search of all, levels 1 to 3, and one probe.
 */
static const struct level levels[] = {
    {258, 32, 258, 258, 4096}, {258, 8, 16, 128, 128}, {258, 32, 128, 258, 1024},
    {258, 8, 32, 128, 256},    {258, 8, 16, 32, 32},   {258, 4, 4, 16, 16},
    {258, 258, 0, 258, 4096},  {4, 258, 0, 8, 4},      {5, 258, 0, 16, 8},
    {6, 258, 0, 32, 32},       {0, 258, 0, 258, 1}};

struct estimation {
    struct zpz_deflate_predictor *predictor;
    const struct token_sample *sample;
    struct search_settings best;
    size_t reached; /* The tokens that the best got through. */
    unsigned misses;
};

void zpz_note_traits(struct token_traits *traits, const struct block_part *part)
{
    struct token_traits noted = *traits;

    for (size_t i = 0; i < part->token_count; i++) {
        struct token token = part->tokens[i];

        noted.max_distance =
            max_unsigned(noted.max_distance, token.length > 1 ? token.distance : 0);
        noted.max_short_distance =
            max_unsigned(noted.max_short_distance, token.length == 3 ? token.distance : 0);
        noted.short_lengths |= 1U << min_unsigned(token.length, 31);
    }
    if (part->header->type != BLOCK_STORED)
        noted.largest_part = max_size(noted.largest_part, part->token_count);
    *traits = noted;
}

/* Where all settings miss often, small differences are chance, and the fullest search does best. */
static void try_settings(struct estimation *estimation, struct search_settings settings)
{
    const struct token_sample *sample = estimation->sample;
    unsigned misses = 0;
    size_t reached = 0;

    if (estimation->misses == 0)
        return;
    zpz_predictor_start(estimation->predictor, settings, sample->data, sample->history,
                        sample->size);
    for (; reached < sample->count && misses < estimation->misses; reached++) {
        struct token token = sample->tokens[reached];

        if (token.length == 0)
            token.length = 1;
        else
            misses += !are_same(zpz_predict(estimation->predictor).token, token);
        zpz_predictor_pass(estimation->predictor, token);
    }
    if (misses < estimation->misses || reached > estimation->reached + estimation->reached / 2) {
        estimation->best = settings;
        estimation->reached = reached;
        estimation->misses = misses;
    }
}

static void try_levels(struct estimation *estimation, struct search_settings settings)
{
    uint16_t *values = settings.values;
    uint16_t max_short_distance = values[MAX_SHORT_DISTANCE];

    for (const struct level *level = levels; level < levels + COUNT_OF(levels); level++) {
        values[MAX_INSERT] = level->max_insert;
        values[GOOD_LENGTH] = level->good_length;
        values[MAX_LAZY] = level->max_lazy;
        values[NICE_LENGTH] = level->nice_length;
        values[MAX_CHAIN] = level->max_chain;
        values[MAX_SHORT_DISTANCE] = level->max_lazy == 0 ? DEFLATE_WINDOW : max_short_distance;
        try_settings(estimation, settings);
    }
}

/* A distance of 1 or 0 is that of zlib's strategies for runs alone, and for no matches at all. */
static uint16_t max_distance_for(unsigned seen)
{
    unsigned window = 1U << ceil_log2(seen + ZLIB_LOOKAHEAD - 1);

    if (seen <= 1)
        return (uint16_t)seen;
    return (uint16_t)(window > DEFLATE_WINDOW ? DEFLATE_WINDOW : window - ZLIB_LOOKAHEAD);
}

static struct search_settings narrowed(struct search_settings settings, struct token_traits traits,
                                       size_t size)
{
    unsigned least = trailing_zeros((traits.short_lengths | 1U << FILTERED_LENGTH_MIN) & ~7U);
    uint16_t max_distance = max_distance_for(traits.max_distance);

    if (size > 2 * (size_t)max_distance)
        settings.values[MAX_DISTANCE] = max_distance;
    if (least != 5)
        settings.values[MIN_LENGTH] = (uint16_t)least;
    if (least == 4)
        settings.values[HASHED_BYTES] = 4;
    return settings;
}

/* zlib's memory level sets both the size of its blocks and that of its hash table. */
static void try_hashes(struct estimation *estimation, struct token_traits traits)
{
    struct search_settings settings = estimation->best;
    unsigned bits = ceil_log2((uint32_t)traits.largest_part + 1) + 1;

    if (bits != settings.values[HASH_BITS] && bits <= HASH_BITS_MAX &&
        (traits.largest_part & (traits.largest_part + 1)) == 0) {
        settings.values[HASH_BITS] = (uint16_t)bits;
        try_settings(estimation, settings);
    }
    settings = estimation->best;
    settings.values[HASHED_BYTES] = settings.values[HASHED_BYTES] == 3 ? 4 : 3;
    try_settings(estimation, settings);
}

struct search_settings zpz_estimate_settings(struct zpz_deflate_predictor *predictor,
                                             const struct token_sample *sample,
                                             struct token_traits traits,
                                             struct search_settings last)
{
    struct estimation estimation = {predictor, sample, last, 0, MISSES_MAX};
    struct search_settings usual = ZLIB_SETTINGS;

    if (max_distance_for(traits.max_distance) == DEFLATE_WINDOW)
        usual.values[MAX_DISTANCE] = DEFLATE_WINDOW;
    if (traits.max_short_distance > usual.values[MAX_SHORT_DISTANCE])
        usual.values[MAX_SHORT_DISTANCE] = DEFLATE_WINDOW;

    struct search_settings narrow = narrowed(usual, traits, sample->size);

    try_levels(&estimation, usual);
    if (memcmp(&narrow, &usual, sizeof usual) != 0)
        try_levels(&estimation, narrow);
    try_settings(&estimation, last);

    struct search_settings with_usual_hash = estimation.best;

    try_hashes(&estimation, traits);
    if (memcmp(&estimation.best, &with_usual_hash, sizeof usual) != 0)
        try_levels(&estimation, estimation.best);
    return estimation.best;
}
