/* SPDX-License-Identifier: BSD-2-Clause */

/* The specification's rules for a reference, each just kept and just broken. */

#include "dedup/copy_list/copy_list.h"
#include "support/forge.h"
#include "support/patching.h"
#include "support/suite.h"

#define WINDOW_CODE 40
#define LENGTH      ((size_t)40)

static uint8_t byte_at(uint64_t position)
{
    return (uint8_t)((position + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 56);
}

static ptrdiff_t compute(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    (void)handle;
    for (size_t i = 0; i < size; i++)
        buffer[i] = byte_at(position + i);
    return (ptrdiff_t)size;
}

/* A block of one literal, and then one copy. */
struct plan {
    uint64_t reference_size;
    uint64_t source;
    bool lacks_copy;
    uint32_t crc_error;
    struct bytes flags; /* In place of the list's first varint. */
    int spare_bytes;    /* At the list's end. */
};

static struct bytes data_of(struct plan plan)
{
    struct bytes data = bytes_new(1 + LENGTH);
    compute(NULL, data.data + 1, LENGTH, plan.source);
    return data;
}

static struct bytes features_of(struct plan plan)
{
    struct bytes data = data_of((struct plan){.source = plan.source});
    struct bytes features = NO_BYTES;
    uint32_t crc = reference_crc32c(0, bytes_tail(data, 1)) + plan.crc_error;
    bytes_append(&features, plan.flags.size > 0 ? plan.flags : TEXT("\x01"));
    append_varint(&features, plan.reference_size);
    for (int i = 0; i < 4 + plan.spare_bytes; i++, crc >>= 8)
        bytes_append_byte(&features, (uint8_t)crc);
    bytes_free(&data);
    return features;
}

static struct bytes forge_patch(struct plan plan, struct bytes data)
{
    struct forge forge = {.extends_all = true, .features = features_of(plan)};
    struct forged_copy copy = {1, LENGTH, plan.source};
    struct zpz_copy item = {1, LENGTH, plan.source};
    uint8_t list[64];
    size_t size = zpz_copy_list_encode((struct zpz_copies){&item, 1},
                                       plan.reference_size > 0 ? plan.reference_size : 1000, list,
                                       sizeof list);
    forge_window_header(&forge, 10, WINDOW_CODE);
    forge_window_block(&forge, plan.lacks_copy
                                   ? (struct forged_block){.data = data}
                                   : (struct forged_block){data, &copy, 1, {list, size, 0}});
    bytes_free(&forge.features);
    return forge_end(&forge);
}

/* Both decoders must agree. */
static void expect_verdict(struct plan plan, zpz_status wanted)
{
    struct bytes data = data_of(plan);
    struct bytes patch = forge_patch(plan, data);
    bool is_legal = plan.reference_size <= ZPZ_REFERENCE_MAX;
    zpz_source reference = {compute, NULL, is_legal ? plan.reference_size : ZPZ_REFERENCE_MAX};
    struct outcome outcome = run_with_reference(ZPZ_DECODE, NULL, &reference, patch, NULL);
    EXPECT_STATUS(outcome.status, wanted == ZPZ_OK ? ZPZ_STREAM_END : wanted);
    EXPECT_BYTES(outcome.output, wanted == ZPZ_OK ? data : NO_BYTES);

    zpz_source file = shared_source(&patch);
    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open(&reader, &file, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_set_reference(&reader, &reference), ZPZ_OK);
    EXPECT_STATUS(read_checked(&reader, 5, bytes_range(data, 5, 9)), wanted);
    zpz_reader_close(&reader);
    bytes_free(&outcome.output);
    bytes_free(&patch);
    bytes_free(&data);
}

START_TEST(a_copy_may_lie_anywhere_in_a_reference_of_any_size)
{
    static const uint64_t sizes[] = {LENGTH, UINT32_MAX, UINT64_C(1) << 32, UINT64_C(5) << 30,
                                     ZPZ_REFERENCE_MAX};
    uint64_t size = sizes[_i];
    expect_verdict((struct plan){.reference_size = size}, ZPZ_OK);
    expect_verdict((struct plan){.reference_size = size, .source = size - LENGTH}, ZPZ_OK);
    expect_verdict((struct plan){.reference_size = size, .source = size - LENGTH + 1}, ZPZ_E_DATA);
    expect_verdict((struct plan){.reference_size = size, .crc_error = 1}, ZPZ_E_REFERENCE);
}
END_TEST

START_TEST(a_bad_list_of_features_is_damage)
{
    const struct plan plans[] = {
        {.reference_size = 0},
        {.reference_size = ZPZ_REFERENCE_MAX + 1},
        {.reference_size = 1000, .lacks_copy = true},
        {.reference_size = 1000, .spare_bytes = -1},
        {.reference_size = 1000, .spare_bytes = 1},
        {.reference_size = 1000, .flags = TEXT("\x00")},
        {.reference_size = 1000, .flags = TEXT("\x81\x00")},
        {.reference_size = 1000, .flags = TEXT("\x82\x00")},
    };
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        NOTE_CASE("plan %zu", i);
        expect_verdict(plans[i], ZPZ_E_DATA);
    }
}
END_TEST

START_TEST(a_further_feature_needs_a_newer_decoder)
{
    expect_verdict((struct plan){.reference_size = 1000, .flags = TEXT("\x03")}, ZPZ_E_UNSUPPORTED);
    expect_verdict((struct plan){.flags = TEXT("\x81\x01")}, ZPZ_E_UNSUPPORTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_copy_may_lie_anywhere_in_a_reference_of_any_size, 0, 5);
    tcase_add_test(tests, a_bad_list_of_features_is_damage);
    tcase_add_test(tests, a_further_feature_needs_a_newer_decoder);
}
