/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads choices from the fuzzer's input, and makes inputs to start from. */

#include "../lib/support/forge.h"
#include "../lib/support/tar.h"
#include "fuzz.h"

#define STRUCTURED 247

unsigned tape_byte(struct bytes *tape)
{
    unsigned byte = tape->size > 0 ? tape->data[0] : 0;
    *tape = bytes_tail(*tape, 1);
    return byte;
}

struct bytes tape_take(struct bytes *tape, size_t count)
{
    struct bytes part = bytes_head(*tape, count);
    *tape = bytes_tail(*tape, count);
    return part;
}

size_t tape_size(struct bytes *tape, unsigned bits)
{
    unsigned scale = tape_byte(tape);
    size_t fraction = (size_t)(scale / 32) << 8 | tape_byte(tape);
    return (fraction << (scale % 32 % (bits + 1))) >> 11;
}

size_t tape_near_power(struct bytes *tape, unsigned bits)
{
    size_t power = (size_t)16 << tape_byte(tape) % (bits - 3);
    return power - 16 + tape_byte(tape) % 33;
}

struct bytes tape_data(struct bytes tape)
{
    struct bytes data = NO_BYTES;
    while (tape.size > 0 && data.size < FUZZ_DATA_MAX / 2) {
        unsigned choice = tape_byte(&tape);
        if (choice < 240) {
            bytes_append(&data, bytes_head(tape, choice));
            tape = bytes_tail(tape, choice);
        } else if (choice == STRUCTURED) {
            size_t size = tape_byte(&tape) % 128 * (size_t)256;
            size += tape_byte(&tape);
            unsigned kind = tape_byte(&tape) % STRUCTURE_COUNT;
            struct bytes part = structured(kind, size, tape_byte(&tape));
            bytes_append(&data, part);
            bytes_free(&part);
        } else if (choice < 248) {
            size_t skipped = tape_size(&tape, 17);
            for (size_t count = tape_size(&tape, 14); count > 0 && skipped < data.size; count--)
                bytes_append_byte(&data, data.data[data.size - 1 - skipped]);
        } else {
            size_t size = tape_size(&tape, 16);
            struct bytes part = sample(choice % SAMPLE_KINDS, size, tape_byte(&tape));
            bytes_append(&data, part);
            bytes_free(&part);
        }
    }
    return data;
}

void tape_ask_for(struct bytes *tape, enum structure kind, size_t size, unsigned seed)
{
    uint8_t choices[] = {STRUCTURED, (uint8_t)(size >> 8), (uint8_t)size, (uint8_t)kind,
                         (uint8_t)seed};
    bytes_append(tape, (struct bytes){choices, sizeof choices, 0});
}

static void append_stream(struct bytes *file, unsigned number)
{
    zpz_options options = variant_options((int)number % variant_count());
    struct bytes data = sample_for(options.method, number % 7 == 6 ? 0 : 300 + 40 * number, number);
    struct driver encoder;
    if (number % 5 == 4)
        bytes_append(&data, *file);

    if (number % 8 == 5 && options.method <= ZPZ_METHOD_BILEVEL_COUNTS)
        options.format_version = 1;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    if (number % 4 == 3)
        zpz_set_dictionary(&encoder.stream, FUZZ_DICTIONARY.data, FUZZ_DICTIONARY.size);
    driver_flush(&encoder, bytes_head(data, 150), number % 2 ? ZPZ_SYNC : ZPZ_FULL);
    driver_flush(&encoder, bytes_range(data, 150, 200), ZPZ_SYNC);
    driver_flush(&encoder, bytes_tail(data, 200), ZPZ_FINISH);
    bytes_append(file, encoder.output);
    driver_end(&encoder);
    bytes_free(&data);
}

static void append_window_stream(struct bytes *file, unsigned number)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample_repeats(5000 + 100 * (size_t)number, 3000, number);
    options.level = 1 + (int)number % 3;
    options.window = 2048 + 300 * number;
    struct bytes stream = encode(&options, data);
    bytes_append(file, stream);
    bytes_free(&stream);
    bytes_free(&data);
}

static void append_short_frame(struct bytes *file, unsigned number)
{
    zpz_options options = variant_options((int)number % variant_count());
    struct bytes data = sample_for(options.method, number % 7 == 6 ? 0 : 200 + 5 * number, number);
    struct driver encoder;
    if (number % 5 == 0)
        bytes_append(&data, TEXT("\x8F\xFA\xF0\xDA"));

    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    if (number % 4 == 3)
        zpz_set_dictionary(&encoder.stream, FUZZ_DICTIONARY.data, FUZZ_DICTIONARY.size);
    driver_flush(&encoder, data, ZPZ_FINISH);
    bytes_append(file, encoder.output);
    driver_end(&encoder);
    bytes_free(&data);
}

static void append_skippables(struct bytes *file, unsigned block_count)
{
    struct forge forge = {.has_zero_crcs = true};
    forge_header(&forge, 10);
    forge_skippable(&forge, block_count, TEXT("x\x8F\xFA\xF0\xDA"));
    for (unsigned i = 0; i < block_count; i++) {
        forge_block(&forge, ZPZ_METHOD_STORED, TEXT("data"), TEXT("data"));
        forge_skippable(&forge, 0, bytes_head(TEXT("payload"), 7 * (size_t)i));
    }
    if (block_count > 1)
        forge_index(&forge);
    struct bytes stream = forge_end(&forge);
    bytes_append(file, stream);
    bytes_free(&stream);
}

/* Just long enough to have its headers kept apart. */
static void append_tar_stream(struct bytes *file, unsigned number)
{
    zpz_options options = default_options();
    struct bytes tar = NO_BYTES;
    struct bytes zeros = bytes_new(66000);
    options.level = number % 2 == 0 ? 1 : 7;
    options.window = number % 3 == 0 ? 0 : 1 << 17;
    options.block_size = 1 << 17;
    for (unsigned i = 0; i <= number; i++)
        append_tar_entry(&tar, "name", i % 2 == 0 ? 'x' : '0',
                         bytes_head(TEXT("9 path=a\n"), 9 - i));
    append_tar_entry(&tar, "zeros", '0', zeros);

    struct bytes coded = encode(&options, tar);
    bytes_append(file, coded);
    bytes_free(&coded);
    bytes_free(&zeros);
    bytes_free(&tar);
}

struct bytes seed_container(unsigned number)
{
    struct bytes file = NO_BYTES;
    if (number % 6 == 2)
        append_tar_stream(&file, number / 6);
    if (number % 5 < 2)
        append_window_stream(&file, number);
    if (number % 3 == 1)
        append_short_frame(&file, number / 3);
    if (number % 4 == 2)
        append_skippables(&file, number % 3);
    if (number % 3 == 0 || number % 5 == 4) {
        append_stream(&file, number / 3);
        bytes_append_zeros(&file, number % 4);
    }
    append_stream(&file, number);
    if (number % 2 == 1)
        append_short_frame(&file, number / 2);
    return file;
}

struct bytes seed_with_choices(unsigned number, size_t count, struct bytes body)
{
    struct bytes choices = sample(SAMPLE_RANDOM, count, number);
    struct bytes seed = NO_BYTES;
    bytes_append(&seed, choices);
    bytes_append(&seed, body);
    bytes_free(&choices);
    bytes_free(&body);
    return seed;
}
