/* SPDX-License-Identifier: BSD-2-Clause */

/* Parity: what it costs, what it mends, and that it follows docs/spec/parity.md. */

#include "container/format/parity_record.h"
#include "container/format/record_head.h"
#include "support/crc32c.h"
#include "support/mending.h"
#include "support/source.h"
#include "support/suite.h"

#define SECTOR ((size_t)4096)

static zpz_options with_parity(int percent)
{
    zpz_options options = default_options();
    options.method = ZPZ_METHOD_STORED;
    options.block_size = 1 << 20;
    options.full_header = 1;
    options.parity = percent;
    return options;
}

static struct bytes coded_noise(int percent, size_t size)
{
    zpz_options options = with_parity(percent);
    struct bytes data = sample(SAMPLE_RANDOM, size, size);
    struct bytes coded = encode(&options, data);
    EXPECT_AT_MOST(coded.size, zpz_bound(size, &options));
    bytes_free(&data);
    return coded;
}

static void spoil(struct bytes file, size_t start, size_t size, struct rng *rng)
{
    for (size_t at = start; at < start + size && at < file.size; at++)
        file.data[at] ^= (uint8_t)(1 + rng_below(rng, 255));
}

/* Frees the damaged file. */
static void expect_mended(struct bytes *damaged, struct bytes whole)
{
    struct mending result = mend(damaged, NULL);
    EXPECT_STATUS(result.status, ZPZ_OK);
    EXPECT_BYTES(*damaged, whole);
    EXPECT_EQ(result.sound_size, whole.size);
    bytes_free(damaged);
}

/* The parity records of a stream of one group. Their shards lie in `opened`. */
struct parity {
    struct bytes opened;
    size_t count;
    size_t positions[PARITY_COUNT_MAX];
    struct zpz_parity_record records[PARITY_COUNT_MAX];
};

static void find_parity(struct parity *parity, struct bytes coded)
{
    struct zpz_record record;
    parity->opened = bytes_clone(coded);
    parity->count = 0;
    for (size_t at = 0; at < coded.size; at += record_size(&record)) {
        EXPECT_STATUS(zpz_record_parse_head(&record, coded.data + at, coded.size - at).status,
                      ZPZ_OK);
        if (record.type != RECORD_SKIPPABLE || record.skippable_type != SKIPPABLE_PARITY)
            continue;
        parity->positions[parity->count] = at;
        EXPECT(zpz_open_parity_record(&parity->records[parity->count++], &record,
                                      parity->opened.data + at));
    }
}

static struct parity parity;

START_TEST(a_small_file_survives_any_one_changed_byte)
{
    static const size_t sizes[] = {0, 1, 31, 32, 33, 225, 600};
    struct rng rng = {(uint64_t)_i};
    struct bytes coded = coded_noise(ZPZ_PARITY_USUAL, sizes[_i]);
    for (size_t at = 0; at<coded.size; at += sizes[_i]> 100 ? 1 + rng_below(&rng, 9) : 1) {
        NOTE_CASE("byte %zu", at);
        struct bytes damaged = bytes_clone(coded);
        spoil(damaged, at, 1, &rng);
        expect_mended(&damaged, coded);
    }
    bytes_free(&coded);
}
END_TEST

static void do_guaranteed_damage(struct bytes file, unsigned kind, struct rng *rng)
{
    size_t burst = min_size(file.size / 100, 256 << 10);

    /* Half of the damage falls on the end, where the parity is. */
    size_t start = kind % 2 * (file.size - file.size / 30);

    for (unsigned i = 0; i < 20 && kind / 2 == 0; i++)
        spoil(file, start + rng_below(rng, file.size - start), 1, rng);
    for (unsigned i = 0; i < 5 && kind / 2 == 1; i++)
        spoil(file, start + rng_below(rng, file.size - start - SECTOR), SECTOR, rng);
    if (kind / 2 == 2)
        spoil(file, start + rng_below(rng, file.size - start - burst), burst, rng);
    if (kind / 2 == 3)
        spoil(file, kind % 2 * (file.size - SECTOR), SECTOR, rng);
    if (kind / 2 == 4)
        memset(file.data + kind % 2 * (file.size - burst), 0, burst);
}

