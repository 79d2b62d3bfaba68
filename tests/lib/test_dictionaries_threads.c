/* SPDX-License-Identifier: BSD-2-Clause */

/* A prepared dictionary is only quicker: no result depends on it, or on a stream's past. */

#include <pthread.h>
#include <string.h>

#include "support/suite.h"

#define K ((size_t)1024)

struct dictionary {
    struct bytes bytes;
    zpz_dictionary *prepared;
};

static struct dictionary dictionary_of(struct bytes bytes)
{
    struct dictionary made = {bytes, zpz_dictionary_create(bytes.data, bytes.size)};
    EXPECT(made.prepared != NULL);
    return made;
}

static void dictionary_free(struct dictionary *dictionary)
{
    zpz_dictionary_free(dictionary->prepared);
    bytes_free(&dictionary->bytes);
}

static zpz_options at_level(int level)
{
    zpz_options options = default_options();
    options.level = level;
    return options;
}

/* The stream is reset first. A decoder is primed again whenever it asks, up to a point. */
static zpz_status code(struct driver *driver, struct dictionary dictionary, bool is_prepared,
                       struct bytes input)
{
    zpz_stream *stream = &driver->stream;
    zpz_status status = ZPZ_E_DICTIONARY;
    driver_reset(driver);
    for (int round = 0; round < 5 && status == ZPZ_E_DICTIONARY; round++) {
        status = is_prepared
                     ? zpz_use_dictionary(stream, dictionary.prepared)
                     : zpz_set_dictionary(stream, dictionary.bytes.data, dictionary.bytes.size);
        if (status == ZPZ_OK)
            status = driver_flush(driver, bytes_tail(input, (size_t)stream->total_in), ZPZ_FINISH);
    }
    return status;
}

static struct bytes encode_afresh(const zpz_options *options, struct dictionary dictionary,
                                  struct bytes message)
{
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, options, UNSPLIT);
    EXPECT_STATUS(code(&encoder, dictionary, false, message), ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    return encoder.output;
}

/* Few letters and no repeat, so that it shrinks with no match at all. */
static struct bytes matchless_message(void)
{
    struct bytes message = NO_BYTES;
    for (uint8_t first = 0; first < 12; first++)
        for (uint8_t second = first + 1; second < 12; second++) {
            bytes_append_byte(&message, 'a' + first);
            bytes_append_byte(&message, 'a' + second);
        }
    return message;
}

static struct bytes message_for(size_t round)
{
    static const size_t sizes[] = {300,       0,   4 * K - 1,  1,      4 * K,     200,
                                   4 * K + 1, 500, 64 * K - 1, 64 * K, 64 * K + 1};
    if (round % 7 == 3)
        return matchless_message();
    if (round % 7 == 5)
        return sample(SAMPLE_RANDOM, round % 2 ? 100 : 9 * K, round);
    return sample(SAMPLE_TEXT, round < 16 ? sizes[round % COUNT_OF(sizes)] : 20 * round, round);
}

static void expect_no_past(const zpz_options *options, size_t dictionary_size, size_t rounds)
{
    struct bytes text = sample(SAMPLE_TEXT, dictionary_size + 1, 99);
    text.size--;
    struct dictionary dictionaries[] = {dictionary_of(text),
                                        dictionary_of(sample(SAMPLE_TEXT, 2 * K, 98))};
    struct driver encoder;
    struct driver decoder;
    driver_start(&encoder, ZPZ_ENCODE, options, UNSPLIT);
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    for (size_t round = 0; round < rounds; round++) {
        NOTE_CASE("level %d, round %zu", options->level, round);
        struct dictionary dictionary = dictionaries[round == 14];
        struct bytes message = message_for(round);
        struct bytes wanted = encode_afresh(options, dictionary, message);
        EXPECT_STATUS(code(&encoder, dictionary, round != 2, message), ZPZ_STREAM_END);
        EXPECT_BYTES(encoder.output, wanted);
        EXPECT_STATUS(code(&decoder, dictionary, round != 1, wanted), ZPZ_STREAM_END);
        EXPECT_BYTES(decoder.output, message);
        bytes_free(&wanted);
        bytes_free(&message);
    }
    driver_end(&decoder);
    driver_end(&encoder);
    dictionary_free(&dictionaries[0]);
    dictionary_free(&dictionaries[1]);
}

