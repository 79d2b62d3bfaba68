/* SPDX-License-Identifier: BSD-2-Clause */

/* Properties of coding good data. */

#include "expect.h"
#include "job.h"
#include "properties.h"

size_t expect_round_trip(const zpz_options *options, struct bytes data)
{
    struct bytes coded = encode(options, data);
    size_t coded_size = coded.size;
    EXPECT_AT_MOST(coded_size, zpz_bound(data.size, options));
    expect_decodes_to(options, coded, data);
    bytes_free(&coded);
    return coded_size;
}

void expect_same_bytes(const zpz_options *options, struct bytes data, struct splits splits)
{
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        struct job job = job_new(options, direction, data);
        struct driver driver;
        driver_start(&driver, direction, options, splits);
        job_finish(&job, &driver);
        driver_end(&driver);
        job_free(&job);
    }
}

/* An encoder, a decoder that listens to it, and a plain encoder to compare with. */
struct channel {
    struct driver encoder;
    struct driver decoder;
    struct driver reference;
};

static void send_piece(struct channel *channel, struct bytes piece, zpz_flush_mode mode)
{
    zpz_status done = mode == ZPZ_FINISH ? ZPZ_STREAM_END : ZPZ_OK;
    size_t sent_before = channel->encoder.output.size;

    EXPECT_STATUS(driver_flush(&channel->reference, piece, mode), done);
    EXPECT_STATUS(driver_flush(&channel->encoder, piece, mode), done);
    EXPECT_BYTES(channel->encoder.output, channel->reference.output);
    EXPECT_STATUS(driver_flush(&channel->encoder, NO_BYTES, mode), done);
    EXPECT_EQ(channel->encoder.output.size, channel->reference.output.size);

    struct bytes sent = bytes_tail(channel->encoder.output, sent_before);
    EXPECT_STATUS(driver_flush(&channel->decoder, sent, mode), done);
}

void expect_flushes_deliver(const zpz_options *options, struct bytes data, struct splits splits)
{
    zpz_options one_thread = *options;
    one_thread.threads = 1;
    struct channel channel;
    driver_start(&channel.encoder, ZPZ_ENCODE, options, splits);
    driver_start(&channel.decoder, ZPZ_DECODE, options, splits);
    driver_start(&channel.reference, ZPZ_ENCODE, &one_thread, UNSPLIT);

    struct rng rng = {splits.seed};
    for (size_t start = 0; start < data.size;) {
        size_t end = start + rng_size(&rng, 12);
        zpz_flush_mode mode = rng_below(&rng, 4) == 0 ? ZPZ_FULL : ZPZ_SYNC;
        send_piece(&channel, bytes_range(data, start, end), mode);
        EXPECT_BYTES(channel.decoder.output, bytes_head(data, end));
        start = end;
    }
    send_piece(&channel, NO_BYTES, ZPZ_FINISH);
    EXPECT_BYTES(channel.decoder.output, data);

    driver_end(&channel.encoder);
    driver_end(&channel.decoder);
    driver_end(&channel.reference);
}

/* With threads only a flush waits for the blocks in flight; one thread must not need it. */
static zpz_status decode_arrived(const zpz_options *options, struct driver *decoder,
                                 struct bytes input)
{
    zpz_status status = driver_process(decoder, input);
    if (status == ZPZ_NEED_INPUT && options->threads != 1)
        status = driver_flush(decoder, NO_BYTES, ZPZ_SYNC);
    return status;
}

void expect_stop_before(const zpz_options *options, struct bytes data, struct bytes trailer)
{
    struct bytes input = encode(options, data);
    size_t coded_size = input.size;
    bytes_append(&input, trailer);

    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, options, (struct splits){SPLIT_NONE, 4096, 0});
    for (size_t split = 0; split <= input.size; split++) {
        NOTE_CASE("%zu + %zu bytes split at %zu", coded_size, trailer.size, split);
        zpz_status status = decode_arrived(options, &decoder, bytes_head(input, split));
        EXPECT((status == ZPZ_STREAM_END) == (split >= coded_size));
        EXPECT_STATUS(decode_arrived(options, &decoder, bytes_tail(input, split)), ZPZ_STREAM_END);
        EXPECT_EQ(decoder.stream.total_in, coded_size);
        EXPECT_BYTES(decoder.output, data);
        driver_reset(&decoder);
    }
    driver_end(&decoder);
    bytes_free(&input);
}

void expect_exact_output_suffices(const zpz_options *options, struct bytes data)
{
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        struct job job = job_new(options, direction, data);
        struct bytes space = bytes_new(job.output.size);
        zpz_stream stream = {.next_in = job.input.data,
                             .avail_in = job.input.size,
                             .next_out = space.data,
                             .avail_out = space.size};
        EXPECT_STATUS(zpz_init(&stream, direction, options), ZPZ_OK);
        EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(space, job.output);
        zpz_end(&stream);
        bytes_free(&space);
        job_free(&job);
    }
}
