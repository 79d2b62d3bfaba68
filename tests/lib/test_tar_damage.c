/* SPDX-License-Identifier: BSD-2-Clause */

/* A block's literals, its copies and its tar headers are lost separately. */

#include <string.h>

#include <zpz/tar.h>

#include "container/format/record_head.h"
#include "support/suite.h"
#include "support/tar.h"

#define TAR_SIZE   400000
#define BLOCK_SIZE 131072

enum part {
    PART_LITERALS,
    PART_COPY_LIST,
    PART_TAR_SECTION,
    PART_BLOCK_CRC,
    PART_COUNT
};

struct sample {
    struct bytes tar;
    struct bytes is_header; /* A 1 for each byte of a header. */
    struct bytes coded;
    struct zpz_record block; /* The second. */
    size_t position;
};

static struct bytes mark_headers(struct bytes data)
{
    struct bytes marks = bytes_new(data.size);
    zpz_tar tar = {0};
    while (tar.next < data.size) {
        memset(marks.data + tar.next, 1, SECTOR);
        EXPECT(zpz_tar_take(&tar, data.data + tar.next) != ZPZ_TAR_INVALID);
    }
    return marks;
}

static struct sample sample_new(int version, bool has_window)
{
    struct sample sample = {.tar = sample_tar(TAR_SIZE, 1)};
    zpz_options options = default_options();
    options.level = 2;
    options.format_version = version;
    options.block_size = BLOCK_SIZE;
    options.window = has_window ? 1 << 20 : 0;
    sample.is_header = mark_headers(sample.tar);
    sample.coded = encode(&options, sample.tar);
    for (; sample.block.offset == 0; sample.position += record_size(&sample.block))
        EXPECT_STATUS(zpz_record_parse_head(&sample.block, sample.coded.data + sample.position,
                                            RECORD_HEAD_MAX)
                          .status,
                      ZPZ_OK);
    sample.position -= record_size(&sample.block);
    EXPECT(sample.block.tar_table_size > 0);
    EXPECT_EQ(sample.block.copy_count > 0, has_window);
    return sample;
}

static void sample_free(struct sample *sample)
{
    bytes_free(&sample->tar);
    bytes_free(&sample->is_header);
    bytes_free(&sample->coded);
}

static void spoil(struct sample *sample, enum part part)
{
    const struct zpz_record *block = &sample->block;
    size_t places[PART_COUNT] = {record_method_size(block) / 2, record_method_size(block) + 1,
                                 block->coded_size - block->tar_section_size / 2,
                                 block->coded_size};
    sample->coded.data[sample->position + block->head_size + places[part]] ^= 0x10;
}

/* Decodes through all damage. Returns a 1 for each byte that came out, which must be right. */
static struct bytes salvage(const struct sample *sample, int threads, size_t room_size)
{
    struct bytes survived = bytes_new(sample->tar.size);
    struct bytes room = bytes_new(room_size);
    zpz_options options = default_options();
    zpz_stream stream = {.next_in = sample->coded.data, .avail_in = sample->coded.size};
    uint64_t place = 0;
    size_t error_count = 0;
    options.threads = threads;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    for (zpz_status status = ZPZ_OK; status == ZPZ_OK || status == ZPZ_NEED_OUTPUT;) {
        stream.next_out = room.data;
        stream.avail_out = room.size;
        status = zpz_flush(&stream, ZPZ_FINISH);
        struct bytes output = bytes_head(room, room.size - stream.avail_out);
        EXPECT_BYTES(output, bytes_range(sample->tar, (size_t)place, (size_t)place + output.size));
        memset(survived.data + place, 1, output.size);
        place += output.size;
        error_count += status < 0;
        if (status < 0)
            status = zpz_resync(&stream, &place);
    }
    EXPECT(error_count > 0);
    zpz_end(&stream);
    bytes_free(&room);
    return survived;
}

