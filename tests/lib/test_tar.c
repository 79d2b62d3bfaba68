/* SPDX-License-Identifier: BSD-2-Clause */

/* Following a tar, keeping its headers apart, and the check that ties blocks together. */

#include <string.h>

#include <zpz/tar.h>

#include "support/source.h"
#include "support/suite.h"
#include "support/tar.h"

#define TAR_BLOCK ((size_t)131072)

/* Following */

struct follower {
    zpz_tar tar;
    char path[40];
    char link[40];
};

/* Takes the sectors up to the first member, which must end them. */
static void follow(struct follower *follower, struct bytes headers)
{
    zpz_tar_part part = ZPZ_TAR_EXTENSION;
    follower->tar = (zpz_tar){.path = follower->path,
                              .link_target = follower->link,
                              .name_capacity = sizeof follower->path};
    for (size_t at = 0; at < headers.size; at += SECTOR) {
        EXPECT(follower->tar.next == at && part != ZPZ_TAR_MEMBER);
        part = zpz_tar_take(&follower->tar, headers.data + at);
    }
    EXPECT_EQ(part, ZPZ_TAR_MEMBER);
}

START_TEST(extensions_give_names_and_sizes)
{
    static const struct {
        const char *text, *path, *link;
        uint64_t size;
        char type;
    } cases[] = {
        {"12 path=a/b\n14 linkpath=c\n", "a/b", "c", 1024, 'x'},
        {"21 GNU.sparse.name=s\n12 path=a/b\n", "s", "", 1024, 'x'},
        {"20 size=17179869185\n", "own", "", 17179869696, 'x'},
        {"22 comment=9 size=1\nx\n10 size=0\n", "own", "", 0, 'x'},
        {"26 GNU.sparse.names=wrong\n11 size=1x\n", "own", "", 1024, 'x'},
        {"1 \n12 path=a/b\n", "own", "", 1024, 'x'},
        {"12 path=a/b\n", "own", "", 1024, 'g'},
        {"long", "long", "", 1024, 'L'},
        {"target", "own", "target", 1024, 'K'},
    };
    struct bytes tar = NO_BYTES;
    struct follower follower;
    for (size_t i = 0; i < COUNT_OF(cases); i++, tar.size = 0) {
        append_tar_entry(&tar, "extension", cases[i].type,
                         (struct bytes){(uint8_t *)cases[i].text, strlen(cases[i].text), 0});
        append_tar_header(&tar, "own", '0', 513);
        follow(&follower, tar);
        EXPECT(strcmp(follower.path, cases[i].path) == 0 && !follower.tar.has_cut_name);
        EXPECT(strcmp(follower.link, cases[i].link) == 0);
        EXPECT_EQ(follower.tar.next, tar.size + cases[i].size);
    }
    bytes_free(&tar);
}
END_TEST

START_TEST(headers_of_every_age)
{
    struct bytes tar = NO_BYTES;
    struct follower follower;
    append_tar_header(&tar, "name", '0', UINT64_C(9) << 30);
    tar.data[345] = 'p';
    seal_tar_header(&tar);
    follow(&follower, tar);
    EXPECT(strcmp(follower.path, "p/name") == 0 &&
           follower.tar.next == SECTOR + (UINT64_C(9) << 30));

    tar.data[262] = ' ';
    seal_tar_header(&tar);
    follow(&follower, tar);
    EXPECT(strcmp(follower.path, "name") == 0);

    tar.size = 0;
    append_tar_header(&tar, "a name that does not fit into forty bytes", '5', 4096);
    follow(&follower, tar);
    EXPECT(follower.tar.has_cut_name && strlen(follower.path) == 39 && follower.tar.next == SECTOR);
    tar.data[0]++;
    EXPECT(zpz_tar_take(&follower.tar, tar.data) == ZPZ_TAR_INVALID && follower.tar.next == SECTOR);
    EXPECT_EQ(zpz_tar_take(NULL, tar.data), ZPZ_TAR_INVALID);
    bytes_free(&tar);
}
END_TEST

