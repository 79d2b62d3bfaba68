/* SPDX-License-Identifier: BSD-2-Clause */
/* The adaptive-huffman method of docs/spec/methods.md. */
#include "reference.h"

/* A parent's children are at `one` and the place after it. A leaf has 0 there. */
struct node {
    uint32_t weight;
    int one;
    uint8_t byte;
};

struct tree {
    struct node nodes[2 * 256 + 1];
    int parents[2 * 256 + 1]; /* of places, so they stay when subtrees move */
    int new;
    bool has_leaf[256];
};

static void put_node(struct tree *t, int place, struct node node)
{
    t->nodes[place] = node;
    if (node.one != 0)
        t->parents[node.one] = t->parents[node.one + 1] = place;
}

/* Returns the place of the byte's leaf. */
static int add_leaf(struct tree *t, uint8_t byte)
{
    int leaf = t->new + 1;

    require(!t->has_leaf[byte], "a byte is new twice");
    t->has_leaf[byte] = true;
    put_node(t, t->new, (struct node){.one = leaf});
    put_node(t, leaf, (struct node){.byte = byte});
    t->new = leaf + 1;
    return leaf;
}

static int take_leaf(struct tree *t, struct bits *bits)
{
    int place = 0;

    if (t->new == 0)
        require(take_bits(bits, 1) == 0, "the first bit is not 0");
    while (t->nodes[place].one != 0)
        place = t->nodes[place].one + (take_bits(bits, 1) ? 0 : 1);
    return place == t->new ? add_leaf(t, (uint8_t)take_bits(bits, 8)) : place;
}

static void update(struct tree *t, int place)
{
    while (place != 0) {
        struct node node = t->nodes[place];
        int first = place;

        while (first > 1 && t->nodes[first - 1].weight == node.weight)
            first--;
        if (first == t->parents[place])
            first++;
        node.weight++;
        put_node(t, place, t->nodes[first]);
        put_node(t, first, node);
        place = t->parents[first];
    }
}

void decode_adaptive_huffman(struct input in, uint8_t *block, size_t n)
{
    struct tree t = {0};
    struct bits bits = {in, 0};

    for (size_t i = 0; i < n; i++) {
        int leaf = take_leaf(&t, &bits);

        block[i] = t.nodes[leaf].byte;
        update(&t, leaf);
    }
    skip_bits(&in, bits.taken);
    require(in.at == in.end, "the payload goes on after the codes");
}
