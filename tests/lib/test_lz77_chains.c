/* SPDX-License-Identifier: BSD-2-Clause */

/* Chains of LZ77 blocks: their growth, their quick way through the decoder, and their memory. */

#include <string.h>

#include "support/forge.h"
#include "support/suite.h"

#define KIB  ((size_t)1024)
#define LINE ((size_t)100)

/* These are from docs/spec. */
#define WINDOW_MAX       ((size_t)589824)
#define CHAINED_SIZE_MAX ((size_t)65536)
#define KIND_RAW         0x20U
#define KIND_CHAIN       0x80U
#define CRC_SIZE         4

/* The method that each of these levels chains. */
static const struct {
    int level;
    zpz_method method;
} chains[] = {{1, ZPZ_METHOD_LZ77}, {3, ZPZ_METHOD_LZ77_ZP}, {7, ZPZ_METHOD_ZP}};

#define LZ77_CHAINS 2

static zpz_options chain_options(int index)
{
    zpz_options options = default_options();
    options.level = chains[index].level;
    return options;
}

static void start_counted(struct driver *driver, zpz_direction direction,
                          const zpz_options *options, struct allocator *allocator)
{
    EXPECT_STATUS(driver_try_start(driver, direction, options, UNSPLIT, allocator), ZPZ_OK);
}

/* An encoder and a decoder that is given each flush. */
struct link {
    struct driver encoder;
    struct driver decoder;
    struct allocator allocators[2];
};

static void link_start(struct link *link, zpz_options options)
{
    *link = (struct link){0};
    start_counted(&link->encoder, ZPZ_ENCODE, &options, &link->allocators[0]);
    start_counted(&link->decoder, ZPZ_DECODE, &options, &link->allocators[1]);
}

/* Returns a view of what the flush wrote, which lasts until the next. */
static struct bytes link_send(struct link *link, struct bytes message)
{
    link->encoder.output.size = link->decoder.output.size = 0;
    EXPECT_STATUS(driver_flush(&link->encoder, message, ZPZ_SYNC), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&link->decoder, link->encoder.output, ZPZ_SYNC), ZPZ_OK);
    EXPECT_BYTES(link->decoder.output, message);
    return bytes_tail(link->encoder.output, 0);
}

static void link_end(struct link *link)
{
    link->encoder.output.size = 0;
    EXPECT_STATUS(driver_flush(&link->encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_flush(&link->decoder, link->encoder.output, ZPZ_FINISH), ZPZ_STREAM_END);
    driver_end(&link->encoder);
    driver_end(&link->decoder);
    EXPECT_EQ(link->allocators[0].live_blocks + link->allocators[1].live_blocks, 0);
}

static bool is_chained(struct bytes record)
{
    return record.data[0] != marker[0];
}

/* Growth */

START_TEST(a_level_chains_its_method)
{
    struct bytes data = sample(SAMPLE_TEXT, 2 * LINE, 1);
    struct link link;
    link_start(&link, chain_options(_i));
    EXPECT(first_payload(link_send(&link, bytes_head(data, LINE)),
                         KIND_CHAIN | (unsigned)chains[_i].method)
               .size < LINE);
    EXPECT(is_chained(link_send(&link, bytes_tail(data, LINE))));
    link_end(&link);
    bytes_free(&data);
}
END_TEST

/* Lines of 128 bytes fill each step of growth to the last byte, and those of 100 straddle it. */
START_TEST(lines_are_chained_until_the_window_is_full)
{
    size_t line = _i < LZ77_CHAINS ? LINE : 128;
    size_t chain_size = WINDOW_MAX / line * line;
    struct bytes data = sample(SAMPLE_TEXT, chain_size + 50 * line, 2);
    zpz_options options = chain_options(_i % LZ77_CHAINS);
    struct link link;
    options.verify = _i >= LZ77_CHAINS;
    link_start(&link, options);
    for (size_t start = 0; start < data.size; start += line) {
        NOTE_CASE("the line at %zu", start);
        struct bytes record = link_send(&link, bytes_range(data, start, start + line));
        EXPECT(is_chained(record) == (start % chain_size != 0));
    }
    EXPECT_AT_MOST(link.encoder.stream.total_out, data.size / 2);
    link_end(&link);
    bytes_free(&data);
}
END_TEST

/* Noise shrinks only by a match, and the one match for each piece is in the first block. */
START_TEST(the_first_block_is_found_after_each_step_of_growth)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 250, 3);
    struct bytes zeros = bytes_new(CHAINED_SIZE_MAX);
    struct link link;
    link_start(&link, chain_options(_i));
    link_send(&link, noise);
    for (size_t size = 512, start = 0; size <= zeros.size; size *= 2, start += 30) {
        NOTE_CASE("after %zu zeros", size);
        link_send(&link, bytes_head(zeros, size));
        EXPECT_AT_MOST(link_send(&link, bytes_range(noise, start, start + 30)).size, 20);
    }
    link_end(&link);
    bytes_free(&zeros);
    bytes_free(&noise);
}
END_TEST

