/* SPDX-License-Identifier: BSD-2-Clause */

/* Patches: streams that are coded against a reference. */

#include "dedup/window/extents.h"

#include "support/mending.h"
#include "support/patching.h"
#include "support/source.h"
#include "support/suite.h"
#include "support/tar.h"

#define BLOCK ((size_t)16384)
#define PAGE  ((size_t)16384) /* Of the encoder's cache. */

/* Noise, so that any gain comes from the reference. */
struct versions {
    zpz_options options;
    struct bytes old;
    struct bytes data;
    struct bytes patch;
};

static struct versions versions_new(void)
{
    struct versions made = {.options = default_options(),
                            .old = sample(SAMPLE_RANDOM, 6 * BLOCK + 100, 1)};
    made.options.block_size = BLOCK;
    made.data = edited(made.old, 2000, 2);
    made.patch = make_patch(&made.options, made.old, made.data);
    return made;
}

static void versions_free(struct versions *versions)
{
    bytes_free(&versions->old);
    bytes_free(&versions->data);
    bytes_free(&versions->patch);
}

static size_t expect_patch_round_trip(const zpz_options *options, struct bytes old,
                                      struct bytes data)
{
    struct bytes patch = make_patch(options, old, data);
    size_t size = patch.size;
    expect_patch_gives(NULL, old, patch, data);
    EXPECT_AT_MOST(size, zpz_bound(data.size, options));
    bytes_free(&patch);
    return size;
}

static void start_with(struct driver *driver, zpz_direction direction, const zpz_options *options,
                       struct bytes *old)
{
    zpz_source reference = shared_source(old);
    driver_start(driver, direction, options, RANDOM_SPLITS(1));
    EXPECT_STATUS(zpz_set_reference(&driver->stream, &reference), ZPZ_OK);
}

static void open_reader(zpz_reader *reader, struct bytes *patch, const zpz_source *reference)
{
    zpz_source source = shared_source(patch);
    *reader = (zpz_reader){0};
    EXPECT_STATUS(zpz_reader_open(reader, &source, NULL), ZPZ_OK);
    if (reference != NULL)
        EXPECT_STATUS(zpz_reader_set_reference(reader, reference), ZPZ_OK);
}

START_TEST(a_patch_is_small_at_any_level)
{
    struct versions v = versions_new();
    for (int variant = 0; variant < 6; variant++) {
        NOTE_CASE("variant %d", variant);
        zpz_options options = default_options();
        options.level = _i;
        options.block_size = variant == 0 ? 0 : BLOCK;
        options.window = variant % 2 ? ZPZ_WINDOW_AUTO : 0;
        options.verify = variant == 2 || variant == 3;
        options.parity = variant == 4 ? ZPZ_PARITY_USUAL : 0;
        options.fast_decode = variant == 5;
        EXPECT_AT_MOST(expect_patch_round_trip(&options, v.old, v.data), v.data.size / 10);
    }
    versions_free(&v);
}
END_TEST

START_TEST(any_kind_of_data_comes_back)
{
    struct bytes old = _i < SAMPLE_KINDS    ? sample((enum sample_kind)_i, 80000, 1)
                       : _i == SAMPLE_KINDS ? sample_tar(150000, 1)
                                            : sample_image(800, 600, 1);
    struct bytes data = edited(old, 700, 2);
    zpz_options options = default_options();
    bytes_append(&data, bytes_head(old, 30000));
    for (options.level = 1; options.level <= 5; options.level += 4)
        expect_patch_round_trip(&options, old, data);
    bytes_free(&data);
    bytes_free(&old);
}
END_TEST

START_TEST(sizes_at_their_edges)
{
    static const size_t sizes[] = {0, 1, 15, 16, 17, 100, PAGE - 1, PAGE, PAGE + 1, 2 * PAGE + 1};
    struct bytes old = sample(SAMPLE_RANDOM, sizes[_i], 1);
    zpz_options options = default_options();
    options.level = 1;
    options.verify = 1;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("%zu bytes", sizes[i]);
        struct bytes unrelated = sample(SAMPLE_RANDOM, sizes[i], 2);
        expect_patch_round_trip(&options, old, unrelated);
        EXPECT_AT_MOST(expect_patch_round_trip(&options, old, bytes_head(old, sizes[i])), 200);
        EXPECT_AT_MOST(expect_patch_round_trip(&options, old, bytes_tail(old, sizes[i])), 200);
        bytes_free(&unrelated);
    }
    bytes_free(&old);
}
END_TEST

