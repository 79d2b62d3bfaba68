/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes up data from literals and copies, and forges its stream. */

#include "patchwork.h"

#include "dedup/copy_list/copy_list.h"
#include "expect.h"
#include "rng.h"

#define COPIES_MAX 64

struct maker {
    struct patchwork result;
    struct forge forge;
    struct rng rng;
    uint64_t window;
    struct bytes literals;
    struct bytes literal_origins;
};

void forge_copies(struct forge *forge, struct bytes data, const struct forged_copy *copies,
                  size_t count)
{
    struct zpz_copy items[COPIES_MAX + 1];
    uint8_t list[32 * COPIES_MAX];
    size_t size = 0;
    EXPECT_AT_MOST(count, COUNT_OF(items));
    for (size_t i = 0; i < count; i++)
        items[i] = (struct zpz_copy){(uint32_t)copies[i].literals, (uint32_t)copies[i].length,
                                     copies[i].source};
    if (count > 0)
        size = zpz_copy_list_encode((struct zpz_copies){items, count}, forge->window_position, list,
                                    sizeof list);
    EXPECT_AT_MOST(size, sizeof list);
    forge_window_block(forge, (struct forged_block){data, copies, count, {list, size, 0}});
}

static void add_noise(struct maker *maker, size_t count, bool is_in_window)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t byte = rng_byte(&maker->rng);
        bytes_append_byte(&maker->result.data, byte);
        bytes_append_byte(&maker->result.origins, (uint8_t)maker->result.block_count);
        if (is_in_window) {
            bytes_append_byte(&maker->literals, byte);
            bytes_append_byte(&maker->literal_origins, (uint8_t)maker->result.block_count);
        }
    }
}

/* From `lowest` on. A copy often spans two blocks, or ends at the last literal so far. */
static struct forged_copy add_copy(struct maker *maker, size_t literals, size_t length,
                                   size_t lowest)
{
    size_t choices = maker->literals.size - length - lowest + 1;
    size_t source =
        lowest + (rng_below(&maker->rng, 4) == 0 ? choices - 1 : rng_below(&maker->rng, choices));
    bytes_append(&maker->result.data, bytes_range(maker->literals, source, source + length));
    bytes_append(&maker->result.origins,
                 bytes_range(maker->literal_origins, source, source + length));
    return (struct forged_copy){literals, length, source};
}

static size_t some_of(struct maker *maker, size_t least, size_t left)
{
    size_t size = least + rng_size(&maker->rng, 8) - 1;
    return size < left ? size : left;
}

/* Returns the number of copies. */
static size_t add_patches(struct maker *maker, struct forged_copy *copies, bool has_literals)
{
    size_t end = maker->literals.size + PATCH_SIZE;
    size_t lowest = end > maker->window ? end - (size_t)maker->window : 0;
    size_t count = 0;
    for (size_t left = PATCH_SIZE; left > 0; left -= copies[count++].length) {
        size_t literals = has_literals ? some_of(maker, 0, left) : 0;
        add_noise(maker, literals, true);
        left -= literals;
        if (left == 0)
            break;
        copies[count] =
            add_copy(maker, literals, some_of(maker, PATCH_SIZE / COPIES_MAX, left), lowest);
    }
    return count;
}

static void add_block(struct maker *maker)
{
    struct forged_copy copies[COPIES_MAX];
    size_t number = maker->result.block_count;
    bool is_in_window = number % 5 != 4;
    size_t count = 0;
    if (number > 0 && is_in_window)
        count = add_patches(maker, copies, number % 7 != 6);
    else
        add_noise(maker, PATCH_SIZE, is_in_window);

    struct bytes data = bytes_tail(maker->result.data, number * PATCH_SIZE);
    maker->result.positions[number] = maker->forge.coded.size;
    if (is_in_window)
        forge_copies(&maker->forge, data, copies, count);
    else
        forge_block(&maker->forge, ZPZ_METHOD_STORED, data, data);
    maker->result.block_count++;
}

struct patchwork patchwork_new(struct lie lie, size_t block_count, unsigned window_code,
                               uint64_t seed)
{
    struct maker maker = {.forge = {.lie = lie, .version = lie.field == FIELD_COPY_SUM ? 2 : 0},
                          .rng = {seed},
                          .window = (uint64_t)(8 + window_code % 8) << (7 + window_code / 8)};
    EXPECT(block_count > 1 && block_count <= PATCH_COUNT_MAX && maker.window >= 2 * PATCH_SIZE);
    forge_window_header(&maker.forge, 10, window_code);
    while (maker.result.block_count < block_count)
        add_block(&maker);
    maker.result.positions[block_count] = maker.forge.coded.size;
    forge_index(&maker.forge);
    maker.result.coded = forge_end(&maker.forge);
    bytes_free(&maker.literals);
    bytes_free(&maker.literal_origins);
    return maker.result;
}

void patchwork_free(struct patchwork *patchwork)
{
    bytes_free(&patchwork->coded);
    bytes_free(&patchwork->data);
    bytes_free(&patchwork->origins);
}

bool patchwork_depends(const struct patchwork *patchwork, size_t offset, size_t block)
{
    return offset / PATCH_SIZE == block || patchwork->origins.data[offset] == block;
}
