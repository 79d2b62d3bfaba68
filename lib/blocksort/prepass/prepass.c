/* SPDX-License-Identifier: BSD-2-Clause */

/* Plans, writes and undoes the holes of a block. */

#include "blocksort/prepass/prepass.h"

#include "blocksort/prepass/incompressible.h"
#include "blocksort/prepass/long_matches.h"
#include "transforms/filters.h"

#define HOLE_HEAD_MAX ((size_t)15)

/* `since` is where the last hole ended. */
static void add_hole(struct zpz_sieve *sieve, size_t *since, struct zpz_repeat hole)
{
    struct zpz_hole *next = sieve->holes + sieve->hole_count;

    if (hole.distance == 0 && hole.start == *since && sieve->hole_count > 0 &&
        next[-1].distance == 0) {
        next[-1].length += hole.length;
    } else {
        *next = (struct zpz_hole){hole.start - (uint32_t)*since, hole.length, hole.distance};
        sieve->hole_count++;
    }
    *since = hole.start + hole.length;
    sieve->kept_size -= hole.length;
    sieve->raw_size += hole.distance == 0 ? hole.length : 0;
}

static void add_noise(struct zpz_sieve *sieve, size_t *since, struct zpz_noise_judge *judge,
                      const uint8_t *block, size_t end)
{
    for (size_t start = *since; end - start >= NOISE_STRETCH;) {
        size_t length = end - start < 2 * NOISE_STRETCH ? end - start : NOISE_STRETCH;

        if (zpz_is_noise(judge, block + start, length))
            add_hole(sieve, since, (struct zpz_repeat){(uint32_t)start, (uint32_t)length, 0});
        start += length;
    }
}

void zpz_sieve_plan(struct zpz_sieve *sieve, const uint8_t *block, size_t size, uint8_t *scratch)
{
    struct zpz_repeat_finder finder = zpz_repeat_finder_start(block, size, &scratch);
    struct zpz_noise_judge judge = zpz_noise_judge_start(size, &scratch);
    size_t since = 0;

    *sieve = (struct zpz_sieve){.holes = sieve->holes, .kept_size = size};
    for (struct zpz_repeat repeat; zpz_find_repeat(&finder, &repeat);) {
        add_noise(sieve, &since, &judge, block, repeat.start);
        add_hole(sieve, &since, repeat);
    }
    add_noise(sieve, &since, &judge, block, size);
    if (sieve->kept_size > 0)
        sieve->filters = zpz_choose_filters(block, size);
}

void zpz_sieve_keep(const struct zpz_sieve *sieve, const uint8_t *block, size_t size, uint8_t *kept)
{
    size_t place = 0;

    for (size_t i = 0; i <= sieve->hole_count; i++) {
        size_t count = i < sieve->hole_count ? sieve->holes[i].kept : size - place;

        memcpy(kept, block + place, count);
        zpz_apply_filters(sieve->filters, kept, count, place);
        kept += count;
        place += count + (i < sieve->hole_count ? sieve->holes[i].length : 0);
    }
}

/* Near copies of one file give many repeats at about the same distance, so a change may do. */
static uint64_t distance_code(uint32_t distance, uint32_t *last)
{
    uint64_t whole = 2 * (uint64_t)distance;
    uint64_t change = distance >= *last ? 4 * (uint64_t)(distance - *last) + 1
                                        : 4 * (uint64_t)(*last - distance) - 1;

    if (distance == 0)
        return 0;
    *last = distance;
    return change < whole ? change : whole;
}

size_t zpz_sieve_write(const struct zpz_sieve *sieve, const uint8_t *block, uint8_t *out,
                       size_t capacity)
{
    uint8_t *next = put_varint(out, sieve->hole_count);
    uint32_t last_distance = 0;

    for (size_t i = 0; i < sieve->hole_count; i++) {
        struct zpz_hole hole = sieve->holes[i];
        size_t raw_size = hole.distance == 0 ? hole.length : 0;

        if ((size_t)(next - out) + HOLE_HEAD_MAX + raw_size > capacity)
            return 0;
        next = put_varint(put_varint(next, hole.kept), hole.length - HOLE_MIN);
        next = put_varint(next, distance_code(hole.distance, &last_distance));
        memcpy(next, block + hole.kept, raw_size);
        next += raw_size;
        block += hole.kept + hole.length;
    }
    return (size_t)(next - out);
}

struct unchecked_hole {
    uint64_t kept;
    uint64_t length;
    uint64_t distance;
    bool is_raw;
};

static struct unchecked_hole read_hole(struct cursor *holes, uint64_t *last_distance)
{
    uint64_t kept = cursor_varint(holes);
    uint64_t length = cursor_varint(holes) + HOLE_MIN;
    uint64_t code = cursor_varint(holes);

    if (code % 2 != 0)
        *last_distance += code % 4 == 1 ? code / 4 : ~(code / 4);
    else if (code != 0)
        *last_distance = code / 2;
    return (struct unchecked_hole){kept, length, *last_distance, code == 0};
}

bool zpz_sieve_check(struct cursor *holes, size_t size, size_t *kept_size)
{
    uint64_t last_distance = 0;
    uint64_t place = 0;

    *kept_size = size;
    for (uint64_t count = cursor_varint(holes); count > 0; count--) {
        struct unchecked_hole hole = read_hole(holes, &last_distance);

        if (!cursor_is_good(holes) || hole.kept > size - place ||
            hole.length > size - place - hole.kept ||
            (hole.is_raw ? hole.length > holes->size - holes->position
                         : hole.distance - 1 >= place + hole.kept))
            return false;
        holes->position += hole.is_raw ? (size_t)hole.length : 0;
        place += hole.kept + hole.length;
        *kept_size -= (size_t)hole.length;
    }
    return cursor_is_good(holes);
}

/* Each round doubles what can be copied at once. */
static void copy_from_behind(uint8_t *out, size_t length, size_t distance)
{
    const uint8_t *from = out - distance;

    while (length > 0) {
        size_t count = min_size(length, (size_t)(out - from));

        memcpy(out, from, count);
        out += count;
        length -= count;
    }
}

/* What is written never overtakes the kept bytes that are still to be moved. */
void zpz_sieve_restore(struct cursor holes, unsigned filters, uint8_t *block, size_t size,
                       size_t kept_size)
{
    const uint8_t *kept = block + size - kept_size;
    uint64_t last_distance = 0;
    size_t place = 0;

    for (uint64_t count = cursor_varint(&holes); count > 0; count--) {
        struct unchecked_hole hole = read_hole(&holes, &last_distance);
        size_t moved = (size_t)hole.kept;
        size_t length = (size_t)hole.length;

        memmove(block + place, kept, moved);
        zpz_undo_filters(filters, block + place, moved, place);
        kept += moved;
        place += moved;
        if (!hole.is_raw) {
            copy_from_behind(block + place, length, (size_t)hole.distance);
        } else {
            memcpy(block + place, holes.data + holes.position, length);
            holes.position += length;
        }
        place += length;
    }
    zpz_undo_filters(filters, block + place, size - place, place);
}
