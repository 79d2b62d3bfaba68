/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder finds each kind of data and gains by it. */

#include <string.h>

#include "regions/region_table.h"
#include "support/internals.h"
#include "support/source.h"
#include "support/suite.h"

struct result {
    size_t size;
    unsigned transforms; /* Of all blocks. */
    zpz_method method;   /* Of the last. */
    uint64_t copied_size;
};

/* The data must come back. */
static struct result compress(zpz_options options, struct bytes data)
{
    struct memory_file file = {.content = encode(&options, data)};
    struct result result = {.size = file.content.size};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    expect_decodes_to(NULL, file.content, data);
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    for (uint64_t i = 0; i < reader.block_count; i++) {
        zpz_block block;
        EXPECT_STATUS(zpz_reader_block(&reader, i, &block), ZPZ_OK);
        result.transforms |= block.transforms;
        result.method = block.method;
        result.copied_size += block.copied_size;
    }
    zpz_reader_close(&reader);
    bytes_free(&file.content);
    return result;
}

static size_t size_without_transforms(zpz_options options, struct bytes data)
{
    options.transforms = ZPZ_TRANSFORMS_NONE;
    struct result result = compress(options, data);
    EXPECT_EQ(result.transforms, 0);
    return result.size;
}

START_TEST(each_kind_is_recognised_and_gains)
{
    static const int levels[] = {3, 6, 9};
    enum structure kind = (enum structure)(_i / 2);
    zpz_options options = full_header_options(); /* A short frame has no later transforms. */
    struct bytes data = structured(kind, 60001, (uint64_t)_i);
    options.level = levels[_i % 3];

    struct result result = compress(options, data);
    EXPECT(result.transforms & structure_transform(kind));

    /* Context mixing finds a part of the same gain by itself. */
    EXPECT_AT_MOST(result.size,
                   size_without_transforms(options, data) / 100 * (options.level < 9 ? 95 : 98));
    bytes_free(&data);
}
END_TEST

START_TEST(each_kind_is_found_in_an_archive)
{
    struct bytes archive = NO_BYTES;
    unsigned wanted = 0;
    size_t separate_size = 0;
    for (unsigned kind = 0; kind < STRUCTURE_COUNT; kind++) {
        struct bytes member = structured(kind, 70000 + 37 * kind, kind);
        wanted |= structure_transform(kind);
        separate_size += compress(default_options(), member).size;
        append_tar_member(&archive, member);
    }

    struct result result = compress(default_options(), archive);
    EXPECT_EQ(result.transforms & wanted, wanted);
    EXPECT_AT_MOST(result.size, separate_size / 100 * 110);
    bytes_free(&archive);
}
END_TEST

START_TEST(later_code_is_found_at_any_offset_but_not_in_version_2)
{
    enum structure kind = (enum structure)_i;
    struct bytes code = structured(kind, 30000, 1);
    zpz_options options = full_header_options();
    size_t aligned_size = compress(options, code).size;
    for (size_t cut = 1; cut < 4; cut++) {
        struct result result = compress(options, bytes_tail(code, cut));
        EXPECT_EQ(result.transforms, structure_transform(kind));
        EXPECT_AT_MOST(result.size, aligned_size * 101 / 100);
    }
    options.format_version = 2;
    EXPECT_EQ(compress(options, code).transforms & structure_transform(kind), 0);
    bytes_free(&code);
}
END_TEST

/* Blocks and copies end in the middle of records, cells, operands and lines. */
START_TEST(blocks_and_copies_cut_anywhere)
{
    enum structure kind = (enum structure)_i;
    zpz_options options = default_options();
    struct bytes source = structured(kind, 90000, 1);
    struct bytes data = bytes_clone(bytes_head(source, 50000));
    for (size_t i = 0; i < 2; i++) {
        bytes_append(&data, bytes_range(source, 1001 + 9000 * i, 6004 + 9001 * i));
        bytes_append(&data, bytes_range(source, 50000 + 20000 * i, 70000 + 20000 * i));
    }
    options.level = 3;
    options.method = kind % 2 == 0 ? ZPZ_METHOD_AUTO : ZPZ_METHOD_REGIONS;
    options.block_size = 40003;
    options.window = ZPZ_WINDOW_AUTO;

    struct result result = compress(options, data);
    EXPECT(result.transforms & structure_transform(kind));
    EXPECT(result.copied_size > 0);
    bytes_free(&data);
    bytes_free(&source);
}
END_TEST