/* In the sources' numbering, the first literal comes just after the reference's last byte. */
START_TEST(a_match_stops_at_the_end_of_the_reference)
{
    struct bytes old = sample(SAMPLE_RANDOM, 5000, 1);
    struct bytes fresh = sample(SAMPLE_RANDOM, 3000, 2);
    struct bytes data = bytes_clone(fresh);
    zpz_options options = default_options();
    options.level = _i;
    for (size_t tail = 1; tail < old.size; tail *= 4) {
        bytes_append(&data, bytes_tail(old, old.size - tail));
        bytes_append(&data, fresh);
    }
    EXPECT_AT_MOST(expect_patch_round_trip(&options, old, data), fresh.size + 600);
    bytes_free(&data);
    bytes_free(&fresh);
    bytes_free(&old);
}
END_TEST

START_TEST(flushes_and_new_levels_keep_the_reference)
{
    struct bytes old = sample(SAMPLE_RANDOM, 400000, 1);
    struct bytes data = edited(old, 5000, 2);
    struct driver encoder;
    size_t step = 100000;
    start_with(&encoder, ZPZ_ENCODE, NULL, &old);
    for (size_t at = 0; at < 3 * step; at += step) {
        EXPECT_STATUS(
            driver_flush(&encoder, bytes_range(data, at, at + step), _i ? ZPZ_FULL : ZPZ_SYNC),
            ZPZ_OK);
        EXPECT_STATUS(zpz_set_level(&encoder.stream, 1 + (int)(at / step), ZPZ_METHOD_AUTO),
                      ZPZ_OK);
    }
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(data, 3 * step), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_AT_MOST(encoder.output.size, data.size / 20);
    expect_patch_gives(NULL, old, encoder.output, data);
    driver_end(&encoder);
    bytes_free(&data);
    bytes_free(&old);
}
END_TEST

START_TEST(a_wrong_reference_gives_no_wrong_byte)
{
    static const char *const complaints[] = {"needs its reference", "size", "size", "content"};
    struct versions v = versions_new();
    struct bytes wrong = bytes_clone(v.old);
    if (_i == 1)
        wrong.size--;
    if (_i == 2)
        bytes_append_byte(&wrong, 0);
    if (_i == 3)
        wrong.data[3 * BLOCK + BLOCK / 2] ^= 1;

    zpz_source source = shared_source(&wrong);
    zpz_source right = shared_source(&v.old);
    const zpz_source *given = _i == 0 ? NULL : &source;
    struct outcome outcome = run_with_reference(ZPZ_DECODE, NULL, given, v.patch, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_E_REFERENCE);
    EXPECT_MENTION(outcome.msg, complaints[_i]);
    EXPECT_BYTES(outcome.output, bytes_head(v.data, _i == 3 ? 3 * BLOCK : 0));

    zpz_reader reader;
    open_reader(&reader, &v.patch, given);
    for (size_t at = 0; at + 1024 <= 6 * BLOCK; at += 1024) {
        NOTE_CASE("offset %zu", at);
        EXPECT_STATUS(read_checked(&reader, at, bytes_range(v.data, at, at + 1024)),
                      _i < 3 || at / BLOCK == 3 ? ZPZ_E_REFERENCE : ZPZ_OK);
    }
    EXPECT_STATUS(read_checked(&reader, 0, v.data), ZPZ_E_REFERENCE);
    EXPECT_STATUS(zpz_reader_set_reference(&reader, &right), ZPZ_OK);
    EXPECT_STATUS(read_checked(&reader, 3 * BLOCK, bytes_tail(v.data, 3 * BLOCK)), ZPZ_OK);
    EXPECT_STATUS(read_checked(&reader, 0, v.data), ZPZ_OK);
    zpz_reader_close(&reader);
    bytes_free(&outcome.output);
    bytes_free(&wrong);
    versions_free(&v);
}
END_TEST

