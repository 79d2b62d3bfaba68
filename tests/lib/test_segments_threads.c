/* SPDX-License-Identifier: BSD-2-Clause */

/* Threads within one sorted block: its segments, and the parts of its sort and of its inverse. */

#include <pthread.h>

#include "blocksort/forward_bwt.h"
#include "blocksort/inverse_bwt.h"
#include "blocksort/segments.h"
#include "support/forge.h"
#include "support/suite.h"

#define HAS_SEGMENTS 0x80

/* Nearly every byte of its BWT is a run. */
static struct bytes many_runs(size_t size)
{
    struct bytes data = sample(SAMPLE_RANDOM, size, 1);
    for (size_t i = 0; i < size; i++)
        data.data[i] %= 64;
    return data;
}

START_TEST(segments_do_not_depend_on_the_threads)
{
    zpz_options options = default_options();
    struct bytes data = many_runs(3200000);
    options.level = 3;
    options.method = ZPZ_METHOD_BWT;
    options.format_version = _i;
    struct bytes alone = encode(&options, data);
    EXPECT_EQ(first_payload(alone, ZPZ_METHOD_BWT).data[0] & HAS_SEGMENTS,
              _i == 1 ? 0 : HAS_SEGMENTS);
    options.threads = 3;
    options.verify = 1;
    struct bytes shared = encode(&options, data);
    EXPECT_BYTES(shared, alone);
    expect_decodes_to(&options, shared, data);
    bytes_free(&shared);
    bytes_free(&alone);
    bytes_free(&data);
}
END_TEST

START_TEST(segments_must_fill_the_transform_and_the_payload)
{
    const size_t size = 3 * MIB;
    struct bytes transform = sample(SAMPLE_RUNS, size, 2);
    struct bytes scratch = bytes_new(4 * size + 16 * QLFC_SLACK);
    struct bytes coded = bytes_new(size);
    struct bytes decoded = bytes_new(size + 1);
    struct zpz_team team = {2};
    struct zpz_segments whole = {qlfc_kernel_for(zpz_cpu_features()),
                                 &team,
                                 (const unsigned[]){0, 1, QLFC_FIRST_SLICE_MODEL}[_i],
                                 scratch.data + 3 * size + 14 * QLFC_SLACK,
                                 size,
                                 scratch.data};
    memcpy(whole.transform, transform.data, size);
    size_t coded_size = zpz_encode_segments(&whole, 3, coded.data, size);
    EXPECT_AT_MOST(coded_size, size / 2);
    EXPECT(zpz_encode_segments(&whole, 3, decoded.data, coded_size - 1) >= coded_size);

    whole.transform = decoded.data;
    EXPECT(zpz_decode_segments(&whole, true, coded.data, coded_size));
    EXPECT_BYTES(bytes_head(decoded, size), transform);
    EXPECT(!zpz_decode_segments(&whole, true, coded.data, coded_size - 1));
    EXPECT(!zpz_decode_segments(&whole, true, coded.data, coded_size + 1));
    for (whole.size = size - 1; whole.size <= size + 1; whole.size += 2)
        EXPECT(!zpz_decode_segments(&whole, true, coded.data, coded_size));
    whole.size = size;
    for (coded.data[0] = 0; coded.data[0] < 10; coded.data[0]++)
        EXPECT(zpz_decode_segments(&whole, true, coded.data, coded_size) == (coded.data[0] == 3));
    EXPECT(team.idle == 2);
    bytes_free(&decoded);
    bytes_free(&coded);
    bytes_free(&scratch);
    bytes_free(&transform);
}
END_TEST

/* Prefix doubling sorts both texts' names. With the long repeat, it gives up. */
START_TEST(the_sort_is_the_same_in_parts)
{
    struct bytes text = sample(SAMPLE_RANDOM, 3 * MIB / 2 + BWT_TEXT_SLACK, 4);
    const size_t size = text.size - BWT_TEXT_SLACK;
    struct bytes scratches[2];
    struct bytes transforms[2];
    uint32_t rows[2][BWT_SAMPLES_MAX] = {{0}};
    struct zpz_team team = {2};
    for (size_t i = 0; i < size; i++)
        text.data[i] = _i == 1 && i > size / 2 ? text.data[i - size / 2] : text.data[i] % 16;
    for (size_t i = 0; i < 2; i++) {
        scratches[i] = bytes_new(zpz_bwt_forward_scratch_for_any(size));
        transforms[i] =
            (struct bytes){zpz_bwt_forward(text.data, size, scratches[i].data, scratches[i].size,
                                           14, rows[i], i == 0 ? NULL : &team),
                           size, 0};
    }
    EXPECT_BYTES(transforms[1], transforms[0]);
    EXPECT(memcmp(rows[0], rows[1], sizeof rows[0]) == 0);
    bytes_free(&scratches[1]);
    bytes_free(&scratches[0]);
    bytes_free(&text);
}
END_TEST

/* The text's row lies in the first part, in the last, and at a border. */
START_TEST(the_inverse_is_the_same_in_parts)
{
    const size_t size = 3 * MIB / 2 + 7;
    const uint32_t text_rows[] = {0, (uint32_t)size - 1, (uint32_t)(size - 1) / 3};
    struct bytes alone = sample(SAMPLE_TEXT, size, 3);
    struct bytes shared = bytes_clone(alone);
    struct bytes scratch = bytes_new(zpz_bwt_inverse_scratch(size));
    struct zpz_team team = {2};
    uint32_t rows[BWT_SAMPLES_MAX];
    for (uint32_t i = 0; i < BWT_SAMPLES_MAX; i++)
        rows[i] = i == 0 ? text_rows[_i] : 7919 * i;
    EXPECT_EQ(zpz_team_parts(&team, size), 3);
    zpz_bwt_inverse(alone.data, size, scratch.data, 14, rows, NULL);
    zpz_bwt_inverse(shared.data, size, scratch.data, 14, rows, &team);
    EXPECT_BYTES(shared, alone);
    bytes_free(&scratch);
    bytes_free(&shared);
    bytes_free(&alone);
}
END_TEST

struct meeting {
    pthread_mutex_t lock;
    pthread_cond_t arrival;
    unsigned count;
};

static void wait_for_the_others(void *context, unsigned part)
{
    struct meeting *meeting = context;
    pthread_mutex_lock(&meeting->lock);
    meeting->count += 1U << part;
    pthread_cond_broadcast(&meeting->arrival);
    while (meeting->count < 7)
        pthread_cond_wait(&meeting->arrival, &meeting->lock);
    pthread_mutex_unlock(&meeting->lock);
}

START_TEST(idle_threads_run_parts_at_once)
{
    struct meeting meeting = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};
    struct zpz_team team = {2};
    zpz_team_run(&team, wait_for_the_others, &meeting, 3);
    EXPECT_EQ(meeting.count, 7);
    EXPECT(team.idle == 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, segments_do_not_depend_on_the_threads, 1, 3);
    tcase_add_loop_test(tests, segments_must_fill_the_transform_and_the_payload, 0, 3);
    tcase_add_loop_test(tests, the_sort_is_the_same_in_parts, 0, 2);
    tcase_add_loop_test(tests, the_inverse_is_the_same_in_parts, 0, 3);
    tcase_add_test(tests, idle_threads_run_parts_at_once);
}
