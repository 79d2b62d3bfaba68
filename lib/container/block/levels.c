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
static const struct zpz_method_choice fast_decoding[] = {{4 * KIB, ZPZ_METHOD_LZ77},
                                                         {SIZE_MAX, ZPZ_METHOD_REGIONS}};
static const struct zpz_method_choice version_1[] = {{KIB - 1, ZPZ_METHOD_ZP},
                                                     {SIZE_MAX, ZPZ_METHOD_BWT}};

/* The candidates for a piece. */
#define QUICK  (1U << ZPZ_METHOD_BWT | 1U << ZPZ_METHOD_LZ77 | 1U << ZPZ_METHOD_LZ77_ZP)
#define STRONG (QUICK | 1U << ZPZ_METHOD_LZ77_OPT_ZP)
#define MIXING (STRONG | 1U << ZPZ_METHOD_CM)

/* clang-format off */

/* Candidates, nanoseconds for a byte, a sample's share and error, and the optimal parser's effort. */
#define CHOICE_1 {QUICK,  500,     64, 0,  {0}}
#define CHOICE_2 {QUICK,  1000,    64, 0,  {0}}
#define CHOICE_3 {QUICK,  1300,    64, 3,  {0}}
#define CHOICE_4 {QUICK,  2750,    64, 3,  {0}}
#define CHOICE_5 {STRONG, 4000,    48, 3,  {1, 32, 96}}
#define CHOICE_6 {STRONG, 7500,    48, 3,  {1, 56, 64}}
#define CHOICE_7 {MIXING, 25000,   32, 8,  {1, 128, 8}}
#define CHOICE_8 {MIXING, 100000,  32, 10, {2, 160, 4}}
#define CHOICE_9 {MIXING, 1000000, 32, 20, {4, 255, 0}}

#define UNPACKS .unpacks = true

/* After the chain's method: the QLFC models, two searches, the effort, the choice, and filters. */
#define LEVEL(mebibytes, methods, chain, ...) \
    {(mebibytes) * MIB, methods, ZPZ_METHOD_##chain, {__VA_ARGS__, .transforms = true}}

static const struct zpz_level levels[ZPZ_LEVEL_MAX] = {
    LEVEL(2,  fast,  LZ77,    {0, 0}, {0, 0, 0},  {3, 0, 4},  {1, 24, 32},  CHOICE_1, false),
    LEVEL(8,  fast,  LZ77,    {0, 0}, {16, 2, 5}, {6, 1, 4},  {1, 24, 32},  CHOICE_2, true),
    LEVEL(16, usual, LZ77_ZP, {0, 0}, {16, 2, 5}, {6, 1, 4},  {1, 24, 32},  CHOICE_3, true),
    LEVEL(16, usual, LZ77_ZP, {2, 6}, {16, 2, 5}, {6, 1, 4},  {1, 40, 16},  CHOICE_4, true),
    LEVEL(16, usual, LZ77_ZP, {2, 7}, {16, 2, 5}, {6, 1, 4},  {1, 64, 12},  CHOICE_5, true),
    LEVEL(16, usual, LZ77_ZP, {3, 8}, {16, 2, 5}, {6, 1, 4},  {1, 128, 8},  CHOICE_6, true),
    LEVEL(16, best,  ZP,      {4, 4}, {16, 2, 5}, {16, 2, 4}, {2, 160, 4},  CHOICE_7, true, UNPACKS),
    LEVEL(16, best,  ZP,      {5, 5}, {16, 2, 5}, {16, 2, 4}, {4, 255, 0},  CHOICE_8, true, UNPACKS),
    LEVEL(64, best,  ZP,      {5, 5}, {16, 2, 5}, {16, 2, 4}, {8, 255, -8}, CHOICE_9, true, UNPACKS),
};

/* Levels 1 and 2 decode fast as they are. The search is for version 2, and judges transforms. */
#define FAST_DECODE(mebibytes, ...) \
    LEVEL(mebibytes, fast_decoding, LZ77, .search = {8, 1, 5}, .short_search = {16, 2, 4}, \
          .effort = {__VA_ARGS__}, .choice = CHOICE_6, .fast_decode = true)

static const struct zpz_level fast_decode_levels[ZPZ_LEVEL_MAX] = {
    [FAST_DECODE_LEVEL_MIN - 1] =
    FAST_DECODE(16, 1, 24, 32),
    FAST_DECODE(16, 1, 40, 16),
    FAST_DECODE(16, 1, 64, 12),
    FAST_DECODE(16, 1, 128, 8),
    FAST_DECODE(16, 2, 160, 4),
    FAST_DECODE(16, 4, 255, 0),
    FAST_DECODE(64, 8, 255, -8),
};

static const struct zpz_level version_1_levels[ZPZ_LEVEL_MAX] = {
    LEVEL(1,  version_1, ZP, .qlfc_models = {0, 0}),
    LEVEL(4,  version_1, ZP, .qlfc_models = {0, 0}),
    LEVEL(16, version_1, ZP, .qlfc_models = {0, 0}),
    LEVEL(16, version_1, ZP, .qlfc_models = {1, 1}),
    LEVEL(16, version_1, ZP, .qlfc_models = {2, 2}),
    LEVEL(16, version_1, ZP, .qlfc_models = {3, 3}),
    LEVEL(16, version_1, ZP, .qlfc_models = {4, 4}),
    LEVEL(16, version_1, ZP, .qlfc_models = {5, 5}),
    LEVEL(64, version_1, ZP, .qlfc_models = {5, 5}),
};

/* clang-format on */

const struct zpz_level *zpz_level_of(int level, unsigned version, bool fast_decode)
{
    if (version == 1)
        return &version_1_levels[level - 1];
    return fast_decode && level >= FAST_DECODE_LEVEL_MIN ? &fast_decode_levels[level - 1]
                                                         : &levels[level - 1];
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
