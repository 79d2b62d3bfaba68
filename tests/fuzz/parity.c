/* SPDX-License-Identifier: BSD-2-Clause */

/* Any parity records are safe to repair from, and what they call sound stays as it is. */

#include "../lib/support/mending.h"
#include "fuzz.h"

static void run(int kind, struct bytes tape)
{
    zpz_options options = default_options();
    struct bytes file = bytes_clone(tape);
    options.memory_limit = 2 * FUZZ_MEMORY_MAX;
    shows_parity(file);

    struct mending result = mend(&file, &options);
    EXPECT(result.status == ZPZ_OK || result.status == ZPZ_E_LIMIT || result.status == ZPZ_E_DATA);
    EXPECT_AT_MOST(file.size, 3 * tape.size + (4 << 20));
    if (result.sound_size == file.size) {
        struct bytes again = bytes_clone(file);
        if (mend(&again, &options).sound_size == file.size && result.writes == 0)
            EXPECT_BYTES(again, tape);
        bytes_free(&again);
    }
    bytes_free(&file);
    (void)kind;
}

static struct bytes seed(int kind, unsigned number)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_MIXED, 1 + 90 * (size_t)number, number);
    options.parity = 1 + (int)(number * 11 % ZPZ_PARITY_MAX);

    struct bytes file =
        encode_flushed(&options, data, 700, number % 2 == 0 ? ZPZ_SYNC : ZPZ_FULL, NULL);
    if (number % 3 == 0) {
        struct bytes second = encode(&options, data);
        bytes_append(&file, second);
        bytes_free(&second);
    }
    file.data[7 * (size_t)number % file.size] ^= number % 4;
    bytes_free(&data);
    (void)kind;
    return file;
}

const struct target parity_target = {.run = run, .seed = seed};

/* With true CRCs: the tape chooses a stream and its damage, which is mended or left alone. */
static void run_damage(int kind, struct bytes tape)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    size_t starts[4];
    size_t size = tape_size(&tape, 11);
    unsigned count = 1 + tape_byte(&tape) % COUNT_OF(starts);
    options.parity = 1 + (int)(tape_byte(&tape) % ZPZ_PARITY_MAX);
    for (unsigned i = 0; i < count; i++)
        starts[i] = tape_size(&tape, 19);

    struct bytes data = tape_data(tape);
    struct bytes coded = encode(&options, data);
    struct bytes file = bytes_clone(coded);
    EXPECT_AT_MOST(coded.size, zpz_bound(data.size, &options));
    for (unsigned i = 0; i < count; i++)
        for (size_t at = 0; at <= size; at++)
            file.data[file.size - 1 - (starts[i] + at) % file.size] += (uint8_t)(1 + at * at % 251);

    struct mending result = mend(&file, NULL);
    EXPECT(result.status == ZPZ_OK || result.status == ZPZ_E_DATA);
    if (result.sound_size > 0 || (size == 0 && count == 1))
        EXPECT_BYTES(file, coded);
    bytes_free(&file);
    bytes_free(&coded);
    bytes_free(&data);
    (void)kind;
}

static struct bytes seed_damage(int kind, unsigned number)
{
    (void)kind;
    return seed_with_choices(number, 12, sample(SAMPLE_MIXED, 10 * (size_t)number, number));
}

const struct target parity_damage_target = {
    .run = run_damage, .seed = seed_damage, .has_true_crcs = true};
