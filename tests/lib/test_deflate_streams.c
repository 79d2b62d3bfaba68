/* SPDX-License-Identifier: BSD-2-Clause */

/* Deflate streams that zlib would not write, that are broken, or that lie at one of the limits. */

#include <string.h>

#include "support/caps.h"
#include "support/system/compiler.h"

#include "support/deflater.h"
#include "support/suite.h"
#include "support/unpacking.h"

#define GZIP_HEAD ((size_t)10)

static struct scan_report scan_whole(struct bytes data)
{
    return scan_and_unpack(data, SIZE_MAX, MIB, NULL);
}

/* Frees the deflater. */
static struct bytes gzip_of(struct deflater *deflater)
{
    struct bytes file = wrapped(WRAPPER_GZIP, deflater->coded);
    deflater_free(deflater);
    return file;
}

static void add_text_block(struct deflater *deflater, bool is_final, size_t size)
{
    deflater_open_dynamic(deflater, is_final, 30);
    deflater_text(deflater, size, deflater->coded.size);
    deflater_close(deflater);
}

/* Odd streams */

static void spell_258_both_ways(struct deflater *deflater)
{
    deflater_open_fixed(deflater, false);
    for (unsigned i = 0; i < 20; i++)
        deflater_match(deflater, i % 3 ? SPELLED_LONG : 258, 1 + 100 * i);
    deflater_close(deflater);
}

static void use_one_distance(struct deflater *deflater)
{
    deflater_open_dynamic(deflater, false, 1);
    deflater_match(deflater, 100, 1);
    deflater_close(deflater);
}

static void use_no_distance(struct deflater *deflater)
{
    deflater_open_dynamic(deflater, false, 0);
    deflater_literals(deflater, TEXT("only literals"));
    deflater_close(deflater);
}

static void pad_with_ones(struct deflater *deflater)
{
    for (unsigned padding = 0; padding < 32; padding++)
        deflater_stored(deflater, false, padding, bytes_head(TEXT("abc"), padding % 4));
}

static void add_empty_blocks(struct deflater *deflater)
{
    for (unsigned i = 0; i < 5000; i++) {
        if (i % 100 == 0)
            deflater_stored(deflater, false, 0, NO_BYTES);
        if (i % 1000 == 0)
            deflater_open_dynamic(deflater, false, 0);
        else
            deflater_open_fixed(deflater, false);
        deflater_close(deflater);
    }
}

static void store_the_most(struct deflater *deflater)
{
    struct bytes text = sample(SAMPLE_TEXT, 65535, 9);
    deflater_stored(deflater, false, 0, text);
    bytes_free(&text);
}

static void reach_the_farthest(struct deflater *deflater)
{
    add_text_block(deflater, false, 32768 - deflater->plain.size);
    deflater_open_fixed(deflater, false);
    for (unsigned length = 3; length < 20; length++)
        deflater_match(deflater, length, 32768);
    deflater_close(deflater);
}

static void expect_all_unpacked(struct deflater *deflater)
{
    zpz_options options = unpacking_options();
    size_t stream_size = deflater->coded.size;
    struct bytes plain_coded = encode(&options, deflater->plain);
    struct bytes file = gzip_of(deflater);
    struct unpacking_report report = expect_unpacking_round_trip(&options, file);

    EXPECT_EQ(scan_whole(file).unpacked_size, stream_size);
    EXPECT_EQ(report.unpacked_size, file.size);
    EXPECT_AT_MOST(report.coded_size, plain_coded.size + stream_size / 12 + 200);
    bytes_free(&file);
    bytes_free(&plain_coded);
}

static void (*const oddities[])(struct deflater *deflater) = {
    spell_258_both_ways, use_one_distance, use_no_distance,   pad_with_ones,
    add_empty_blocks,    store_the_most,   reach_the_farthest};