/* With every kernel, and exactly the memory that was asked for. */
START_TEST(patches_of_all_kinds)
{
    struct rng rng = {(uint64_t)_i};
    struct bytes data = NO_BYTES;
    while (data.size < 60000) {
        uint64_t seed = rng_next(&rng);
        struct bytes patch = structured(seed % STRUCTURE_COUNT, rng_below(&rng, 20000), seed);
        bytes_append(&data, bytes_tail(patch, rng_below(&rng, 100)));
        bytes_free(&patch);
    }
    EXPECT_AT_MOST(expect_method_round_trip(ZPZ_METHOD_REGIONS, 3 + 2 * _i, data), data.size / 2);
    bytes_free(&data);
}
END_TEST

/* The streams of a large block take the place of its input for a while. */
START_TEST(a_block_that_leaves_no_scratch_space_for_its_streams)
{
    zpz_options options = default_options();
    struct bytes data = structured(STRUCTURE_X86, 1500000, 1);
    options.level = 3;

    struct result result = compress(options, data);
    EXPECT(result.method == ZPZ_METHOD_REGIONS && (result.transforms & ZPZ_TRANSFORM_X86));
    bytes_free(&data);
}
END_TEST

/* Each copy has its line ends at other places, and a base in a hundred differs. */
START_TEST(related_genomes_cost_little_more_than_one)
{
    struct bytes bases = sample(SAMPLE_RANDOM, 50021, 1);
    struct bytes data = NO_BYTES;
    struct rng rng = {2};
    for (size_t i = 0; i < 4 * bases.size; i++) {
        if (rng_below(&rng, 100) == 0)
            bases.data[i % bases.size] = rng_byte(&rng);
        bytes_append_byte(&data, (uint8_t) "ACGT"[bases.data[i % bases.size] % 4]);
        bytes_append(&data, i % 70 == 69 ? TEXT("\n") : NO_BYTES);
    }
    EXPECT_AT_MOST(expect_method_round_trip(ZPZ_METHOD_REGIONS, 6, data), bases.size / 2);
    bytes_free(&data);
    bytes_free(&bases);
}
END_TEST

/* Tables */

static const struct dialect dialects[] = {
    {.separator = '\t'},
    {.separator = '|'},
    {.separator = ' '},
    {.separator = ':'},
    {.separator = '\\'},
    {.separator = '\x01'},
    {.separator = '\x1F'},
    {.line_end = "\r\n"},
    {.line_end = "\r\r\n"},
    {.quotes_all = true},
    {.has_awkward_names = true},
    {.has_title = true},
    {.separator = ';', .has_decimal_commas = true},
    {.separator = ',', .has_decimal_commas = true},
    {.separator = ' ', .has_decimal_commas = true},
    {.empty_interval = 1},
    {.empty_interval = 3, .line_end = "\r\n"},
    {.ragged_interval = 10},
    {.ragged_interval = 3},
    {"\r\n", ';', true, true, true, true, 20, 15},
};

START_TEST(every_dialect_keeps_most_of_the_gain)
{
    zpz_options options = default_options();
    struct bytes plain = structured_table((struct dialect){0}, 1200, 1);
    struct bytes table = structured_table(dialects[_i], 1200, 1);
    options.level = 3;

    size_t gain = size_without_transforms(options, plain) - compress(options, plain).size;
    struct result result = compress(options, table);
    EXPECT(result.transforms & ZPZ_TRANSFORM_COLUMNS);
    EXPECT_AT_MOST(result.size, size_without_transforms(options, table) - gain / 3 * 2);
    bytes_free(&table);
    bytes_free(&plain);
}
END_TEST

/* Each has its own number of columns, and together they need more streams than a block has. */
START_TEST(more_tables_than_there_are_streams_for)
{
    struct bytes data = NO_BYTES;
    for (unsigned columns = 100; columns < 140; columns += 3) {
        for (unsigned cell = 0; cell < 60 * columns; cell++) {
            char text[16];
            unsigned column = cell % columns;
            int size = snprintf(text, sizeof text, "%u%c",
                                1000003 * column * columns % 900000 + 100000 +
                                    cell / columns * (7 + column),
                                column == columns - 1 ? '\n' : ',');
            bytes_append(&data, (struct bytes){(uint8_t *)text, (size_t)size, 0});
        }
    }

    zpz_options options = default_options();
    options.level = 3;
    struct result result = compress(options, data);
    EXPECT(result.transforms & ZPZ_TRANSFORM_COLUMNS);
    EXPECT_AT_MOST(result.size, size_without_transforms(options, data));
    bytes_free(&data);
}
END_TEST

/* Guesses that would be wrong */

