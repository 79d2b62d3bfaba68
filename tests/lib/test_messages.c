/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A decoder that gets one flushed message in each call, and so takes quick_decode.c's way with no
 * input to spare. A copy that gets single bytes takes the ordinary way, and must agree.
 */

#include "support/suite.h"

/* The limits of the quick way. */
#define QUICK_SIZE_MAX       ((size_t)2048)
#define SHORT_CODED_SIZE_MAX 127

#define AMPLE_ROOM ((size_t)4096)

/* One for each method that can be chained. */
static const int levels[] = {1, 6, 9};

#define LZ77_LEVELS 2

struct pair {
    struct driver encoder;
    struct driver decoder;
};

/* Returns a view of the coded message, which lasts until the next. */
static struct bytes send_message(struct pair *pair, struct bytes data)
{
    pair->encoder.output.size = pair->decoder.output.size = 0;
    EXPECT_STATUS(driver_flush(&pair->encoder, data, ZPZ_SYNC), ZPZ_OK);
    return bytes_tail(pair->encoder.output, 0);
}

/* One call, with no more room than the data needs. */
static void receive_message(struct pair *pair, struct bytes coded, struct bytes data)
{
    EXPECT_STATUS(driver_step(&pair->decoder, coded, data.size), ZPZ_NEED_INPUT);
    EXPECT_BYTES(pair->decoder.output, data);
}

static void pass_message(struct pair *pair, struct bytes data)
{
    receive_message(pair, send_message(pair, data), data);
}

/* A block for which the model must grow goes the ordinary way, so this leaves it room. */
static void start_pair(struct pair *pair, int level)
{
    zpz_options options = default_options();
    struct bytes text = sample(SAMPLE_TEXT, 8200, 1);
    options.level = level;
    driver_start(&pair->encoder, ZPZ_ENCODE, &options, UNSPLIT);
    driver_start(&pair->decoder, ZPZ_DECODE, NULL, UNSPLIT);
    for (size_t start = 0; start < text.size; start += 100)
        pass_message(pair, bytes_range(text, start, start + 100));
    bytes_free(&text);
}

