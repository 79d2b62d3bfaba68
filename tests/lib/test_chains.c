/* SPDX-License-Identifier: BSD-2-Clause */

/* Small flushes, dictionaries, and a change of level. */

#include "support/suite.h"

#define LINE ((size_t)50)

START_TEST(small_flushes_share_a_model)
{
    struct bytes data = sample(SAMPLE_TEXT, 1000 * LINE, 1);
    struct bytes synced = encode_flushed(NULL, data, LINE, ZPZ_SYNC, NULL);
    struct bytes apart = encode_flushed(NULL, data, LINE, ZPZ_FULL, NULL);
    EXPECT_AT_MOST(synced.size, data.size / 2);
    EXPECT_AT_MOST(synced.size, apart.size / 2);
    expect_decodes_to(NULL, synced, data);
    expect_decodes_to(NULL, apart, data);
    bytes_free(&apart);
    bytes_free(&synced);
    bytes_free(&data);
}
END_TEST

START_TEST(a_flushed_stream_needs_under_2_mib)
{
    struct bytes data = sample(SAMPLE_MIXED, 1500000, 2);
    struct allocator counts[2] = {{0}};
    struct driver encoder;
    EXPECT_STATUS(driver_try_start(&encoder, ZPZ_ENCODE, NULL, UNSPLIT, &counts[0]), ZPZ_OK);
    for (size_t start = 0, size = 1; start < data.size; start += size, size = size * 7 % 65537)
        EXPECT_STATUS(driver_flush(&encoder, bytes_range(data, start, start + size), ZPZ_SYNC),
                      ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    struct outcome outcome = run_stream(ZPZ_DECODE, NULL, encoder.output, UNSPLIT, &counts[1]);
    EXPECT_BYTES(outcome.output, data);
    EXPECT_AT_MOST(counts[0].peak_bytes, 2 << 20);
    EXPECT_AT_MOST(counts[1].peak_bytes, 2 << 20);
    bytes_free(&outcome.output);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(damage_to_chains_is_caught)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_TEXT, 1100, 3);
    bytes_append(&data, TEXT("\x8F\xFA\xF0\xDA\x01\x93\x8F\xFA\xF0\xDA"));
    struct bytes coded = encode_flushed(&options, data, 100, ZPZ_SYNC, NULL);
    expect_decodes_to(&options, coded, data);
    expect_prefixes_truncated(&options, coded, data);
    expect_flips_rejected(&options, coded, data, 7);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_short_message_has_little_framing)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 200, 4);
    struct bytes text = sample(SAMPLE_TEXT, 200, 4);
    EXPECT_AT_MOST(expect_round_trip(NULL, noise), 240);
    EXPECT_AT_MOST(expect_round_trip(NULL, text), 180);
    bytes_free(&text);
    bytes_free(&noise);
}
END_TEST

static zpz_status give(struct driver *driver, struct bytes dictionary)
{
    return zpz_set_dictionary(&driver->stream, dictionary.data, dictionary.size);
}

/* With a flush mode, that flush comes before the data. */
static struct bytes encode_primed(struct bytes dictionary, struct bytes data, int flush)
{
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(give(&encoder, dictionary), ZPZ_OK);
    EXPECT_EQ(zpz_dictionary_id(&encoder.stream), zpz_adler32(1, dictionary.data, dictionary.size));
    if (flush != 0) {
        EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, (zpz_flush_mode)flush), ZPZ_OK);
        EXPECT_STATUS(give(&encoder, dictionary), ZPZ_E_USAGE);
    }
    EXPECT_STATUS(driver_flush(&encoder, data, flush ? ZPZ_SYNC : ZPZ_FINISH),
                  flush ? ZPZ_OK : ZPZ_STREAM_END);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    return encoder.output;
}

START_TEST(a_dictionary_is_used_and_asked_for)
{
    struct bytes dictionary = sample(SAMPLE_RANDOM, _i == 0 ? 600000 : 3000, 5);
    struct bytes data = bytes_tail(dictionary, dictionary.size - 1000);
    struct bytes coded = encode_primed(dictionary, data, _i);
    EXPECT((coded.size < 200) == (_i != ZPZ_FULL));

    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, NULL, RANDOM_SPLITS(1));
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_E_DICTIONARY);
    EXPECT_EQ(zpz_dictionary_id(&decoder.stream), zpz_adler32(1, dictionary.data, dictionary.size));
    EXPECT_STATUS(give(&decoder, data), ZPZ_E_DICTIONARY);
    EXPECT_STATUS(give(&decoder, dictionary), ZPZ_OK);
    EXPECT_STATUS(driver_process(&decoder, bytes_tail(coded, (size_t)decoder.stream.total_in)),
                  ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);

    driver_reset(&decoder);
    EXPECT_STATUS(give(&decoder, dictionary), ZPZ_OK);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);
    driver_reset(&decoder);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_E_DICTIONARY);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&dictionary);
}
END_TEST