/* The encoder must forget what it learned from a block that it then leaves raw. */
START_TEST(raw_blocks_join_the_window_and_teach_nothing)
{
    struct link link;
    link_start(&link, chain_options(_i));
    for (size_t round = 0; round < 40; round++) {
        NOTE_CASE("round %zu", round);
        struct bytes noise = sample(SAMPLE_RANDOM, 120, round);
        struct bytes text = sample(SAMPLE_TEXT, LINE, round);

        /* A match, which changes the repeats but saves too little. */
        size_t distance = 20 + round;
        memcpy(noise.data + distance, noise.data, 4);
        struct bytes record = link_send(&link, noise);
        EXPECT(bytes_contain(record, noise) && is_chained(record) == (round > 0));

        /* The same distance again, which must not be named as a repeat. */
        EXPECT_AT_MOST(link_send(&link, bytes_tail(noise, noise.size - distance)).size, 14);
        EXPECT_AT_MOST(link_send(&link, noise).size, 30);
        link_send(&link, text);
        bytes_free(&text);
        bytes_free(&noise);
    }
    link_end(&link);
}
END_TEST

/* Levels 1 and 2 search in different ways, and the others change the method. */
START_TEST(the_level_changes_within_and_between_chains)
{
    static const int levels[] = {1, 2, 1, 3, 7, 3, 2, 7, 1};
    struct link link;
    link_start(&link, chain_options(0));
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        NOTE_CASE("step %zu", i);
        struct bytes text = sample(SAMPLE_TEXT, 700, i);
        EXPECT_STATUS(zpz_set_level(&link.encoder.stream, levels[i], ZPZ_METHOD_AUTO), ZPZ_OK);
        EXPECT(is_chained(link_send(&link, text)) == (i == 1 || i == 2));
        EXPECT_AT_MOST(link_send(&link, text).size, 100);
        bytes_free(&text);
    }
    link_end(&link);
}
END_TEST

static void go_on_in_a_copy(struct driver *driver)
{
    struct driver copy;
    EXPECT_STATUS(driver_copy(&copy, driver), ZPZ_OK);
    driver_end(driver);
    *driver = copy;
}

/* The reused streams start with the large model of an earlier chain. */
START_TEST(copied_and_reused_chains_grow_like_fresh_ones)
{
    struct bytes data = sample(SAMPLE_TEXT, 80 * KIB, 4);
    struct link fresh;
    struct link copied;
    link_start(&copied, chain_options(_i));
    for (int round = 0; round < 2; round++) {
        link_start(&fresh, chain_options(_i));
        for (size_t start = 0, size = 50; start < data.size; start += size, size += size / 4) {
            NOTE_CASE("round %d at %zu", round, start);
            struct bytes message = bytes_range(data, start, start + size);
            EXPECT_BYTES(link_send(&copied, message), link_send(&fresh, message));
            go_on_in_a_copy(&copied.encoder);
            go_on_in_a_copy(&copied.decoder);
        }
        link_end(&fresh);
        driver_reset(&copied.encoder);
        driver_reset(&copied.decoder);
    }
    link_end(&copied);
    bytes_free(&data);
}
END_TEST

/* Dictionaries */

static void give(struct driver *driver, struct bytes dictionary)
{
    EXPECT_STATUS(zpz_set_dictionary(&driver->stream, dictionary.data, dictionary.size), ZPZ_OK);
}