static bool is_in_block(const struct sample *sample, size_t offset)
{
    return offset - sample->block.offset < sample->block.decoded_size;
}

static bool is_in_sector_of_zeros(struct bytes data, size_t offset)
{
    static const uint8_t zeros[SECTOR] = {0};
    return memcmp(data.data + offset - offset % SECTOR, zeros, SECTOR) == 0;
}

START_TEST(damaged_literals_spare_all_headers_and_copies_from_other_blocks)
{
    bool has_window = _i % 2;
    struct sample sample = sample_new(2 + _i / 2, has_window);
    size_t copied_size = 0;
    spoil(&sample, PART_LITERALS);
    struct bytes survived = salvage(&sample, 1 + _i % 3, 777);
    for (size_t offset = 0; offset < survived.size; offset++) {
        if (sample.is_header.data[offset] || offset < sample.block.offset)
            EXPECT(survived.data[offset]);
        else if (is_in_block(&sample, offset))
            copied_size += survived.data[offset];
    }
    EXPECT_EQ(copied_size > 0, has_window);
    bytes_free(&survived);
    sample_free(&sample);
}
END_TEST

START_TEST(damaged_headers_cost_only_the_sectors_that_may_have_held_them)
{
    struct sample sample = sample_new(3, _i % 2);
    spoil(&sample, PART_TAR_SECTION);
    struct bytes survived = salvage(&sample, 1 + _i / 2, 5000);
    for (size_t offset = 0; offset < survived.size; offset++)
        EXPECT_EQ(!survived.data[offset],
                  is_in_block(&sample, offset) &&
                      (sample.is_header.data[offset] || is_in_sector_of_zeros(sample.tar, offset)));
    bytes_free(&survived);
    sample_free(&sample);
}
END_TEST

START_TEST(in_version_2_no_check_proves_the_literals_without_the_headers)
{
    struct sample sample = sample_new(2, _i);
    spoil(&sample, PART_TAR_SECTION);
    struct bytes survived = salvage(&sample, 1, 5000);
    EXPECT(memchr(survived.data + sample.block.offset, 1, sample.block.decoded_size) == NULL);
    bytes_free(&survived);
    sample_free(&sample);
}
END_TEST

START_TEST(a_damaged_copy_list_spares_the_headers_and_all_other_blocks)
{
    struct sample sample = sample_new(3, true);
    spoil(&sample, PART_COPY_LIST);
    struct bytes survived = salvage(&sample, 2, 5000);
    for (size_t offset = 0; offset < survived.size; offset++)
        EXPECT_EQ(survived.data[offset],
                  sample.is_header.data[offset] || !is_in_block(&sample, offset));
    bytes_free(&survived);
    sample_free(&sample);
}
END_TEST

START_TEST(a_damaged_block_crc_costs_nothing)
{
    struct sample sample = sample_new(3, _i);
    spoil(&sample, PART_BLOCK_CRC);
    struct bytes survived = salvage(&sample, 1, 5000);
    EXPECT(memchr(survived.data, 0, survived.size) == NULL);
    bytes_free(&survived);
    sample_free(&sample);
}
END_TEST

START_TEST(random_damage_gives_no_wrong_byte)
{
    struct sample sample = sample_new(2 + _i / 2, _i % 2);
    struct rng rng = {(uint64_t)_i + 1};
    for (int round = 0; round < 40; round++) {
        struct sample damaged = sample;
        damaged.coded = bytes_clone(sample.coded);
        NOTE_CASE("round %d", round);
        spoil(&damaged, (enum part)(round % PART_COUNT));
        for (int i = 0; i < round % 3; i++)
            damaged.coded.data[rng_below(&rng, damaged.coded.size)] ^= 0x81;
        struct bytes survived = salvage(&damaged, 1 + round % 2, 100 + rng_size(&rng, 14));
        bytes_free(&survived);
        bytes_free(&damaged.coded);
    }
    sample_free(&sample);
}
END_TEST

