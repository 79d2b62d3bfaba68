/* SPDX-License-Identifier: BSD-2-Clause */

/* Huffman-shaped trees and signed numbers, as ZP decisions. */

#include <zpz/coders.h>
#include <zpz/zp.h>

#include "support/bytes.h"

#define LEAF 256U

void zpz_zp_shape_init(zpz_zp_shape *shape, const uint32_t counts[256])
{
    uint32_t present[256];
    zpz_prefix_code code;
    uint16_t node_count = 1;

    for (unsigned byte = 0; byte < 256; byte++)
        present[byte] = counts[byte] + (counts[byte] == 0);
    zpz_huffman_code(&code, present, ZPZ_PREFIX_LENGTH_MAX);
    memset(shape->children, 0, sizeof shape->children);
    memcpy(shape->paths, code.words, sizeof shape->paths);
    memcpy(shape->depths, code.lengths, sizeof shape->depths);
    for (unsigned byte = 0; byte < 256; byte++) {
        uint16_t node = 0;

        for (unsigned left = code.lengths[byte]; left-- > 0;) {
            uint16_t *child = &shape->children[node][code.words[byte] >> left & 1];

            if (*child == 0)
                *child = left == 0 ? (uint16_t)(LEAF + byte) : node_count++;
            node = *child;
        }
    }
}

void zpz_zp_encode_shaped(zpz_zp_encoder *encoder, const zpz_zp_shape *shape, uint8_t *tree,
                          uint8_t byte)
{
    for (unsigned node = 0, left = shape->depths[byte]; left-- > 0;) {
        bool bit = shape->paths[byte] >> left & 1;

        zpz_zp_encode(encoder, &tree[node], bit);
        node = shape->children[node][bit];
    }
}

uint8_t zpz_zp_decode_shaped(zpz_zp_decoder *decoder, const zpz_zp_shape *shape, uint8_t *tree)
{
    unsigned node = 0;

    while (node < LEAF)
        node = shape->children[node][zpz_zp_decode_flat(decoder, &tree[node])];
    return (uint8_t)node;
}

/*
 * A magnitude is coded as its range, in unary with a context for each step. The sign and the offset
 * within the range follow as pass-through bits.
 */
static const struct {
    uint8_t start;
    uint8_t offset_bits;
} ranges[ZPZ_ZP_SIGNED_CONTEXTS + 1] = {{0, 0}, {1, 0}, {2, 1}, {4, 7}, {132, 15}};

bool zpz_zp_encode_signed(zpz_zp_encoder *encoder, uint8_t *contexts, int32_t number)
{
    uint32_t magnitude = number < 0 ? -(uint32_t)number : (uint32_t)number;
    unsigned range = 0;

    if (magnitude > ZPZ_ZP_SIGNED_MAX)
        return false;
    for (; range < ZPZ_ZP_SIGNED_CONTEXTS; range++) {
        zpz_zp_encode(encoder, &contexts[range], magnitude >= ranges[range + 1].start);
        if (magnitude < ranges[range + 1].start)
            break;
    }
    if (magnitude > 0)
        zpz_zp_encode_raw(encoder, number < 0);
    for (unsigned left = ranges[range].offset_bits; left-- > 0;)
        zpz_zp_encode_raw(encoder, (magnitude - ranges[range].start) >> left & 1);
    return true;
}

int32_t zpz_zp_decode_signed(zpz_zp_decoder *decoder, uint8_t *contexts)
{
    unsigned range = 0;
    int32_t offset = 0;

    while (range < ZPZ_ZP_SIGNED_CONTEXTS && zpz_zp_decode(decoder, &contexts[range]))
        range++;

    bool negative = range > 0 && zpz_zp_decode_raw(decoder);

    for (unsigned left = ranges[range].offset_bits; left > 0; left--)
        offset = 2 * offset + zpz_zp_decode_raw(decoder);
    return negative ? -offset - ranges[range].start : offset + ranges[range].start;
}