START_TEST(all_that_is_guaranteed_is_mended)
{
    static const int percents[] = {2, 2, 2, 3, 4, 10, 100};
    struct rng rng = {(uint64_t)_i};
    int percent = percents[_i];
    size_t size = _i == 2 ? 6000000 : 4000000 / (size_t)(100 + percent) * 100;
    struct bytes coded = coded_noise(percent, size - (_i == 1 ? 8000 : 0));
    for (unsigned kind = 0; kind < 10; kind++) {
        NOTE_CASE("damage of kind %u", kind);
        struct bytes damaged = bytes_clone(coded);
        do_guaranteed_damage(damaged, kind, &rng);
        expect_mended(&damaged, coded);
    }
    bytes_free(&coded);
}
END_TEST

/* Hits so many parity records, and so many data shards. */
static struct bytes with_shards_lost(struct bytes coded, size_t records, size_t shards,
                                     struct rng *rng)
{
    const struct zpz_parity_group *group = &parity.records[0].group;
    size_t step = (size_t)group->size / group->shard_size / max_size(shards, 1);
    size_t first = rng_below(rng, parity.count);
    struct bytes damaged = bytes_clone(coded);
    for (size_t i = 0; i < records; i++)
        spoil(damaged,
              parity.positions[(first + i) % parity.count] + rng_below(rng, group->shard_size), 1,
              rng);
    for (size_t i = 0; i < shards; i++)
        spoil(damaged, i * step * group->shard_size + rng_below(rng, step * group->shard_size), 1,
              rng);
    return damaged;
}

START_TEST(as_many_shards_are_mended_as_there_are_records_and_no_more)
{
    struct rng rng = {(uint64_t)_i};
    struct bytes coded = coded_noise(_i == 0 ? 2 : 90, 200000);
    find_parity(&parity, coded);
    for (size_t lost = 0; lost < parity.count; lost += _i == 0 ? 1 : parity.count / 2 - 1) {
        NOTE_CASE("%zu of %zu records lost", lost, parity.count);
        struct bytes damaged = with_shards_lost(coded, lost, parity.count - lost, &rng);
        expect_mended(&damaged, coded);

        damaged = with_shards_lost(coded, lost, parity.count - lost + 1, &rng);
        struct mending result = mend(&damaged, NULL);
        EXPECT_STATUS(result.status, ZPZ_OK);
        EXPECT_EQ(result.sound_size, 0);
        EXPECT_EQ(result.writes, 0);
        bytes_free(&damaged);
    }
    bytes_free(&parity.opened);
    bytes_free(&coded);
}
END_TEST

/* A group of exactly one or two chunks of full shards, and one byte to either side. */
START_TEST(groups_at_the_end_of_a_chunk_are_mended)
{
    struct rng rng = {(uint64_t)_i};
    size_t wanted = ((size_t)(1 + _i / 3) << 20) - 1 + (size_t)_i % 3;
    struct bytes coded = NO_BYTES;
    for (size_t size = wanted - 100, found = 0; found != wanted; size += wanted - found) {
        bytes_free(&coded);
        coded = coded_noise(1, size);
        find_parity(&parity, coded);
        found = (size_t)parity.records[0].group.size;
        bytes_free(&parity.opened);
    }
    struct bytes damaged = bytes_clone(coded);
    spoil(damaged, wanted - 2, 2, &rng);
    spoil(damaged, wanted / 2, 1, &rng);
    expect_mended(&damaged, coded);
    bytes_free(&coded);
}
END_TEST

START_TEST(a_file_grows_by_its_percentage_and_half_a_point)
{
    static const int percents[] = {1, 2, 3, 7, 50, 100};
    for (size_t size = 1000; size < 5000000; size *= 4) {
        NOTE_CASE("%zu bytes", size);
        struct bytes plain = coded_noise(0, size);
        struct bytes coded = coded_noise(percents[_i], size);
        size_t share = plain.size * (size_t)percents[_i] / 100;
        EXPECT_AT_MOST(share - share / 10, coded.size - plain.size);
        EXPECT_AT_MOST(coded.size - plain.size, share + max_size(plain.size / 200, 1024));
        bytes_free(&plain);
        bytes_free(&coded);
    }
}
END_TEST

