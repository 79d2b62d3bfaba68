/* SPDX-License-Identifier: BSD-2-Clause */

/* The library writes and reads what docs/spec/container.md specifies, byte for byte. */

#include <string.h>

#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

/* Stored blocks of the given size, from the library and from the forge. */
static void expect_as_specified(struct bytes data, size_t block_size)
{
    zpz_options options = full_header_options();
    options.method = ZPZ_METHOD_STORED;
    struct bytes coded = encode_flushed(&options, data, block_size, ZPZ_FULL, NULL);
    struct bytes specified = forge_stored(&(struct forge){0}, 24, data, block_size);
    EXPECT_BYTES(coded, specified);
    expect_decodes_to(&options, specified, data);
    EXPECT_STATUS(reader_verdict(specified), ZPZ_OK);
    bytes_free(&specified);
    bytes_free(&coded);
}

START_TEST(the_example)
{
    uint8_t text[] = {'h', 'i'};
    uint8_t example[] = {0x8F, 0xFA, 0xF0, 0xDA, 0x00, 0x01, 0x18, 0x32, 0x50, 0x8F,
                         0xFA, 0xF0, 0xDA, 0x01, 0x00, 0x02, 0x02, 0xA1, 0x5B, 0x68,
                         0x69, 0x59, 0x48, 0xF9, 0x6E, 0x8F, 0xFA, 0xF0, 0xDA, 0x1F,
                         0x02, 0x19, 0x06, 0xF3, 0xE7, 0x9E, 0xB3, 0xF7};
    const struct bytes wanted = {example, sizeof example, 0};
    zpz_options options = default_options();
    options.method = ZPZ_METHOD_STORED;
    options.format_version = 1;
    struct bytes coded = encode(&options, (struct bytes){text, sizeof text, 0});
    EXPECT_BYTES(coded, wanted);
    bytes_free(&coded);
}
END_TEST

START_TEST(index_records)
{
    static const size_t counts[] = {0, 1, 2, 1023, 1024, 1025, 2047, 2048, 2049, 3100};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        NOTE_CASE("%zu blocks", counts[i]);
        struct bytes data = sample(SAMPLE_RANDOM, 3 * counts[i], 1);
        expect_as_specified(data, 3);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(varints_at_their_steps)
{
    static const size_t sizes[] = {127, 128, 16383, 16384};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("blocks of %zu", sizes[i]);
        struct bytes data = sample(SAMPLE_RANDOM, 2 * sizes[i] + 1, 2);
        expect_as_specified(data, sizes[i]);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(the_shift_covers_the_block_size)
{
    zpz_options options = full_header_options();
    for (unsigned shift = 10; shift <= 28; shift++) {
        const uint64_t sizes[] = {UINT64_C(1) << shift, (UINT64_C(1) << (shift - 1)) + 1};
        struct bytes specified = forge_stored(&(struct forge){0}, shift, NO_BYTES, 1);
        for (size_t i = 0; i < (shift > 10 ? 2U : 1U); i++) {
            options.block_size = sizes[i];
            struct bytes coded = encode(&options, NO_BYTES);
            EXPECT_BYTES(coded, specified);
            bytes_free(&coded);
        }
        expect_decodes_to(NULL, specified, NO_BYTES);
        bytes_free(&specified);
    }
}
END_TEST

START_TEST(two_markers_at_every_pair_of_places)
{
    const size_t size = 70;
    for (size_t first = 0; first + sizeof marker <= size; first++) {
        for (size_t second = first; second + sizeof marker <= size; second++) {
            NOTE_CASE("markers at %zu and %zu", first, second);
            struct bytes data = bytes_new(size);
            memcpy(data.data + first, marker, sizeof marker);
            memcpy(data.data + second, marker, sizeof marker);
            expect_as_specified(data, size);
            bytes_free(&data);
        }
    }
}
END_TEST

START_TEST(whole_and_broken_markers_back_to_back)
{
    struct rng rng = {3};
    struct bytes data = NO_BYTES;
    while (data.size < 20000) {
        for (size_t i = 0, length = 1 + rng_below(&rng, 6); i < length && i < sizeof marker; i++)
            bytes_append_byte(&data, marker[i]);
    }
    expect_as_specified(data, data.size);
    expect_as_specified(data, 101);
    bytes_free(&data);
}
END_TEST

START_TEST(links_of_every_length)
{
    static const size_t distances[] = {127, 128, 16383, 16384, (size_t)1 << 21, 4};
    struct bytes data = NO_BYTES;
    for (size_t i = 0; i < COUNT_OF(distances); i++) {
        bytes_append_zeros(&data, distances[i]);
        memcpy(data.data + data.size - distances[i], marker, sizeof marker);
    }
    expect_as_specified(data, data.size);
    bytes_free(&data);
}
END_TEST

static size_t count_markers(struct bytes coded)
{
    size_t count = 0;
    for (size_t i = 0; i + sizeof marker <= coded.size; i++)
        count += memcmp(coded.data + i, marker, sizeof marker) == 0;
    return count;
}

/* Only the outer header, block and end record may show, however deep the nesting. */
START_TEST(a_stream_inside_a_stream_shows_no_marker)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_RANDOM, 3 * SMALL_BLOCK, 4);
    struct bytes inner = encode(&options, data);
    options.block_size = 0;
    for (int depth = 1; depth <= 4; depth++) {
        NOTE_CASE("depth %d", depth);
        options.full_header = depth != 2;
        struct bytes outer = encode(&options, inner);
        EXPECT_EQ(count_markers(outer), options.full_header ? 3 : 0);
        expect_decodes_to(&options, outer, inner);
        bytes_free(&inner);
        inner = outer;
    }
    bytes_free(&inner);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_example);
    tcase_add_test(tests, index_records);
    tcase_add_test(tests, varints_at_their_steps);
    tcase_add_test(tests, the_shift_covers_the_block_size);
    tcase_add_test(tests, two_markers_at_every_pair_of_places);
    tcase_add_test(tests, whole_and_broken_markers_back_to_back);
    tcase_add_test(tests, links_of_every_length);
    tcase_add_loop_test(tests, a_stream_inside_a_stream_shows_no_marker, 0, variant_count());
}
