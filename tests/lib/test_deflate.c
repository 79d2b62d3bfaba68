/* SPDX-License-Identifier: BSD-2-Clause */

/* Whatever zlib writes is unpacked, and then costs about what its plain data does. */

#include <zlib.h>

#include "support/deflater.h"
#include "support/suite.h"
#include "support/unpacking.h"

struct zlib_setup {
    int level;
    int strategy;
    int window_bits;
    int memory_level;
    int flush;
    size_t interval; /* Between flushes, or 0. */
};

#define USUAL_SETUP ((struct zlib_setup){6, Z_DEFAULT_STRATEGY, 15, 8, Z_NO_FLUSH, 0})

static struct bytes zlib_stream(struct zlib_setup setup, struct bytes plain)
{
    struct bytes coded = bytes_new(2 * plain.size + 1000);
    z_stream stream = {.next_out = coded.data, .avail_out = (uInt)coded.size};
    EXPECT(deflateInit2(&stream, setup.level, Z_DEFLATED, -setup.window_bits, setup.memory_level,
                        setup.strategy) == Z_OK);
    while (plain.size > 0) {
        struct bytes piece = setup.interval > 0 ? bytes_head(plain, setup.interval) : plain;
        plain = bytes_tail(plain, piece.size);
        stream.next_in = piece.data;
        stream.avail_in = (uInt)piece.size;
        EXPECT(deflate(&stream, plain.size > 0 ? setup.flush : Z_FINISH) ==
               (plain.size > 0 ? Z_OK : Z_STREAM_END));
    }
    coded.size = stream.total_out;
    deflateEnd(&stream);
    return coded;
}

static size_t size_of_plain(const zpz_options *options, struct bytes plain)
{
    struct bytes coded = encode(options, plain);
    size_t size = coded.size;
    bytes_free(&coded);
    return size;
}

/* The corrections may take so many hundredths of the stream. */
static void expect_near_plain(struct zlib_setup setup, enum wrapper wrapper, size_t size,
                              uint64_t seed, size_t percent)
{
    NOTE_CASE("level %d, strategy %d, window %d, memory %d, flush %d every %zu, wrapper %d",
              setup.level, setup.strategy, setup.window_bits, setup.memory_level, setup.flush,
              setup.interval, (int)wrapper);
    zpz_options options = unpacking_options();
    struct bytes plain = sample(SAMPLE_TEXT, size, seed);
    struct bytes stream = zlib_stream(setup, plain);
    struct bytes file = wrapped(wrapper, stream);
    struct unpacking_report report = expect_unpacking_round_trip(&options, file);

    EXPECT_EQ(report.unpacked_size, file.size);
    EXPECT_AT_MOST(report.coded_size,
                   size_of_plain(&options, plain) + stream.size * percent / 100 + 200);
    bytes_free(&file);
    bytes_free(&stream);
    bytes_free(&plain);
}

START_TEST(each_level_is_predicted)
{
    struct zlib_setup setup = USUAL_SETUP;
    setup.level = _i;
    expect_near_plain(setup, (enum wrapper)(_i % WRAPPER_COUNT), 100000, (uint64_t)_i, 0);
}
END_TEST

START_TEST(any_setup_costs_little)
{
    static const int flushes[] = {Z_NO_FLUSH, Z_PARTIAL_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH, Z_BLOCK};
    struct rng rng = {(uint64_t)_i};
    struct zlib_setup setup = {.level = 1 + _i % 9,
                               .strategy = _i % 5,
                               .window_bits = 9 + _i % 7,
                               .flush = flushes[_i / 5 % 5]};
    setup.memory_level = 1 + (int)rng_below(&rng, 9);
    setup.interval = 2000 + rng_size(&rng, 14);

    /* The prediction does not know that a full flush empties the hash chains. */
    expect_near_plain(setup, (enum wrapper)(_i % WRAPPER_COUNT), 40000, (uint64_t)_i,
                      setup.flush == Z_FULL_FLUSH ? 20 : 6);
}
END_TEST

START_TEST(a_stored_stream_needs_no_unpacking)
{
    zpz_options options = unpacking_options();
    struct zlib_setup setup = USUAL_SETUP;
    setup.level = 0;
    struct bytes plain = sample(SAMPLE_TEXT, 100000, 1);
    struct bytes stream = zlib_stream(setup, plain);
    struct bytes file = wrapped(WRAPPER_GZIP, stream);
    struct unpacking_report report = expect_unpacking_round_trip(&options, file);

    EXPECT_EQ(report.block_count, 0);
    EXPECT_AT_MOST(report.coded_size, size_of_plain(&options, plain) + 200);
    bytes_free(&file);
    bytes_free(&stream);
    bytes_free(&plain);
}
END_TEST

