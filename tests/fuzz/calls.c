/* SPDX-License-Identifier: BSD-2-Clause */

/* Any order of calls on an encoder gives a stream that a decoder, called in any order, gets back.
 */

#include "fuzz.h"

#define STEP_COUNT   12
#define CHOICES_SIZE (4 + 5 * STEP_COUNT)

struct trip {
    zpz_options options;
    bool has_dictionary;
    struct bytes data;
    struct driver encoder;
    struct driver decoder;
};

static zpz_options choose_options(struct bytes *choices)
{
    unsigned kind = tape_byte(choices) % 32;
    zpz_options options = kind < FORMAT_SETTINGS ? format_setting((int)kind)
                                                 : variant_options((int)kind % variant_count());
    unsigned flags = tape_byte(choices);
    options.threads = flags < 64 ? 3 : 1;
    options.full_header = flags % 8 == 1;
    options.format_version = flags % 8 == 2 && options.method <= ZPZ_METHOD_BILEVEL_COUNTS;
    unsigned sizes = tape_byte(choices);
    options.block_size <<= sizes % 8;
    if (sizes >= 96 && options.format_version != 1)
        options.window = (uint64_t)1500 << sizes / 8 % 8;
    options.verify = options.format == ZPZ_FORMAT_ZPZ && flags % 8 == 3;
    return options;
}

static void prime(const struct trip *trip, struct driver *driver)
{
    if (trip->has_dictionary)
        EXPECT_STATUS(
            zpz_set_dictionary(&driver->stream, FUZZ_DICTIONARY.data, FUZZ_DICTIONARY.size),
            ZPZ_OK);
}

static void go_on_in_a_copy(struct driver *driver)
{
    struct driver copy;
    EXPECT_STATUS(driver_copy(&copy, driver), ZPZ_OK);
    driver_end(driver);
    *driver = copy;
}

static struct bytes untaken(const struct driver *driver, struct bytes input)
{
    return bytes_tail(input, (size_t)driver->stream.total_in);
}

static void flush(struct trip *trip, struct bytes part, zpz_flush_mode mode)
{
    if (trip->options.format != ZPZ_FORMAT_ZPZ) {
        EXPECT_STATUS(driver_flush(&trip->encoder, part, mode), ZPZ_E_UNSUPPORTED);
        return;
    }
    EXPECT_STATUS(driver_flush(&trip->encoder, part, mode), ZPZ_OK);
    EXPECT_STATUS(
        driver_flush(&trip->decoder, untaken(&trip->decoder, trip->encoder.output), ZPZ_SYNC),
        ZPZ_OK);
    EXPECT_BYTES(trip->decoder.output,
                 bytes_head(trip->data, (size_t)trip->encoder.stream.total_in));
}

static void step(struct trip *trip, struct bytes *choices)
{
    unsigned choice = tape_byte(choices);
    size_t in_size = tape_size(choices, 16);
    size_t out_size = tape_size(choices, 14);
    struct bytes part = bytes_head(untaken(&trip->encoder, trip->data), in_size);

    switch (choice % 8) {
    case 0:
        EXPECT(driver_step(&trip->encoder, part, out_size) >= 0);
        break;
    case 1:
        part = bytes_head(untaken(&trip->decoder, trip->encoder.output), in_size);
        EXPECT(driver_step(&trip->decoder, part, out_size) >= 0);
        break;
    case 2:
    case 3:
        flush(trip, part, choice < 192 ? ZPZ_SYNC : ZPZ_FULL);
        break;
    case 4:
        go_on_in_a_copy(choice < 128 ? &trip->encoder : &trip->decoder);
        break;
    case 5:
        /* This is refused unless all input is flushed, and must then change nothing. */
        zpz_set_level(&trip->encoder.stream, (int)(choice / 8 % 11),
                      (zpz_method)(in_size % (size_t)(method_count() + 1)));
        break;
    case 6:
        driver_reset(&trip->encoder);
        driver_reset(&trip->decoder);
        prime(trip, &trip->encoder);
        prime(trip, &trip->decoder);
        break;
    default:
        EXPECT_STATUS(driver_process(&trip->encoder, part), ZPZ_NEED_INPUT);
    }
}

static void run(int kind, struct bytes tape)
{
    struct bytes choices = bytes_head(tape, CHOICES_SIZE);
    struct trip trip = {.options = choose_options(&choices),
                        .data = tape_data(bytes_tail(tape, CHOICES_SIZE))};
    unsigned seed = tape_byte(&choices);
    trip.has_dictionary = trip.options.format == ZPZ_FORMAT_ZPZ && seed < 64;
    driver_start(&trip.encoder, ZPZ_ENCODE, &trip.options, RANDOM_SPLITS(seed));
    driver_start(&trip.decoder, ZPZ_DECODE, &trip.options, RANDOM_SPLITS(~seed));
    prime(&trip, &trip.encoder);
    prime(&trip, &trip.decoder);

    while (choices.size > 0)
        step(&trip, &choices);
    EXPECT_STATUS(driver_flush(&trip.encoder, untaken(&trip.encoder, trip.data), ZPZ_FINISH),
                  ZPZ_STREAM_END);
    EXPECT_STATUS(
        driver_flush(&trip.decoder, untaken(&trip.decoder, trip.encoder.output), ZPZ_FINISH),
        ZPZ_STREAM_END);
    EXPECT_BYTES(trip.decoder.output, trip.data);

    driver_end(&trip.decoder);
    driver_end(&trip.encoder);
    bytes_free(&trip.data);
    (void)kind;
}

static struct bytes seed(int kind, unsigned number)
{
    (void)kind;
    return seed_with_choices(number, CHOICES_SIZE,
                             sample(SAMPLE_TEXT, 10 * (size_t)number, number));
}

const struct target calls_target = {.run = run, .seed = seed};