START_TEST(an_odd_stream_is_unpacked)
{
    struct deflater deflater = {0};
    add_text_block(&deflater, false, 20000);
    oddities[_i](&deflater);
    add_text_block(&deflater, true, 5000);
    deflater_pad(&deflater, 0xFF);
    expect_all_unpacked(&deflater);
}
END_TEST

START_TEST(a_long_block_is_cut_into_parts)
{
    struct bytes text = sample(SAMPLE_TEXT, 65535 + (size_t)_i / 2 - 30, 1);
    struct deflater deflater = {0};
    bool is_final = _i % 2 != 0;
    deflater_open_dynamic(&deflater, is_final, 1);
    deflater_literals(&deflater, text);
    for (unsigned i = 0; i < 30; i++)
        deflater_match(&deflater, 258, 1);
    deflater_close(&deflater);
    if (!is_final)
        deflater_stored(&deflater, true, 0, TEXT("end"));
    expect_all_unpacked(&deflater);
    bytes_free(&text);
}
END_TEST

/* Edges of jobs and blocks */

struct sweep {
    struct bytes file;
    size_t stream_size;
    size_t first; /* From here on come an end, a stored block, a header, and in PNG three gaps. */
    size_t last;
    size_t plain_before;
};

static struct sweep sweep_new(bool is_png, size_t plain_size, size_t later_size)
{
    struct deflater deflater = {0};
    add_text_block(&deflater, false, plain_size);

    size_t middle = deflater.coded.size;
    deflater_stored(&deflater, false, 1, TEXT("a stored block"));
    deflater_open_dynamic(&deflater, true, 30);
    deflater_match(&deflater, 30, (unsigned)plain_size - 1);
    deflater_text(&deflater, later_size, 2);
    deflater_close(&deflater);

    struct sweep sweep = {
        is_png ? wrapped_as_png((struct png_shape){9, 1, middle + 10, {0, 40, MIB}}, deflater.coded)
               : wrapped(WRAPPER_GZIP, deflater.coded),
        deflater.coded.size, middle + (is_png ? 35 : 0), middle + (is_png ? 270 : 200), plain_size};
    deflater_free(&deflater);
    return sweep;
}

/* A header or a token that is cut in two stays as it is. */
#define LOST_AT_EDGE_MAX ((size_t)170)

START_TEST(the_scanner_follows_a_stream_over_any_edge)
{
    struct sweep sweep = sweep_new(_i != 0, 3000, 3000);
    for (size_t edge = sweep.first; edge <= sweep.last; edge++) {
        NOTE_CASE("edge at %zu", edge);
        struct scan_report report = scan_and_unpack(sweep.file, edge, 64 * KIB, NULL);
        EXPECT_AT_MOST(sweep.stream_size - report.unpacked_size, 2 * LOST_AT_EDGE_MAX);
    }
    bytes_free(&sweep.file);
}
END_TEST

START_TEST(a_block_can_be_full_at_any_token)
{
    struct sweep sweep = sweep_new(_i != 0, 3000, 3000);
    struct bytes head = bytes_head(sweep.file, sweep.last + 200);
    size_t whole = scan_whole(head).unpacked_size;
    for (size_t capacity = sweep.plain_before - 10; capacity < sweep.plain_before + 100;
         capacity++) {
        NOTE_CASE("capacity %zu", capacity);

        /* The history of the next block would fill it, so only the first gets the stream. */
        size_t unpacked = scan_and_unpack(head, SIZE_MAX, capacity, NULL).unpacked_size;
        EXPECT(unpacked < whole && unpacked > sweep.first - 100);
    }
    bytes_free(&sweep.file);
}
END_TEST

START_TEST(blocks_go_on_where_the_last_was_full)
{
    struct sweep sweep = sweep_new(_i != 0, 32700, 40000);
    for (size_t capacity = 33 * KIB + 3000; capacity < 60 * KIB; capacity += 3001) {
        NOTE_CASE("capacity %zu", capacity);
        size_t unpacked = scan_and_unpack(sweep.file, SIZE_MAX, capacity, NULL).unpacked_size;
        EXPECT_AT_MOST(sweep.stream_size - unpacked, 16);
    }
    bytes_free(&sweep.file);
}
END_TEST