/* The end record checks the decoder's totals and its CRC over all records. */
static void end_pair(struct pair *pair)
{
    pair->encoder.output.size = 0;
    EXPECT_STATUS(driver_flush(&pair->encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_process(&pair->decoder, pair->encoder.output), ZPZ_STREAM_END);
    driver_end(&pair->encoder);
    driver_end(&pair->decoder);
}

static void expect_cut_is_noticed(struct driver *decoder, struct bytes coded, size_t cut)
{
    struct driver copy;
    EXPECT_STATUS(driver_copy(&copy, decoder), ZPZ_OK);
    EXPECT_STATUS(driver_step(&copy, bytes_head(coded, cut), AMPLE_ROOM), ZPZ_NEED_INPUT);
    EXPECT_STATUS(driver_flush(&copy, NO_BYTES, ZPZ_FINISH), ZPZ_E_TRUNCATED);
    EXPECT_EQ(copy.output.size, 0);
    driver_end(&copy);
}

static void expect_lack_of_room_is_borne(struct driver *decoder, struct bytes coded,
                                         struct bytes data)
{
    struct driver copy;
    EXPECT_STATUS(driver_copy(&copy, decoder), ZPZ_OK);
    EXPECT_STATUS(driver_step(&copy, coded, data.size - 1), ZPZ_NEED_OUTPUT);
    EXPECT_STATUS(driver_step(&copy, NO_BYTES, 1), ZPZ_NEED_INPUT);
    EXPECT_BYTES(copy.output, data);
    driver_end(&copy);
}

/* Returns the first byte of the message, which is the size of a short payload. */
static uint8_t pass_at_the_limits(struct pair *pair, enum sample_kind kind, size_t size)
{
    NOTE_CASE("%zu bytes of kind %d", size, kind);
    struct bytes data = sample(kind, size, size);
    struct bytes coded = send_message(pair, data);
    expect_cut_is_noticed(&pair->decoder, coded, coded.size - 1);
    expect_lack_of_room_is_borne(&pair->decoder, coded, data);
    receive_message(pair, coded, data);
    bytes_free(&data);
    return coded.data[0];
}

START_TEST(each_size_comes_out_of_one_call)
{
    struct pair pair;
    start_pair(&pair, levels[_i]);
    for (size_t size = QUICK_SIZE_MAX - 1; size <= QUICK_SIZE_MAX + 1; size++)
        EXPECT_AT_MOST(pass_at_the_limits(&pair, SAMPLE_ZEROS, size), SHORT_CODED_SIZE_MAX);
    for (size_t size = 1; size <= SHORT_CODED_SIZE_MAX + 2; size++) {
        uint8_t first = pass_at_the_limits(&pair, SAMPLE_RANDOM, size);
        EXPECT_EQ(first <= SHORT_CODED_SIZE_MAX, size <= SHORT_CODED_SIZE_MAX);
    }
    for (size_t size = 1; size <= 300; size++)
        pass_at_the_limits(&pair, SAMPLE_TEXT, size);
    end_pair(&pair);
}
END_TEST

/* A damaged head may promise more input, which is then missing. */
static void expect_damage_is_noticed(struct driver *decoder, struct bytes coded)
{
    struct driver whole, bytewise;
    EXPECT_STATUS(driver_copy(&whole, decoder), ZPZ_OK);
    EXPECT_STATUS(driver_copy(&bytewise, decoder), ZPZ_OK);
    bytewise.splits = BYTEWISE;
    driver_process(&whole, coded);
    driver_process(&bytewise, coded);

    zpz_status status = driver_flush(&whole, NO_BYTES, ZPZ_FINISH);
    EXPECT(status < 0);
    EXPECT_STATUS(driver_flush(&bytewise, NO_BYTES, ZPZ_FINISH), status);
    EXPECT_MENTION(whole.stream.msg, bytewise.stream.msg);
    EXPECT_EQ(whole.output.size + bytewise.output.size, 0);
    driver_end(&whole);
    driver_end(&bytewise);
}

static void harm_each_bit(struct driver *decoder, struct bytes coded)
{
    for (size_t bit = 0; bit < 8 * coded.size; bit++) {
        NOTE_CASE("bit %zu of %zu bytes", bit, coded.size);
        coded.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        expect_damage_is_noticed(decoder, coded);
        coded.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
}

START_TEST(no_byte_of_a_damaged_or_cut_message_comes_out)
{
    static const struct {
        enum sample_kind kind;
        size_t size;
    } cases[] = {{SAMPLE_RANDOM, 1}, {SAMPLE_RANDOM, 9}, {SAMPLE_TEXT, 8},
                 {SAMPLE_TEXT, 60},  {SAMPLE_ZEROS, 40}, {SAMPLE_ZEROS, QUICK_SIZE_MAX}};
    struct pair pair;
    start_pair(&pair, levels[_i]);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bytes data = sample(cases[i].kind, cases[i].size, i);
        struct bytes coded = send_message(&pair, data);
        harm_each_bit(&pair.decoder, coded);
        for (size_t cut = 0; cut < coded.size; cut++)
            expect_cut_is_noticed(&pair.decoder, coded, cut);
        receive_message(&pair, coded, data);
        bytes_free(&data);
    }
    end_pair(&pair);
}
END_TEST

START_TEST(each_flush_mode_has_its_answer)
{
    static const struct {
        zpz_flush_mode mode;
        zpz_status status;
    } cases[] = {
        {ZPZ_SYNC, ZPZ_OK}, {ZPZ_FULL, ZPZ_OK}, {ZPZ_WAIT, ZPZ_OK}, {ZPZ_FINISH, ZPZ_E_TRUNCATED}};
    struct pair pair;
    start_pair(&pair, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bytes data = TEXT("the same line, the same line\n");
        EXPECT_STATUS(driver_flush(&pair.decoder, send_message(&pair, data), cases[i].mode),
                      cases[i].status);
        EXPECT_BYTES(pair.decoder.output, data);
    }
    driver_end(&pair.encoder);
    driver_end(&pair.decoder);
}
END_TEST

/* The widest distances, with counts and lengths of each form, fill the groups of bits the most. */
START_TEST(far_matches_follow_any_count_of_literals)
{
    static const size_t sizes[] = {0, 1, 9, 10, 11, 12, 73, 74, 75, 76, 77};
    struct bytes far = sample(SAMPLE_RANDOM, 20000, 2);
    struct bytes gap = bytes_new(2000);
    struct pair pair;
    size_t start = 0;
    start_pair(&pair, levels[_i]);
    for (size_t at = 0; at < far.size; at += 100)
        pass_message(&pair, bytes_range(far, at, at + 100));
    for (int i = 0; i < 265; i++)
        pass_message(&pair, gap);
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(sizes); i++) {
        struct bytes data = sample(SAMPLE_TEXT, sizes[i % COUNT_OF(sizes)], i);
        for (int match = 0; match < 2; match++, start += 80)
            bytes_append(&data, bytes_range(far, start, start + sizes[i / COUNT_OF(sizes)] + 1));
        pass_message(&pair, data);
        bytes_free(&data);
    }
    end_pair(&pair);
    bytes_free(&gap);
    bytes_free(&far);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_size_comes_out_of_one_call, 0, COUNT_OF(levels));
    tcase_add_loop_test(tests, no_byte_of_a_damaged_or_cut_message_comes_out, 0, COUNT_OF(levels));
    tcase_add_test(tests, each_flush_mode_has_its_answer);
    tcase_add_loop_test(tests, far_matches_follow_any_count_of_literals, 0, LZ77_LEVELS);
}
