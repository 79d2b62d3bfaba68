/* SPDX-License-Identifier: BSD-2-Clause */

/* Block payloads are safe to decode whatever they hold. */

#include "blocksort/inverse_bwt.h"
#include "methods/method.h"
#include "support/forge.h"
#include "support/suite.h"

/* The payload of the data as one block, which the method must be able to shrink. */
static struct bytes payload_of(zpz_method method, struct bytes data)
{
    zpz_options options = full_header_options();
    options.method = method;
    struct bytes coded = encode(&options, data);
    struct bytes payload = bytes_clone(first_payload(coded, (unsigned)method));
    bytes_free(&coded);
    return payload;
}

static bool names_unknown_model_or_filter(zpz_method method, struct bytes payload, size_t data_size)
{
    if (payload.size == 0 || payload.size >= data_size)
        return false;
    if (method == ZPZ_METHOD_CM || method == ZPZ_METHOD_LPC)
        return payload.data[0] > (method == ZPZ_METHOD_LPC);
    if (method == ZPZ_METHOD_REGIONS)
        return payload.data[0] >= 0x80 && payload.size > 1 && payload.data[1] > 3;
    if (method == ZPZ_METHOD_LZ77)
        return data_size > 4096 && payload.data[0] > 2;
    return method == ZPZ_METHOD_BWT && (payload.data[0] & 0x0F) > 8;
}

/* The block's CRC is right for this payload and this data, so only the method can object. */
static zpz_status verdict_on(zpz_method method, struct bytes payload, struct bytes data)
{
    struct bytes coded = forge_single((unsigned)method, payload, data);
    struct outcome outcome = run_stream(ZPZ_DECODE, NULL, coded, UNSPLIT, NULL);
    bool is_too_new = names_unknown_model_or_filter(method, payload, data.size);

    /* Junk can name a new transform or method further in. test_regions_forged.c has each case. */
    is_too_new |= method == ZPZ_METHOD_REGIONS && outcome.status == ZPZ_E_UNSUPPORTED;
    if (outcome.status != ZPZ_STREAM_END)
        EXPECT_STATUS(outcome.status, is_too_new ? ZPZ_E_UNSUPPORTED : ZPZ_E_DATA);
    EXPECT_BYTES(outcome.output, outcome.status == ZPZ_STREAM_END ? data : NO_BYTES);
    bytes_free(&outcome.output);
    bytes_free(&coded);
    return outcome.status;
}

/* In a block without spans. */
#define STARTS_PLACE 2

/* The payload with one of its starts replaced. */
static struct bytes with_start(struct bytes payload, size_t index, uint64_t row)
{
    struct bytes forged = NO_BYTES;
    bytes_append(&forged, bytes_head(payload, STARTS_PLACE));
    payload = bytes_tail(payload, STARTS_PLACE);
    for (size_t i = 0; i < index; i++)
        append_varint(&forged, take_varint(&payload));
    take_varint(&payload);
    append_varint(&forged, row);
    bytes_append(&forged, payload);
    return forged;
}

