/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Adaptive Huffman coding by algorithm FGK (Faller, Gallager, and Knuth, "Dynamic Huffman Coding",
 * 1985).
 *
 * Encoder and decoder update the same tree after each symbol. A tree is a Huffman tree if its nodes
 * can be listed in order of weight with siblings side by side (the sibling property). To keep that
 * true, a node is swapped with the first node of equal weight before its weight is raised. A symbol
 * that has not occurred yet is sent as the code of the escape leaf, NYT ("not yet transmitted"),
 * followed by its plain bits.
 *
 * Here the nodes lie in an array by falling weight, with the 1 child before the 0 child. The last
 * node is always NYT, of weight 0.
 */

#include <zpz/coders.h>

#include "support/bits.h"

#define NODES_MAX (2 * 256 + 1)
#define LEAF      0x8000U
#define NYT       256U

struct tree {
    uint64_t weights[NODES_MAX];
    uint16_t parents[NODES_MAX];
    uint16_t contents[NODES_MAX]; /* The 1 child, or LEAF plus a symbol. */
    uint16_t leaves[NYT + 1];     /* 0 for a symbol that has not come yet. */
};

static void put_contents(struct tree *tree, unsigned node, unsigned contents)
{
    tree->contents[node] = (uint16_t)contents;
    if (contents & LEAF)
        tree->leaves[contents - LEAF] = (uint16_t)node;
    else
        tree->parents[contents] = tree->parents[contents + 1] = (uint16_t)node;
}

static void update_tree(struct tree *tree, unsigned symbol)
{
    if (tree->leaves[symbol] == 0) {
        unsigned last = tree->leaves[NYT];

        put_contents(tree, last, last + 1);
        put_contents(tree, last + 1, LEAF + symbol);
        put_contents(tree, last + 2, LEAF + NYT);
    }
    for (unsigned node = tree->leaves[symbol]; node != 0; node = tree->parents[node]) {
        unsigned leader = node;

        /* A node first trades places with the foremost of its weight, unless that is its parent. */
        while (leader > 1 && tree->weights[leader - 1] == tree->weights[node])
            leader--;
        leader += leader == tree->parents[node];
        if (leader != node) {
            unsigned contents = tree->contents[node];

            put_contents(tree, node, tree->contents[leader]);
            put_contents(tree, leader, contents);
            node = leader;
        }
        tree->weights[node]++;
    }
}

static zpz_status conclude(zpz_status status, uint64_t position, uint64_t *bit_count)
{
    if (bit_count != NULL)
        *bit_count = position;
    return status;
}

zpz_status zpz_adaptive_huffman_encode(unsigned symbol_bits, const uint8_t *symbols, size_t count,
                                       uint8_t *output, size_t capacity, uint64_t *bit_count)
{
    struct tree tree = {0};
    uint64_t position = 0;

    if (symbol_bits < 1 || symbol_bits > 8)
        return ZPZ_E_USAGE;
    for (size_t i = 0; i < count; i++) {
        bool is_new = tree.leaves[symbols[i]] == 0;
        uint8_t path[NYT + 1] = {0};
        size_t depth = i == 0; /* While NYT is the root, it is sent as one 0. */

        if (symbols[i] >> symbol_bits != 0)
            return ZPZ_E_USAGE;
        for (unsigned node = tree.leaves[is_new ? NYT : symbols[i]]; node != 0;
             node = tree.parents[node])
            path[depth++] = node % 2;
        while (depth > 0)
            bits_append(output, capacity, &position, path[--depth], 1);
        bits_append(output, capacity, &position, symbols[i], is_new ? symbol_bits : 0);
        update_tree(&tree, symbols[i]);
    }
    return conclude((position + 7) / 8 > capacity ? ZPZ_E_LIMIT : ZPZ_OK, position, bit_count);
}

zpz_status zpz_adaptive_huffman_decode(unsigned symbol_bits, const uint8_t *input, size_t size,
                                       uint8_t *symbols, size_t count, uint64_t *bit_count)
{
    struct tree tree = {.contents = {LEAF + NYT}};
    const uint64_t end = 8 * (uint64_t)size;
    uint64_t position = count > 0;

    if (symbol_bits < 1 || symbol_bits > 8)
        return ZPZ_E_USAGE;
    if (count > 0 && bits_within(input, size, 0, 1) != 0)
        return ZPZ_E_DATA;
    for (size_t i = 0; i < count; i++) {
        unsigned contents = tree.contents[0];

        for (; !(contents & LEAF) && position < end; position++)
            contents = tree.contents[contents + (~input[position / 8] >> (7 - position % 8) & 1)];

        unsigned symbol = contents - LEAF;

        if (!(contents & LEAF) || (symbol == NYT && position + symbol_bits > end))
            return ZPZ_E_TRUNCATED;
        if (symbol == NYT) {
            symbol = bits_within(input, size, position, symbol_bits);
            position += symbol_bits;
            if (tree.leaves[symbol] != 0)
                return ZPZ_E_DATA;
        }
        symbols[i] = (uint8_t)symbol;
        update_tree(&tree, symbol);
    }
    return conclude(ZPZ_OK, position, bit_count);
}
