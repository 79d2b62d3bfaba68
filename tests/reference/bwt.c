/* SPDX-License-Identifier: BSD-2-Clause */
/* The layout, holes, filters and transform of docs/bwt.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    X86 = 0x10,
    ARM64 = 0x20,
    LETTERS = 0x40
};
enum {
    SHORTEST_HOLE = 192,
    MOST_STARTS = 128
};

struct hole {
    size_t place, length, distance;
    const uint8_t *raw; /* NULL for a copy */
};

/* Holes */

static size_t copy_distance(uint64_t c, uint64_t last, size_t place)
{
    /* A distance below 0 wraps to one that is too large. */
    uint64_t distance = c % 2 == 0 ? c / 2 : c % 4 == 1 ? last + c / 4 : last - (c / 4 + 1);

    require(distance >= 1 && distance <= place, "bad distance of a hole");
    return (size_t)distance;
}

/* Returns the number of kept bytes. */
static size_t read_holes(struct input *in, struct hole *holes, size_t count, size_t n)
{
    size_t place = 0, distance = 0, k = n;

    for (size_t i = 0; i < count; i++) {
        uint64_t gap = take_varint(in);
        uint64_t length = take_varint(in) + SHORTEST_HOLE;
        uint64_t c = take_varint(in);

        require(gap <= n - place && length <= n - place - gap, "a hole reaches past the block");
        holes[i].place = place + gap;
        holes[i].length = length;
        if (c == 0)
            holes[i].raw = take(in, length);
        else
            holes[i].distance = distance = copy_distance(c, distance, holes[i].place);
        place += gap + length;
        k -= length;
    }
    return k;
}

static void fill_hole(uint8_t *block, const struct hole *hole)
{
    for (size_t i = 0, p = hole->place; i < hole->length; i++, p++)
        block[p] = hole->raw ? hole->raw[i] : block[p - hole->distance];
}

/* Filters: each works on the stretch of the block from `from` up to `to`. */

static uint32_t get_word(const uint8_t *bytes)
{
    return (uint32_t)take_number(&(struct input){bytes, bytes + 4}, 4);
}

static void put_word(uint8_t *bytes, uint32_t word)
{
    for (unsigned i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

static void unfilter_letters(uint8_t *block, size_t from, size_t to)
{
    static const char order[] = "aeiouybcdgfhrlsmnpqjktwvxz";

    for (size_t p = from; p < to; p++) {
        if (block[p] >= 'a' && block[p] <= 'z')
            block[p] = (uint8_t)order[block[p] - 'a'];
        else if (block[p] >= 'A' && block[p] <= 'Z')
            block[p] = (uint8_t)(order[block[p] - 'A'] - 'a' + 'A');
    }
}

static void unfilter_arm64(uint8_t *block, size_t from, size_t to)
{
    for (size_t p = (from + 3) / 4 * 4; p + 4 <= to; p += 4) {
        uint32_t word = get_word(block + p);

        if (word >> 26 == 0x25)
            put_word(block + p, (word & 0xFC000000) | ((word - (uint32_t)(p / 4)) & 0x03FFFFFF));
    }
}

static void unfilter_operand(uint8_t *operand, size_t p)
{
    uint8_t swapped[4] = {operand[2], operand[1], operand[0], operand[3]};
    uint32_t word = get_word(swapped) - (uint32_t)p;

    put_word(operand, word);
    operand[3] = word >> 24 & 1 ? 0xFF : 0;
}

static void unfilter_x86(uint8_t *block, size_t from, size_t to)
{
    for (size_t p = from; p + 5 <= to; p++) {
        if (block[p] != 0xE8)
            continue;
        if (block[p + 4] == 0 || block[p + 4] == 0xFF)
            unfilter_operand(block + p + 1, p);
        p += 4;
    }
}

static void unfilter(unsigned filters, uint8_t *block, size_t from, size_t to)
{
    if (filters & LETTERS)
        unfilter_letters(block, from, to);
    if (filters & ARM64)
        unfilter_arm64(block, from, to);
    if (filters & X86)
        unfilter_x86(block, from, to);
}

/* The transform */

/* A counting sort, which is stable. */
static void sort_labelled(const uint8_t *transform, size_t k, size_t start_0, uint8_t *firsts,
                          uint32_t *labels)
{
    size_t places[257] = {0};

    for (size_t i = 0; i < k; i++)
        places[transform[i] + 1]++;
    for (size_t byte = 1; byte < 256; byte++)
        places[byte] += places[byte - 1];
    for (size_t i = 0; i < k; i++) {
        size_t r = places[transform[i]]++;

        firsts[r] = transform[i];
        labels[r] = (uint32_t)(i == 0 ? start_0 : i <= start_0 ? i - 1 : i);
    }
}

/* Turns the transform into the kept bytes, in place. */
static void invert(uint8_t *bytes, size_t k, const size_t *starts, size_t stride)
{
    uint8_t *firsts = zeroed(k, 1);
    uint32_t *labels = zeroed(k, sizeof *labels);
    size_t row = 0;

    sort_labelled(bytes, k, starts[0], firsts, labels);
    for (size_t i = 0; i < k; i++) {
        if (i % stride == 0)
            row = starts[i / stride];
        bytes[i] = firsts[row];
        row = labels[row];
    }
    free(labels);
    free(firsts);
}

/* Layout */

static void decode_kept(struct input in, unsigned model, uint8_t *kept, size_t k)
{
    size_t starts[MOST_STARTS] = {0};
    size_t stride = (size_t)1 << 14;

    while (k > MOST_STARTS * stride)
        stride *= 2;
    for (size_t i = 0; i * stride < k; i++) {
        uint64_t start = take_varint(&in);

        require(start < k, "bad start");
        starts[i] = (size_t)start;
    }
    decode_runs(in, model, kept, k);
    invert(kept, k, starts, stride);
}

static void assemble(uint8_t *block, size_t n, const uint8_t *kept, const struct hole *holes,
                     size_t count, unsigned filters)
{
    size_t from = 0;

    for (size_t i = 0; i <= count; i++) {
        size_t to = i < count ? holes[i].place : n;

        memcpy(block + from, kept, to - from);
        kept += to - from;
        unfilter(filters, block, from, to);
        if (i < count) {
            fill_hole(block, &holes[i]);
            from = to + holes[i].length;
        }
    }
}

void decode_bwt(struct input in, uint8_t *block, size_t n)
{
    unsigned first = *take(&in, 1), model = first & 15;
    uint64_t count = take_varint(&in);

    require(model <= 5 && first < 0x80, "bad first byte of a bwt payload");
    require(count <= n / SHORTEST_HOLE, "too many holes");

    struct hole *holes = zeroed(count, sizeof *holes);
    size_t k = read_holes(&in, holes, count, n);
    uint8_t *kept = zeroed(k, 1);

    if (k > 0)
        decode_kept(in, model, kept, k);
    else
        require(in.at == in.end, "the payload goes on after the holes");
    assemble(block, n, kept, holes, count, first);
    free(kept);
    free(holes);
}
