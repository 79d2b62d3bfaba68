/* SPDX-License-Identifier: BSD-2-Clause */

/* A reader follows copies lazily, and decodes a source block no more often than it must. */

#include <errno.h>
#include <string.h>

#include "container/format/record.h"
#include "support/patchwork.h"
#include "support/source.h"
#include "support/store.h"
#include "support/suite.h"

#define WINDOW_60K 47

struct fixture {
    struct patchwork patchwork;
    struct memory_file file;
    struct allocator allocator;
    struct memory_store store;
    zpz_options options;
    zpz_reader reader;

    zpz_source inner;
    unsigned whole_reads[PATCH_COUNT_MAX]; /* How often each block's last byte was read. */
};

static ptrdiff_t count_read(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct fixture *fixture = handle;
    const size_t *positions = fixture->patchwork.positions;
    for (size_t i = 0; i < fixture->patchwork.block_count; i++)
        fixture->whole_reads[i] += position < positions[i + 1] &&
                                   positions[i + 1] <= position + size &&
                                   positions[i + 1] - positions[i] > RECORD_HEAD_MAX;
    return fixture->inner.read_at(fixture->inner.handle, buffer, size, position);
}

static void start(struct fixture *fixture, int threads, uint64_t memory_limit)
{
    *fixture = (struct fixture){.patchwork = patchwork_new((struct lie){0}, 200, WINDOW_60K, 1),
                                .options = default_options()};
    fixture->file.content = fixture->patchwork.coded;
    fixture->inner = memory_source(&fixture->file);
    fixture->options.threads = threads;
    fixture->options.memory_limit = memory_limit;
    USE_ALLOCATOR(&fixture->reader, &fixture->allocator);

    zpz_source source = {.read_at = count_read, .handle = fixture, .size = fixture->inner.size};
    EXPECT_STATUS(zpz_reader_open(&fixture->reader, &source, &fixture->options), ZPZ_OK);
    memset(fixture->whole_reads, 0, sizeof fixture->whole_reads);
}

static void give_store(struct fixture *fixture)
{
    zpz_window_store store = memory_store(&fixture->store);
    EXPECT_STATUS(zpz_reader_set_window_store(&fixture->reader, &store), ZPZ_OK);
}

static void finish(struct fixture *fixture)
{
    zpz_reader_close(&fixture->reader);
    EXPECT_EQ(fixture->allocator.live_blocks, 0);
    EXPECT_AT_MOST(fixture->allocator.peak_bytes, fixture->options.memory_limit);
    bytes_free(&fixture->store.content);
    patchwork_free(&fixture->patchwork);
}

/* Reads on, and checks what comes. */
static zpz_status read_on(struct fixture *fixture, size_t size)
{
    struct bytes room = bytes_new(size);
    size_t offset = (size_t)fixture->reader.offset;
    size_t count = 0;
    zpz_status status = zpz_reader_read(&fixture->reader, room.data, size, &count);
    int cause = errno;
    EXPECT_BYTES(bytes_head(room, count),
                 bytes_range(fixture->patchwork.data, offset, offset + count));
    bytes_free(&room);
    errno = cause;
    return status;
}

static void read_at_random(struct fixture *fixture, unsigned count)
{
    struct rng rng = {count};
    for (unsigned i = 0; i < count; i++) {
        size_t offset = rng_below(&rng, fixture->patchwork.data.size);
        size_t size = rng_size(&rng, 13);
        NOTE_CASE("read %u: %zu bytes at %zu", i, size, offset);
        if (i % 3 == 0)
            zpz_reader_select(&fixture->reader, offset, 2 * size);
        else if (i % 3 == 1)
            zpz_reader_seek(&fixture->reader, offset);
        EXPECT(read_on(fixture, size) >= 0);
    }
}

/* The lowest of these has no room for any cache. */
static const uint64_t limits[] = {ZPZ_NO_LIMIT, 200000, 160000, 125000};

START_TEST(any_read_gives_the_data_under_any_limit)
{
    static struct fixture fixture;
    start(&fixture, _i % 2 == 0 ? 1 : 3, limits[_i / 4]);
    if (_i % 4 >= 2)
        give_store(&fixture);
    read_at_random(&fixture, 150);
    finish(&fixture);
}
END_TEST

START_TEST(a_small_read_takes_only_its_block_and_its_sources)
{
    static struct fixture fixture;
    size_t offset = 50000 + 9001 * (size_t)_i;
    start(&fixture, 2, ZPZ_NO_LIMIT);
    zpz_reader_select(&fixture.reader, offset, 100);
    EXPECT_STATUS(read_on(&fixture, 100), ZPZ_OK);
    for (size_t block = 0; block < fixture.patchwork.block_count; block++) {
        bool is_needed = false;
        for (size_t i = 0; i < 100; i++)
            is_needed = is_needed || patchwork_depends(&fixture.patchwork, offset + i, block);
        NOTE_CASE("block %zu", block);
        EXPECT(is_needed || fixture.whole_reads[block] == 0);
    }
    finish(&fixture);
}
END_TEST