/* Keeping apart */

static zpz_options tar_options(int variant)
{
    zpz_options options = default_options();
    options.level = (int[]){1, 3, 7}[variant % 3];
    options.block_size = variant % 3 == 1 ? TAR_BLOCK - 100 : TAR_BLOCK;
    options.window = variant < 3 ? 0 : 1 << 20;
    options.verify = variant % 2;
    return options;
}

/* Returns how many sectors of the headers had to be decoded. */
static size_t list_headers(struct memory_file *file, struct bytes tar, uint64_t memory_limit)
{
    zpz_source source = memory_source(file);
    zpz_options options = default_options();
    struct allocator allocator = {0};
    zpz_reader reader = {0};
    size_t decoded = 0;
    options.memory_limit = memory_limit;
    USE_ALLOCATOR(&reader, &allocator);
    EXPECT_STATUS(zpz_reader_open(&reader, &source, &options), ZPZ_OK);
    for (zpz_tar follower = {0}; follower.next < tar.size;) {
        uint8_t sector[SECTOR];
        size_t at = (size_t)follower.next;
        zpz_reader_seek(&reader, at);
        size_t count = zpz_reader_read_tar_headers(&reader, sector, SECTOR);
        decoded += count < SECTOR;
        EXPECT_STATUS(zpz_reader_read(&reader, sector + count, SECTOR - count, &count), ZPZ_OK);
        EXPECT_BYTES(((struct bytes){sector, SECTOR, 0}), bytes_range(tar, at, at + SECTOR));
        EXPECT(zpz_tar_take(&follower, sector) != ZPZ_TAR_INVALID);
    }
    zpz_reader_close(&reader);
    EXPECT(allocator.peak_bytes <= memory_limit && allocator.live_blocks == 0);
    return decoded;
}

START_TEST(headers_are_read_without_the_contents)
{
    zpz_options options = tar_options(_i);
    struct bytes tar = sample_tar(3 * TAR_BLOCK - 40000, (uint64_t)_i);
    struct memory_file file = {.content = encode(&options, tar)};
    expect_same_bytes(&options, tar, RANDOM_SPLITS(1));
    expect_reader_gives(file.content, tar, 1, 3);

    /* Only an odd block size cuts a header in two. */
    EXPECT_AT_MOST(list_headers(&file, tar, ZPZ_NO_LIMIT), _i % 3 == 1 ? 2 : 0);
    if (_i % 3 != 1)
        EXPECT_AT_MOST(file.bytes_read, file.content.size / 4);
    bytes_free(&file.content);
    bytes_free(&tar);
}
END_TEST

/* The first flush puts the later blocks out of step with the sectors. */
START_TEST(a_header_may_lie_across_the_split_of_a_block)
{
    zpz_options options = tar_options(0);
    struct bytes tar = sample_uneven_tar();
    struct driver encoder;
    options.method = ZPZ_METHOD_BWT;
    options.block_size = tar.size;
    options.window = _i == 0 ? 0 : tar.size;
    options.verify = 1;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&encoder, bytes_head(tar, 100), ZPZ_FULL), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(tar, 100), ZPZ_FINISH), ZPZ_STREAM_END);

    struct memory_file file = {.content = encoder.output};
    expect_decodes_to(NULL, file.content, tar);
    if (_i == 0) {
        /* That is the first header, and the one that two blocks have a part of. */
        EXPECT_EQ(list_headers(&file, tar, ZPZ_NO_LIMIT), 2);
        expect_reader_gives(file.content, tar, 1, 3);
    }
    driver_end(&encoder);
    bytes_free(&tar);
}
END_TEST

