/* SPDX-License-Identifier: BSD-2-Clause */

/* BZZ on bad input, and the parts that only it uses. */

#include <string.h>

#include "support/suite.h"

#include "bzz/carry_buffer.h"
#include "bzz/model.h"

/* '$' stands for the marker. */
static void put_block(struct zpz_bzz_model *model, zpz_zp_encoder *coder, const char *symbols)
{
    zpz_bzz_encode_head(model, coder, strlen(symbols));
    for (; *symbols != '\0'; symbols++) {
        if (*symbols == '$')
            zpz_bzz_encode_marker(model, coder);
        else
            zpz_bzz_encode_bytes(model, coder, (const uint8_t *)symbols, 1);
    }
}

START_TEST(a_bad_block_between_good_ones)
{
    static const char *const cases[][2] = {{"annbaa", "missing"}, {"an$b$aa", "doubled"},
                                           {"$annbaa", "first"},  {"$", "first"},
                                           {"ba$", "inverted"},   {NULL, "too large"}};
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    struct zpz_bzz_model model = {0};
    uint8_t buffer[200];
    zpz_zp_encoder coder;

    zpz_zp_encoder_init(&coder, buffer, sizeof buffer);
    put_block(&model, &coder, "annb$aa");
    if (cases[_i][0] == NULL)
        zpz_bzz_encode_head(&model, &coder, BZZ_BLOCK_SIZE_MAX + 1);
    else
        put_block(&model, &coder, cases[_i][0]);
    put_block(&model, &coder, "annb$aa");
    put_block(&model, &coder, "");

    struct bytes coded = {buffer, zpz_zp_encoder_finish(&coder), 0};

    for (options.threads = 1; options.threads <= 2; options.threads++)
        EXPECT_MENTION(expect_error(&options, coded, ZPZ_E_DATA, TEXT("banana")), cases[_i][1]);
}
END_TEST

/* Only the start of a block's size, all zeros, can pass for the end. */
START_TEST(a_cut_is_seen_unless_it_falls_between_blocks)
{
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    struct bytes data = sample(SAMPLE_RUNS, 3 * BZZ_SMALL_BLOCK + 5000, 1);
    struct bytes coded = encode(&options, data);
    size_t unseen = 0;
    for (size_t size = 1; size < coded.size; size++) {
        NOTE_CASE("%zu of %zu bytes", size, coded.size);
        struct outcome outcome =
            run_stream(ZPZ_DECODE, &options, bytes_head(coded, size), UNSPLIT, NULL);
        if (outcome.status == ZPZ_STREAM_END)
            unseen++;
        else
            EXPECT_STATUS(outcome.status, ZPZ_E_TRUNCATED);
        EXPECT(bytes_start_with(data, outcome.output));
        bytes_free(&outcome.output);
    }
    EXPECT_AT_MOST(unseen, 2 * 4);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(only_bytes_of_all_ones_may_follow)
{
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    struct bytes data = sample(SAMPLE_TEXT, 500, 2);
    struct bytes coded = encode(&options, data);
    for (size_t count = 1; count <= 200; count++) {
        NOTE_CASE("%zu bytes follow", count);
        bytes_append_byte(&coded, 0xFF);
        expect_decodes_to(&options, coded, data);
        coded.data[coded.size - 1] = 0xFE;
        if (count > 6)
            EXPECT_MENTION(expect_error(&options, coded, ZPZ_E_DATA, data), "follows");
        coded.data[coded.size - 1] = 0xFF;
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(damage_gives_the_same_verdict_at_any_split)
{
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    struct bytes data = sample(SAMPLE_RUNS, 2 * BZZ_SMALL_BLOCK, 3);
    struct bytes coded = encode(&options, data);
    for (size_t place = 4; place + 20 < coded.size; place += 7) {
        NOTE_CASE("byte %zu", place);
        coded.data[place] ^= 0x10;
        struct outcome whole = run_stream(ZPZ_DECODE, &options, coded, UNSPLIT, NULL);
        EXPECT(whole.status < 0);
        expect_error(&options, coded, whole.status, whole.output);
        coded.data[place] ^= 0x10;
        bytes_free(&whole.output);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* The walks that invert a block stop in a different state at each size. */
START_TEST(many_block_sizes)
{
    zpz_options options = format_options(ZPZ_FORMAT_BZZ);
    options.block_size = 0;
    for (size_t size = 500; size < 40000; size += 131) {
        NOTE_CASE("%zu bytes", size);
        struct bytes data = sample(size % SAMPLE_KINDS, size, size);
        expect_round_trip(&options, data);
        bytes_free(&data);
    }
}
END_TEST

static void drain(struct zpz_carry_buffer *carry, struct rng *rng, struct bytes *output)
{
    for (bool done = false; !done;) {
        uint8_t room[64];
        struct zpz_io io = {.out = room, .out_size = rng_size(rng, 6) - 1};
        done = zpz_carry_buffer_write(carry, &io);
        bytes_append(output, (struct bytes){room, (size_t)(io.out - room), 0});
    }
}

/* Coding the decisions that a message decodes to gives that message, long runs and carries too. */
START_TEST(a_carry_through_more_bytes_than_the_buffer_holds)
{
    static struct zpz_carry_buffer carry;
    struct rng rng = {(uint64_t)_i};
    struct bytes message = NO_BYTES;
    struct bytes output = NO_BYTES;
    for (unsigned run = 0; run < 20; run++) {
        bytes_append_byte(&message, rng_byte(&rng));
        for (size_t count = run < 2 ? 2 * CARRY_BUFFER_ROOM : rng_size(&rng, 5); count > 0; count--)
            bytes_append_byte(&message, run % 2 ? 0xFF : 0);
    }
    bytes_append(&message, TEXT("no run"));

    zpz_zp_decoder decoder;
    zpz_zp_decoder_init(&decoder, message.data, message.size);
    zpz_carry_buffer_start(&carry);
    while (decoder.position < message.size + 20) {
        uint32_t probability = 1000 + (uint32_t)rng_below(&rng, 60000);
        zpz_zp_encode_given(carry_buffer_coder(&carry), probability,
                            zpz_zp_decode_given(&decoder, probability));
        if (rng_below(&rng, 50) == 0)
            drain(&carry, &rng, &output);
    }
    drain(&carry, &rng, &output);
    zpz_carry_buffer_finish(&carry);
    drain(&carry, &rng, &output);
    EXPECT_BYTES(bytes_head(output, message.size - 1), bytes_head(message, message.size - 1));
    bytes_free(&output);
    bytes_free(&message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bad_block_between_good_ones, 0, 6);
    tcase_add_test(tests, a_cut_is_seen_unless_it_falls_between_blocks);
    tcase_add_test(tests, only_bytes_of_all_ones_may_follow);
    tcase_add_test(tests, damage_gives_the_same_verdict_at_any_split);
    tcase_add_test(tests, many_block_sizes);
    tcase_add_loop_test(tests, a_carry_through_more_bytes_than_the_buffer_holds, 0, 30);
}
