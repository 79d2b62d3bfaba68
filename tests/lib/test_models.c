/* SPDX-License-Identifier: BSD-2-Clause */

/* The methods `cm` and `lpc`, with every kernel and layout. */

#include "container/format/methods.h"
#include "methods/lpc/kernel.h"
#include "support/internals.h"
#include "support/suite.h"

START_TEST(every_small_size)
{
    zpz_method method = (zpz_method)_i;
    for (size_t size = 1; size <= 300; size += 1 + size / 40) {
        NOTE_CASE("size %zu", size);
        struct bytes data = size % 2 == 0 ? sample(size / 2 % SAMPLE_KINDS, size, size)
                                          : structured(size / 2 % STRUCTURE_COUNT, size, size);
        expect_method_round_trip(method, ZPZ_LEVEL_MAX, data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(any_data)
{
    zpz_method method = (zpz_method)_i;
    for (unsigned kind = 0; kind < SAMPLE_KINDS + STRUCTURE_COUNT; kind++) {
        NOTE_CASE("kind %u", kind);
        size_t size = 3000 + 411 * (size_t)kind;
        struct bytes data = kind < SAMPLE_KINDS ? sample(kind, size, kind)
                                                : structured(kind - SAMPLE_KINDS, size, kind);
        size_t coded_size = expect_method_round_trip(method, ZPZ_LEVEL_DEFAULT, data);
        if (kind == SAMPLE_RANDOM || method == ZPZ_METHOD_CM)
            EXPECT((coded_size == size) == (kind == SAMPLE_RANDOM));
        bytes_free(&data);
    }
}
END_TEST

/* A method asks for its scratch space by the size before any split. */
START_TEST(scratch_space_never_shrinks_as_the_size_grows)
{
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        size_t last = 0;
        for (size_t size = 1; size <= ZPZ_BLOCK_SIZE_MAX; size += 1 + size / 64) {
            NOTE_CASE("size %zu", size);
            size_t scratch = zpz_method_scratch(direction, (unsigned)_i, size);
            EXPECT(scratch >= last);
            last = scratch;
        }
    }
}
END_TEST

START_TEST(a_match_outlasts_changed_bytes)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 10000, 1);
    struct bytes data = bytes_clone(noise);
    for (size_t at = 0; at < noise.size; at += 50)
        noise.data[at]++;
    bytes_append(&data, noise);
    EXPECT_AT_MOST(expect_method_round_trip(ZPZ_METHOD_CM, ZPZ_LEVEL_DEFAULT, data),
                   noise.size / 10 * 12);
    bytes_free(&data);
    bytes_free(&noise);
}
END_TEST

/* Returns the message, or the samples if decoding, which must succeed. */
static struct bytes run_kernel(bool is_portable, bool encoding, struct zpz_sample_layout layout,
                               struct bytes input, size_t size)
{
    const struct zpz_lpc_kernel *kernel = lpc_kernel_for(is_portable ? 0 : zpz_cpu_features());
    struct bytes in = bytes_clone(input);
    struct bytes out = bytes_new((encoding ? 8 * size : size) + BLOCK_SLACK);
    struct bytes scratch = bytes_new(lpc_scratch(size));
    bytes_append_zeros(&in, BLOCK_SLACK);
    memset(scratch.data, is_portable ? 0xFF : 0x11, scratch.size);
    if (encoding) {
        out.size = kernel->encode(
            &(struct zpz_model_task){in.data, size, out.data, out.size, scratch.data}, layout);
        EXPECT_AT_MOST(out.size, out.capacity);
    } else {
        EXPECT(kernel->decode(
            &(struct zpz_model_task){out.data, size, in.data, input.size, scratch.data}, layout));
        out.size = size;
    }
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

/* Also those that do not suit the data, where errors are huge and weights wrap. */
START_TEST(samples_in_any_layout)
{
    uint8_t width = (uint8_t)_i;
    for (unsigned seed = 0; seed < 4 * SAMPLE_CHANNELS_MAX; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed + 100U * width};
        struct zpz_sample_layout layout = {
            .width = width, .is_big_endian = seed % 2, .channels = (uint8_t)(1 + seed / 4)};
        size_t size = width * (seed % 7 == 0 ? 6000 : 100 + rng_size(&rng, 10));
        size_t row_max = sample_row_max(size);
        if (seed % 4 > 1)
            layout.row =
                (uint32_t)(seed % 3 == 0 ? row_max : min_size(23 + rng_size(&rng, 8), row_max));
        layout.shift = (uint8_t)(seed % 3 == 1 ? rng_below(&rng, SAMPLE_SHIFT_LIMIT + 1) : 0);

        struct wave wave = {width, layout.channels, layout.is_big_endian, 0};
        struct bytes data = rng_below(&rng, 2) == 0 ? structured_wave(wave, size, seed)
                                                    : sample(seed % SAMPLE_KINDS, size, seed);
        struct bytes message = run_kernel(false, true, layout, data, size);
        struct bytes results[] = {run_kernel(true, true, layout, data, size),
                                  run_kernel(true, false, layout, message, size),
                                  run_kernel(false, false, layout, message, size)};
        for (size_t i = 0; i < COUNT_OF(results); i++) {
            EXPECT_BYTES(results[i], i == 0 ? message : data);
            bytes_free(&results[i]);
        }
        bytes_free(&message);
        bytes_free(&data);
    }
}
END_TEST