/* Zeros fill the first job up, so that it ends at this place in the file. */
static struct unpacking_report encode_with_edge(struct bytes file, size_t edge)
{
    zpz_options options = unpacking_options();
    struct bytes data = NO_BYTES;
    NOTE_CASE("edge at %zu", edge);
    bytes_append_zeros(&data, (size_t)options.block_size - edge);
    bytes_append(&data, file);

    struct unpacking_report report = expect_unpacking_round_trip(&options, data);
    bytes_free(&data);
    return report;
}

/* The second block holds the history again, so it pays only if much more follows. */
START_TEST(the_encoder_follows_a_stream_into_the_next_job)
{
    struct sweep sweep = sweep_new(_i % 2 != 0, 20000, 40000);
    size_t edge = sweep.first + 3 * (size_t)_i;
    struct unpacking_report report = encode_with_edge(sweep.file, edge);
    EXPECT_EQ(report.block_count, 2);
    EXPECT(report.unpacked_size >= sweep.stream_size - LOST_AT_EDGE_MAX);
    bytes_free(&sweep.file);
}
END_TEST

/* The scanner looks only at a header whose method has 24 bytes of the job from it on. */
START_TEST(a_header_at_the_end_of_a_job_may_be_missed)
{
    static const size_t edges[] = {1, 3, GZIP_HEAD, 25, 26, 27, 100};
    struct bytes file = sample_gzip(20000, 1);
    EXPECT_EQ(encode_with_edge(file, edges[_i]).block_count, edges[_i] >= 26);
    bytes_free(&file);
}
END_TEST

/* Limits */

static size_t count_streams(struct bytes head, struct bytes stream, struct bytes tail)
{
    struct bytes file = NO_BYTES;
    bytes_append(&file, head);
    bytes_append(&file, stream);
    bytes_append(&file, tail);

    size_t count = scan_whole(file).stream_count;
    bytes_free(&file);
    return count;
}

static size_t count_stored_streams(size_t stream_size, bool is_whole)
{
    struct bytes zeros = bytes_new(stream_size - 5);
    struct deflater deflater = {0};
    deflater_stored(&deflater, is_whole, 0, zeros);

    size_t count = count_streams(TEXT("\x78\x9C"), deflater.coded, TEXT("\xFF\xFF\xFF\xFF"));
    deflater_free(&deflater);
    bytes_free(&zeros);
    return count;
}

START_TEST(a_stream_has_a_least_size)
{
    size_t step = (size_t)_i;
    EXPECT_EQ(count_stored_streams(23 + step, true), step > 0);
    EXPECT_EQ(count_stored_streams(255 + step, false), step > 0);
}
END_TEST

START_TEST(a_long_stream_must_expand)
{
    size_t step = (size_t)_i;
    EXPECT_EQ(count_stored_streams(1023 + step, true), step == 0);

    /* 2,048 bytes, which give 2,111 to 2,113. */
    struct bytes zeros = bytes_new(2044);
    struct deflater deflater = {0};
    deflater_open_fixed(&deflater, true);
    deflater_literals(&deflater, zeros);
    deflater_match(&deflater, 67 + (unsigned)step, 1);
    deflater_close(&deflater);
    EXPECT_EQ(deflater.coded.size, 2048);
    EXPECT_EQ(count_streams(TEXT("\x78\x9C"), deflater.coded, NO_BYTES), step == 2);
    deflater_free(&deflater);
    bytes_free(&zeros);
}
END_TEST

START_TEST(a_gzip_header_may_have_every_field)
{
    struct deflater deflater = {0};
    struct bytes head = NO_BYTES;
    add_text_block(&deflater, true, 2000);
    bytes_append(&head, TEXT("\x1F\x8B\x08\x1Etime\0\3\3\0a\0bname\0"));
    for (int i = 0; i < 1022 + _i; i++)
        bytes_append_byte(&head, 'c');
    bytes_append(&head, TEXT("\0.."));
    EXPECT_EQ(count_streams(head, deflater.coded, NO_BYTES), _i < 2);
    bytes_free(&head);
    deflater_free(&deflater);
}
END_TEST