START_TEST(a_dictionary_that_the_stream_lacks_is_ignored)
{
    struct bytes data = sample(SAMPLE_TEXT, 500, 6);
    struct bytes coded = encode_flushed(NULL, data, LINE, ZPZ_SYNC, NULL);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    EXPECT_STATUS(give(&decoder, data), ZPZ_OK);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(the_level_changes_between_flushes)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_TEXT, 200000, 7);
    struct driver encoder;
    options.method = ZPZ_METHOD_STORED;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_process(&encoder, bytes_head(data, 100000)), ZPZ_NEED_INPUT);
    EXPECT_STATUS(zpz_set_level(&encoder.stream, 9, ZPZ_METHOD_AUTO), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_flush(&encoder.stream, ZPZ_SYNC), ZPZ_NEED_OUTPUT);
    size_t pending = zpz_pending(&encoder.stream);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_SYNC), ZPZ_OK);
    EXPECT_EQ(pending, encoder.output.size);
    EXPECT_EQ(zpz_pending(&encoder.stream), 0);
    EXPECT_STATUS(zpz_set_level(&encoder.stream, 10, ZPZ_METHOD_AUTO), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_set_level(&encoder.stream, 9, ZPZ_METHOD_AUTO), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(data, 100000), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT(pending > 100000 && encoder.output.size < 150000);
    expect_decodes_to(NULL, encoder.output, data);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(other_formats_refuse)
{
    zpz_options options = format_options(ZPZ_FORMAT_TIFF);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(give(&encoder, TEXT("abc")), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(zpz_set_level(&encoder.stream, 1, ZPZ_METHOD_AUTO), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(zpz_resync(&encoder.stream, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(driver_flush(&encoder, TEXT("abc"), ZPZ_FINISH), ZPZ_STREAM_END);
    driver_end(&encoder);
}
END_TEST

/* A short chain's model is undone rather than cleared. */
START_TEST(a_reused_model_is_as_good_as_new)
{
    zpz_options options = default_options();
    options.level = ZPZ_LEVEL_MAX;
    struct driver reused;
    driver_start(&reused, ZPZ_ENCODE, &options, UNSPLIT);
    for (size_t size = 1; size < 3000; size += size / 4 + 1) {
        struct bytes data = sample(size % 2 == 0 ? SAMPLE_TEXT : SAMPLE_FIBONACCI, size, 1);
        struct bytes fresh = encode_flushed(&options, data, size, ZPZ_SYNC, NULL);
        driver_reset(&reused);
        EXPECT_STATUS(driver_flush(&reused, data, ZPZ_SYNC), ZPZ_OK);
        EXPECT_STATUS(driver_flush(&reused, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(reused.output, fresh);
        bytes_free(&fresh);
        bytes_free(&data);
    }
    driver_end(&reused);
}
END_TEST

/* A table is smaller without the dictionary. Its last byte comes with ZPZ_FINISH, or before it. */
START_TEST(a_full_first_block_does_not_depend_on_when_the_end_is_known)
{
    struct bytes table = structured(STRUCTURE_TABLE, 32768, 1);
    zpz_options options = default_options();
    options.block_size = table.size;
    options.full_header = _i;
    struct driver drivers[2];
    for (size_t i = 0; i < 2; i++) {
        driver_start(&drivers[i], ZPZ_ENCODE, &options, UNSPLIT);
        EXPECT_STATUS(zpz_set_dictionary(&drivers[i].stream, table.data, 100), ZPZ_OK);
    }
    EXPECT_STATUS(driver_flush(&drivers[0], table, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_process(&drivers[1], table), ZPZ_NEED_INPUT);
    EXPECT_STATUS(driver_flush(&drivers[1], NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(drivers[0].output, drivers[1].output);
    driver_end(&drivers[0]);
    driver_end(&drivers[1]);
    bytes_free(&table);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_reused_model_is_as_good_as_new);
    tcase_add_test(tests, small_flushes_share_a_model);
    tcase_add_test(tests, a_flushed_stream_needs_under_2_mib);
    tcase_add_test(tests, damage_to_chains_is_caught);
    tcase_add_test(tests, a_short_message_has_little_framing);
    tcase_add_loop_test(tests, a_dictionary_is_used_and_asked_for, 0, ZPZ_FULL + 1);
    tcase_add_test(tests, a_dictionary_that_the_stream_lacks_is_ignored);
    tcase_add_test(tests, the_level_changes_between_flushes);
    tcase_add_test(tests, other_formats_refuse);
    tcase_add_loop_test(tests, a_full_first_block_does_not_depend_on_when_the_end_is_known, 0, 2);
}
