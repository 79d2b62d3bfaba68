/* SPDX-License-Identifier: BSD-2-Clause */

/* The block size, window, methods and settings of each level. None is a part of the format. */

#include "container/block/levels.h"

#include "container/format/record_head.h"

/*
 * Tables of codes and sorting pay only from a few KiB up. Below that, adaptive codes are the
 * smallest, and fixed codes are much faster on a block so short that there is little to adapt to.
 */
static const struct zpz_method_choice fast[] = {
    {512, ZPZ_METHOD_LZ77}, {16 * KIB, ZPZ_METHOD_LZ77_ZP}, {SIZE_MAX, ZPZ_METHOD_LZ77}};
static const struct zpz_method_choice usual[] = {
    {512, ZPZ_METHOD_LZ77}, {6 * KIB, ZPZ_METHOD_LZ77_ZP}, {SIZE_MAX, ZPZ_METHOD_REGIONS}};
static const struct zpz_method_choice best[] = {{KIB, ZPZ_METHOD_LZ77_ZP},
                                                {SIZE_MAX, ZPZ_METHOD_REGIONS}};
static const struct zpz_method_choice quickly_read[] = {{4 * KIB, ZPZ_METHOD_LZ77},
                                                        {SIZE_MAX, ZPZ_METHOD_REGIONS}};
static const struct zpz_method_choice version_1[] = {{KIB - 1, ZPZ_METHOD_ZP},
                                                     {SIZE_MAX, ZPZ_METHOD_BWT}};

/*
 * The settings are the two QLFC models, the two LZ77 searches, whether `lz77` tries the filters,
 * and the margin for context mixing. An option can still turn the transforms off.
 */
static const struct zpz_level levels[ZPZ_LEVEL_MAX] = {
    {2 * MIB,
     fast,
     ZPZ_METHOD_LZ77,
     {{0, 0}, {0, 0, 0}, {3, 0, 4}, false, 0, true, {1, 32, 16}, false}},
    {8 * MIB,
     fast,
     ZPZ_METHOD_LZ77,
     {{0, 0}, {16, 2, 5}, {6, 1, 4}, true, 0, true, {1, 32, 16}, false}},
    {16 * MIB,
     usual,
     ZPZ_METHOD_LZ77_ZP,
     {{0, 0}, {16, 2, 5}, {6, 1, 4}, true, 0, true, {1, 32, 16}, false}},
    {16 * MIB,
     usual,
     ZPZ_METHOD_LZ77_ZP,
     {{2, 6}, {16, 2, 5}, {6, 1, 4}, true, 0, true, {1, 48, 12}, false}},
    {16 * MIB,
     usual,
     ZPZ_METHOD_LZ77_ZP,
     {{2, 7}, {16, 2, 5}, {6, 1, 4}, true, 20, true, {1, 64, 8}, false}},
    {16 * MIB,
     usual,
     ZPZ_METHOD_LZ77_ZP,
     {{3, 8}, {16, 2, 5}, {6, 1, 4}, true, 7, true, {1, 96, 8}, false}},
    {16 * MIB,
     best,
     ZPZ_METHOD_ZP,
     {{4, 4}, {16, 2, 5}, {16, 2, 4}, true, 4, true, {2, 128, 4}, false}},
    {16 * MIB,
     best,
     ZPZ_METHOD_ZP,
     {{5, 5}, {16, 2, 5}, {16, 2, 4}, true, 2, true, {4, 192, 0}, false}},
    {64 * MIB,
     best,
     ZPZ_METHOD_ZP,
     {{5, 5}, {16, 2, 5}, {16, 2, 4}, true, 1, true, {8, 255, -8}, false}},
};

/* Levels 1 and 2 decode fast as they are. The lazy parser judges transforms. */
#define FAST_DECODE(block_size, ...)                                                               \
    {                                                                                              \
        block_size, quickly_read, ZPZ_METHOD_LZ77,                                                 \
        {                                                                                          \
            {0, 0}, {4, 0, 5}, {16, 2, 4}, false, 0, true, {__VA_ARGS__}, true                     \
        }                                                                                          \
    }

static const struct zpz_level fast_decode_levels[ZPZ_LEVEL_MAX] = {
    [2] = FAST_DECODE(16 * MIB, 1, 24, 32), FAST_DECODE(16 * MIB, 1, 40, 16),
    FAST_DECODE(16 * MIB, 1, 64, 12),       FAST_DECODE(16 * MIB, 1, 128, 8),
    FAST_DECODE(16 * MIB, 2, 160, 4),       FAST_DECODE(16 * MIB, 4, 255, 0),
    FAST_DECODE(64 * MIB, 8, 255, -8),
};

static const struct zpz_level version_1_levels[ZPZ_LEVEL_MAX] = {
    {1 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {0, 0}, .transforms = true}},
    {4 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {0, 0}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {0, 0}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {1, 1}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {2, 2}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {3, 3}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {4, 4}, .transforms = true}},
    {16 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {5, 5}, .transforms = true}},
    {64 * MIB, version_1, ZPZ_METHOD_ZP, {.qlfc_models = {5, 5}, .transforms = true}},
};

const struct zpz_level *zpz_level_of(int level, unsigned version, bool fast_decode)
{
    if (version == 1)
        return &version_1_levels[level - 1];
    return fast_decode && level > 2 ? &fast_decode_levels[level - 1] : &levels[level - 1];
}

uint64_t zpz_level_window(int level)
{
    if (level == ZPZ_LEVEL_MIN)
        return 0;
    return level == ZPZ_LEVEL_MAX ? 512 * MIB : 128 * MIB;
}

unsigned zpz_level_method(const struct zpz_level *level, size_t size)
{
    const struct zpz_method_choice *choice = level->methods;

    while (size > choice->size_max)
        choice++;
    return choice->method;
}

/* A large window leaves a part of its memory to the lists of copies, in both directions. */
uint64_t zpz_searched_window(const zpz_options *options)
{
    return options->window < 64 * MIB ? options->window : options->window - options->window / 16;
}

uint64_t zpz_stated_window(const zpz_options *options)
{
    if (options->window == 0)
        return 0;
    return zpz_record_round_window(max_u64(zpz_searched_window(options), options->block_size));
}
