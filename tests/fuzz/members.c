/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Each member takes the same number of bytes from the tape, so a change to one leaves the others
 * as they are. A member is new content, or an edited version of an earlier member.
 */

#include "members.h"

#include <string.h>

#include "../lib/support/tar.h"

#define CONTENT_BITS    17
#define STOCK_SIZE      ((size_t)1 << CONTENT_BITS)
#define KIND_COUNT      (STRUCTURE_COUNT + SAMPLE_KINDS + 1)
#define ORIGINALS_MAX   32
#define SHORT_NAME_SIZE 100

struct maker {
    struct packing packing;
    struct bytes data;
    size_t member_count;
    struct bytes originals[ORIGINALS_MAX];
    size_t original_count;
};

/* Each kind is made once and kept, as making it takes about as long as coding it. */
static struct bytes stock_of(unsigned kind)
{
    static struct bytes stocks[KIND_COUNT];
    if (stocks[kind].size > 0)
        return stocks[kind];
    if (kind < STRUCTURE_COUNT)
        stocks[kind] = structured(kind, STOCK_SIZE, kind);
    else if (kind < STRUCTURE_COUNT + SAMPLE_KINDS)
        stocks[kind] = sample(kind - STRUCTURE_COUNT, STOCK_SIZE, kind);
    else
        stocks[kind] = sample_image(200, 300, kind);
    return stocks[kind];
}

/* Any size, or one near a power of two, or one that ends the member near the end of a block. */
static size_t choose_size(const struct maker *maker, struct bytes *choices)
{
    unsigned way = tape_byte(choices);
    size_t start = maker->data.size + (maker->packing.is_tar ? SECTOR : 0);
    size_t to_block_end = maker->packing.block_size - start % maker->packing.block_size;
    if (way % 8 == 0)
        return tape_near_power(choices, CONTENT_BITS);

    size_t size = tape_size(choices, way % 8 == 1 ? CONTENT_BITS : CONTENT_BITS - 3);
    if (way % 8 == 2 && to_block_end <= STOCK_SIZE)
        return to_block_end + way / 8 > 16 ? to_block_end + way / 8 - 16 : 0;
    return way % 8 == 3 ? size + 2048 : size;
}

static struct bytes new_content(const struct maker *maker, struct bytes *choices)
{
    unsigned kind = tape_byte(choices);
    struct bytes stock = stock_of(kind < 208 ? kind % KIND_COUNT : STRUCTURE_COUNT + SAMPLE_RANDOM);
    size_t start = tape_size(choices, CONTENT_BITS);
    size_t size = choose_size(maker, choices);
    return bytes_clone(bytes_range(stock, start, start + size));
}

/*
 * Takes the original as records, and renews all but the first bytes of each. Short keys make copies
 * that take more room than they save. The count of records is linear in the tape, so that the
 * fuzzer can move the count of copies by one.
 */
static struct bytes edited_content(struct bytes original, struct bytes *choices, struct rng *rng)
{
    unsigned way = tape_byte(choices);
    size_t key_size = 8 + (way % 2 == 0 ? tape_byte(choices) % 8 : tape_byte(choices));
    size_t old_size = 1 + tape_byte(choices) % 32;
    size_t new_size = way / 2 % 8 == 0 ? way / 16 : old_size;
    size_t count = tape_byte(choices);
    count += (tape_byte(choices) << 8) >> (way / 16 % 8);
    struct bytes rest = bytes_tail(original, tape_byte(choices));
    struct bytes content = NO_BYTES;

    /* A long match comes first, for the finder to start from. */
    bytes_append(&content, bytes_head(rest, 64));
    for (rest = bytes_tail(rest, 64); count > 0 && rest.size > 0; count--) {
        bytes_append(&content, bytes_head(rest, key_size));
        for (size_t i = 0; i < new_size; i++)
            bytes_append_byte(&content, rng_byte(rng));
        rest = bytes_tail(rest, key_size + old_size);
    }
    if (way >= 192)
        bytes_append(&content, rest);
    return content;
}

/* As GNU tar writes it, or as pax does. */
static void append_long_name(struct bytes *tar, size_t size, struct rng *rng)
{
    struct bytes name = sample(size % 3 == 0 ? SAMPLE_RANDOM : SAMPLE_TEXT, size, rng_next(rng));
    if (size % 2 == 0) {
        append_tar_entry(tar, "././@LongLink", 'L', name);
    } else {
        char start[32];
        memcpy(name.data, start, (size_t)snprintf(start, sizeof start, "%zu path=", size));
        name.data[size - 1] = '\n';
        append_tar_entry(tar, "pax", 'x', name);
    }
    bytes_free(&name);
}

static void append_member(struct maker *maker, struct bytes content, size_t name_size,
                          struct rng *rng)
{
    char name[SHORT_NAME_SIZE];
    if (!maker->packing.is_tar) {
        bytes_append(&maker->data, content);
        return;
    }
    if (name_size >= sizeof name)
        append_long_name(&maker->data, name_size, rng);

    size_t at = (size_t)snprintf(name, sizeof name, "tree/%zu", maker->member_count++);
    for (; at < name_size % sizeof name; at++)
        name[at] = (char)('a' + rng_below(rng, 26));
    name[at] = '\0';
    append_tar_entry(&maker->data, name, content.size == 0 && at % 2 == 0 ? '5' : '0', content);
}

/* The content may be shared out among many members, or stand in each of them. */
static void append_members(struct maker *maker, struct bytes content, struct bytes *choices,
                           struct rng *rng)
{
    unsigned way = tape_byte(choices);
    size_t count = 1 + tape_size(choices, way % 4 == 0 ? 8 : 0);
    size_t name_size = tape_size(choices, way / 4 % 4 == 0 ? 13 : 6);
    for (size_t i = 0; i < count && maker->data.size < maker->packing.size_max; i++) {
        struct bytes share =
            bytes_range(content, content.size * i / count, content.size * (i + 1) / count);
        append_member(maker, way >= 192 ? content : share, name_size, rng);
    }
}

static void follow_choices(struct maker *maker, struct bytes choices)
{
    unsigned way = tape_byte(&choices);
    struct rng rng = {maker->original_count};
    struct bytes content =
        way % 2 == 0 || maker->original_count == 0
            ? new_content(maker, &choices)
            : edited_content(maker->originals[way / 2 % maker->original_count], &choices, &rng);
    append_members(maker, content, &choices, &rng);
    maker->originals[maker->original_count++] = content;
}

struct bytes tape_members(struct bytes tape, struct packing packing)
{
    struct maker maker = {.packing = packing};
    if (packing.lead_size > 0) {
        struct bytes zeros = bytes_new(packing.lead_size);
        append_member(&maker, zeros, 0, &(struct rng){0});
        bytes_free(&zeros);
    }
    while (tape.size > 0 && maker.original_count < ORIGINALS_MAX &&
           maker.data.size < packing.size_max) {
        follow_choices(&maker, bytes_head(tape, MEMBER_CHOICES_SIZE));
        tape = bytes_tail(tape, MEMBER_CHOICES_SIZE);
    }
    if (packing.is_tar && packing.has_end)
        bytes_append_zeros(&maker.data, 2 * SECTOR);
    for (size_t i = 0; i < maker.original_count; i++)
        bytes_free(&maker.originals[i]);
    maker.data.size = bytes_head(maker.data, packing.size_max).size;
    return maker.data;
}
