/* SPDX-License-Identifier: BSD-2-Clause */
/* "Huffman codes" of docs/spec/deflate.md. */
#include "deflate.h"

#include <string.h>

enum {
    MOST_NODES = 2 * FIRST_SYMBOLS
};

struct node {
    size_t count;
    unsigned height, parent, depth;
};

/* Leaves are numbered by their symbols, and inner nodes from FIRST_SYMBOLS on. */
struct forest {
    struct node nodes[MOST_NODES];
    unsigned heap[1 + FIRST_SYMBOLS], heap_size;
    unsigned taken[MOST_NODES], taken_count;
};

static bool is_at_most(const struct forest *t, unsigned j, unsigned k)
{
    const struct node *a = &t->nodes[t->heap[j]], *b = &t->nodes[t->heap[k]];

    return a->count != b->count ? a->count < b->count : a->height <= b->height;
}

static void sift(struct forest *t, unsigned k)
{
    for (unsigned j; (j = 2 * k) <= t->heap_size; k = j) {
        if (j < t->heap_size && is_at_most(t, j + 1, j))
            j++;
        if (is_at_most(t, k, j))
            return;

        unsigned sinking = t->heap[k];

        t->heap[k] = t->heap[j];
        t->heap[j] = sinking;
    }
}

static void add_leaf(struct forest *t, unsigned symbol, size_t count)
{
    t->nodes[symbol].count = count;
    t->heap[++t->heap_size] = symbol;
}

static void fill_heap(struct forest *t, const size_t *counts, unsigned symbols)
{
    unsigned after = 0;

    for (unsigned symbol = 0; symbol < symbols; symbol++) {
        if (counts[symbol] > 0) {
            add_leaf(t, symbol, counts[symbol]);
            after = symbol + 1;
        }
    }
    while (t->heap_size < 2) {
        trace("deflate, a leaf is added");
        add_leaf(t, after <= 2 ? after++ : 0, 1);
    }
    for (unsigned k = t->heap_size / 2; k >= 1; k--)
        sift(t, k);
}

static void take_top(struct forest *t, unsigned parent)
{
    struct node *child = &t->nodes[t->heap[1]];

    t->taken[t->taken_count++] = t->heap[1];
    child->parent = parent;
    t->nodes[parent].count += child->count;
    if (t->nodes[parent].height <= child->height)
        t->nodes[parent].height = child->height + 1;
}

static void join_nodes(struct forest *t)
{
    for (unsigned parent = FIRST_SYMBOLS; t->heap_size > 1; parent++) {
        take_top(t, parent);
        t->heap[1] = t->heap[t->heap_size--];
        sift(t, 1);
        take_top(t, parent);
        t->heap[1] = parent;
        sift(t, 1);
    }
}

static void limit_lengths(const struct forest *t, unsigned too_deep, unsigned limit,
                          uint8_t *lengths)
{
    unsigned leaves[16] = {0}, length = limit;

    trace_number("deflate, lengths are limited to", limit);
    for (unsigned i = 0; i < t->taken_count; i++) {
        if (t->taken[i] < FIRST_SYMBOLS)
            leaves[lengths[t->taken[i]]]++;
    }
    for (unsigned pair = 0; pair < too_deep / 2; pair++) {
        unsigned l = limit - 1;

        while (leaves[l] == 0)
            l--;
        leaves[l]--;
        leaves[l + 1] += 2;
        leaves[limit]--;
    }
    for (unsigned i = 0; i < t->taken_count; i++) {
        if (t->taken[i] >= FIRST_SYMBOLS)
            continue;
        while (leaves[length] == 0)
            length--;
        leaves[length]--;
        lengths[t->taken[i]] = (uint8_t)length;
    }
}

void predict_lengths(const size_t *counts, unsigned symbols, unsigned limit, uint8_t *lengths)
{
    struct forest t = {0};
    unsigned too_deep = 0;

    fill_heap(&t, counts, symbols);
    join_nodes(&t);
    memset(lengths, 0, symbols);
    /* A parent is taken after its children. */
    for (unsigned i = t.taken_count; i-- > 0;) {
        struct node *node = &t.nodes[t.taken[i]];

        node->depth = t.nodes[node->parent].depth + 1;
        too_deep += node->depth > limit;
        if (t.taken[i] < FIRST_SYMBOLS)
            lengths[t.taken[i]] = (uint8_t)smaller(node->depth, limit);
    }
    if (too_deep > 0)
        limit_lengths(&t, too_deep, limit, lengths);
}
