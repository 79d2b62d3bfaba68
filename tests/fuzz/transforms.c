/* SPDX-License-Identifier: BSD-2-Clause */

/* A transform by itself: any data round-trips with any legal parameters, and any streams are safe.
 */

#include "../lib/support/internals.h"
#include "fuzz.h"

static size_t tape_pair(struct bytes *tape)
{
    size_t high = tape_byte(tape);
    return high << 8 | tape_byte(tape);
}

static void append_pair(struct bytes *input, size_t value)
{
    bytes_append_byte(input, (uint8_t)(value >> 8));
    bytes_append_byte(input, (uint8_t)value);
}

static struct bytes tape_part(struct bytes *tape, size_t size)
{
    struct bytes part = bytes_head(*tape, size);
    *tape = bytes_tail(*tape, size);
    return part;
}

/* The tape has the number of streams, and then the parameters and each stream after their size. */
static void join_any(struct setup setup, struct bytes tape, size_t size)
{
    struct bytes views[SETUP_STREAMS_MAX];
    setup.stream_count = 1 + tape_byte(&tape) % SETUP_STREAMS_MAX;
    setup.parameter_size = tape_byte(&tape) % (PARAMETERS_MAX + 1);
    for (size_t i = 0; i < setup.parameter_size; i++)
        setup.parameters[i] = (uint8_t)tape_byte(&tape);
    for (unsigned i = 0; i < setup.stream_count; i++) {
        size_t stream_size = tape_pair(&tape);
        views[i] = tape_part(&tape, stream_size);
    }

    struct bytes region = join_region(&setup, views, size);
    bytes_free(&region);
}

/* The tape starts with flags, a seed for the setup, and the place of a cut or a size to join. */
static void run(int kind, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    struct rng rng = {tape_pair(&tape)};
    size_t size = tape_pair(&tape);
    struct setup setup = random_setup((enum zpz_region_kind)kind, size, &rng);
    if (flags & ROUND_TRIP)
        expect_transform_round_trip(setup, tape, size);
    else
        join_any(setup, tape, 1 + size);
}

static struct bytes seed(int row, unsigned number)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)row;
    struct bytes data = sample_to_fit(kind, 100 + 30 * number, number);
    struct bytes streams[SETUP_STREAMS_MAX] = {0};
    struct bytes input = NO_BYTES;
    bool is_round_trip = number % 2 == 0;
    bytes_append_byte(&input, is_round_trip ? ROUND_TRIP : 0);
    append_pair(&input, number);
    append_pair(&input, is_round_trip ? data.size / 2 : data.size - 1);
    if (is_round_trip) {
        bytes_append(&input, data);
    } else {
        struct setup setup = random_setup(kind, data.size - 1, &(struct rng){number});
        split_region(&setup, data, streams);
        bytes_append_byte(&input, (uint8_t)(setup.stream_count - 1));
        bytes_append_byte(&input, (uint8_t)setup.parameter_size);
        bytes_append(&input, (struct bytes){setup.parameters, setup.parameter_size, 0});
        for (unsigned i = 0; i < setup.stream_count; i++) {
            append_pair(&input, streams[i].size);
            bytes_append(&input, streams[i]);
            bytes_free(&streams[i]);
        }
    }
    bytes_free(&data);
    return input;
}

const struct target transform_target = {.run = run, .seed = seed};

/* Numbers. The tape has the flags, and then the separator and text, or a size and what to print. */

static void run_numbers(int kind, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    size_t choice = tape_pair(&tape);
    if (tape.size > 0 && (flags & ROUND_TRIP)) {
        expect_numbers_round_trip(tape, (uint8_t)choice);
    } else if (tape.size > 0) {
        struct bytes text = print_numbers(tape, 1 + choice);
        bytes_free(&text);
    }
    (void)kind;
}

static struct bytes seed_numbers(int kind, unsigned number)
{
    struct dialect dialect = {.has_decimal_commas = number % 3 == 0};
    struct bytes text = structured_table(dialect, 1 + number / 4, number);
    struct bytes input = NO_BYTES;
    if (number % 4 > 1)
        bytes_append(&text, TEXT("1.5,2.25,-3,007,-0,12345678901234567890,1e-05,"));

    struct bytes parsed = parse_numbers(text, ',', 8 * text.size);
    bytes_append_byte(&input, number % 2 == 0 ? ROUND_TRIP : 0);
    append_pair(&input, number % 2 == 0 ? ',' : text.size - 1);
    bytes_append(&input, number % 2 == 0 ? text : parsed);
    bytes_free(&parsed);
    bytes_free(&text);
    (void)kind;
    return input;
}

const struct target numbers_target = {.run = run_numbers, .seed = seed_numbers};
