/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs a stream with its input and output cut into pieces. */

#include "driver.h"

#include "expect.h"

#define LARGEST_OUTPUT_PIECE ((size_t)65536)

/* In place of a flush mode: call zpz_process(). */
#define NO_FLUSH 0

zpz_status driver_try_start(struct driver *driver, zpz_direction direction,
                            const zpz_options *options, struct splits splits,
                            struct allocator *allocator)
{
    *driver = (struct driver){.splits = splits, .rng = {splits.seed}};
    if (allocator != NULL)
        USE_ALLOCATOR(&driver->stream, allocator);
    return zpz_init(&driver->stream, direction, options);
}

void driver_start(struct driver *driver, zpz_direction direction, const zpz_options *options,
                  struct splits splits)
{
    EXPECT_STATUS(driver_try_start(driver, direction, options, splits, NULL), ZPZ_OK);
}

zpz_status driver_copy(struct driver *copy, struct driver *source)
{
    *copy = (struct driver){.splits = source->splits, .rng = {~source->rng.state}};
    bytes_append(&copy->output, source->output);
    return zpz_copy(&copy->stream, &source->stream);
}

void driver_reset(struct driver *driver)
{
    EXPECT_STATUS(zpz_reset(&driver->stream), ZPZ_OK);
    EXPECT_EQ(driver->stream.total_in, 0);
    EXPECT_EQ(driver->stream.total_out, 0);
    EXPECT(driver->stream.msg == NULL);
    driver->output.size = 0;
}

void driver_end(struct driver *driver)
{
    zpz_end(&driver->stream);
    bytes_free(&driver->output);
}

static size_t piece_size(struct driver *driver, size_t split, size_t most)
{
    size_t size = split == SPLIT_RANDOM ? rng_size(&driver->rng, 12) : split;
    return size < most ? size : most;
}

static void expect_fields_in_step(const zpz_stream *before, const zpz_stream *after)
{
    EXPECT_AT_MOST(after->avail_in, before->avail_in);
    EXPECT_AT_MOST(after->avail_out, before->avail_out);
    size_t taken = before->avail_in - after->avail_in;
    size_t written = before->avail_out - after->avail_out;
    EXPECT_EQ((uintptr_t)after->next_in - (uintptr_t)before->next_in, taken);
    EXPECT_EQ((uintptr_t)after->next_out - (uintptr_t)before->next_out, written);
    EXPECT_EQ(after->total_in, before->total_in + taken);
    EXPECT_EQ(after->total_out, before->total_out + written);
}

static void expect_status_fits(const zpz_stream *stream, zpz_status status, int mode)
{
    if (status == ZPZ_NEED_INPUT)
        EXPECT(mode == NO_FLUSH && stream->avail_in == 0);
    if (status == ZPZ_OK)
        EXPECT(mode != NO_FLUSH && mode != ZPZ_FINISH && stream->avail_in == 0);
    if (status == ZPZ_NEED_OUTPUT)
        EXPECT_EQ(stream->avail_out, 0);
    if (status < 0)
        EXPECT(stream->msg != NULL && stream->msg[0] != '\0');
}

static zpz_status call_once(struct driver *driver, size_t output_size, int mode)
{
    zpz_stream *stream = &driver->stream;
    struct bytes space = bytes_new(output_size);
    stream->next_out = space.data;
    stream->avail_out = space.size;

    zpz_stream before = *stream;
    zpz_status status =
        mode == NO_FLUSH ? zpz_process(stream) : zpz_flush(stream, (zpz_flush_mode)mode);
    expect_fields_in_step(&before, stream);
    expect_status_fits(stream, status, mode);

    bytes_append(&driver->output, bytes_head(space, space.size - stream->avail_out));
    stream->next_out = NULL;
    stream->avail_out = 0;
    bytes_free(&space);
    return status;
}

static struct bytes lend_input(struct driver *driver, struct bytes input)
{
    struct bytes loan = bytes_clone(input);
    driver->stream.next_in = loan.data;
    driver->stream.avail_in = loan.size;
    return loan;
}

/* Freeing the piece exposes a stream that keeps a pointer into its caller's buffer. */
static void recall_input(struct driver *driver, struct bytes *loan)
{
    driver->stream.next_in = NULL;
    driver->stream.avail_in = 0;
    bytes_free(loan);
}

zpz_status driver_step(struct driver *driver, struct bytes input, size_t output_size)
{
    struct bytes loan = lend_input(driver, input);
    zpz_status status = call_once(driver, output_size, NO_FLUSH);
    recall_input(driver, &loan);
    return status;
}

static zpz_status run_piece(struct driver *driver, struct bytes piece, int mode)
{
    struct bytes loan = lend_input(driver, piece);
    zpz_status status;
    do {
        size_t size = piece_size(driver, driver->splits.output, LARGEST_OUTPUT_PIECE);
        status = call_once(driver, size, mode);
    } while (status == ZPZ_NEED_OUTPUT);
    recall_input(driver, &loan);
    return status;
}

static zpz_status run_pieces(struct driver *driver, struct bytes input, int last_mode)
{
    for (;;) {
        size_t size = piece_size(driver, driver->splits.input, input.size);
        if (size == input.size)
            return run_piece(driver, input, last_mode);
        zpz_status status = run_piece(driver, bytes_head(input, size), NO_FLUSH);
        if (status != ZPZ_NEED_INPUT)
            return status;
        input = bytes_tail(input, size);
    }
}

zpz_status driver_process(struct driver *driver, struct bytes input)
{
    return run_pieces(driver, input, NO_FLUSH);
}

zpz_status driver_flush(struct driver *driver, struct bytes input, zpz_flush_mode mode)
{
    return run_pieces(driver, input, (int)mode);
}

struct outcome run_stream(zpz_direction direction, const zpz_options *options, struct bytes input,
                          struct splits splits, struct allocator *allocator)
{
    struct driver driver;
    zpz_status status = driver_try_start(&driver, direction, options, splits, allocator);
    uint64_t memory_wanted = 0;
    if (status == ZPZ_OK) {
        status = driver_flush(&driver, input, ZPZ_FINISH);
        memory_wanted = zpz_memory_wanted(&driver.stream);
        zpz_end(&driver.stream);
    }
    if (allocator != NULL)
        EXPECT_EQ(allocator->live_blocks, 0);
    return (struct outcome){status, driver.stream.msg, (size_t)driver.stream.total_in,
                            memory_wanted, driver.output};
}

struct bytes encode(const zpz_options *options, struct bytes data)
{
    struct outcome outcome = run_stream(ZPZ_ENCODE, options, data, UNSPLIT, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_EQ(outcome.input_used, data.size);
    return outcome.output;
}

void expect_decodes_to(const zpz_options *options, struct bytes coded, struct bytes data)
{
    struct outcome outcome = run_stream(ZPZ_DECODE, options, coded, UNSPLIT, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_EQ(outcome.input_used, coded.size);
    EXPECT_BYTES(outcome.output, data);
    bytes_free(&outcome.output);
}

struct bytes encode_flushed(const zpz_options *options, struct bytes data, size_t interval,
                            zpz_flush_mode mode, size_t *cuts)
{
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, options, UNSPLIT);
    for (size_t start = 0; start < data.size; start += interval) {
        struct bytes piece = bytes_range(data, start, start + interval);
        EXPECT_STATUS(driver_flush(&encoder, piece, mode), ZPZ_OK);
        if (cuts != NULL)
            *cuts++ = encoder.output.size;
    }
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    return encoder.output;
}
