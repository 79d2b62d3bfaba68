/* SPDX-License-Identifier: BSD-2-Clause */

/* What each level means. A decoder needs none of it. */

#include "container/levels.h"

static const struct zpz_level levels[ZPZ_LEVEL_MAX + 1] = {
    [1] = {1 * MIB, {.qlfc_model = 0}},  [2] = {4 * MIB, {.qlfc_model = 0}},
    [3] = {16 * MIB, {.qlfc_model = 0}}, [4] = {16 * MIB, {.qlfc_model = 1}},
    [5] = {16 * MIB, {.qlfc_model = 2}}, [6] = {16 * MIB, {.qlfc_model = 3}},
    [7] = {16 * MIB, {.qlfc_model = 4}}, [8] = {16 * MIB, {.qlfc_model = 5}},
    [9] = {64 * MIB, {.qlfc_model = 5}},
};

const struct zpz_level *zpz_level_of(int level)
{
    return &levels[level];
}