START_TEST(no_other_data_passes_for_code)
{
    for (enum structure kind = 0; kind < STRUCTURE_COUNT; kind++) {
        enum zpz_region_kind filter = (enum zpz_region_kind)_i;
        struct bytes data = structured(kind, 100 * PROBE_SIZE, 1);
        size_t count = 0;
        NOTE_CASE("structure %u", kind);
        for (size_t at = 0; at < data.size; at += PROBE_SIZE)
            count += zpz_region_transforms[filter]->claims(data.data + at);
        EXPECT(kind == STRUCTURE_ARM + (filter - REGION_ARM) ? count > 50 : count == 0);
        bytes_free(&data);
    }
}
END_TEST

/* The constant has bytes that are typical of RISC-V, and the first test for that is passed. */
START_TEST(records_with_a_constant_do_not_pass_for_code)
{
    struct bytes data = sample(SAMPLE_RANDOM, 100 * PROBE_SIZE, 1);
    for (size_t at = 0; at < data.size; at += 8)
        store_le32(data.data + at, 0x3A83856F);
    for (size_t at = 0; at < data.size; at += PROBE_SIZE)
        EXPECT(!zpz_riscv_transform.claims(data.data + at));
    bytes_free(&data);
}
END_TEST

/* The start passes the trial. After it, each short line costs more than a full one saves. */
START_TEST(a_block_whose_streams_would_not_fit_goes_without)
{
    zpz_options options = default_options();
    struct bytes data = structured(STRUCTURE_WRAPPED, 50000, 2);
    options.level = 3;
    for (unsigned half = 0; half < 2; half++) {
        struct result result = compress(options, data);
        EXPECT_EQ(result.transforms & ZPZ_TRANSFORM_LINES, half == 0 ? ZPZ_TRANSFORM_LINES : 0);
        EXPECT_AT_MOST(result.size, data.size / 4);
        for (unsigned i = 0; half == 0 && i < 1500; i++)
            bytes_append(&data,
                         TEXT("ACGT\n"
                              "ACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGT\n"));
    }
    bytes_free(&data);
}
END_TEST

/* Runs of one pixel, of one byte, and of one line. LZ77 codes a run in one step. */
START_TEST(long_runs_of_varying_length)
{
    struct rng rng = {1};
    struct bytes data = NO_BYTES;
    for (size_t run = 1; data.size < 400000; run++) {
        char line[] = "worker 0: cannot reach the queue, retrying\n";
        struct bytes pixel = sample(SAMPLE_RANDOM, 4, run);
        const struct bytes units[] = {pixel, TEXT("a"), TEXT(line)};
        line[7] = (char)('0' + rng_below(&rng, 8));
        for (size_t count = _i == 1 ? run : 1 + rng_below(&rng, 250); count > 0; count--)
            bytes_append(&data, units[_i]);
        bytes_append(&data, _i == 1 ? TEXT("b") : NO_BYTES);
        bytes_free(&pixel);
    }

    zpz_options lz77 = default_options();
    lz77.method = ZPZ_METHOD_LZ77_ZP;
    EXPECT_AT_MOST(compress(default_options(), data).size, compress(lz77, data).size / 4 * 5);
    bytes_free(&data);
}
END_TEST

START_TEST(a_table_that_starts_like_an_image)
{
    struct bytes table = bytes_clone(TEXT("P4\t51234\t98211\tpass\n"));
    for (unsigned row = 1; row <= 10000; row++) {
        char line[32];
        int size = snprintf(line, sizeof line, "P1\t%u\t150\tpass\n", row);
        bytes_append(&table, (struct bytes){(uint8_t *)line, (size_t)size, 0});
    }

    struct result result = compress(default_options(), table);
    EXPECT(result.method != ZPZ_METHOD_BILEVEL);
    table.data[0] = 'Q';
    EXPECT_AT_MOST(result.size, compress(default_options(), table).size * 102 / 100 + 16);
    bytes_free(&table);

    struct bytes image = sample_image(1000, 500, 1);
    EXPECT(compress(default_options(), image).method == ZPZ_METHOD_BILEVEL);
    bytes_free(&image);
}
END_TEST

/* Such a frame cannot name a method that takes a dictionary, unless that has used it. */
START_TEST(a_short_frame_with_a_dictionary_is_not_stored)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_PERIODIC, 3000, 1);
    struct driver encoder;
    struct driver decoder;
    options.method = ZPZ_METHOD_REGIONS;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_set_dictionary(&encoder.stream, (const uint8_t *)"words", 5), ZPZ_OK);
    EXPECT_STATUS(zpz_set_dictionary(&decoder.stream, (const uint8_t *)"words", 5), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_flush(&decoder, encoder.output, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);
    EXPECT_AT_MOST(encoder.output.size, data.size / 4);
    driver_end(&decoder);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(only_the_default_hands_a_block_to_another_method)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_TEXT, 30000, 1);
    EXPECT(compress(options, data).method != ZPZ_METHOD_REGIONS);
    options.method = ZPZ_METHOD_REGIONS;
    EXPECT(compress(options, data).method == ZPZ_METHOD_REGIONS);
    bytes_free(&data);
}
END_TEST