/* Text stands for a drawing: it has repeats, which the filters hide. */
START_TEST(an_image_costs_what_its_pixels_do)
{
    static const size_t chunks[][4] = {{1 << 20, 1, 1, 1},  {2, 8192, 0, 0}, {3, 1, 2, 3000},
                                       {8192, 8192, 7, 8},  {2, 0, 0, 5000}, {100, 999, 0, 1},
                                       {500, 500, 500, 500}};
    static const unsigned type_masks[] = {1, 2, 4, 8, 16, 31};
    const size_t *sizes = chunks[(size_t)_i % COUNT_OF(chunks)];
    struct png_shape shape = {
        97 + 31 * (unsigned)_i, 1 + (unsigned)_i % 4, sizes[0], {sizes[1], sizes[2], sizes[3]}};
    zpz_options options = unpacking_options();
    struct bytes pixels = sample(SAMPLE_TEXT, 60000, (uint64_t)_i);
    struct bytes rows = filtered_rows(shape, pixels, type_masks[(size_t)_i % COUNT_OF(type_masks)]);
    struct bytes stream = zlib_stream(USUAL_SETUP, rows);
    struct bytes file = wrapped_as_png(shape, stream);
    struct unpacking_report report = expect_unpacking_round_trip(&options, file);

    EXPECT_EQ(report.unpacked_size, file.size);
    EXPECT_AT_MOST(report.coded_size, size_of_plain(&options, pixels) * 21 / 20 + 700);
    bytes_free(&file);
    bytes_free(&stream);
    bytes_free(&rows);
    bytes_free(&pixels);
}
END_TEST

START_TEST(chunks_of_a_few_bytes_are_followed)
{
    struct png_shape shape = {50, 3, 2, {(size_t)_i, 0, 1}};
    struct bytes plain = sample(SAMPLE_TEXT, 10000, 1);

    /* A stream must give more bytes than it takes with all its gaps. */
    bytes_append_zeros(&plain, 150000);
    struct bytes stream = zlib_stream(USUAL_SETUP, plain);
    struct bytes file = wrapped_as_png(shape, stream);

    EXPECT_EQ(scan_and_unpack(file, SIZE_MAX, 1 << 20, NULL).unpacked_size, stream.size);
    bytes_free(&file);
    bytes_free(&stream);
    bytes_free(&plain);
}
END_TEST

START_TEST(short_streams_share_a_model)
{
    zpz_options options = unpacking_options();
    struct bytes plain = sample(SAMPLE_TEXT, 100000, 1);
    struct bytes files = NO_BYTES;
    for (size_t i = 0; i < 100; i++) {
        struct zlib_setup setup = USUAL_SETUP;
        setup.level = 1 + (int)i / 12;
        struct bytes stream = zlib_stream(setup, bytes_range(plain, 1000 * i, 1000 * (i + 1)));
        struct bytes file = wrapped((enum wrapper)(i % WRAPPER_COUNT), stream);
        bytes_append(&files, file);
        bytes_free(&file);
        bytes_free(&stream);
    }

    struct unpacking_report report = expect_unpacking_round_trip(&options, files);
    EXPECT_EQ(report.unpacked_size, files.size);
    EXPECT_AT_MOST(report.coded_size, size_of_plain(&options, plain) + 1500);
    bytes_free(&files);
    bytes_free(&plain);
}
END_TEST

START_TEST(a_stream_spans_jobs_and_blocks)
{
    zpz_options options = unpacking_options();
    struct bytes plain = sample(SAMPLE_TEXT, 1200000, 1);
    struct bytes stream = zlib_stream(USUAL_SETUP, plain);
    struct bytes file = wrapped((enum wrapper)_i, stream);
    struct bytes data = NO_BYTES;
    bytes_append_zeros(&data, (size_t)options.block_size - file.size / 8);
    bytes_append(&data, file);

    struct unpacking_report report = expect_unpacking_round_trip(&options, data);
    EXPECT(report.block_count >= 3);
    EXPECT(report.unpacked_size >= stream.size);
    EXPECT_AT_MOST(report.coded_size, size_of_plain(&options, plain) * 11 / 10);
    bytes_free(&data);
    bytes_free(&file);
    bytes_free(&stream);
    bytes_free(&plain);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_level_is_predicted, 1, 10);
    tcase_add_loop_test(tests, any_setup_costs_little, 0, 75);
    tcase_add_test(tests, a_stored_stream_needs_no_unpacking);
    tcase_add_loop_test(tests, an_image_costs_what_its_pixels_do, 0, 14);
    tcase_add_loop_test(tests, chunks_of_a_few_bytes_are_followed, 0, 10);
    tcase_add_test(tests, short_streams_share_a_model);
    tcase_add_loop_test(tests, a_stream_spans_jobs_and_blocks, WRAPPER_ZIP, WRAPPER_COUNT);
}
