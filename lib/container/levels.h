/* SPDX-License-Identifier: BSD-2-Clause */

/* The one table of levels. */

#ifndef ZPZ_CONTAINER_LEVELS_H
#define ZPZ_CONTAINER_LEVELS_H

#include "methods/method.h"

struct zpz_level {
    size_t block_size;
    struct zpz_method_settings settings;
};

/* The level must be in range. */
const struct zpz_level *zpz_level_of(int level);

#endif