START_TEST(a_match_cannot_reach_before_the_stream)
{
    struct deflater deflater = {0};
    deflater_open_fixed(&deflater, true);
    deflater_text(&deflater, 2000, 1);
    deflater_match(&deflater, 10, 1999 + (unsigned)_i);
    deflater_close(&deflater);

    struct bytes file = gzip_of(&deflater);
    EXPECT_EQ(scan_whole(file).plain_size, _i < 2 ? 2010 : 2000);
    bytes_free(&file);
}
END_TEST

START_TEST(streams_must_be_a_256th_of_their_job)
{
    zpz_options options = unpacking_options();
    struct deflater deflater = {0};
    add_text_block(&deflater, true, 15000);

    size_t job_size = 256 * deflater.coded.size - 1 + (size_t)_i;
    struct bytes data = gzip_of(&deflater);
    bytes_append_zeros(&data, job_size - data.size);
    options.block_size = 4 * MIB;
    EXPECT_EQ(expect_unpacking_round_trip(&options, data).block_count, _i == 0);
    bytes_free(&data);
}
END_TEST

START_TEST(the_list_of_streams_can_be_full)
{
    zpz_options options = unpacking_options();
    struct bytes data = NO_BYTES;
    struct deflater deflater = {0};
    deflater_stored(&deflater, true, 0, TEXT("just nineteen bytes"));
    for (unsigned i = 0; i < 4000; i++) {
        bytes_append(&data, TEXT("\x78\x9C"));
        bytes_append(&data, deflater.coded);
    }
    EXPECT_EQ(scan_whole(data).stream_count, data.size / 32 + 1);
    expect_unpacking_round_trip(&options, data);
    deflater_free(&deflater);
    bytes_free(&data);
}
END_TEST

/* Hostile streams */

/* Its code has one bit for a length of 258, and one for a distance of 1: 1,032 bytes for each. */
static struct bytes bomb(size_t size)
{
    struct bytes file = NO_BYTES;
    bytes_append(&file, TEXT("\x78\x9C\xEC\xC1\x01\x01\0\0\0\x80\x90\xFE\xAF\xEE\x08\x0A"));
    bytes_append_zeros(&file, size - file.size);
    return file;
}

START_TEST(a_job_is_unpacked_to_at_most_64_times_its_size)
{
    zpz_options options = unpacking_options();
    struct bytes file = bomb(20000);
    size_t most = 64 * file.size + CAP(256, 16) * KIB;

    /* Four literals in each of these bytes, so that it expands only 130 times. */
    for (size_t i = 16; i < file.size; i++)
        file.data[i] = i % 8 == 0 ? 0 : 0xAA;
    EXPECT_AT_MOST(most - scan_whole(file).plain_size, 257);
    expect_unpacking_round_trip(&options, file);
    bytes_free(&file);
}
END_TEST

START_TEST(a_stream_that_expands_a_thousand_times_stays_as_it_is)
{
    zpz_options options = unpacking_options();
    struct bytes file = bomb(20000);

    EXPECT_EQ(scan_whole(file).stream_count, 0);
    EXPECT_AT_MOST(expect_unpacking_round_trip(&options, file).coded_size, 100);
    bytes_free(&file);
}
END_TEST

/* With the gap, these lengths pass 2^32. They must not wrap around where size_t has 32 bits. */
START_TEST(a_chunk_may_state_any_length)
{
    struct bytes file = bytes_clone(TEXT("\0\0\0\2IDAT\x78\x9C----\xFF\xFF\xFF"));
    struct deflater deflater = {0};

    add_text_block(&deflater, true, 5000);
    bytes_append_byte(&file, (uint8_t)(0xF3 + _i));
    bytes_append(&file, TEXT("IDAT"));
    bytes_append(&file, deflater.coded);
    EXPECT_EQ(scan_whole(file).unpacked_size, deflater.coded.size);
    deflater_free(&deflater);
    bytes_free(&file);
}
END_TEST

