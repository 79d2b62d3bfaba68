/* SPDX-License-Identifier: BSD-2-Clause */
/* The payload and the fragments of docs/spec/deflate.md. */
#include "deflate.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_GROWTH = 256,
    LARGEST_GAP = 1 << 28,
    LEAST_FRAGMENT = 16,
    BETWEEN_CHUNKS = 12
};

static const struct {
    size_t at_first, least, most;
} settings[SETTINGS] = {
    [HASHED_BYTES] = {3, 3, 4},
    [HASH_BITS] = {15, 1, 16},
    [MAX_INSERT] = {258, 0, 258},
    [MAX_DISTANCE] = {32505, 0, 32768},
    [MAX_SHORT_DISTANCE] = {4096, 0, 32768},
    [MIN_LENGTH] = {3, 3, 258},
    [GOOD_LENGTH] = {8, 0, 258},
    [MAX_LAZY] = {16, 0, 258},
    [NICE_LENGTH] = {128, 0, 258},
    [MAX_CHAIN] = {128, 0, 32768},
};

struct output {
    uint8_t *at, *end;
};

/* Corrections */

size_t field(struct corrections *c, unsigned name, size_t expected, size_t least, size_t most)
{
    uint64_t value =
        bit(&c->zp, &c->is_changed[name]) ? number(&c->zp, &c->field_model[name]) - 1 : expected;

    require(value >= least && value <= most, "a field of the corrections is out of range");
    return (size_t)value;
}

/* Fragment */

static const uint8_t *move(struct output *out, struct input *in, size_t size)
{
    const uint8_t *bytes = take(in, size);

    require(size <= (size_t)(out->end - out->at), "the output of deflate is too long");
    memcpy(out->at, bytes, size);
    out->at += size;
    return bytes;
}

static void move_in_chunks(struct output *out, struct input bytes, struct input *other, size_t room)
{
    move(out, &bytes, smaller(room, size_of(bytes)));
    while (size_of(bytes) > 0) {
        const uint8_t *between = move(out, other, BETWEEN_CHUNKS);

        trace("deflate, several chunks");
        room = 0;
        for (size_t i = 4; i < 8; i++)
            room = room << 8 | between[i];
        move(out, &bytes, smaller(room, size_of(bytes)));
    }
}

static void read_settings(struct corrections *c)
{
    for (unsigned s = 0; s < SETTINGS; s++)
        c->last_settings[s] = field(c, s, c->last_settings[s], settings[s].least, settings[s].most);
    trace_number("deflate, hashed bytes", c->last_settings[HASHED_BYTES]);
}

static void rebuild_bits(struct corrections *c, struct fragment *f)
{
    open_chains(f);
    rebuild_part(c, f, true);
    while (bit(&c->zp, &c->has_part[2 * (f->position == f->size) + f->is_final]))
        rebuild_part(c, f, false);
    require(f->position == f->size, "a fragment leaves some of its data");
    pad(&f->bits, field(c, PADDING, 0, 0, 255));
    close_chains(f);
}

static void decode_fragment(struct corrections *c, struct input *plain, struct input *other,
                            struct output *out)
{
    size_t gap = field(c, GAP, 0, 0, LARGEST_GAP);
    size_t size = field(c, SIZE, 0, 0, size_of(*plain));
    size_t history = field(c, HISTORY, 0, 0, smaller(size, FARTHEST));
    size_t first_bit = field(c, FIRST_BIT, 0, 0, 7);
    size_t chunk = field(c, CHUNK, 0, 0, LARGEST_GAP);
    size_t row_size = field(c, ROW_SIZE, 0, 0, size);
    size_t pixel_size = row_size > 0 ? field(c, PIXEL_SIZE, 3, 1, 8) : 0;

    read_settings(c);
    move(out, other, gap);
    if (history > 0)
        trace(first_bit > 0 ? "deflate, history and a first bit" : "deflate, history");

    size_t dropped = first_bit > 0, room = (size_t)(out->end - out->at) + dropped;
    struct fragment f = {.data = zeroed(size, 1),
                         .size = size,
                         .position = history,
                         .settings = c->last_settings,
                         .bits = {zeroed(room, 1), room, first_bit}};

    memcpy(f.data, take(plain, size), size);
    if (row_size > 0)
        filter_rows(c, &f, row_size, pixel_size);
    rebuild_bits(c, &f);
    require(f.bits.count / 8 >= dropped + LEAST_FRAGMENT, "a fragment is too short");

    struct input bytes = {f.bits.bytes + dropped, f.bits.bytes + f.bits.count / 8};

    move_in_chunks(out, bytes, other, chunk > 0 ? chunk - 1 : size_of(bytes));
    free(f.bits.bytes);
    free(f.data);
}

/* Payload */

static struct input decode_bytes(struct input coded, uint8_t *bytes, size_t size, unsigned version)
{
    struct stretch whole = {0, size, 0};

    require(size_of(coded) <= size && (size_of(coded) > 0 || size == 0), "bad coded size");
    if (size_of(coded) == size)
        memcpy(bytes, coded.at, size);
    else
        decode_regions(coded, bytes, size, (struct stretches){&whole, 1}, version);
    return (struct input){bytes, bytes + size};
}

void decode_deflate(struct input in, uint8_t *block, size_t n, uint64_t extra_working_size,
                    unsigned version)
{
    uint64_t plain_size = take_varint(&in), other_size = take_varint(&in);
    uint64_t corrections_size = take_varint(&in);
    uint64_t coded_plain_size = take_varint(&in), coded_other_size = take_varint(&in);
    uint64_t total = plain_size + other_size;

    require(total <= (uint64_t)MOST_GROWTH * n && total <= n + extra_working_size,
            "too many plain and other bytes");

    struct corrections *c = zeroed(1, sizeof *c);
    uint8_t *bytes = zeroed(total, 1);
    struct output out = {.end = block + n};

    out.at = block;
    zp_start(&c->zp, take_input(&in, corrections_size));
    for (unsigned s = 0; s < SETTINGS; s++)
        c->last_settings[s] = settings[s].at_first;

    struct input plain =
        decode_bytes(take_input(&in, coded_plain_size), bytes, plain_size, version);
    struct input other =
        decode_bytes(take_input(&in, coded_other_size), bytes + plain_size, other_size, version);

    require(size_of(in) == 0, "the payload goes on after the other bytes");
    while (bit(&c->zp, &c->has_fragment))
        decode_fragment(c, &plain, &other, &out);
    move(&out, &other, size_of(other));
    require(size_of(plain) == 0, "some plain bytes are not used");
    require(out.at == out.end, "the output of deflate is too short");
    free(bytes);
    free(c);
}
