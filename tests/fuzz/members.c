/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Each member takes the same number of bytes from the tape, so a change to one leaves the others
 * as they are. A member is new content, or an edited version of an earlier member.
 */

#include "members.h"

#include <string.h>

#include "../lib/support/tar.h"

#define CONTENT_BITS    17
#define POOL_SIZE       ((size_t)1 << CONTENT_BITS)
#define KIND_COUNT      (STRUCTURE_COUNT + SAMPLE_KINDS + 1)
#define NOISE           (STRUCTURE_COUNT + SAMPLE_RANDOM)
#define ZEROS           (STRUCTURE_COUNT + SAMPLE_ZEROS)
#define ORIGINALS_MAX   32
#define SHORT_NAME_SIZE 100

/* An edit leaves a long match at the start, from which the finder can follow the short ones. */
#define UNEDITED_SIZE ((size_t)160)

struct maker {
    struct packing packing;
    struct bytes data;
    size_t first_edit;
    size_t member_count;
    struct bytes originals[ORIGINALS_MAX];
    size_t original_count;
};

/* Each kind is made once and kept, as making it takes about as long as coding it. */
static struct bytes pool_of(unsigned kind)
{
    static struct bytes pools[KIND_COUNT];
    if (pools[kind].size > 0)
        return pools[kind];
    if (kind < STRUCTURE_COUNT)
        pools[kind] = structured(kind, POOL_SIZE, kind);
    else if (kind < STRUCTURE_COUNT + SAMPLE_KINDS)
        pools[kind] = sample(kind - STRUCTURE_COUNT, POOL_SIZE, kind);
    else
        pools[kind] = sample_image(200, 300, kind);
    return pools[kind];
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
    if (way % 8 == 2 && to_block_end <= POOL_SIZE)
        return to_block_end + way / 8 > 16 ? to_block_end + way / 8 - 16 : 0;
    return way % 8 > 4 ? size + 4096 : size;
}

/* A view, from some place in one of the pools to its end. */
static struct bytes choose_pool(struct bytes *choices)
{
    unsigned kind = tape_byte(choices);
    unsigned place = tape_byte(choices);
    struct bytes pool = pool_of(kind < 160 ? kind % KIND_COUNT : NOISE);
    return bytes_tail(pool, place < 64 ? 0 : pool.size * (place - 64) / 256);
}

/* Takes data as records, and replaces all but the key at the start of each. */
struct edit {
    size_t key_size;
    size_t old_size;
    size_t new_size;
    size_t count;
    bool keeps_rest;
};

/* Most keys are so short that a copy of one takes more room in a job than it saves. */
static struct edit choose_edit(struct bytes *choices)
{
    unsigned way = tape_byte(choices);
    size_t key = tape_byte(choices);
    size_t gap = tape_byte(choices);
    size_t count = tape_byte(choices);
    if (way % 4 == 0)
        return (struct edit){key, gap % 40, way % 16 == 0 ? way / 16 : gap % 40, 4 * count,
                             way >= 128};
    return (struct edit){13 + key % 7, 32 - gap % 16, 32 - gap % 16, 2 * count + way / 4 % 2,
                         way >= 224};
}

static size_t edited_span(struct edit edit)
{
    return UNEDITED_SIZE + edit.count * (edit.key_size + edit.old_size);
}

static struct bytes edited(struct bytes original, struct edit edit, struct rng *rng)
{
    struct bytes content = NO_BYTES;
    struct bytes rest = bytes_tail(original, UNEDITED_SIZE);
    bytes_append(&content, bytes_head(original, UNEDITED_SIZE));
    for (size_t count = edit.count; count > 0 && rest.size > 0; count--) {
        bytes_append(&content, bytes_head(rest, edit.key_size));
        for (size_t i = 0; i < edit.new_size; i++)
            bytes_append_byte(&content, rng_byte(rng));
        rest = bytes_tail(rest, edit.key_size + edit.old_size);
    }
    if (edit.keeps_rest)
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

static struct bytes choose_content(struct maker *maker, struct bytes *choices, struct rng *rng)
{
    unsigned way = tape_byte(choices);
    struct bytes pool = choose_pool(choices);
    if (way % 4 < 2)
        return bytes_clone(bytes_head(pool, choose_size(maker, choices)));

    struct edit edit = choose_edit(choices);
    struct bytes original = bytes_head(pool, edited_span(edit));
    if (way % 4 == 2 && maker->original_count > 0)
        original = maker->originals[way / 4 % maker->original_count];
    else
        append_member(maker, original, 0, rng);
    if (maker->first_edit == 0)
        maker->first_edit = maker->data.size;
    return edited(original, edit, rng);
}

static void follow_choices(struct maker *maker, struct bytes choices)
{
    struct rng rng = {maker->data.size};
    struct bytes content = choose_content(maker, &choices, &rng);
    append_members(maker, content, &choices, &rng);
    maker->originals[maker->original_count++] = content;
}

struct members tape_members(struct bytes tape, struct packing packing)
{
    struct maker maker = {.packing = packing};
    if (packing.first_size > 0) {
        struct bytes zeros = bytes_head(pool_of(ZEROS), packing.first_size);
        append_member(&maker, zeros, 0, &(struct rng){0});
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
    return (struct members){maker.data, maker.first_edit};
}