START_TEST(each_read_may_fail)
{
    struct versions v = versions_new();
    zpz_direction direction = _i == 0 ? ZPZ_DECODE : ZPZ_ENCODE;
    struct bytes wanted = _i == 0 ? v.data : v.patch;
    struct memory_file file = {.content = v.old, .longest_read = 5000};
    zpz_source source = memory_source(&file);
    v.options.verify = _i == 2;
    for (file.fail_at = 1;; file.fail_at += 3) {
        file.reads = 0;
        struct outcome outcome =
            run_with_reference(direction, &v.options, &source, _i == 0 ? v.patch : v.data, NULL);
        EXPECT(bytes_start_with(wanted, outcome.output));
        bytes_free(&outcome.output);
        EXPECT_STATUS(outcome.status, file.reads < file.fail_at ? ZPZ_STREAM_END : ZPZ_E_IO);
        if (outcome.status == ZPZ_STREAM_END)
            break;
        EXPECT_MENTION(outcome.msg, "reference");
    }
    EXPECT(file.fail_at > 20);

    zpz_reader reader;
    file = (struct memory_file){.content = v.old, .fail_at = 15};
    open_reader(&reader, &v.patch, &source);
    EXPECT_STATUS(read_checked(&reader, 0, v.data), ZPZ_E_IO);
    EXPECT_STATUS(read_checked(&reader, 0, v.data), ZPZ_OK);
    zpz_reader_close(&reader);
    versions_free(&v);
}
END_TEST

START_TEST(damage_costs_only_its_block)
{
    struct versions v = versions_new();
    struct driver decoder;
    zpz_reader reader;
    zpz_block block;
    uint64_t offset = 0;
    open_reader(&reader, &v.patch, NULL);
    EXPECT_STATUS(zpz_reader_block(&reader, 2, &block), ZPZ_OK);
    zpz_reader_close(&reader);
    v.patch.data[block.position + 6] ^= 1;

    start_with(&decoder, ZPZ_DECODE, NULL, &v.old);
    EXPECT_STATUS(driver_process(&decoder, v.patch), ZPZ_E_DATA);
    EXPECT_BYTES(decoder.output, bytes_head(v.data, 2 * BLOCK));

    struct bytes rest = bytes_tail(v.patch, (size_t)decoder.stream.total_in);
    decoder.stream.next_in = rest.data;
    decoder.stream.avail_in = rest.size;
    EXPECT_STATUS(zpz_resync(&decoder.stream, &offset), ZPZ_OK);
    EXPECT_EQ(offset, 3 * BLOCK);
    EXPECT_STATUS(
        driver_flush(&decoder, bytes_tail(v.patch, (size_t)decoder.stream.total_in), ZPZ_FINISH),
        ZPZ_STREAM_END);
    EXPECT_BYTES(bytes_tail(decoder.output, 2 * BLOCK), bytes_tail(v.data, 3 * BLOCK));
    driver_end(&decoder);
    versions_free(&v);
}
END_TEST

/*
 * With a sum of the copies' CRCs, about one of these changes in 10,000 would pass. With a CRC of
 * their CRCs, all would pass where the second copy ends four bytes after the first.
 */
START_TEST(two_copies_of_a_changed_byte_do_not_cancel_out)
{
    struct bytes old = sample(SAMPLE_RANDOM, 300, 1);
    const struct zpz_copy copies[] = {{0, 200, 56}, {0, 150 + (uint32_t)_i, 106}};
    zpz_source reference = shared_source(&old);
    uint8_t data[400];
    uint32_t right = 0;

    zpz_fill_from_reference(data, (struct zpz_copies){copies, 2}, &reference, &right);
    for (size_t i = 0; i < (size_t)150 * 255; i++) {
        uint32_t crc = right;

        old.data[106 + i / 255] ^= (uint8_t)(1 + i % 255);
        zpz_fill_from_reference(data, (struct zpz_copies){copies, 2}, &reference, &crc);
        old.data[106 + i / 255] ^= (uint8_t)(1 + i % 255);
        EXPECT(crc != right);
    }
    bytes_free(&old);
}
END_TEST

/* The second block begins and ends with copies from the first. */
START_TEST(a_damaged_source_block_costs_a_reader_only_its_copies)
{
    struct bytes old = sample(SAMPLE_RANDOM, BLOCK / 2, 1);
    struct bytes fresh = sample(SAMPLE_RANDOM, BLOCK, 2);
    struct bytes data = bytes_clone(fresh);
    zpz_source reference = shared_source(&old);
    zpz_options options = default_options();
    zpz_reader reader;
    options.block_size = BLOCK;
    options.window = ZPZ_WINDOW_AUTO;
    bytes_append(&data, bytes_head(fresh, _i ? 2000 : 0));
    bytes_append(&data, old);
    bytes_append(&data, bytes_tail(fresh, BLOCK - 2000));

    struct bytes patch = make_patch(&options, old, data);
    patch.data[1000] ^= 1;
    open_reader(&reader, &patch, &reference);
    EXPECT_STATUS(
        read_checked(&reader, BLOCK + 3000, bytes_range(data, BLOCK + 3000, BLOCK + 4000)), ZPZ_OK);
    EXPECT_STATUS(read_checked(&reader, data.size - 10, bytes_tail(data, data.size - 10)),
                  ZPZ_E_DATA);
    zpz_reader_close(&reader);
    bytes_free(&patch);
    bytes_free(&data);
    bytes_free(&fresh);
    bytes_free(&old);
}
END_TEST

