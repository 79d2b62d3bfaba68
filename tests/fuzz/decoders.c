/* SPDX-License-Identifier: BSD-2-Clause */

/* Each format's decoder keeps its limits, and its result does not depend on buffers or threads. */

#include "fuzz.h"

#define CHOICES_SIZE 3

static zpz_options choose_options(zpz_format format, struct bytes *tape)
{
    zpz_options options = format_options(format);
    unsigned flags = tape_byte(tape);
    size_t size = tape_size(tape, 14);
    options.memory_limit = FUZZ_MEMORY_MAX;
    options.output_limit = FUZZ_DATA_MAX;
    options.early_change = (int)(flags & 1);
    options.concatenated = (flags & 6) != 0;
    options.threads = (flags & 0x18) == 0 ? 2 : 1;
    if (flags / 32 == 1)
        options.output_size = size;
    if (flags / 32 == 2)
        options.input_size = size;
    return options;
}

/* Each resync must lead further on, in the input or in the data. */
static void recover(zpz_options options, struct bytes coded)
{
    struct driver decoder;
    uint64_t reached = 0;
    options.input_size = ZPZ_SIZE_UNKNOWN;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);

    zpz_stream *stream = &decoder.stream;
    zpz_status status = ZPZ_OK;
    for (size_t round = 0; status == ZPZ_OK; round++) {
        EXPECT_AT_MOST(round, coded.size + FUZZ_DATA_MAX);
        uint64_t written = stream->total_out;
        status = driver_flush(&decoder, bytes_tail(coded, (size_t)stream->total_in), ZPZ_FINISH);
        reached += stream->total_out - written;
        if (status == ZPZ_E_DICTIONARY &&
            zpz_set_dictionary(stream, FUZZ_DICTIONARY.data, FUZZ_DICTIONARY.size) == ZPZ_OK) {
            status = ZPZ_OK;
        } else if (status < 0) {
            struct bytes rest = bytes_tail(coded, (size_t)stream->total_in);
            uint64_t offset = 0;
            stream->next_in = rest.data;
            stream->avail_in = rest.size;
            status = zpz_resync(stream, &offset);
            EXPECT(status != ZPZ_OK || offset >= reached);
            reached = offset;
        }
    }
    driver_end(&decoder);
}

static void run(int format, struct bytes tape)
{
    zpz_options options = choose_options(format, &tape);
    struct allocator allocator = {0};
    struct outcome split =
        run_stream(ZPZ_DECODE, &options, tape, RANDOM_SPLITS(tape.size), &allocator);
    EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
    EXPECT_AT_MOST(split.output.size, options.output_limit);
    if (format == ZPZ_FORMAT_ZPZ)
        recover(options, tape);

    options.threads = 1;
    struct outcome whole = run_stream(ZPZ_DECODE, &options, tape, UNSPLIT, NULL);
    EXPECT_STATUS(split.status, whole.status);
    EXPECT_BYTES(split.output, whole.output);
    if (whole.status == ZPZ_STREAM_END)
        EXPECT_EQ(split.input_used, whole.input_used);
    bytes_free(&whole.output);
    bytes_free(&split.output);
}

static struct bytes seed(int format, unsigned number)
{
    if (format == ZPZ_FORMAT_ZPZ)
        return seed_with_choices(number, CHOICES_SIZE, seed_container(number));

    zpz_options options = format_options(format);
    struct bytes data = sample(number % SAMPLE_KINDS, (size_t)number * number * number / 3, number);
    options.max_bits = 10 + (int)number % 7;
    options.code_size = 2 + (int)(number + 5) % 7;
    options.early_change = (int)number % 2;
    for (size_t i = 0; format == ZPZ_FORMAT_GIF && i < data.size; i++)
        data.data[i] &= (uint8_t)((1 << options.code_size) - 1);

    struct bytes input = seed_with_choices(number, CHOICES_SIZE, encode(&options, data));
    input.data[0] = (uint8_t)((input.data[0] & ~1) | options.early_change);
    bytes_free(&data);
    return input;
}

const struct target decoder_target = {.run = run, .seed = seed};
