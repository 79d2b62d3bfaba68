/* SPDX-License-Identifier: BSD-2-Clause */

/* PBM files of every shape come back byte for byte, and by the bilevel methods where they should.
 */

#include "support/forge.h"
#include "support/suite.h"

#define KIND_PLACE (HEADER_SIZE + 4)

static const zpz_method methods[] = {ZPZ_METHOD_AUTO, ZPZ_METHOD_BILEVEL,
                                     ZPZ_METHOD_BILEVEL_COUNTS};

/* Rings, with the padding bits set. */
static void append_image(struct bytes *file, unsigned style, unsigned width, unsigned height)
{
    static const char *const starts[] = {"P4\n", "P4\r\n# 1 2\r\n", "\nP4 #\n\t"};
    static const char *const ends[] = {"\n", "\r\n", "#9\n"};
    char header[64];
    int length =
        snprintf(header, sizeof header, "%s%u %u%s", starts[style], width, height, ends[style]);
    bytes_append(file, (struct bytes){(uint8_t *)header, (size_t)length, 0});
    for (unsigned y = 0, byte = 0; y < height; y++) {
        for (unsigned x = 0; x < (width + 7) / 8 * 8; x++) {
            byte = 2 * byte + (x >= width || (x * x + y * y) / 7000 % 3 == 1);
            if (x % 8 == 7)
                bytes_append_byte(file, (uint8_t)byte);
        }
    }
}

static unsigned first_method(const zpz_options *options, struct bytes data)
{
    struct bytes coded = encode(options, data);
    unsigned method = coded.data[coded.data[1] == marker[1] ? KIND_PLACE : 1] & 0x1FU;
    bytes_free(&coded);
    return method;
}

START_TEST(any_width_header_and_block_size)
{
    zpz_options options = default_options();
    options.method = methods[_i];
    for (unsigned width = 1; width < 700; width += 1 + width / 3) {
        NOTE_CASE("width %u", width);
        struct bytes file = NO_BYTES;
        for (unsigned style = 0; style < 3; style++)
            append_image(&file, (style + width) % 3, width + style, 300);
        options.block_size = 0;
        EXPECT_EQ(first_method(&options, file),
                  _i == 2 ? ZPZ_METHOD_BILEVEL_COUNTS : ZPZ_METHOD_BILEVEL);
        EXPECT_AT_MOST(expect_round_trip(&options, file), 400 + file.size / 5);
        options.block_size = SMALL_BLOCK + width;
        EXPECT_AT_MOST(expect_round_trip(&options, file), 400 + file.size / 2);
        bytes_free(&file);
    }
}
END_TEST

START_TEST(cut_images_and_trailing_data)
{
    zpz_options options = small_blocks(methods[_i]);
    struct bytes text = sample(SAMPLE_TEXT, 50000, 1);
    struct bytes file = NO_BYTES;
    append_image(&file, 1, 90, 90);
    size_t image_size = file.size;
    append_image(&file, 0, 9000, 2);
    append_image(&file, 2, 0, 0);
    bytes_append(&file, text);
    for (size_t size = 0; size < 4000; size += 1 + size / 40)
        expect_round_trip(&options, bytes_head(file, size));
    expect_flushes_deliver(&options, bytes_head(file, 6000), RANDOM_SPLITS(1));

    options.block_size = 0;
    EXPECT_EQ(first_method(&options, text), ZPZ_METHOD_BWT);
    EXPECT_AT_MOST(expect_round_trip(&options, file), expect_round_trip(NULL, text) + 2000);

    options.full_header = 1;
    struct bytes coded = encode(&options, bytes_head(file, image_size));
    expect_flips_rejected(&options, coded, file, 7);
    bytes_free(&coded);
    bytes_free(&file);
    bytes_free(&text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_width_header_and_block_size, 0, COUNT_OF(methods));
    tcase_add_loop_test(tests, cut_images_and_trailing_data, 0, COUNT_OF(methods));
}
