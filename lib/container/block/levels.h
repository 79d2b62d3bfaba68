/* SPDX-License-Identifier: BSD-2-Clause */

/* The one table of levels. */

#ifndef ZPZ_CONTAINER_BLOCK_LEVELS_H
#define ZPZ_CONTAINER_BLOCK_LEVELS_H

#include "methods/method.h"

struct zpz_method_choice {
    size_t size_max;
    unsigned method;
};

struct zpz_level {
    size_t block_size;
    const struct zpz_method_choice *methods; /* The first that a block fits. The last fits all. */
    unsigned chain_method;                   /* For small flushed blocks. */
    struct zpz_method_settings settings;
};

/* The first level that has other settings for fast decoding. */
#define FAST_DECODE_LEVEL_MIN 3

/* What a level, which must be in range, means in this version of the format. */
const struct zpz_level *zpz_level_of(int level, unsigned version, bool fast_decode);

/* The window for ZPZ_WINDOW_AUTO. */
uint64_t zpz_level_window(int level);

/* The part of the options' window in which an encoder looks for copies. */
uint64_t zpz_searched_window(const zpz_options *options);

/* The window that a stream with these options states. It holds all literals of a job. */
uint64_t zpz_stated_window(const zpz_options *options);

/* For a block of this size that is in no chain. */
unsigned zpz_level_method(const struct zpz_level *level, size_t size);

#endif