START_TEST(the_same_bytes_at_any_level)
{
    zpz_options options = at_level(_i);
    options.verify = _i % 2;
    expect_no_past(&options, 10 * K, 20);
}
END_TEST

START_TEST(the_same_bytes_for_any_size)
{
    static const size_t sizes[] = {0,      1,          4,           60 * K,  64 * K - 1,
                                   64 * K, 64 * K + 1, 512 * K - 1, 512 * K, 512 * K + 1};
    for (int level = 1; level <= 4; level += 3) {
        zpz_options options = at_level(level);
        expect_no_past(&options, sizes[_i], 11);
    }
}
END_TEST

/* Between the flushes the level changes, and a copy takes the stream's place. */
static void encode_eventfully(struct driver *encoder, size_t round)
{
    for (size_t part = 0; part <= round % 3; part++) {
        struct bytes message = message_for(16 + round + part);
        struct driver copy;
        EXPECT_STATUS(
            zpz_set_level(&encoder->stream, 1 + (int)((round + part) % 5), ZPZ_METHOD_AUTO),
            ZPZ_OK);
        EXPECT_STATUS(driver_copy(&copy, encoder), ZPZ_OK);
        driver_end(encoder);
        EXPECT_STATUS(driver_flush(&copy, message, ZPZ_SYNC), ZPZ_OK);
        EXPECT_STATUS(driver_copy(encoder, &copy), ZPZ_OK);
        driver_end(&copy);
        bytes_free(&message);
    }
    EXPECT_STATUS(driver_flush(encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
}

START_TEST(the_same_bytes_with_flushes_copies_and_new_levels)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 10 * K, 99));
    struct driver used;
    struct driver decoder;
    driver_start(&used, ZPZ_ENCODE, NULL, UNSPLIT);
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    for (size_t round = 0; round < 30; round++) {
        NOTE_CASE("round %zu", round);
        struct driver fresh;
        driver_start(&fresh, ZPZ_ENCODE, NULL, UNSPLIT);
        driver_reset(&used);
        EXPECT_STATUS(
            zpz_set_dictionary(&fresh.stream, dictionary.bytes.data, dictionary.bytes.size),
            ZPZ_OK);
        EXPECT_STATUS(zpz_use_dictionary(&used.stream, dictionary.prepared), ZPZ_OK);
        encode_eventfully(&fresh, round);
        encode_eventfully(&used, round);
        EXPECT_BYTES(used.output, fresh.output);
        EXPECT_STATUS(code(&decoder, dictionary, true, used.output), ZPZ_STREAM_END);
        EXPECT_EQ(decoder.output.size, used.stream.total_in);
        driver_end(&fresh);
    }
    driver_end(&decoder);
    driver_end(&used);
    dictionary_free(&dictionary);
}
END_TEST

/* The model that a stream keeps from one message to the next counts too. */
START_TEST(memory_limits_hold)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 200 * K, 99));
    zpz_direction direction = _i % 2 ? ZPZ_ENCODE : ZPZ_DECODE;
    zpz_options options = at_level(_i < 2 ? 1 : 4);
    struct bytes inputs[] = {message_for(8), message_for(0), message_for(6)};
    size_t successes = 0;
    size_t refusals = 0;
    for (size_t i = 0; direction == ZPZ_DECODE && i < COUNT_OF(inputs); i++) {
        struct bytes message = inputs[i];
        inputs[i] = encode_afresh(&options, dictionary, message);
        bytes_free(&message);
    }
    for (uint64_t limit = 150 * K; limit < 12000 * K; limit += limit / 4) {
        struct allocator allocator = {0};
        struct driver driver;
        options.memory_limit = limit;
        EXPECT_STATUS(driver_try_start(&driver, direction, &options, UNSPLIT, &allocator), ZPZ_OK);
        for (size_t round = 0; round < 2 * COUNT_OF(inputs); round++) {
            NOTE_CASE("limit %zu, round %zu", (size_t)limit, round);
            zpz_status status = code(&driver, dictionary, round % 2, inputs[round % 3]);
            EXPECT_AT_MOST(allocator.peak_bytes, limit);
            EXPECT(status == ZPZ_STREAM_END || status == ZPZ_E_LIMIT);
            ++*(status == ZPZ_E_LIMIT ? &refusals : &successes);
        }
        driver_end(&driver);
    }
    EXPECT(successes > 0 && refusals > 0);
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        bytes_free(&inputs[i]);
    dictionary_free(&dictionary);
}
END_TEST