/* Noise suits `lz77`, and a few calls suit its filter, though they are too few for a region. */
START_TEST(a_filtered_piece_beside_a_copy_comes_back)
{
    zpz_options options = default_options();
    struct bytes literals = sample(SAMPLE_RANDOM, 100000, 1);
    for (size_t i = 0; i < literals.size; i++)
        literals.data[i] &= literals.data[i] < 128 ? 0x7F : 0x1F;
    for (size_t at = 1000; at + 5 <= literals.size; at += 1501) {
        literals.data[at] = 0xE8;
        store_le32(literals.data + at + 1, (uint32_t)(5000 - at));
    }
    struct bytes data = bytes_clone(bytes_head(literals, 50000));
    bytes_append(&data, bytes_range(literals, 1100, 9000));
    bytes_append(&data, bytes_tail(literals, 50000));
    options.level = 3;
    options.window = ZPZ_WINDOW_AUTO;

    struct result alone = compress(options, literals);
    EXPECT(alone.method == ZPZ_METHOD_LZ77 && alone.transforms != 0);

    struct result result = compress(options, data);
    EXPECT(result.copied_size > 0 && result.transforms == alone.transforms);
    bytes_free(&data);
    bytes_free(&literals);
}
END_TEST

/* The table has one region. */
static size_t split_by_table(struct bytes table)
{
    uint8_t data[40 + TRANSFORM_SLACK] = {0};
    uint8_t out[sizeof data];
    struct zpz_byte_stream streams[SETUP_STREAMS_MAX];
    struct zpz_divided_block block = {
        data, 40, {0}, table.data, table.size, streams, SETUP_STREAMS_MAX};
    return zpz_split_regions(&block, out);
}

/* Such a table must not pass for one whose streams are empty, or short. */
START_TEST(an_encoder_refuses_a_table_that_does_not_parse)
{
    struct setup setup = suited_setup((enum zpz_region_kind)_i);
    struct zpz_region region = {setup.kind,          40, 0, setup.stream_count, setup.parameters,
                                setup.parameter_size};
    uint8_t entry[REGION_ENTRY_MAX] = {0};
    struct zpz_byte_stream table = {.data = entry};
    zpz_region_table_append(&table, &region);
    for (size_t size = 0; size <= table.position + 1; size++)
        EXPECT((split_by_table((struct bytes){entry, size, 0}) != SIZE_MAX) ==
               (size == table.position));

    region.parameter_size++;
    table.position = 0;
    zpz_region_table_append(&table, &region);
    EXPECT(split_by_table((struct bytes){entry, table.position, 0}) == SIZE_MAX);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_kind_is_recognised_and_gains, 0, 2 * STRUCTURE_COUNT);
    tcase_add_test(tests, each_kind_is_found_in_an_archive);
    tcase_add_loop_test(tests, later_code_is_found_at_any_offset_but_not_in_version_2,
                        STRUCTURE_ARM, STRUCTURE_RISCV + 1);
    tcase_add_loop_test(tests, blocks_and_copies_cut_anywhere, 0, STRUCTURE_COUNT);
    tcase_add_loop_test(tests, patches_of_all_kinds, 0, 4);
    tcase_add_test(tests, a_block_that_leaves_no_scratch_space_for_its_streams);
    tcase_add_test(tests, related_genomes_cost_little_more_than_one);
    tcase_add_loop_test(tests, every_dialect_keeps_most_of_the_gain, 0, COUNT_OF(dialects));
    tcase_add_test(tests, more_tables_than_there_are_streams_for);
    tcase_add_loop_test(tests, no_other_data_passes_for_code, REGION_ARM, REGION_RISCV + 1);
    tcase_add_test(tests, records_with_a_constant_do_not_pass_for_code);
    tcase_add_test(tests, a_block_whose_streams_would_not_fit_goes_without);
    tcase_add_loop_test(tests, long_runs_of_varying_length, 0, 3);
    tcase_add_test(tests, a_table_that_starts_like_an_image);
    tcase_add_test(tests, a_short_frame_with_a_dictionary_is_not_stored);
    tcase_add_test(tests, only_the_default_hands_a_block_to_another_method);
    tcase_add_test(tests, a_filtered_piece_beside_a_copy_comes_back);
    tcase_add_loop_test(tests, an_encoder_refuses_a_table_that_does_not_parse, 0,
                        REGION_KIND_COUNT);
}