START_TEST(a_stream_without_tables_gives_the_same_headers)
{
    zpz_options options = tar_options(0);
    struct bytes tar = sample_tar(TAR_BLOCK, 1);
    options.format_version = _i == 0 ? 1 : 2;
    options.transforms = _i == 1 ? ZPZ_TRANSFORMS_NONE : ZPZ_TRANSFORMS_AUTO;
    options.memory_limit =
        _i == 2 ? zpz_memory_estimate(ZPZ_ENCODE, &options) - 20000 : ZPZ_NO_LIMIT;
    struct memory_file file = {.content = encode(&options, tar)};
    EXPECT(list_headers(&file, tar, ZPZ_NO_LIMIT) > 50);
    bytes_free(&file.content);
    bytes_free(&tar);
}
END_TEST

START_TEST(the_promises_of_a_stream_hold)
{
    zpz_options options = tar_options(3 * _i);
    struct bytes tar = sample_tar(TAR_BLOCK + 70000, 2);
    expect_flushes_deliver(&options, tar, RANDOM_SPLITS(2));
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_refusals_handled(&options, direction, tar);
        expect_estimate_holds(&options, direction, tar);
    }

    struct memory_file file = {.content = encode(&options, tar)};
    list_headers(&file, tar, expect_memory_limit_holds(&options, ZPZ_DECODE, tar) + 300000);
    expect_flips_rejected(&options, file.content, tar, file.content.size / 40 | 1);
    bytes_free(&file.content);
    bytes_free(&tar);
}
END_TEST

/* Noise that does not shrink, a tar that breaks off, headers alone, and a header in the contents.
 */
START_TEST(whatever_starts_like_a_tar_is_kept_exactly)
{
    zpz_options options = tar_options(_i);
    struct bytes noise = sample(SAMPLE_RANDOM, TAR_BLOCK + 1, 1);
    struct bytes data = NO_BYTES;
    for (unsigned kind = 0; kind < 4; kind++, data.size = 0) {
        append_tar_header(&data, "P4 8 90000 ", kind == 2 ? 'x' : '0', kind == 1 ? 5 : noise.size);
        bytes_append(&data, noise);
        if (kind == 3)
            data.data[7]++;
        expect_round_trip(&options, data);
    }
    bytes_free(&data);
    bytes_free(&noise);
}
END_TEST

/* The prior CRC */

START_TEST(a_splice_is_seen_at_the_joint)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes data = sample(SAMPLE_TEXT, 4 * SMALL_BLOCK, 1);
    struct bytes other = encode(&options, data);
    data.data[0]++;
    struct bytes coded = encode(&options, data);
    zpz_source source = memory_source(&(struct memory_file){.content = coded});
    zpz_reader reader = {0};
    zpz_block block;
    EXPECT(zpz_reader_open(&reader, &source, NULL) == ZPZ_OK &&
           zpz_reader_block(&reader, 2, &block) == ZPZ_OK && other.size == coded.size);
    zpz_reader_close(&reader);
    memcpy(coded.data + block.position, other.data + block.position,
           coded.size - (size_t)block.position);
    EXPECT_MENTION(expect_error(&options, coded, ZPZ_E_DATA, bytes_head(data, 2 * SMALL_BLOCK)),
                   "does not belong");
    bytes_free(&coded);
    bytes_free(&other);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, extensions_give_names_and_sizes);
    tcase_add_test(tests, headers_of_every_age);
    tcase_add_loop_test(tests, headers_are_read_without_the_contents, 0, 6);
    tcase_add_loop_test(tests, a_header_may_lie_across_the_split_of_a_block, 0, 2);
    tcase_add_loop_test(tests, a_stream_without_tables_gives_the_same_headers, 0, 3);
    tcase_add_loop_test(tests, the_promises_of_a_stream_hold, 0, 2);
    tcase_add_loop_test(tests, whatever_starts_like_a_tar_is_kept_exactly, 0, 6);
    tcase_add_test(tests, a_splice_is_seen_at_the_joint);
}