#define MESSAGE_COUNT 20

struct worker {
    const zpz_dictionary *dictionary;
    const struct bytes *messages;
    const struct bytes *frames;
    zpz_direction direction;
    size_t agreements;
};

static void *work(void *argument)
{
    struct worker *worker = argument;
    bool encodes = worker->direction == ZPZ_ENCODE;
    zpz_options options = at_level(3);
    zpz_stream stream = {0};
    uint8_t room[2 * K];
    zpz_init(&stream, worker->direction, &options);
    for (size_t i = 0; i < MESSAGE_COUNT; i++) {
        struct bytes input = encodes ? worker->messages[i] : worker->frames[i];
        struct bytes wanted = encodes ? worker->frames[i] : worker->messages[i];
        zpz_reset(&stream);
        zpz_use_dictionary(&stream, worker->dictionary);
        stream.next_in = input.data;
        stream.avail_in = input.size;
        stream.next_out = room;
        stream.avail_out = sizeof room;
        worker->agreements += zpz_flush(&stream, ZPZ_FINISH) == ZPZ_STREAM_END &&
                              stream.total_out == wanted.size &&
                              memcmp(room, wanted.data, wanted.size) == 0;
    }
    zpz_end(&stream);
    return NULL;
}

START_TEST(threads_share_one)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 20 * K, 99));
    zpz_options options = at_level(3);
    struct bytes messages[MESSAGE_COUNT];
    struct bytes frames[MESSAGE_COUNT];
    struct worker workers[4];
    pthread_t threads[COUNT_OF(workers)];
    for (size_t i = 0; i < MESSAGE_COUNT; i++) {
        messages[i] = sample(SAMPLE_TEXT, 50 + 50 * i, i);
        frames[i] = encode_afresh(&options, dictionary, messages[i]);
    }
    for (size_t i = 0; i < COUNT_OF(workers); i++) {
        workers[i] = (struct worker){dictionary.prepared, messages, frames,
                                     i % 2 ? ZPZ_ENCODE : ZPZ_DECODE, 0};
        EXPECT(pthread_create(&threads[i], NULL, work, &workers[i]) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(workers); i++) {
        EXPECT(pthread_join(threads[i], NULL) == 0);
        EXPECT_EQ(workers[i].agreements, MESSAGE_COUNT);
    }
    for (size_t i = 0; i < MESSAGE_COUNT; i++) {
        bytes_free(&messages[i]);
        bytes_free(&frames[i]);
    }
    dictionary_free(&dictionary);
}
END_TEST

/* Only a prepared dictionary has the quick decoder. */
static zpz_status expect_decoders_agree(struct driver *quick, const zpz_options *options,
                                        struct dictionary dictionary, struct bytes coded)
{
    struct driver ordinary;
    driver_start(&ordinary, ZPZ_DECODE, options, UNSPLIT);

    zpz_status status = code(&ordinary, dictionary, false, coded);
    EXPECT_STATUS(code(quick, dictionary, true, coded), status);
    EXPECT_BYTES(quick->output, ordinary.output);
    if (status < 0)
        EXPECT_MENTION(quick->stream.msg, ordinary.stream.msg);
    else
        EXPECT_EQ(quick->stream.total_in, ordinary.stream.total_in);
    driver_end(&ordinary);
    return status;
}