START_TEST(a_dictionary_helps_and_is_needed)
{
    static const size_t sizes[] = {LINE, 512, 4096, 70000, 512 * KIB, 600000};
    zpz_options options = chain_options(_i);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("a dictionary of %zu bytes", sizes[i]);
        struct bytes dictionary = sample(SAMPLE_RANDOM, sizes[i], 5);
        struct link link;
        link_start(&link, options);
        give(&link.encoder, dictionary);
        give(&link.decoder, dictionary);
        struct bytes coded = link_send(&link, bytes_tail(dictionary, dictionary.size - LINE));
        EXPECT_AT_MOST(coded.size, LINE / 2);
        expect_error(NULL, coded, ZPZ_E_DICTIONARY, NO_BYTES);

        /* The dictionary counts against the window. */
        struct bytes text = sample(SAMPLE_TEXT, CHAINED_SIZE_MAX - LINE, 5);
        EXPECT(is_chained(link_send(&link, text)));
        EXPECT(is_chained(link_send(&link, TEXT("!"))) == (sizes[i] < 512 * KIB));
        link_end(&link);
        bytes_free(&text);
        bytes_free(&dictionary);
    }
}
END_TEST

/* The limit of the window */

static void forge_raw_chained_block(struct forge *forge, struct bytes data)
{
    struct bytes checked = NO_BYTES;
    for (unsigned i = 0; i < 8; i++)
        bytes_append_byte(&checked, (uint8_t)(forge->offset >> (8 * i)));
    bytes_append_byte(&checked, (uint8_t)data.size);
    append_varint(&checked, data.size);
    bytes_append(&checked, data);
    bytes_append(&forge->coded, bytes_tail(checked, 8));

    uint32_t crc = reference_crc32c(reference_crc32c(0, checked), data);
    for (unsigned i = 0; i < CRC_SIZE; i++)
        bytes_append_byte(&forge->coded, (uint8_t)(crc >> (8 * i)));
    forge->stream_crc =
        reference_crc32c(forge->stream_crc, bytes_tail(forge->coded, forge->coded.size - CRC_SIZE));
    forge->offset += data.size;
    bytes_free(&checked);
}

static struct bytes forge_chain(zpz_method method, struct bytes data, size_t last_size)
{
    struct bytes first = bytes_head(data, data.size - last_size);
    struct forge forge = {0};
    forge_header(&forge, 20);
    forge_block(&forge, KIND_CHAIN | KIND_RAW | (unsigned)method, first, first);
    if (last_size > 0)
        forge_raw_chained_block(&forge, bytes_tail(data, first.size));
    return forge_end(&forge);
}

START_TEST(a_chain_longer_than_the_window_is_refused)
{
    struct bytes data = bytes_new(WINDOW_MAX + 1);
    for (size_t last_size = 0; last_size <= LINE; last_size += LINE) {
        struct bytes full = forge_chain(chains[_i].method, bytes_head(data, WINDOW_MAX), last_size);
        struct bytes overfull = forge_chain(chains[_i].method, data, last_size);
        struct bytes delivered = last_size > 0 ? bytes_head(data, data.size - last_size) : NO_BYTES;
        expect_decodes_to(NULL, full, bytes_head(data, WINDOW_MAX));
        EXPECT_MENTION(expect_error(NULL, overfull, ZPZ_E_DATA, delivered), "too long");
        bytes_free(&overfull);
        bytes_free(&full);
    }
    bytes_free(&data);
}
END_TEST

/* The quick way, which a chained block takes only if it is short and lies whole in the input. */

/* Short and long heads, a raw block, an escaped one, growth, and a second chain. */
static struct bytes encode_varied_chains(int index, struct bytes *data)
{
    const struct bytes parts[] = {sample(SAMPLE_TEXT, 60, 6),
                                  sample(SAMPLE_TEXT, 50, 7),
                                  sample(SAMPLE_RANDOM, 9, 8),
                                  bytes_clone(TEXT("\x8F\xFA\xF0\xDA\x93")),
                                  sample(SAMPLE_ZEROS, 1, 0),
                                  sample(SAMPLE_RANDOM, 130, 9),
                                  bytes_new(300),
                                  bytes_new(2049),
                                  bytes_new(200),
                                  sample(SAMPLE_TEXT, 40, 10),
                                  sample(SAMPLE_TEXT, 30, 11)};
    zpz_options options = chain_options(index);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        struct bytes part = parts[i];
        EXPECT_STATUS(driver_flush(&encoder, part, ZPZ_SYNC), ZPZ_OK);
        if (i == COUNT_OF(parts) - 3)
            EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FULL), ZPZ_OK);
        bytes_append(data, part);
        bytes_free(&part);
    }
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    return encoder.output;
}

