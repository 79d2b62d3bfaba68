/* SPDX-License-Identifier: BSD-2-Clause */

/* Blocks as large as those of the default level, and larger: the sorter and the container. */

#include <divsufsort.h>
#include <stdlib.h>
#include <string.h>

#include "blocksort/forward_bwt.h"
#include "blocksort/inverse_bwt.h"
#include "blocksort/psi.h"
#include "container/format/record_head.h"
#include "methods/method.h"
#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"
#include "support/tar.h"

/* The least that keeps these blocks within BWT_SAMPLES_MAX. */
#define SAMPLE_SHIFT(size) ((size) <= 16 * MIB ? 17U : 18U)

/* Words, with a rare byte of any value, so that some buckets have only a few rows. */
static struct bytes large_text(size_t size)
{
    struct bytes text = sample(SAMPLE_TEXT, size, size);
    struct rng rng = {size};
    for (size_t i = 0; i < 2000; i++)
        text.data[rng_below(&rng, size)] = rng_byte(&rng);
    return text;
}

static void expect_transform(struct bytes text, const uint8_t *transform, const uint32_t *starts)
{
    const unsigned shift = SAMPLE_SHIFT(text.size);
    saidx_t *suffixes = calloc(text.size, sizeof *suffixes);
    EXPECT(divsufsort(text.data, suffixes, (saidx_t)text.size) == 0);
    EXPECT(*transform++ == text.data[text.size - 1]);
    for (size_t row = 0; row < text.size; row++) {
        size_t suffix = (size_t)suffixes[row];
        EXPECT(suffix == 0 || *transform++ == text.data[suffix - 1]);
        EXPECT(suffix >> shift << shift != suffix || starts[suffix >> shift] == row);
    }
    free(suffixes);
}

/* The last size at which a row number and a byte share 32 bits, and the first at which not. */
START_TEST(the_transform_and_its_inverse_at_the_limit_of_packing)
{
    const size_t size = PACKED_SIZE_MAX + (size_t)_i;
    struct bytes padded = large_text(size + BWT_TEXT_SLACK);
    struct bytes text = bytes_head(padded, size);
    struct bytes scratch = bytes_new(zpz_bwt_forward_scratch(size));
    uint32_t starts[BWT_SAMPLES_MAX];
    uint8_t *transform = zpz_bwt_forward(text.data, size, scratch.data, scratch.size,
                                         SAMPLE_SHIFT(size), starts, NULL);
    EXPECT(transform != NULL);
    struct bytes block = bytes_clone((struct bytes){transform, size, 0});
    bytes_free(&scratch);
    expect_transform(text, block.data, starts);

    scratch = bytes_new(zpz_bwt_inverse_scratch(size));
    zpz_bwt_inverse(block.data, size, scratch.data, SAMPLE_SHIFT(size), starts, NULL);
    EXPECT_BYTES(block, text);
    bytes_free(&scratch);
    bytes_free(&block);
    bytes_free(&padded);
}
END_TEST

START_TEST(the_large_inverse_takes_any_bytes_and_any_starts)
{
    const size_t size = PACKED_SIZE_MAX + 12345;
    struct bytes block = sample(SAMPLE_RUNS, size, 1);
    struct bytes scratch = bytes_new(zpz_bwt_inverse_scratch(size));
    struct rng rng = {1};
    uint32_t starts[BWT_SAMPLES_MAX];
    for (size_t i = 0; i < BWT_SAMPLES_MAX; i++)
        starts[i] = (uint32_t)(i % 8 == 0 ? size - 1 : rng_below(&rng, size));
    for (size_t i = 0; i < size; i++)
        block.data[i] |= 1;
    zpz_bwt_inverse(block.data, size, scratch.data, SAMPLE_SHIFT(size), starts, NULL);
    for (size_t i = 0; i < size; i++)
        EXPECT(block.data[i] % 2 == 1);
    bytes_free(&scratch);
    bytes_free(&block);
}
END_TEST

/* Lists a stream's blocks, which must all be sorted ones, and returns their count. */
static size_t list_blocks(struct bytes coded, zpz_block blocks[PIECES_MAX])
{
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT_AT_MOST(reader.block_count, PIECES_MAX);
    for (size_t i = 0; i < reader.block_count; i++) {
        EXPECT_STATUS(zpz_reader_block(&reader, i, &blocks[i]), ZPZ_OK);
        EXPECT(blocks[i].method == ZPZ_METHOD_BWT);
    }
    zpz_reader_close(&reader);
    return (size_t)reader.block_count;
}