/* The samples start and end anywhere within the data. */
START_TEST(the_layout_is_found)
{
    static const struct wave waves[] = {{1, 1, false, 300}, {1, 3, false, 101}, {2, 1, false, 0},
                                        {2, 2, true, 0},    {2, 1, true, 150},  {3, 2, false, 0},
                                        {3, 6, true, 0},    {4, 1, false, 0},   {4, 8, true, 0}};
    struct wave wave = waves[_i];
    struct bytes data = structured_wave(wave, 16000 + (size_t)_i, 3);
    for (unsigned skipped = 0; skipped < wave.width; skipped++) {
        NOTE_CASE("%u bytes skipped", skipped);
        struct bytes rest = bytes_range(data, skipped, data.size - 4);
        struct zpz_sample_layout layout = zpz_find_sample_layout(rest.data, rest.size);
        EXPECT_EQ(layout.channels, wave.channels);
        EXPECT_EQ(layout.width, wave.width);
        EXPECT(wave.row == 0 || layout.row == wave.row * wave.channels);
        if (wave.width < 3)
            EXPECT_EQ(layout.is_big_endian, wave.is_big_endian);

        /* Only the top two bytes of a sample are not noise. */
        size_t saved = rest.size - expect_method_round_trip(ZPZ_METHOD_LPC, 6, rest);
        EXPECT(saved > rest.size / wave.width / 2);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(forged_layouts)
{
    /* The form, the shift and the row, for 1,000 bytes. */
    const struct {
        struct bytes head;
        bool is_legal;
    } cases[] = {{TEXT("\x00\x00\x00"), true},      {TEXT("\x04\x00\x00"), false},
                 {TEXT("\x0E\x00\x00"), false},     {TEXT("\xFF\x18\x00"), true},
                 {TEXT("\x00\x19\x00"), false},     {TEXT("\x00\x00\x17"), false},
                 {TEXT("\x00\x00\x18"), true},      {TEXT("\x03\x00\xFA\x01"), true},
                 {TEXT("\x00\x00\xFB\x01"), false}, {TEXT("\x00\x00\x98\x80\x80\x80\x10"), false}};
    struct bytes zeros = bytes_new(1000);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        struct bytes head = cases[i].head;
        struct zpz_sample_layout layout = {1, false, 0, 1, 0, 0};
        if (cases[i].is_legal)
            layout = (struct zpz_sample_layout){.width = head.data[0] % 4 + 1,
                                                .lead = head.data[0] / 4 % 4,
                                                .channels = head.data[0] / 32 + 1,
                                                .shift = head.data[1],
                                                .row = head.data[2]};

        size_t size = (zeros.size - layout.lead) / layout.width * layout.width;
        struct bytes message = run_kernel(true, true, layout, bytes_head(zeros, size), size);
        struct bytes payload = bytes_new(1);
        bytes_append(&payload, head);
        bytes_append_zeros(&payload, zeros.size - size);
        bytes_append(&payload, message);

        struct bytes decoded = run_method(ZPZ_METHOD_LPC, ZPZ_DECODE, 6, payload, zeros.size, NULL);
        EXPECT_BYTES(decoded, cases[i].is_legal ? zeros : NO_BYTES);
        bytes_free(&decoded);
        bytes_free(&payload);
        bytes_free(&message);
    }
    bytes_free(&zeros);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_small_size, ZPZ_METHOD_CM, ZPZ_METHOD_REGIONS + 1);
    tcase_add_loop_test(tests, any_data, ZPZ_METHOD_CM, ZPZ_METHOD_REGIONS + 1);
    tcase_add_loop_test(tests, scratch_space_never_shrinks_as_the_size_grows, ZPZ_METHOD_CM,
                        ZPZ_METHOD_REGIONS + 1);
    tcase_add_test(tests, a_match_outlasts_changed_bytes);
    tcase_add_loop_test(tests, samples_in_any_layout, 1, SAMPLE_WIDTH_MAX + 1);
    tcase_add_loop_test(tests, the_layout_is_found, 0, 9);
    tcase_add_test(tests, forged_layouts);
}
