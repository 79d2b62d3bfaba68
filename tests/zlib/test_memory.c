/* SPDX-License-Identifier: BSD-2-Clause */

/* A small windowBits and memLevel keep both ends of a stream small. */

#include <zpz/zlib/zlib.h>

#include "../lib/support/suite.h"

#define KIB ((size_t)1024)

/* Any message may bring an index record, which lists earlier blocks too. */
#define INDEX_ROOM (16 * KIB)

static voidpf counted_alloc(voidpf opaque, uInt items, uInt size)
{
    return allocator_alloc(opaque, (size_t)items * size);
}

static z_stream counted_stream(struct allocator *allocator)
{
    return (z_stream){.zalloc = counted_alloc, .zfree = allocator_free, .opaque = allocator};
}

/* Returns the coded size. */
static size_t pass_message(z_streamp deflater, z_streamp inflater, struct bytes message, int flush)
{
    int success = flush == Z_FINISH ? Z_STREAM_END : Z_OK;
    struct bytes coded = bytes_new(2 * message.size + INDEX_ROOM);
    struct bytes decoded = bytes_new(message.size + 1);
    deflater->next_in = message.data;
    deflater->avail_in = (uInt)message.size;
    deflater->next_out = coded.data;
    deflater->avail_out = (uInt)coded.size;
    EXPECT(deflate(deflater, flush) == success);

    size_t size = coded.size - deflater->avail_out;
    inflater->next_in = coded.data;
    inflater->avail_in = (uInt)size;
    inflater->next_out = decoded.data;
    inflater->avail_out = (uInt)decoded.size;
    EXPECT(inflate(inflater, Z_SYNC_FLUSH) == success);
    EXPECT_BYTES(bytes_head(decoded, decoded.size - inflater->avail_out), message);
    bytes_free(&decoded);
    bytes_free(&coded);
    return size;
}

/* The data is enough to fill an index record, which is the last thing to grow. */
START_TEST(the_least_window_stays_small_after_any_amount_of_data)
{
    struct bytes data = sample(SAMPLE_TEXT, 2300 * KIB, 1);
    struct allocator counts[2] = {{0}};
    z_stream deflater = counted_stream(&counts[0]);
    z_stream inflater = counted_stream(&counts[1]);
    EXPECT(deflateInit2(&deflater, 1, Z_DEFLATED, 9, 1, Z_DEFAULT_STRATEGY) == Z_OK);
    EXPECT(inflateInit2(&inflater, 9) == Z_OK);
    for (size_t start = 0, size = 1; start < data.size; start += size, size += 1 + size / 16) {
        EXPECT(deflateParams(&deflater, 1 + (int)(size % 9), Z_DEFAULT_STRATEGY) == Z_OK);
        pass_message(&deflater, &inflater, bytes_range(data, start, start + size), Z_SYNC_FLUSH);
    }
    pass_message(&deflater, &inflater, TEXT("the end"), Z_FINISH);
    EXPECT_AT_MOST(deflater.total_out, data.size * 3 / 4);
    EXPECT(deflateEnd(&deflater) == Z_OK && inflateEnd(&inflater) == Z_OK);
    for (size_t side = 0; side < COUNT_OF(counts); side++) {
        EXPECT(counts[side].peak_bytes > 2 * KIB);
        EXPECT_AT_MOST(counts[side].peak_bytes, 64 * KIB);
        EXPECT_EQ(counts[side].live_blocks, 0);
    }
    bytes_free(&data);
}
END_TEST

/* Noise shrinks only if the copies have the window. */
START_TEST(copies_go_on_with_the_chain)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 400, 2);
    struct allocator counts = {0};
    z_stream deflater = counted_stream(&counts);
    z_stream inflater = counted_stream(&counts);
    z_stream copies[2];
    EXPECT(deflateInit2(&deflater, 6, Z_DEFLATED, 9, 1, Z_DEFAULT_STRATEGY) == Z_OK);
    EXPECT(inflateInit2(&inflater, 9) == Z_OK);
    pass_message(&deflater, &inflater, noise, Z_SYNC_FLUSH);
    EXPECT(deflateCopy(&copies[0], &deflater) == Z_OK);
    EXPECT(inflateCopy(&copies[1], &inflater) == Z_OK);
    deflateEnd(&deflater);
    inflateEnd(&inflater);
    EXPECT_AT_MOST(pass_message(&copies[0], &copies[1], noise, Z_SYNC_FLUSH), 20);
    deflateEnd(&copies[0]);
    inflateEnd(&copies[1]);
    EXPECT_EQ(counts.live_blocks, 0);
    bytes_free(&noise);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_least_window_stays_small_after_any_amount_of_data);
    tcase_add_test(tests, copies_go_on_with_the_chain);
}