START_TEST(a_cut_within_the_parity_is_made_good)
{
    struct bytes coded = coded_noise(5, 100000);
    find_parity(&parity, coded);
    for (size_t cut = parity.positions[1]; cut<coded.size; cut += coded.size - cut> 30 ? 499 : 1) {
        NOTE_CASE("cut at %zu", cut);
        struct bytes damaged = bytes_clone(bytes_head(coded, cut));
        expect_mended(&damaged, coded);
    }
    bytes_free(&parity.opened);
    bytes_free(&coded);
}
END_TEST

START_TEST(a_stream_that_was_ended_within_its_parity_keeps_that_end)
{
    struct bytes coded = coded_noise(5, _i == 0 ? 100000 : 1500000);
    struct bytes next = coded_noise(0, 100);
    find_parity(&parity, coded);
    struct bytes file = repaired(bytes_head(coded, parity.positions[3] + 9), ZPZ_OK);
    bytes_append(&file, next);
    struct bytes damaged = bytes_clone(file);
    damaged.data[5000] ^= 1;
    EXPECT_STATUS(mend(&damaged, NULL).status, ZPZ_OK);
    EXPECT_BYTES(damaged, file);
    bytes_free(&damaged);
    bytes_free(&file);
    bytes_free(&parity.opened);
    bytes_free(&next);
    bytes_free(&coded);
}
END_TEST