/* Stops at the damaged block. */
static zpz_stream *decode_to_damage(zpz_stream *stream, const struct sample *sample,
                                    struct bytes room)
{
    zpz_options options = default_options();
    options.threads = 3;
    *stream = (zpz_stream){.next_in = sample->coded.data,
                           .avail_in = sample->coded.size,
                           .next_out = room.data,
                           .avail_out = room.size};
    EXPECT_STATUS(zpz_init(stream, ZPZ_DECODE, &options), ZPZ_OK);
    EXPECT_EQ(zpz_first_tar_header(stream), ZPZ_SIZE_UNKNOWN);
    EXPECT_STATUS(zpz_flush(stream, ZPZ_FINISH), ZPZ_E_DATA);
    EXPECT_EQ(zpz_stream_cause(stream), ZPZ_CAUSE_BLOCK_PART);
    EXPECT_EQ(stream->total_out, sample->block.offset);
    EXPECT_EQ(zpz_first_tar_header(stream), 0);
    return stream;
}

START_TEST(a_second_resync_leaves_the_damaged_block_for_the_next)
{
    struct sample sample = sample_new(3, false);
    struct bytes room = bytes_new(sample.tar.size);
    size_t end = (size_t)sample.block.offset + sample.block.decoded_size;
    zpz_stream stream;
    uint64_t place = 0;
    spoil(&sample, PART_LITERALS);
    EXPECT_STATUS(zpz_resync(decode_to_damage(&stream, &sample, room), NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_resync(&stream, &place), ZPZ_OK);
    EXPECT_EQ(place, end);
    stream.next_out = room.data + end;
    stream.avail_out = room.size - end;
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(bytes_tail(room, end), bytes_tail(sample.tar, end));
    zpz_end(&stream);
    bytes_free(&room);
    sample_free(&sample);
}
END_TEST

START_TEST(the_first_header_of_a_block_is_known_unless_it_is_lost)
{
    struct sample sample = sample_new(3, true);
    struct bytes room = bytes_new(sample.tar.size);
    size_t expected = (size_t)sample.block.offset + (_i ? sample.block.decoded_size : 0);
    zpz_stream stream;
    while (!_i && !sample.is_header.data[expected])
        expected++;
    spoil(&sample, _i ? PART_TAR_SECTION : PART_LITERALS);
    EXPECT_STATUS(zpz_resync(decode_to_damage(&stream, &sample, room), NULL), ZPZ_OK);
    stream.avail_out = 1;
    (void)zpz_flush(&stream, ZPZ_FINISH);
    EXPECT_EQ(stream.avail_out, 0);
    EXPECT_EQ(zpz_first_tar_header(&stream), expected);
    EXPECT_STATUS(zpz_reset(&stream), ZPZ_OK);
    EXPECT_EQ(zpz_first_tar_header(&stream), ZPZ_SIZE_UNKNOWN);
    EXPECT_EQ(zpz_first_tar_header(NULL), ZPZ_SIZE_UNKNOWN);
    zpz_end(&stream);
    bytes_free(&room);
    sample_free(&sample);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, damaged_literals_spare_all_headers_and_copies_from_other_blocks, 0,
                        4);
    tcase_add_loop_test(tests, damaged_headers_cost_only_the_sectors_that_may_have_held_them, 0, 4);
    tcase_add_loop_test(tests, in_version_2_no_check_proves_the_literals_without_the_headers, 0, 2);
    tcase_add_test(tests, a_damaged_copy_list_spares_the_headers_and_all_other_blocks);
    tcase_add_loop_test(tests, a_damaged_block_crc_costs_nothing, 0, 2);
    tcase_add_loop_test(tests, random_damage_gives_no_wrong_byte, 0, 4);
    tcase_add_test(tests, a_second_resync_leaves_the_damaged_block_for_the_next);
    tcase_add_loop_test(tests, the_first_header_of_a_block_is_known_unless_it_is_lost, 0, 2);
}
