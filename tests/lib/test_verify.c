/* SPDX-License-Identifier: BSD-2-Clause */

/* The option `verify`. */

#include <stdlib.h>
#include <string.h>

#include "support/forge.h"
#include "support/suite.h"

START_TEST(it_changes_no_byte)
{
    zpz_options plain = variant_options(_i);
    struct bytes data = sample_for(plain.method, 3 * SMALL_BLOCK, 1);
    struct bytes noise = sample(SAMPLE_RANDOM, 2 * SMALL_BLOCK, 1);
    memcpy(noise.data + SMALL_BLOCK, marker, sizeof marker);
    bytes_append(&data, noise);

    zpz_options verifying = plain;
    verifying.verify = 1;
    verifying.threads = 2;
    for (size_t interval = 100; interval < 100000; interval *= 100) {
        struct bytes wanted = encode_flushed(&plain, data, interval, ZPZ_SYNC, NULL);
        struct bytes actual = encode_flushed(&verifying, data, interval, ZPZ_SYNC, NULL);
        EXPECT_BYTES(actual, wanted);
        bytes_free(&actual);
        bytes_free(&wanted);
    }
    bytes_free(&noise);
    bytes_free(&data);
}
END_TEST

/* Keeps the first of the largest allocations, which is the model of the encoder's chain. */
static void *alloc_and_keep(void *opaque, size_t size)
{
    struct bytes *largest = opaque;
    uint8_t *address = malloc(size);
    if (size > largest->size)
        *largest = (struct bytes){address, size, 0};
    return address;
}

static void plain_free(void *opaque, void *address)
{
    (void)opaque;
    free(address);
}

START_TEST(it_catches_a_fault_in_memory_before_the_block_is_written)
{
    uint8_t room[4096];
    struct bytes model = NO_BYTES;
    struct bytes data = sample(SAMPLE_TEXT, 1000, 1);
    zpz_options options = default_options();
    options.level = ZPZ_LEVEL_MAX;
    options.verify = _i;
    zpz_stream stream = {.next_in = data.data,
                         .avail_in = data.size,
                         .next_out = room,
                         .avail_out = sizeof room,
                         .alloc = alloc_and_keep,
                         .free = plain_free,
                         .opaque = &model};
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_set_dictionary(&stream, data.data, 100), ZPZ_OK);
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_SYNC), ZPZ_OK);

    uint64_t written = stream.total_out;
    memset(model.data + model.size / 4, 0, model.size / 2);
    stream.next_in = data.data;
    stream.avail_in = data.size;
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_SYNC), options.verify ? ZPZ_E_DATA : ZPZ_OK);
    EXPECT((stream.total_out == written) == options.verify);
    zpz_end(&stream);
    bytes_free(&data);
}
END_TEST

START_TEST(other_formats_refuse_it)
{
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    zpz_stream stream = {0};
    options.verify = 1;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_E_USAGE);
    EXPECT_MENTION(stream.msg, "verified");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, it_changes_no_byte, 0, variant_count());
    tcase_add_loop_test(tests, it_catches_a_fault_in_memory_before_the_block_is_written, 0, 2);
    tcase_add_test(tests, other_formats_refuse_it);
}