START_TEST(a_cut_stream_is_unpacked_as_far_as_it_goes)
{
    zpz_options options = unpacking_options();
    struct bytes file = sample_gzip(20000, 1);
    for (size_t lost = 1; lost < file.size / 2; lost += 1 + lost / 2) {
        NOTE_CASE("%zu bytes lost", lost);
        struct bytes head = bytes_head(file, file.size - lost);
        EXPECT_EQ(expect_unpacking_round_trip(&options, head).unpacked_size, head.size);
    }
    bytes_free(&file);
}
END_TEST

START_TEST(a_damaged_stream_is_unpacked_up_to_the_damage)
{
    zpz_options options = unpacking_options();
    struct rng rng = {(uint64_t)_i};
    struct bytes file = sample_gzip(20000, 1);
    size_t place = file.size / 2 + rng_below(&rng, file.size / 2 - 40);
    for (size_t i = rng_size(&rng, 4); i-- > 0;)
        file.data[place + i] ^= (uint8_t)(1 + rng_below(&rng, 255));
    EXPECT(scan_whole(file).unpacked_size >= place - GZIP_HEAD - 8);
    expect_unpacking_round_trip(&options, file);
    bytes_free(&file);
}
END_TEST

START_TEST(noise_with_headers_is_left_alone)
{
    zpz_options options = unpacking_options();
    struct bytes data = sample(SAMPLE_RANDOM, 100000, 1);
    for (size_t at = 0; at < data.size; at += 1000) {
        struct bytes file = wrapped((enum wrapper)(at / 1000 % WRAPPER_COUNT),
                                    bytes_range(data, at + 100, at + 900));
        memcpy(data.data + at, file.data, file.size);
        bytes_free(&file);
    }
    EXPECT_EQ(expect_unpacking_round_trip(&options, data).block_count, 0);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_odd_stream_is_unpacked, 0, (int)COUNT_OF(oddities));
    tcase_add_loop_test(tests, a_long_block_is_cut_into_parts, 0, 6);
    tcase_add_loop_test(tests, the_scanner_follows_a_stream_over_any_edge, 0, 2);
    tcase_add_loop_test(tests, a_block_can_be_full_at_any_token, 0, 2);
    tcase_add_loop_test(tests, blocks_go_on_where_the_last_was_full, 0, 2);
    tcase_add_loop_test(tests, the_encoder_follows_a_stream_into_the_next_job, 0, 24);
    tcase_add_loop_test(tests, a_header_at_the_end_of_a_job_may_be_missed, 0, 7);
    tcase_add_loop_test(tests, a_stream_has_a_least_size, 0, 3);
    tcase_add_loop_test(tests, a_long_stream_must_expand, 0, 3);
    tcase_add_loop_test(tests, a_gzip_header_may_have_every_field, 0, 3);
    tcase_add_loop_test(tests, a_match_cannot_reach_before_the_stream, 0, 3);
    tcase_add_loop_test(tests, streams_must_be_a_256th_of_their_job, 0, 3);
    tcase_add_test(tests, the_list_of_streams_can_be_full);
    tcase_add_test(tests, a_job_is_unpacked_to_at_most_64_times_its_size);
    tcase_add_test(tests, a_stream_that_expands_a_thousand_times_stays_as_it_is);
    tcase_add_loop_test(tests, a_chunk_may_state_any_length, 0, 3);
    tcase_add_test(tests, a_cut_stream_is_unpacked_as_far_as_it_goes);
    tcase_add_loop_test(tests, a_damaged_stream_is_unpacked_up_to_the_damage, 0, 20);
    tcase_add_test(tests, noise_with_headers_is_left_alone);
}
