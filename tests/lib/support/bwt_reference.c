/* SPDX-License-Identifier: BSD-2-Clause */

/* A plain decoder for the bwt method. */

#include "bwt_reference.h"

#include <stdlib.h>
#include <string.h>

#include "expect.h"
#include "forge.h"

#define STARTS_MAX       128
#define RANK_WIDTH_MAX   7
#define LENGTH_WIDTH_MAX 28
#define COUNTER_START    0x8080

struct zp {
    struct bytes message;
    size_t bits_read;
    uint32_t range;
    uint32_t code;
};

static void shift_in(struct zp *zp)
{
    size_t place = zp->bits_read / 8;
    unsigned byte = place < zp->message.size ? zp->message.data[place] : 0xFF;
    zp->code = 2 * zp->code + (byte >> (7 - zp->bits_read++ % 8) & 1);
}

static unsigned decide(struct zp *zp, uint32_t probability)
{
    uint32_t part = zp->range * probability >> 16;
    bool inside = zp->code < part;
    zp->range = inside ? part : zp->range - part;
    zp->code -= inside ? 0 : part;
    for (; zp->range <= 0x8000; zp->range *= 2)
        shift_in(zp);
    return inside;
}

/* Counters are kept less COUNTER_START, so that all zeros is the initial state. */
struct counter_set {
    int32_t widths[LENGTH_WIDTH_MAX];
    int32_t trees[9][8];
};

static void adapt(int32_t *counter, unsigned bit, unsigned rate)
{
    int32_t step = 1 << rate;
    int32_t gap = (bit ? 0xFFE0 : 30 + step) - (*counter + COUNTER_START);
    *counter += (gap < 0 ? gap - step + 1 : gap) / step;
}

static unsigned decide_by(struct zp *zp, int32_t *first, int32_t *second)
{
    unsigned bit = decide(zp, (uint32_t)(*first + *second + 2 * COUNTER_START) / 2);
    adapt(first, bit, 7);
    adapt(second, bit, 5);
    return bit;
}

static unsigned at_most(unsigned value, unsigned most)
{
    return value < most ? value : most;
}

struct number {
    uint32_t value;
    unsigned width;
};

static struct number decode_number(struct zp *zp, struct counter_set *first,
                                   struct counter_set *second, unsigned width_max)
{
    unsigned width = 0;
    while (width < width_max && decide_by(zp, &first->widths[width], &second->widths[width]))
        width++;
    unsigned tree = at_most(width, 8);
    uint32_t value = 1;
    for (unsigned i = 0; i < width; i++) {
        value = 2 * value +
                (i < 3 ? decide_by(zp, &first->trees[tree][value], &second->trees[tree][value])
                       : decide(zp, 0x8000));
    }
    return (struct number){value, width};
}

struct model {
    struct counter_set rank_by_history[4][4][2][8];
    struct counter_set rank_by_byte[256];
    struct counter_set length_by_history[4][8][8];
    struct counter_set length_by_byte[256];

    unsigned last_class;
    unsigned class_before;
    unsigned long_runs; /* A bit for each of the last three, the latest lowest. */
    unsigned rank_width[256];
    unsigned length_width[256];
};

static uint32_t decode_rank(struct zp *zp, struct model *model, uint8_t byte)
{
    struct counter_set *history =
        &model->rank_by_history[model->class_before][model->last_class][model->long_runs & 1]
                               [model->rank_width[byte]];
    struct number rank = decode_number(zp, history, &model->rank_by_byte[byte], RANK_WIDTH_MAX);
    model->class_before = model->last_class;
    model->last_class = at_most(rank.width, 3);
    model->rank_width[byte] = rank.width;
    return rank.value;
}

static uint32_t decode_length(struct zp *zp, struct model *model, uint8_t byte)
{
    struct counter_set *history =
        &model->length_by_history[model->last_class][model->long_runs][model->length_width[byte]];
    struct number length =
        decode_number(zp, history, &model->length_by_byte[byte], LENGTH_WIDTH_MAX);
    model->long_runs = (2 * model->long_runs + (length.value > 2)) & 7;
    model->length_width[byte] = at_most(length.width, 7);
    return length.value;
}

static struct bytes decode_runs(struct bytes message, uint8_t queue[256], size_t size)
{
    struct zp zp = {.message = message, .range = 0x10000};
    for (int i = 0; i < 16; i++)
        shift_in(&zp);
    struct model *model = calloc(1, sizeof *model);
    EXPECT(model != NULL);

    struct bytes transform = bytes_new(size);
    for (size_t filled = 0; filled < size;) {
        uint8_t byte = queue[0];
        uint32_t rank = decode_rank(&zp, model, byte);
        uint32_t length = decode_length(&zp, model, byte);
        EXPECT_AT_MOST(length, size - filled);
        memset(transform.data + filled, byte, length);
        filled += length;
        memmove(queue, queue + 1, rank);
        queue[rank] = byte;
    }
    free(model);
    return transform;
}

struct row {
    size_t next;
    uint8_t first_byte;
};

static struct bytes invert(struct bytes transform, const size_t *starts, unsigned shift)
{
    size_t places[257] = {0};
    for (size_t i = 0; i < transform.size; i++)
        places[transform.data[i] + 1]++;
    for (size_t byte = 1; byte < 256; byte++)
        places[byte] += places[byte - 1];

    EXPECT(transform.size > 0);
    struct row *rows = calloc(transform.size, sizeof *rows);
    EXPECT(rows != NULL);
    for (size_t i = 0; i < transform.size; i++) {
        size_t label = i == 0 ? starts[0] : i - (i <= starts[0]);
        rows[places[transform.data[i]]++] = (struct row){label, transform.data[i]};
    }

    struct bytes data = bytes_new(transform.size);
    for (size_t i = 0, row = starts[0]; i < data.size; i++, row = rows[row].next) {
        if (i % ((size_t)1 << shift) == 0)
            EXPECT_EQ(starts[i >> shift], row);
        data.data[i] = rows[row].first_byte;
    }
    free(rows);
    return data;
}

struct bytes bwt_reference_decode(struct bytes payload, size_t size)
{
    unsigned shift = 15;
    while ((size - 1) >> shift >= STARTS_MAX)
        shift++;
    size_t starts[STARTS_MAX] = {0};
    for (size_t i = 0; i <= (size - 1) >> shift; i++) {
        starts[i] = (size_t)take_varint(&payload);
        EXPECT(starts[i] < size);
    }
    uint8_t queue[256] = {0};
    for (size_t i = 0, last = take_byte(&payload); i <= last; i++)
        queue[i] = take_byte(&payload);

    struct bytes transform = decode_runs(payload, queue, size);
    struct bytes data = invert(transform, starts, shift);
    bytes_free(&transform);
    return data;
}