/* With 1,024 blocks, a full index record comes just before the end; with more, amid the data. */
START_TEST(the_index_of_a_flushed_stream_is_restored)
{
    struct rng rng = {1};
    zpz_options options = default_options();
    options.parity = 10;
    options.format_version = 2 + _i % 2;
    struct bytes data = sample(SAMPLE_TEXT, 40 * (size_t)(1023 + _i), 1);
    struct bytes coded = encode_flushed(&options, data, 40, _i < 3 ? ZPZ_FULL : ZPZ_SYNC, NULL);
    expect_decodes_to(NULL, coded, data);
    struct bytes damaged = bytes_clone(coded);
    spoil(damaged, coded.size - coded.size / 16, coded.size / 16, &rng);
    spoil(damaged, 0, 100, &rng);
    expect_mended(&damaged, coded);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(joined_streams_are_mended_each_by_its_own_parity)
{
    struct rng rng = {1};
    struct bytes first = coded_noise(2, 50000);
    struct bytes plain = coded_noise(0, 3000);
    zpz_options options = with_parity(2);
    struct bytes nested = encode(&options, first);
    struct bytes file = bytes_clone(first);
    bytes_append(&file, plain);
    bytes_append_zeros(&file, 77);
    bytes_append(&file, nested);

    struct bytes damaged = bytes_clone(file);
    spoil(damaged, first.size - 20, 20, &rng);
    spoil(damaged, file.size - nested.size, 200, &rng);
    spoil(damaged, file.size - 1, 1, &rng);
    EXPECT_EQ(mend(&damaged, NULL).sound_size, first.size + nested.size);
    EXPECT_BYTES(damaged, file);
    EXPECT_EQ(mend(&damaged, NULL).writes, 0);
    bytes_free(&damaged);
    bytes_free(&file);
    bytes_free(&nested);
    bytes_free(&plain);
    bytes_free(&first);
}
END_TEST

/* As after a write that went to the wrong place. */
START_TEST(stray_parity_records_are_damage_like_any_other)
{
    struct bytes coded = coded_noise(5, 100000);
    struct bytes other = coded_noise(5, 20000);
    struct bytes source = _i == 0 ? coded : other;
    for (size_t at = 30000; at < coded.size - 1000; at += 7777) {
        NOTE_CASE("at %zu", at);
        struct bytes damaged = bytes_clone(coded);
        memcpy(damaged.data + at, source.data + source.size - 1000, 1000);
        expect_mended(&damaged, coded);
    }
    bytes_free(&other);
    bytes_free(&coded);
}
END_TEST

START_TEST(stray_streams_with_parity_are_damage_like_any_other)
{
    struct bytes coded = coded_noise(10, 100000);
    struct bytes other = coded_noise(2, _i == 0 ? 0 : 500);
    for (size_t at = 0; at < coded.size - 3000; at += 3500) {
        NOTE_CASE("at %zu", at);
        struct bytes damaged = bytes_clone(coded);
        memcpy(damaged.data + at, other.data, other.size);
        memcpy(damaged.data + at / 2, other.data, other.size);
        damaged.data[coded.size - 1] ^= 1;
        expect_mended(&damaged, coded);
    }
    bytes_free(&other);
    bytes_free(&coded);
}
END_TEST

/* With a byte of the second stream removed, its group would start in the first. */
START_TEST(a_shifted_group_is_not_mended_over_the_stream_before_it)
{
    struct bytes coded = coded_noise(5, 20000);
    struct bytes file = bytes_clone(coded);
    bytes_append(&file, bytes_tail(coded, 1));
    struct mending result = mend(&file, NULL);
    EXPECT_EQ(result.sound_size, coded.size);
    EXPECT_EQ(result.writes, 0);
    bytes_free(&file);
    bytes_free(&coded);
}
END_TEST

START_TEST(damage_that_keeps_a_shards_crc_does_not_pass_for_sound)
{
    static const uint8_t crc_polynomial[] = {0xF1, 0x76, 0xEC, 0x05, 0x01};
    struct bytes coded = coded_noise(5, 100000);
    for (size_t i = 0; i < sizeof crc_polynomial; i++)
        coded.data[100 + i] ^= crc_polynomial[i];
    struct mending result = mend(&coded, NULL);
    EXPECT_STATUS(result.status, ZPZ_OK);
    EXPECT_EQ(result.sound_size, 0);
    EXPECT_EQ(result.writes, 0);
    bytes_free(&coded);
}
END_TEST

START_TEST(a_repair_keeps_to_the_memory_limit)
{
    struct bytes coded = coded_noise(2, 1000);
    zpz_options options = default_options();
    options.memory_limit = 1;
    struct mending result = mend(&coded, &options);
    EXPECT_STATUS(result.status, ZPZ_E_LIMIT);
    options.memory_limit = result.memory_wanted;
    EXPECT_EQ(mend(&coded, &options).sound_size, coded.size);
    EXPECT_STATUS(zpz_repair_by_parity(NULL, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_repair_by_parity(&(zpz_parity_repair){0}, NULL), ZPZ_E_USAGE);
    bytes_free(&coded);
}
END_TEST

START_TEST(a_block_with_copies_is_checked_without_decoding)
{
    zpz_options options = default_options();
    options.block_size = 30000;
    options.window = 1 << 20;
    options.format_version = 2 + _i;
    struct bytes data = sample(SAMPLE_RANDOM, 50000, 1);
    struct bytes repeat = bytes_clone(bytes_head(data, 10000));
    bytes_append(&data, repeat);
    struct bytes coded = encode(&options, data);
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    zpz_block block;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_block(&reader, 1, &block), ZPZ_OK);
    EXPECT(block.copied_size > 0 && block.coded_size > 20000);
    EXPECT_STATUS(zpz_reader_check_block(&reader, 0), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(zpz_reader_check_block(&reader, 1), _i == 0 ? ZPZ_E_UNSUPPORTED : ZPZ_OK);
    EXPECT_STATUS(zpz_reader_check_block(&reader, 2), ZPZ_E_USAGE);
    for (size_t back = 1; _i == 1 && back <= block.coded_size; back += back < 9 ? 1 : 999) {
        NOTE_CASE("%zu bytes from the end", back);
        coded.data[block.position + block.coded_size - back] ^= 1;
        EXPECT_STATUS(zpz_reader_check_block(&reader, 1), ZPZ_E_DATA);
        coded.data[block.position + block.coded_size - back] ^= 1;
    }
    zpz_reader_close(&reader);
    bytes_free(&coded);
    bytes_free(&repeat);
    bytes_free(&data);
}
END_TEST

/* The specification's formula, with none of the library's arithmetic. */

static unsigned times(unsigned a, unsigned b)
{
    unsigned product = 0;
    for (; b != 0; b >>= 1, a = a & 0x8000 ? a << 1 ^ 0x1100B : a << 1)
        product ^= b & 1 ? a : 0;
    return product;
}

static unsigned over(unsigned a, unsigned b)
{
    for (unsigned i = 1; i < 16; i++) {
        b = times(b, b);
        a = times(a, b);
    }
    return a;
}

static unsigned parity_symbol(const unsigned *data, size_t count, unsigned m, unsigned j)
{
    unsigned sum = 0;
    unsigned weight = 0;
    for (unsigned i = 0; i < count; i++) {
        if (i % m == 0) { /* It is the same for a whole chunk. */
            unsigned above = m + i;
            unsigned below = 1;
            for (unsigned p = 1; p < m; p++) {
                above = times(above, (m + i) ^ p);
                below = times(below, p);
            }
            weight = over(above, below);
        }
        sum ^= over(times(weight, data[i]), (m + i) ^ j);
    }
    return sum;
}

START_TEST(the_records_hold_what_the_specification_says)
{
    static unsigned symbols[3][1200];
    struct bytes coded = coded_noise(1, 2300000);
    find_parity(&parity, coded);
    const struct zpz_parity_group *group = &parity.records[0].group;
    struct bytes data = bytes_clone(bytes_head(coded, (size_t)group->size));
    size_t count = (data.size - 1) / group->shard_size + 1;
    EXPECT(count > 1024 && count <= 1200 && group->is_last && group->position == 0);
    bytes_append_zeros(&data, group->shard_size);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *shard = data.data + i * group->shard_size;
        uint32_t crc = zpz_crc32c(0, shard, group->shard_size);
        symbols[0][i] = shard[64 + 5] | (unsigned)shard[64 + 32 + 5] << 8;
        symbols[1][i] = crc & 0xFFFF;
        symbols[2][i] = crc >> 16;
    }
    for (unsigned j = 0; j < parity.count; j++) {
        const struct zpz_parity_record *record = &parity.records[j];
        EXPECT_EQ(record->shard[64 + 5] | (unsigned)record->shard[64 + 32 + 5] << 8,
                  parity_symbol(symbols[0], count, 512, j));
        for (unsigned i = 0; i < 2; i++)
            EXPECT_EQ(record->checks[i], parity_symbol(symbols[1], count, 1024, 2 * j + i) |
                                             parity_symbol(symbols[2], count, 1024, 2 * j + i)
                                                 << 16);
    }
    bytes_free(&data);
    bytes_free(&parity.opened);
    bytes_free(&coded);
}
END_TEST

START_TEST(all_kernels_give_the_same_parity)
{
    const struct zpz_allocator allocator = {0};
    struct zpz_group_coder coders[2] = {{0}, {.cpu_features = zpz_cpu_features()}};
    struct bytes data = sample(SAMPLE_RANDOM, 150001, 1);
    for (size_t i = 0; i < 2; i++) {
        zpz_group_start(&coders[i], 128);
        EXPECT(zpz_group_reserve(&coders[i], UINT64_MAX, &allocator));
        zpz_group_add(&coders[i], data.data, data.size);
        zpz_group_finish(&coders[i]);
        KERNEL_FOR(coders[i].cpu_features, parity_kernel)
            ->add_multiple(zpz_group_parity(&coders[i], 0), data.data, 128, 0xBEEF);
    }
    EXPECT(memcmp(zpz_group_parity(&coders[0], 0), zpz_group_parity(&coders[1], 0),
                  chunk_size_for(128)) == 0);
    for (size_t j = 0; j < CHECK_COUNT_MAX; j++)
        EXPECT_EQ(zpz_group_check(&coders[0], j), zpz_group_check(&coders[1], j));
    for (size_t i = 0; i < 2; i++)
        zpz_group_release(&coders[i], &allocator);
    bytes_free(&data);
}
END_TEST

START_TEST(the_promises_of_a_stream_hold_with_parity)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    options.parity = 20;
    struct bytes data = sample(SAMPLE_MIXED, 6000, 1);
    expect_round_trip(&options, NO_BYTES);
    expect_round_trip(&options, data);
    expect_same_bytes(&options, data, (struct splits){1, 1, 0});
    expect_flushes_deliver(&options, data, (struct splits){100, 7, 1});
    expect_copies_agree(&options, ZPZ_ENCODE, data);
    expect_reset_starts_over(&options, ZPZ_ENCODE, data);
    expect_end_frees_all(&options, ZPZ_ENCODE, data);
    expect_refusals_handled(&options, ZPZ_ENCODE, data);
    expect_copy_refusals_handled(&options, ZPZ_ENCODE, data);
    expect_memory_limit_holds(&options, ZPZ_ENCODE, data);
    bytes_free(&data);

    options = with_parity(2);
    data = sample(SAMPLE_RANDOM, 3000000, 1);
    expect_estimate_holds(&options, ZPZ_ENCODE, data);
    bytes_free(&data);
}
END_TEST