static zpz_status expect_same_outcome(const zpz_options *options, struct bytes coded)
{
    struct outcome whole = run_stream(ZPZ_DECODE, options, coded, UNSPLIT, NULL);
    struct outcome bytewise =
        run_stream(ZPZ_DECODE, options, coded, (struct splits){1, 4096, 0}, NULL);
    EXPECT_STATUS(whole.status, bytewise.status);
    EXPECT_BYTES(whole.output, bytewise.output);
    if (whole.status < 0)
        EXPECT_MENTION(whole.msg, bytewise.msg);
    bytes_free(&whole.output);
    bytes_free(&bytewise.output);
    return whole.status;
}

START_TEST(whole_and_bytewise_input_give_the_same_data)
{
    struct bytes data = NO_BYTES;
    struct bytes coded = encode_varied_chains(_i, &data);
    expect_decodes_to(NULL, coded, data);
    EXPECT_STATUS(expect_same_outcome(NULL, coded), ZPZ_STREAM_END);
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct outcome split = run_stream(ZPZ_DECODE, NULL, coded, RANDOM_SPLITS(seed), NULL);
        EXPECT_STATUS(split.status, ZPZ_STREAM_END);
        EXPECT_BYTES(split.output, data);
        bytes_free(&split.output);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(whole_and_bytewise_input_give_the_same_errors)
{
    struct bytes data = NO_BYTES;
    struct bytes coded = encode_varied_chains(_i, &data);
    zpz_options limited = default_options();
    for (size_t at = 0; at < coded.size; at++) {
        NOTE_CASE("byte %zu", at);
        coded.data[at] ^= (uint8_t)(1 << at % 8);
        EXPECT(expect_same_outcome(NULL, coded) < 0);
        coded.data[at] ^= (uint8_t)(1 << at % 8);
    }
    for (size_t size = 0; size < 150; size++) {
        NOTE_CASE("cut or limited to %zu bytes", size);
        limited.output_limit = size + 1;
        EXPECT_STATUS(expect_same_outcome(NULL, bytes_head(coded, size)), ZPZ_E_TRUNCATED);
        EXPECT_STATUS(expect_same_outcome(&limited, coded), ZPZ_E_LIMIT);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_resync_after_a_short_chained_block_finds_the_next_chain)
{
    struct bytes data = NO_BYTES;
    struct bytes coded = encode_varied_chains(_i, &data);
    struct bytes first = first_payload(coded, KIND_CHAIN | (unsigned)chains[_i].method);
    struct driver decoder;
    uint64_t offset = 0;
    first.data[first.size + CRC_SIZE + 5] ^= 1;
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_E_DATA);
    EXPECT_BYTES(decoder.output, bytes_head(data, 60));

    decoder.output.size = 0;
    decoder.stream.next_in = coded.data + decoder.stream.total_in;
    decoder.stream.avail_in = coded.size - (size_t)decoder.stream.total_in;
    EXPECT_STATUS(zpz_resync(&decoder.stream, &offset), ZPZ_OK);
    EXPECT_EQ(offset, data.size - 70);
    EXPECT_STATUS(
        driver_flush(&decoder, bytes_tail(coded, (size_t)decoder.stream.total_in), ZPZ_FINISH),
        ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, bytes_tail(data, (size_t)offset));
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Memory */

START_TEST(a_stream_starts_small)
{
    struct bytes data = sample(SAMPLE_TEXT, 10 * LINE, 12);
    struct link link;
    link_start(&link, chain_options(_i));
    for (size_t start = 0; start < data.size; start += LINE)
        link_send(&link, bytes_range(data, start, start + LINE));
    EXPECT_AT_MOST(link.allocators[0].peak_bytes, 48 * KIB);
    EXPECT_AT_MOST(link.allocators[1].peak_bytes, 32 * KIB);
    link_end(&link);
    bytes_free(&data);
}
END_TEST

START_TEST(an_idle_stream_gives_back_its_large_buffers)
{
    struct bytes message = sample(SAMPLE_PERIODIC, 4000000, 13);
    zpz_options options = chain_options(0);
    struct link link;
    options.threads = _i;
    link_start(&link, options);
    for (int round = 0; round < 2; round++) {
        link_send(&link, message);
        for (size_t side = 0; side < COUNT_OF(link.allocators); side++) {
            NOTE_CASE("round %d, side %zu", round, side);
            EXPECT(link.allocators[side].peak_bytes > 2048 * KIB);
            EXPECT_AT_MOST(link.allocators[side].live_bytes, 32 * KIB);
        }
        link_send(&link, bytes_head(message, LINE));
    }
    link_end(&link);
    bytes_free(&message);
}
END_TEST

/* Both models are held while the last step of growth copies one to the other. */
START_TEST(a_growing_chain_keeps_within_the_estimate)
{
    struct bytes data = sample(SAMPLE_PERIODIC, 70 * KIB, 14);
    zpz_options options = chain_options(_i);
    struct link link;
    options.block_size = 128 * KIB;
    link_start(&link, options);
    for (size_t start = 0; start < data.size; start += KIB)
        link_send(&link, bytes_range(data, start, start + KIB));
    EXPECT(link.allocators[1].peak_bytes > WINDOW_MAX);
    EXPECT_AT_MOST(link.allocators[0].peak_bytes, zpz_memory_estimate(ZPZ_ENCODE, &options));
    EXPECT_AT_MOST(link.allocators[1].peak_bytes, zpz_memory_estimate(ZPZ_DECODE, &options));
    link_end(&link);
    bytes_free(&data);
}
END_TEST

/* As run_stream(), with a flush after each line. */
static struct outcome encode_lines(const zpz_options *options, struct bytes data, size_t line,
                                   struct allocator *allocator)
{
    struct driver encoder;
    zpz_status status = driver_try_start(&encoder, ZPZ_ENCODE, options, UNSPLIT, allocator);
    for (size_t start = 0; status == ZPZ_OK && start < data.size; start += line)
        status = driver_flush(&encoder, bytes_range(data, start, start + line), ZPZ_SYNC);
    if (status == ZPZ_OK)
        status = driver_flush(&encoder, NO_BYTES, ZPZ_FINISH);
    zpz_end(&encoder.stream);
    EXPECT_EQ(allocator->live_blocks, 0);
    return (struct outcome){.status = status, .output = encoder.output};
}

START_TEST(any_step_of_growth_may_be_refused)
{
    bool is_encoding = _i < LZ77_CHAINS;
    zpz_options options = chain_options(_i % LZ77_CHAINS);
    struct bytes data = sample(SAMPLE_PERIODIC, 70000, 15);
    struct bytes coded = encode_flushed(&options, data, 500, ZPZ_SYNC, NULL);
    struct bytes wanted = is_encoding ? coded : data;
    uint64_t request = 1;
    options.verify = is_encoding;
    for (bool refused = true; refused; request++) {
        NOTE_CASE("refusing request %u", (unsigned)request);
        struct allocator allocator = {.fail_at = request};
        struct outcome outcome = is_encoding
                                     ? encode_lines(&options, data, 500, &allocator)
                                     : run_stream(ZPZ_DECODE, NULL, coded, UNSPLIT, &allocator);
        refused = allocator.refusals > 0;
        EXPECT_STATUS(outcome.status, refused ? ZPZ_E_MEMORY : ZPZ_STREAM_END);
        EXPECT_BYTES(outcome.output, refused ? bytes_head(wanted, outcome.output.size) : wanted);
        bytes_free(&outcome.output);
    }
    EXPECT(request > 10);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    const int all_chains = COUNT_OF(chains);
    tcase_add_loop_test(tests, a_level_chains_its_method, 0, all_chains);
    tcase_add_loop_test(tests, lines_are_chained_until_the_window_is_full, 0, 2 * LZ77_CHAINS);
    tcase_add_loop_test(tests, the_first_block_is_found_after_each_step_of_growth, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, raw_blocks_join_the_window_and_teach_nothing, 0, LZ77_CHAINS);
    tcase_add_test(tests, the_level_changes_within_and_between_chains);
    tcase_add_loop_test(tests, copied_and_reused_chains_grow_like_fresh_ones, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, a_dictionary_helps_and_is_needed, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, a_chain_longer_than_the_window_is_refused, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, whole_and_bytewise_input_give_the_same_data, 0, all_chains);
    tcase_add_loop_test(tests, whole_and_bytewise_input_give_the_same_errors, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, a_resync_after_a_short_chained_block_finds_the_next_chain, 0,
                        all_chains);
    tcase_add_loop_test(tests, a_stream_starts_small, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, an_idle_stream_gives_back_its_large_buffers, 1, 3);
    tcase_add_loop_test(tests, a_growing_chain_keeps_within_the_estimate, 0, LZ77_CHAINS);
    tcase_add_loop_test(tests, any_step_of_growth_may_be_refused, 0, 2 * LZ77_CHAINS);
}