/* A whole block with the default options, and a larger one with the quickest model. */
START_TEST(a_block_of_16_mib_and_one_past_it)
{
    zpz_options options = default_options();
    struct bytes data = large_text(_i == 0 ? 16 * MIB : 17 * MIB + 3);
    if (_i > 0) {
        options.level = 3;
        options.block_size = 64 * MIB;
    }
    struct bytes coded = encode(&options, data);
    zpz_block blocks[PIECES_MAX];
    EXPECT_EQ(list_blocks(coded, blocks), 1);
    EXPECT_AT_MOST(coded.size, data.size / 4);

    /* Without spans, the sorter has had every byte. */
    struct bytes spans = bytes_tail(first_payload(coded, ZPZ_METHOD_BWT), 1);
    EXPECT_EQ(take_varint(&spans), 0);
    expect_decodes_to(NULL, coded, data);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Each stretch has four byte values of its own, so a cut would pay at every border. */
START_TEST(a_job_is_cut_into_the_most_pieces)
{
    const size_t stretches = PIECES_MAX + 8 * (size_t)_i;
    zpz_options options = default_options();
    options.level = 3;
    options.method = ZPZ_METHOD_BWT;
    struct bytes data = sample(SAMPLE_RANDOM, stretches * PIECE_SIZE_MIN, 1);
    for (size_t i = 0; i < data.size; i++)
        data.data[i] = (uint8_t)(i / PIECE_SIZE_MIN * 4 + data.data[i] % 4);
    struct bytes coded = encode(&options, data);
    zpz_block blocks[PIECES_MAX] = {0};
    EXPECT_EQ(list_blocks(coded, blocks), PIECES_MAX);
    for (size_t i = 0; i < PIECES_MAX; i++)
        EXPECT_EQ(blocks[i].decoded_size % PIECE_SIZE_MIN, 0);
    expect_decodes_to(NULL, coded, data);

    /* The default cuts as well, but within one block. */
    options.method = ZPZ_METHOD_AUTO;
    EXPECT_AT_MOST(expect_round_trip(&options, data), coded.size + coded.size / 100);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Its literals are stored, and the tar section comes on top of them. */
START_TEST(the_largest_job_may_outgrow_its_data)
{
    zpz_options options = default_options();
    options.level = 1;
    options.block_size = ZPZ_BLOCK_SIZE_MAX;
    options.window = ZPZ_WINDOW_MIN;
    options.format_version = 2;
    struct bytes header = {0};
    append_tar_header(&header, "noise", '0', ZPZ_BLOCK_SIZE_MAX);
    struct bytes data = sample(SAMPLE_RANDOM, ZPZ_BLOCK_SIZE_MAX, 1);
    memcpy(data.data, header.data, header.size);
    struct bytes coded = encode(&options, data);
    EXPECT(coded.size > data.size);
    expect_decodes_to(NULL, coded, data);

    zpz_reader reader = {0};
    zpz_block block;
    EXPECT_STATUS(zpz_reader_open_memory(&reader, coded.data, coded.size, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_block(&reader, 0, &block), ZPZ_OK);
    EXPECT_AT_MOST(block.coded_size, ZPZ_BLOCK_SIZE_MAX);
    zpz_reader_close(&reader);
    bytes_free(&coded);
    bytes_free(&data);
    bytes_free(&header);
}
END_TEST

START_TEST(a_head_may_state_more_coded_bytes_than_the_largest_block)
{
    struct zpz_record written = {.type = RECORD_BLOCK,
                                 .method = ZPZ_METHOD_STORED,
                                 .window = ZPZ_BLOCK_SIZE_MAX,
                                 .decoded_size = ZPZ_BLOCK_SIZE_MAX,
                                 .coded_size = ZPZ_BLOCK_SIZE_MAX + 100,
                                 .escaped = true,
                                 .first_escape = ZPZ_BLOCK_SIZE_MAX + 50,
                                 .tar_table_size = 100,
                                 .tar_section_size = 100};
    struct zpz_record parsed;
    uint8_t head[RECORD_HEAD_MAX];
    zpz_record_write_head(&written, head);
    EXPECT_STATUS(zpz_record_parse_head(&parsed, head, written.head_size).status, ZPZ_OK);
    EXPECT_EQ(parsed.coded_size, written.coded_size);
    EXPECT_EQ(parsed.first_escape, written.first_escape);

    written.coded_size++;
    zpz_record_write_head(&written, head);
    EXPECT_STATUS(zpz_record_parse_head(&parsed, head, written.head_size).status, ZPZ_E_DATA);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_transform_and_its_inverse_at_the_limit_of_packing, 0, 2);
    tcase_add_test(tests, the_large_inverse_takes_any_bytes_and_any_starts);
    tcase_add_loop_test(tests, a_block_of_16_mib_and_one_past_it, 0, 2);
    tcase_add_loop_test(tests, a_job_is_cut_into_the_most_pieces, 0, 2);
    tcase_add_test(tests, the_largest_job_may_outgrow_its_data);
    tcase_add_test(tests, a_head_may_state_more_coded_bytes_than_the_largest_block);
}
