/* SPDX-License-Identifier: BSD-2-Clause */

/* Properties of decoding bad data. */

#include "expect.h"
#include "properties.h"

/* Returns the size of the output, which must be a prefix of data. */
static size_t good_output_size(struct outcome *outcome, struct bytes data)
{
    size_t size = outcome->output.size;
    EXPECT_BYTES(outcome->output, bytes_head(data, size));
    bytes_free(&outcome->output);
    return size;
}

/* A short frame's head has no check, so damage can make it ask for one. */
static bool asks_for_dictionary(const struct outcome *outcome, struct bytes damaged)
{
    return outcome->status == ZPZ_E_DICTIONARY && damaged.data[1] < 0x40;
}

size_t expect_rejected(const zpz_options *options, struct bytes damaged, struct bytes data)
{
    struct outcome outcome = run_stream(ZPZ_DECODE, options, damaged, UNSPLIT, NULL);
    if (outcome.status != ZPZ_E_FORMAT && outcome.status != ZPZ_E_TRUNCATED &&
        outcome.status != ZPZ_E_UNSUPPORTED && !asks_for_dictionary(&outcome, damaged))
        EXPECT_STATUS(outcome.status, ZPZ_E_DATA);
    return good_output_size(&outcome, data);
}

const char *expect_error(const zpz_options *options, struct bytes coded, zpz_status error,
                         struct bytes output)
{
    const struct splits ways[] = {UNSPLIT, BYTEWISE};
    const char *message = NULL;
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        struct outcome outcome = run_stream(ZPZ_DECODE, options, coded, ways[i], NULL);
        EXPECT_STATUS(outcome.status, error);
        EXPECT_BYTES(outcome.output, output);
        if (message != NULL)
            EXPECT_MENTION(outcome.msg, message);
        message = outcome.msg;
        bytes_free(&outcome.output);
    }
    return message;
}

void expect_prefixes_truncated(const zpz_options *options, struct bytes coded, struct bytes data)
{
    size_t delivered = 0;
    for (size_t size = 0; size < coded.size; size++) {
        NOTE_CASE("%zu of %zu bytes", size, coded.size);
        struct outcome outcome =
            run_stream(ZPZ_DECODE, options, bytes_head(coded, size), RANDOM_SPLITS(size), NULL);
        EXPECT_STATUS(outcome.status, ZPZ_E_TRUNCATED);
        EXPECT(outcome.output.size >= delivered);
        delivered = good_output_size(&outcome, data);
    }
}

void expect_flips_rejected(const zpz_options *options, struct bytes coded, struct bytes data,
                           size_t stride)
{
    struct bytes damaged = bytes_clone(coded);
    for (size_t bit = 0; bit < 8 * damaged.size; bit += stride) {
        NOTE_CASE("byte %zu of %zu, bit %zu", bit / 8, damaged.size, bit % 8);
        damaged.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
        expect_rejected(options, damaged, data);
        damaged.data[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
    bytes_free(&damaged);
}