START_TEST(a_cut_patch_is_ended_without_its_reference)
{
    struct versions v = versions_new();
    zpz_reader reader;
    zpz_block block;
    open_reader(&reader, &v.patch, NULL);
    EXPECT_STATUS(zpz_reader_block(&reader, 3, &block), ZPZ_OK);
    zpz_reader_close(&reader);

    struct bytes ended = repaired(bytes_head(v.patch, (size_t)block.position + 20), ZPZ_OK);
    expect_patch_gives(NULL, v.old, ended, bytes_head(v.data, 3 * BLOCK));
    bytes_free(&ended);
    versions_free(&v);
}
END_TEST

START_TEST(memory_limits_hold)
{
    struct bytes old = sample(SAMPLE_RANDOM, 1 << 20, 1);
    struct bytes data = edited(bytes_tail(old, 700000), 5000, 2);
    zpz_source source = shared_source(&old);
    zpz_options options = default_options();
    int successes = 0;
    options.level = 2;
    options.block_size = 4 * BLOCK;
    options.window = _i % 2 ? ZPZ_WINDOW_AUTO : 0;
    options.verify = _i / 2;
    for (uint64_t limit = 100000; limit < 30000000; limit += limit / 2) {
        NOTE_CASE("limit %zu", (size_t)limit);
        struct allocator allocator = {0};
        options.memory_limit = limit;
        struct outcome made = run_with_reference(ZPZ_ENCODE, &options, &source, data, &allocator);
        EXPECT_AT_MOST(allocator.peak_bytes, limit);
        if (made.status == ZPZ_STREAM_END) {
            successes++;
            EXPECT_AT_MOST(made.output.size, data.size / 10);
            expect_patch_gives(&options, old, made.output, data);
        } else {
            EXPECT_STATUS(made.status, ZPZ_E_LIMIT);
            EXPECT(made.memory_wanted > limit && successes == 0);
        }
        bytes_free(&made.output);
    }
    EXPECT(successes > 2);
    bytes_free(&data);
    bytes_free(&old);
}
END_TEST

START_TEST(each_allocation_may_fail)
{
    struct versions v = versions_new();
    zpz_source source = shared_source(&v.old);
    struct allocator allocator = {0};
    do {
        allocator = (struct allocator){.fail_at = allocator.fail_at + 1};
        struct outcome made =
            run_with_reference(ZPZ_ENCODE, &v.options, &source, v.data, &allocator);
        if (made.status != ZPZ_E_MEMORY || allocator.refusals == 0)
            EXPECT_BYTES(made.output, v.patch);
        bytes_free(&made.output);
    } while (allocator.refusals > 0);
    versions_free(&v);
}
END_TEST