START_TEST(the_quick_decoder_gives_the_same_results)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 2 * K, 99));
    struct bytes message = sample(SAMPLE_TEXT, 200, 1);
    zpz_options options = at_level(1 + 2 * _i);
    struct bytes frame = encode_afresh(&options, dictionary, message);
    struct bytes plain = encode(&options, message);
    struct bytes joined = NO_BYTES;
    struct driver quick;
    options.concatenated = 1;
    driver_start(&quick, ZPZ_DECODE, &options, UNSPLIT);
    for (size_t at = 0; at < frame.size; at++) {
        NOTE_CASE("byte %zu", at);
        frame.data[at] ^= (uint8_t)(1U << at % 8);
        EXPECT(expect_decoders_agree(&quick, &options, dictionary, frame) < 0);
        frame.data[at] ^= (uint8_t)(1U << at % 8);
        EXPECT_STATUS(expect_decoders_agree(&quick, &options, dictionary, frame), ZPZ_STREAM_END);
        EXPECT_STATUS(expect_decoders_agree(&quick, &options, dictionary, bytes_head(frame, at)),
                      ZPZ_E_TRUNCATED);
    }
    for (size_t i = 0; i < 5; i++) {
        bytes_append(&joined, i == 2 ? plain : frame);
        EXPECT_STATUS(expect_decoders_agree(&quick, &options, dictionary, joined), ZPZ_STREAM_END);
        EXPECT_EQ(quick.output.size, (i + 1) * message.size);
    }
    driver_end(&quick);

    options.output_limit = 2 * message.size - 1;
    driver_start(&quick, ZPZ_DECODE, &options, UNSPLIT);
    EXPECT_STATUS(expect_decoders_agree(&quick, &options, dictionary, joined), ZPZ_E_LIMIT);
    driver_end(&quick);
    bytes_free(&joined);
    bytes_free(&plain);
    bytes_free(&frame);
    bytes_free(&message);
    dictionary_free(&dictionary);
}
END_TEST

START_TEST(the_start_of_the_largest_counts)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_RANDOM, 512 * K, 1));
    zpz_options options = at_level(_i);
    struct bytes frame = encode_afresh(&options, dictionary, bytes_head(dictionary.bytes, 2 * K));
    EXPECT_AT_MOST(frame.size, 200);
    bytes_free(&frame);
    dictionary_free(&dictionary);
}
END_TEST

START_TEST(a_table_is_hardly_larger_with_one)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 10 * K, 1));
    zpz_options options = at_level(1 + 2 * _i);
    for (size_t size = 4 * K + 1; size < 100 * K; size *= 3) {
        NOTE_CASE("%zu bytes", size);
        struct bytes table = structured(STRUCTURE_TABLE, size, 1);
        struct bytes with = encode_afresh(&options, dictionary, table);
        struct bytes without = encode(&options, table);
        EXPECT_AT_MOST(with.size, without.size + (options.level == 1 ? 48 : 24));
        bytes_free(&without);
        bytes_free(&with);
        bytes_free(&table);
    }
    dictionary_free(&dictionary);
}
END_TEST

START_TEST(a_large_input_names_it_though_it_is_unused)
{
    struct dictionary dictionary = dictionary_of(sample(SAMPLE_TEXT, 10 * K, 1));
    struct bytes data = sample(SAMPLE_TEXT, 600 * K, 2);
    zpz_options options = at_level(1);
    options.format_version = _i;
    struct bytes coded = encode_afresh(&options, dictionary, data);
    expect_error(NULL, coded, ZPZ_E_DICTIONARY, NO_BYTES);
    bytes_free(&coded);
    bytes_free(&data);
    dictionary_free(&dictionary);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_same_bytes_at_any_level, 1, 10);
    tcase_add_loop_test(tests, the_same_bytes_for_any_size, 0, 10);
    tcase_add_test(tests, the_same_bytes_with_flushes_copies_and_new_levels);
    tcase_add_loop_test(tests, memory_limits_hold, 0, 4);
    tcase_add_test(tests, threads_share_one);
    tcase_add_loop_test(tests, the_quick_decoder_gives_the_same_results, 0, 4);
    tcase_add_loop_test(tests, the_start_of_the_largest_counts, 1, 7);
    tcase_add_loop_test(tests, a_table_is_hardly_larger_with_one, 0, 5);
    tcase_add_loop_test(tests, a_large_input_names_it_though_it_is_unused, 2, 4);
}
