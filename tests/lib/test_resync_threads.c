/* SPDX-License-Identifier: BSD-2-Clause */

/* zpz_resync() loses only what the damage touched, and says where the rest belongs. */

#include <string.h>

#include "container/format/record_head.h"
#include "support/suite.h"

#define BLOCK_COUNT 5

/* Decodes through all damage. Returns how much of the data is lost; the rest must be in place. */
static size_t salvage(const zpz_options *options, struct bytes coded, struct bytes data,
                      size_t piece_size)
{
    static uint8_t room[1 << 16];
    zpz_stream stream = {.next_in = coded.data};
    uint64_t place = 0;
    size_t survived = 0;
    bool is_lost = false;
    bool was_lost = false;
    zpz_status status = zpz_init(&stream, ZPZ_DECODE, options);

    while (status != ZPZ_STREAM_END && status != ZPZ_E_TRUNCATED) {
        size_t left = coded.size - (size_t)stream.total_in;
        stream.avail_in = left < piece_size ? left : piece_size;
        stream.next_out = room;
        stream.avail_out = sizeof room;
        if (is_lost) {
            status = zpz_resync(&stream, &place);
            EXPECT(status == ZPZ_OK || status == ZPZ_NEED_INPUT);
            is_lost = status == ZPZ_NEED_INPUT;
            status = is_lost && left == 0 ? ZPZ_E_TRUNCATED : status;
            continue;
        }
        status = left == 0 ? zpz_flush(&stream, ZPZ_FINISH) : zpz_process(&stream);
        struct bytes output = {room, sizeof room - stream.avail_out, 0};
        EXPECT_BYTES(output, bytes_range(data, (size_t)place, (size_t)place + output.size));
        place += output.size;
        survived += output.size;
        is_lost = status < 0;
        was_lost = was_lost || is_lost;
    }
    zpz_end(&stream);
    EXPECT(was_lost);
    return data.size - survived;
}

/* One of the blocks stores a whole stream. */
static struct bytes nested_data(void)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes data = sample(SAMPLE_RUNS, BLOCK_COUNT * SMALL_BLOCK, 1);
    struct bytes noise = sample(SAMPLE_RANDOM, 3 * SMALL_BLOCK, 1);
    struct bytes inner = encode_flushed(&options, bytes_head(noise, 900), 300, ZPZ_FULL, NULL);
    memcpy(data.data + SMALL_BLOCK, noise.data + SMALL_BLOCK, SMALL_BLOCK);
    memcpy(data.data + SMALL_BLOCK, inner.data, inner.size);
    bytes_free(&inner);
    bytes_free(&noise);
    return data;
}

START_TEST(one_damaged_byte_loses_at_most_one_block)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = nested_data();
    struct bytes coded = encode(&options, data);
    struct rng rng = {2};
    options.threads = _i;
    for (size_t place = 0; place < coded.size; place++) {
        NOTE_CASE("byte %zu of %zu", place, coded.size);
        uint8_t change = (uint8_t)(1 + rng_below(&rng, 255));
        coded.data[place] ^= change;
        EXPECT_AT_MOST(salvage(&options, coded, data, rng_size(&rng, 12)), SMALL_BLOCK);
        coded.data[place] ^= change;
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* A damaged kind can make a short record's head seem to run on over the next one. */
START_TEST(a_head_within_a_damaged_one_is_found)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes data = sample(SAMPLE_RANDOM, 40, 1);
    struct bytes coded = encode_flushed(&options, data, 2, ZPZ_FULL, NULL);
    for (size_t place = 1; place + RECORD_HEAD_MAX < coded.size; place++) {
        if (load_le32(coded.data + place) != MARKER)
            continue;
        for (unsigned change = 1; change < 256; change++) {
            NOTE_CASE("record at %zu, change %u", place, change);
            coded.data[place + MARKER_SIZE] ^= (uint8_t)change;
            EXPECT_AT_MOST(salvage(&options, coded, data, _i == 0 ? coded.size : 1), 2);
            coded.data[place + MARKER_SIZE] ^= (uint8_t)change;
        }
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(missing_bytes_lose_only_their_block)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes data = nested_data();
    struct bytes coded = encode(&options, data);
    options.threads = _i;
    for (size_t missing = 1; missing < 800; missing += missing < 10 ? 1 : 37) {
        NOTE_CASE("%zu bytes missing", missing);
        struct bytes damaged = NO_BYTES;
        bytes_append(&damaged, bytes_head(coded, 100));
        bytes_append(&damaged, bytes_tail(coded, 100 + missing));
        EXPECT_EQ(salvage(&options, damaged, data, missing), SMALL_BLOCK);
        bytes_free(&damaged);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(chains_and_joined_streams)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_RUNS, 4 * SMALL_BLOCK, 3);
    struct bytes coded = encode_flushed(&options, bytes_head(data, 2500), 128, ZPZ_SYNC, NULL);
    struct bytes second = encode(&options, bytes_tail(data, 2500));
    bytes_append_zeros(&coded, 3);
    bytes_append(&coded, second);
    options.threads = _i;
    options.concatenated = 1;
    for (size_t place = 0; place < coded.size; place++) {
        NOTE_CASE("byte %zu of %zu", place, coded.size);
        coded.data[place] ^= 0x04;
        EXPECT_AT_MOST(salvage(&options, coded, data, 1 + place % 100), SMALL_BLOCK);
        coded.data[place] ^= 0x04;
    }
    bytes_free(&second);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_wrong_stated_size_does_not_lead_backward)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_RUNS, 30, 4);
    struct bytes coded = encode_flushed(&options, data, 3, ZPZ_SYNC, NULL);
    uint8_t room[30];
    uint64_t place = 0;
    zpz_stream stream = {
        .next_in = coded.data, .avail_in = coded.size, .next_out = room, .avail_out = sizeof room};
    options.output_size = 10;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_process(&stream), ZPZ_E_DATA);
    EXPECT_STATUS(zpz_resync(&stream, &place), ZPZ_OK);
    EXPECT_EQ(place, data.size);
    EXPECT(stream.msg == NULL);
    zpz_end(&stream);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(forged_offsets_do_not_wrap_around)
{
    const struct zpz_record end = {.type = RECORD_END, .offset = INT64_MAX, .position = 1};
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    uint8_t forged[3 * RECORD_HEAD_MAX];
    zpz_stream stream = {.next_in = forged};
    for (int i = 0; i < 3; i++) {
        struct zpz_record record = end;
        zpz_record_write_head(&record, forged + stream.avail_in);
        stream.avail_in += record.head_size;
    }
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_process(&stream), ZPZ_E_FORMAT);
    EXPECT_STATUS(zpz_resync(&stream, NULL), ZPZ_NEED_INPUT);
    zpz_end(&stream);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_damaged_byte_loses_at_most_one_block, 1, 3);
    tcase_add_loop_test(tests, a_head_within_a_damaged_one_is_found, 0, 2);
    tcase_add_loop_test(tests, missing_bytes_lose_only_their_block, 1, 3);
    tcase_add_loop_test(tests, chains_and_joined_streams, 1, 3);
    tcase_add_test(tests, a_wrong_stated_size_does_not_lead_backward);
    tcase_add_test(tests, forged_offsets_do_not_wrap_around);
}