START_TEST(a_decoder_tells_whether_there_is_parity)
{
    struct driver driver;
    driver_start(&driver, ZPZ_DECODE, NULL, UNSPLIT);
    for (int percent = 1; percent >= 0; percent--) {
        struct bytes coded = coded_noise(percent, 100);
        EXPECT(!zpz_has_parity(&driver.stream));
        coded.data[60] ^= 1;
        EXPECT_STATUS(driver_flush(&driver, coded, ZPZ_FINISH), ZPZ_E_DATA);
        EXPECT(zpz_has_parity(&driver.stream) == percent);

        /* Either end of a file is enough. */
        EXPECT(shows_parity(bytes_head(coded, 30)) == percent);
        EXPECT(shows_parity(bytes_tail(coded, 30)) == percent);
        driver_reset(&driver);
        bytes_free(&coded);
    }
    driver_end(&driver);
    EXPECT(!zpz_has_parity(NULL));
}
END_TEST

START_TEST(parity_is_refused_where_it_cannot_be_written)
{
    zpz_stream stream = {0};
    zpz_options options = with_parity(_i == 0 ? -1 : _i == 1 ? ZPZ_PARITY_MAX + 1 : 2);
    options.format_version = _i == 2;
    options.format = _i == 3 ? ZPZ_FORMAT_BZZ : ZPZ_FORMAT_ZPZ;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_E_USAGE);
    EXPECT_MENTION(stream.msg, "parity");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_small_file_survives_any_one_changed_byte, 0, 7);
    tcase_add_loop_test(tests, all_that_is_guaranteed_is_mended, 0, 7);
    tcase_add_loop_test(tests, as_many_shards_are_mended_as_there_are_records_and_no_more, 0, 2);
    tcase_add_loop_test(tests, groups_at_the_end_of_a_chunk_are_mended, 0, 6);
    tcase_add_loop_test(tests, a_file_grows_by_its_percentage_and_half_a_point, 0, 6);
    tcase_add_test(tests, a_cut_within_the_parity_is_made_good);
    tcase_add_loop_test(tests, a_stream_that_was_ended_within_its_parity_keeps_that_end, 0, 2);
    tcase_add_loop_test(tests, the_index_of_a_flushed_stream_is_restored, 0, 4);
    tcase_add_test(tests, joined_streams_are_mended_each_by_its_own_parity);
    tcase_add_loop_test(tests, stray_parity_records_are_damage_like_any_other, 0, 2);
    tcase_add_loop_test(tests, stray_streams_with_parity_are_damage_like_any_other, 0, 2);
    tcase_add_test(tests, a_shifted_group_is_not_mended_over_the_stream_before_it);
    tcase_add_test(tests, damage_that_keeps_a_shards_crc_does_not_pass_for_sound);
    tcase_add_test(tests, a_repair_keeps_to_the_memory_limit);
    tcase_add_loop_test(tests, a_block_with_copies_is_checked_without_decoding, 0, 2);
    tcase_add_test(tests, the_records_hold_what_the_specification_says);
    tcase_add_test(tests, all_kernels_give_the_same_parity);
    tcase_add_test(tests, the_promises_of_a_stream_hold_with_parity);
    tcase_add_test(tests, a_decoder_tells_whether_there_is_parity);
    tcase_add_loop_test(tests, parity_is_refused_where_it_cannot_be_written, 0, 4);
}
