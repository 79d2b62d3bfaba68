/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Huffman's algorithm on a binary heap. Many codes are equally good, and this must give the one
 * that zlib and GNU gzip give. So ties go to the shallower subtree and then by the place in the
 * heap, and codewords that are too long are shortened in their way, which is not the best one.
 */

#include "deflate/prediction/huffman.h"

#include <string.h>

#define NODES_MAX (2 * FIRST_DISTANCE)

struct node {
    uint32_t weight; /* Its count << 8 | its height. */
    uint16_t number; /* A leaf's is its symbol. */
};

struct tree {
    struct node heap[FIRST_DISTANCE + 1]; /* From 1 on. */
    unsigned heap_size;
    uint16_t taken[NODES_MAX]; /* The nodes but the root, as they left the heap. */
    unsigned taken_count;
    uint16_t parents[NODES_MAX];
};

static void sift_down(struct tree *tree, unsigned at, struct node node)
{
    for (unsigned child = 2 * at; child <= tree->heap_size; at = child, child *= 2) {
        if (child < tree->heap_size && tree->heap[child + 1].weight <= tree->heap[child].weight)
            child++;
        if (node.weight <= tree->heap[child].weight)
            break;
        tree->heap[at] = tree->heap[child];
    }
    tree->heap[at] = node;
}

/* A code gets at least two codewords. */
static void add_leaves(struct tree *tree, const uint32_t *counts, unsigned symbol_count)
{
    unsigned after_last = 0;

    for (unsigned symbol = 0; symbol < symbol_count; symbol++)
        if (counts[symbol] > 0) {
            tree->heap[++tree->heap_size] = (struct node){counts[symbol] << 8, (uint16_t)symbol};
            after_last = symbol + 1;
        }
    while (tree->heap_size < 2)
        tree->heap[++tree->heap_size] =
            (struct node){1 << 8, (uint16_t)(after_last <= 2 ? after_last++ : 0)};
    for (unsigned at = tree->heap_size / 2; at > 0; at--)
        sift_down(tree, at, tree->heap[at]);
}

/* The new nodes are numbered from `number` on. */
static void join_nodes(struct tree *tree, unsigned number)
{
    for (; tree->heap_size > 1; number++) {
        struct node first = tree->heap[1];

        sift_down(tree, 1, tree->heap[tree->heap_size--]);

        struct node second = tree->heap[1];
        uint32_t count = (first.weight >> 8) + (second.weight >> 8);
        uint32_t height = max_unsigned(first.weight & 0xFF, second.weight & 0xFF) + 1;

        tree->taken[tree->taken_count++] = first.number;
        tree->taken[tree->taken_count++] = second.number;
        tree->parents[first.number] = tree->parents[second.number] = (uint16_t)number;
        sift_down(tree, 1, (struct node){count << 8 | height, (uint16_t)number});
    }
}

/* For each pair of nodes that were too deep, a shorter leaf moves down and gets a sibling. */
static void shorten(const struct tree *tree, unsigned symbol_count, unsigned longest,
                    unsigned too_deep, uint8_t *depths)
{
    unsigned leaves[CODEWORD_MAX + 1] = {0};

    for (unsigned symbol = 0; symbol < symbol_count; symbol++)
        leaves[depths[symbol]]++;
    for (unsigned pair = 0; pair < too_deep / 2; pair++) {
        unsigned length = longest - 1;

        while (leaves[length] == 0)
            length--;
        leaves[length]--;
        leaves[length + 1] += 2;
        leaves[longest]--;
    }
    for (unsigned i = 0, length = longest; i < tree->taken_count; i++) {
        if (tree->taken[i] >= symbol_count)
            continue;
        while (leaves[length] == 0)
            length--;
        leaves[length]--;
        depths[tree->taken[i]] = (uint8_t)length;
    }
}

void zpz_predict_lengths(const uint32_t *counts, unsigned symbol_count, unsigned longest,
                         uint8_t *lengths)
{
    uint8_t depths[NODES_MAX] = {0};
    unsigned too_deep = 0;
    struct tree tree;

    tree.heap_size = tree.taken_count = 0;
    add_leaves(&tree, counts, symbol_count);
    join_nodes(&tree, symbol_count);
    for (unsigned i = tree.taken_count; i-- > 0;) {
        unsigned depth = depths[tree.parents[tree.taken[i]]] + 1U;

        too_deep += depth > longest;
        depths[tree.taken[i]] = (uint8_t)min_unsigned(depth, longest);
    }
    if (too_deep > 0)
        shorten(&tree, symbol_count, longest, too_deep, depths);
    memcpy(lengths, depths, symbol_count);
}