START_TEST(only_the_right_starting_row_passes)
{
    struct bytes data = sample(SAMPLE_TEXT, 600, 2);
    struct bytes payload = payload_of(ZPZ_METHOD_BWT, data);
    struct bytes view = bytes_tail(payload, STARTS_PLACE);
    uint64_t right = take_varint(&view);
    for (uint64_t row = 0; row <= data.size + 1; row++) {
        NOTE_CASE("row %u", (unsigned)row);
        struct bytes forged = with_start(payload, 0, row);
        EXPECT_STATUS(verdict_on(ZPZ_METHOD_BWT, forged, data),
                      row == right ? ZPZ_STREAM_END : ZPZ_E_DATA);
        bytes_free(&forged);
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

START_TEST(wrong_rows_among_several_starts)
{
    struct bytes data = sample(SAMPLE_TEXT, 100000, 3);
    struct bytes payload = payload_of(ZPZ_METHOD_BWT, data);
    struct bytes view = bytes_tail(payload, STARTS_PLACE);
    for (size_t index = 0; index < 4; index++) {
        uint64_t right = take_varint(&view);
        const uint64_t rows[] = {0,         data.size - 1, data.size, right + (UINT64_C(1) << 32),
                                 INT64_MAX, UINT64_MAX};
        for (size_t i = 0; i < COUNT_OF(rows); i++) {
            NOTE_CASE("start %zu, case %zu", index, i);
            struct bytes forged = with_start(payload, index, rows[i]);
            EXPECT_STATUS(verdict_on(ZPZ_METHOD_BWT, forged, data), ZPZ_E_DATA);
            bytes_free(&forged);
        }
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

/* Called directly: few arbitrary transforms get past the run decoder. */
START_TEST(the_inverse_takes_any_bytes_and_any_starts)
{
    for (unsigned seed = 0; seed < 200; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes transform = sample(seed % SAMPLE_KINDS, rng_size(&rng, 18), seed);
        size_t size = transform.size;
        uint32_t starts[BWT_SAMPLES_MAX];
        for (size_t i = 0; i < BWT_SAMPLES_MAX; i++)
            starts[i] = (uint32_t)(rng_below(&rng, 3) == 0 ? size - 1 : rng_below(&rng, size));
        bool occurs[256] = {false};
        for (size_t i = 0; i < size; i++)
            occurs[transform.data[i]] = true;

        bytes_append_zeros(&transform, BLOCK_SLACK);
        struct bytes block = bytes_clone(transform);
        struct bytes scratch = bytes_new(zpz_bwt_inverse_scratch(size));
        zpz_bwt_inverse(block.data, size, scratch.data, 15, starts, NULL);
        for (size_t i = 0; i < size; i++)
            EXPECT(occurs[block.data[i]]);
        bytes_free(&scratch);
        bytes_free(&block);
        bytes_free(&transform);
    }
}
END_TEST

START_TEST(every_byte_and_every_prefix_of_a_payload)
{
    struct bytes data = sample(SAMPLE_TEXT, 600, 4);
    bytes_append_zeros(&data, 3000);
    struct bytes payload = payload_of(ZPZ_METHOD_BWT, data);
    EXPECT_STATUS(verdict_on(ZPZ_METHOD_BWT, payload, data), ZPZ_STREAM_END);

    /* A change among a coder's last bits need not change the data. */
    struct rng rng = {4};
    for (size_t place = 0; place < payload.size; place++) {
        NOTE_CASE("byte %zu of %zu", place, payload.size);
        uint8_t original = payload.data[place];
        zpz_status cut = verdict_on(ZPZ_METHOD_BWT, bytes_head(payload, place), data);
        payload.data[place] ^= (uint8_t)(1 + rng_below(&rng, 255));
        zpz_status changed = verdict_on(ZPZ_METHOD_BWT, payload, data);
        payload.data[place] = original;
        EXPECT((cut < 0 && changed < 0) || place + 4 >= payload.size);
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

START_TEST(a_payload_for_another_size)
{
    struct bytes data = sample((enum sample_kind)_i, 2000, 5);
    struct bytes payload = payload_of(ZPZ_METHOD_BWT, data);

    /* More of the same pattern could be what the payload really gives at that size. */
    struct bytes tail = sample(SAMPLE_RANDOM, 100, 7);
    bytes_append(&data, tail);
    bytes_free(&tail);
    for (size_t size = 1900; size <= 2100; size++) {
        NOTE_CASE("size %zu", size);
        EXPECT_STATUS(verdict_on(ZPZ_METHOD_BWT, payload, bytes_head(data, size)),
                      size == 2000 ? ZPZ_STREAM_END : ZPZ_E_DATA);
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

/* Small leading bytes get more of the junk past a method's own header. */
START_TEST(junk_for_every_method)
{
    zpz_method method = method_options(_i).method;
    for (unsigned seed = 0; seed < 400; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes payload = sample(seed % SAMPLE_KINDS, rng_size(&rng, 11), seed);
        struct bytes data = sample(SAMPLE_RANDOM, payload.size + rng_size(&rng, 16), ~seed);
        for (size_t i = 0; i < seed % 4 && i < payload.size; i++)
            payload.data[i] &= 0x0F;
        EXPECT(verdict_on(method, payload, data) < 0);
        bytes_free(&data);
        bytes_free(&payload);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, only_the_right_starting_row_passes);
    tcase_add_test(tests, wrong_rows_among_several_starts);
    tcase_add_test(tests, the_inverse_takes_any_bytes_and_any_starts);
    tcase_add_test(tests, every_byte_and_every_prefix_of_a_payload);
    tcase_add_loop_test(tests, a_payload_for_another_size, SAMPLE_RUNS, SAMPLE_ZEROS + 1);
    tcase_add_loop_test(tests, junk_for_every_method, 0, method_count());
}