START_TEST(a_copy_has_the_reference)
{
    struct versions v = versions_new();
    struct bytes input = _i ? v.patch : v.data;
    for (size_t cut = 0; cut < input.size; cut += input.size / 4) {
        struct driver source;
        struct driver copy;
        start_with(&source, _i ? ZPZ_DECODE : ZPZ_ENCODE, &v.options, &v.old);
        EXPECT_STATUS(driver_process(&source, bytes_head(input, cut)), ZPZ_NEED_INPUT);
        EXPECT_STATUS(driver_copy(&copy, &source), ZPZ_OK);
        driver_end(&source);
        EXPECT_STATUS(driver_flush(&copy, bytes_tail(input, cut), ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(copy.output, _i ? v.data : v.patch);
        driver_end(&copy);
    }
    versions_free(&v);
}
END_TEST

START_TEST(a_reset_forgets_it)
{
    struct versions v = versions_new();
    struct driver driver;
    v.options.window = _i % 2 ? ZPZ_WINDOW_AUTO : 0;
    v.options.verify = _i / 2;
    driver_start(&driver, ZPZ_ENCODE, &v.options, UNSPLIT);
    for (size_t round = 0; round < 7; round++) {
        NOTE_CASE("round %zu", round);
        struct bytes old = bytes_head(v.old, round % 3 * 3 * BLOCK);
        struct bytes data = bytes_head(v.data, round % 2 ? 5000 : SIZE_MAX);
        zpz_source source = shared_source(&old);
        struct bytes wanted =
            old.size > 0 ? make_patch(&v.options, old, data) : encode(&v.options, data);
        if (old.size > 0)
            EXPECT_STATUS(zpz_set_reference(&driver.stream, &source), ZPZ_OK);
        EXPECT_STATUS(driver_flush(&driver, data, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(driver.output, wanted);
        driver_reset(&driver);
        bytes_free(&wanted);
    }
    driver_end(&driver);

    start_with(&driver, ZPZ_DECODE, NULL, &v.old);
    driver_reset(&driver);
    EXPECT_STATUS(driver_flush(&driver, v.patch, ZPZ_FINISH), ZPZ_E_REFERENCE);
    driver_end(&driver);
    versions_free(&v);
}
END_TEST

START_TEST(a_refusal_leaves_the_stream_as_it_was)
{
    struct bytes old = TEXT("an older version");
    zpz_source source = shared_source(&old);
    zpz_options options = _i == 0 ? format_options(ZPZ_FORMAT_BZZ) : default_options();
    struct driver driver;
    options.format_version = _i == 1 ? 2 : 0;
    options.rsyncable = _i == 2;
    options.method = _i == 3 ? ZPZ_METHOD_STORED : options.method;
    source.read_at = _i == 4 ? NULL : source.read_at;
    source.size = _i == 5 ? ZPZ_REFERENCE_MAX + 1 : source.size;

    struct bytes wanted = encode(&options, old);
    size_t early = _i == 6 ? 1 : 0;
    driver_start(&driver, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_process(&driver, bytes_head(old, early)), ZPZ_NEED_INPUT);
    EXPECT_STATUS(zpz_set_reference(&driver.stream, _i == 7 ? NULL : &source),
                  _i == 0 ? ZPZ_E_UNSUPPORTED : ZPZ_E_USAGE);
    EXPECT_STATUS(driver_flush(&driver, bytes_tail(old, early), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(driver.output, wanted);
    driver_end(&driver);
    bytes_free(&wanted);
}
END_TEST

START_TEST(a_block_says_what_it_needs)
{
    struct versions v = versions_new();
    struct bytes message = bytes_head(v.old, 500);
    struct bytes joined = encode(NULL, message);
    struct driver primed;
    zpz_reader reader;
    zpz_block block;
    driver_start(&primed, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_set_dictionary(&primed.stream, message.data, message.size), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&primed, message, ZPZ_FINISH), ZPZ_STREAM_END);
    bytes_append(&joined, primed.output);
    bytes_append(&joined, v.patch);

    static const int needs[] = {0, ZPZ_NEEDS_DICTIONARY, ZPZ_NEEDS_REFERENCE};
    open_reader(&reader, &joined, NULL);
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        EXPECT_STATUS(zpz_reader_block(&reader, i, &block), ZPZ_OK);
        EXPECT(block.needs == needs[i]);
    }
    zpz_reader_close(&reader);
    driver_end(&primed);
    bytes_free(&joined);
    versions_free(&v);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_patch_is_small_at_any_level, 1, 10);
    tcase_add_loop_test(tests, any_kind_of_data_comes_back, 0, SAMPLE_KINDS + 2);
    tcase_add_loop_test(tests, sizes_at_their_edges, 0, 10);
    tcase_add_loop_test(tests, a_match_stops_at_the_end_of_the_reference, 1, 6);
    tcase_add_loop_test(tests, flushes_and_new_levels_keep_the_reference, 0, 2);
    tcase_add_loop_test(tests, a_wrong_reference_gives_no_wrong_byte, 0, 4);
    tcase_add_loop_test(tests, each_read_may_fail, 0, 3);
    tcase_add_test(tests, damage_costs_only_its_block);
    tcase_add_loop_test(tests, two_copies_of_a_changed_byte_do_not_cancel_out, 0, 9);
    tcase_add_loop_test(tests, a_damaged_source_block_costs_a_reader_only_its_copies, 0, 2);
    tcase_add_test(tests, a_cut_patch_is_ended_without_its_reference);
    tcase_add_loop_test(tests, memory_limits_hold, 0, 4);
    tcase_add_test(tests, each_allocation_may_fail);
    tcase_add_loop_test(tests, a_copy_has_the_reference, 0, 2);
    tcase_add_loop_test(tests, a_reset_forgets_it, 0, 4);
    tcase_add_loop_test(tests, a_refusal_leaves_the_stream_as_it_was, 0, 8);
    tcase_add_test(tests, a_block_says_what_it_needs);
}
