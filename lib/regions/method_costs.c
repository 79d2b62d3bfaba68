/* SPDX-License-Identifier: BSD-2-Clause */

/* tools/method_costs.c printed the rows. docs/performance.md names the data and the machine. */

#include "regions/method_costs.h"

static const struct zpz_method_cost costs[] = {
    {ZPZ_METHOD_LZ77, {5, 7}, {1, 2}, 60},
    {ZPZ_METHOD_LZ77_ZP, {7, 26}, {1, 16}, 30},
    {ZPZ_METHOD_LZ77_OPT_ZP, {66, 100}, {1, 32}, 8},
    {ZPZ_METHOD_CM, {48, 110}, {42, 250}, -3},
    {ZPZ_METHOD_BWT, {16, 75}, {7, 45}, 0},
};

const struct zpz_method_cost *zpz_method_cost(size_t index)
{
    return index < COUNT_OF(costs) ? &costs[index] : NULL;
}