START_TEST(a_long_read_takes_each_block_once)
{
    static struct fixture fixture;
    size_t offset = 100 * PATCH_SIZE + 77;
    start(&fixture, _i % 2 == 0 ? 1 : 3, _i < 4 ? ZPZ_NO_LIMIT : limits[2]);
    give_store(&fixture);
    if (_i % 4 < 2)
        zpz_reader_seek(&fixture.reader, offset);
    else
        zpz_reader_select(&fixture.reader, offset, UINT64_MAX);
    while (fixture.reader.offset < fixture.reader.decoded_size)
        EXPECT(read_on(&fixture, 300) >= 0);

    /* The first block is read for its copies, and again for its literals. */
    for (size_t block = 0; block < fixture.patchwork.block_count; block++)
        EXPECT_AT_MOST(fixture.whole_reads[block], block == 100 ? 2 : 1);
    finish(&fixture);
}
END_TEST

/* In its head, or in its literals, which leaves its own copies readable. */
START_TEST(a_damaged_block_fails_only_the_bytes_that_need_it)
{
    static struct fixture fixture;
    size_t block = 21;
    start(&fixture, 1 + _i / 2, ZPZ_NO_LIMIT);
    fixture.patchwork.coded.data[fixture.patchwork.positions[block] + (_i % 2 == 0 ? 8 : 45)] ^= 1;
    for (size_t offset = 22 * PATCH_SIZE, end = 90 * PATCH_SIZE; offset < end; offset++) {
        size_t good_end = offset;
        while (good_end < end && !patchwork_depends(&fixture.patchwork, good_end, block))
            good_end++;
        NOTE_CASE("from %zu", offset);
        zpz_reader_seek(&fixture.reader, offset);
        EXPECT_STATUS(read_on(&fixture, end - offset), good_end < end ? ZPZ_E_DATA : ZPZ_OK);
        EXPECT_EQ(fixture.reader.offset, good_end);
        offset = good_end;
    }
    finish(&fixture);
}
END_TEST

START_TEST(a_failed_read_or_allocation_is_reported_and_passes)
{
    static struct fixture fixture;
    for (uint64_t failure = 1; failure < 60; failure += 1 + failure / 8) {
        NOTE_CASE("failure %u", (unsigned)failure);
        start(&fixture, 1, _i == 2 ? limits[3] + 30000 : ZPZ_NO_LIMIT);
        give_store(&fixture);
        fixture.file.fail_at = _i == 0 ? fixture.file.reads + failure : 0;
        fixture.allocator.fail_at = _i == 1 ? fixture.allocator.requests + failure : 0;
        fixture.store.fail_at = _i == 2 ? failure : 0;
        zpz_status status = ZPZ_E_IO;
        for (int attempt = 0; status != ZPZ_OK; attempt++) {
            zpz_reader_seek(&fixture.reader, 150000);
            status = read_on(&fixture, 3000);
            EXPECT(status == ZPZ_OK ||
                   (attempt == 0 && status == (_i == 1 ? ZPZ_E_MEMORY : ZPZ_E_IO)));
            EXPECT(status != ZPZ_E_IO || errno == (_i == 0 ? EIO : ENOSPC));
        }
        finish(&fixture);
    }
}
END_TEST

START_TEST(a_block_tells_how_much_it_copies)
{
    static struct fixture fixture;
    zpz_block block;
    start(&fixture, 1, ZPZ_NO_LIMIT);
    EXPECT_STATUS(zpz_reader_block(&fixture.reader, 0, &block), ZPZ_OK);
    EXPECT(block.copied_size == 0 && block.transforms == 0);
    EXPECT_STATUS(zpz_reader_block(&fixture.reader, 6, &block), ZPZ_OK);
    EXPECT_EQ(block.copied_size, PATCH_SIZE);
    finish(&fixture);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_read_gives_the_data_under_any_limit, 0, 4 * COUNT_OF(limits));
    tcase_add_loop_test(tests, a_small_read_takes_only_its_block_and_its_sources, 0, 12);
    tcase_add_loop_test(tests, a_long_read_takes_each_block_once, 0, 8);
    tcase_add_loop_test(tests, a_damaged_block_fails_only_the_bytes_that_need_it, 0, 4);
    tcase_add_loop_test(tests, a_failed_read_or_allocation_is_reported_and_passes, 0, 3);
    tcase_add_test(tests, a_block_tells_how_much_it_copies);
}
