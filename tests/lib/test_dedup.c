/* SPDX-License-Identifier: BSD-2-Clause */

/* The finder of copies keeps its promises and finds what it should. */

#include <string.h>

#include "container/encode/deduplicator.h"
#include "container/format/methods.h"
#include "dedup/search/finder.h"
#include "support/copy_lists.h"
#include "support/patching.h"
#include "support/suite.h"

#define GIB (UINT64_C(1) << 30)

/* A finder, and all the literals that it has left so far. */
struct trial {
    struct allocator counts;
    struct zpz_allocator hooks;
    struct zpz_finder finder;
    enum zpz_dedup_mode mode;
    struct zpz_time_prices prices;
    struct zpz_job_span uncopied; /* In each job, as a deflate stream would be. */
    struct bytes literals;
    struct bytes lists;
    size_t floor;
    size_t copy_count;
};

static void start(struct trial *trial, uint64_t window, enum zpz_dedup_mode mode)
{
    *trial =
        (struct trial){.hooks = {allocator_alloc, allocator_free, &trial->counts}, .mode = mode};
    zpz_finder_init(&trial->finder, window);
}

static void end(struct trial *trial)
{
    zpz_finder_end(&trial->finder, &trial->hooks);
    EXPECT_EQ(trial->counts.live_blocks, 0);
    bytes_free(&trial->literals);
    bytes_free(&trial->lists);
}

static void expect_copies_right(struct trial *trial, struct bytes job, struct zpz_copies copies)
{
    size_t first = trial->literals.size;
    uint64_t least_source = first;
    size_t at = 0;

    EXPECT_AT_MOST(copies.count, zpz_finder_copies_max(job.size));
    for (size_t i = 0; i < copies.count; i++) {
        struct zpz_copy copy = copies.items[i];
        size_t source = (size_t)copy.source;

        bytes_append(&trial->literals, bytes_range(job, at, at + copy.literals));
        at += copy.literals;
        EXPECT(copy.length > 0 && at + copy.length <= job.size);
        EXPECT_BYTES(bytes_range(trial->literals, source, source + copy.length),
                     bytes_range(job, at, at + copy.length));
        at += copy.length;
        least_source = min_u64(least_source, source);
    }
    bytes_append(&trial->literals, bytes_tail(job, at));
    EXPECT_AT_MOST(trial->literals.size - first + copies.count * JOB_BYTES_PER_COPY,
                   deduplicated_size_max(job.size));
    EXPECT(least_source >= trial->floor);
    EXPECT(least_source == first || trial->literals.size - least_source <= trial->finder.window);
}

static struct zpz_job_span keep_out(void *context, struct zpz_job_span copy)
{
    const struct zpz_job_span *span = context;

    if (copy.start < span->start)
        return (struct zpz_job_span){copy.start, min_size(copy.end, span->start)};
    return (struct zpz_job_span){min_size(max_size(copy.start, span->end), copy.end), copy.end};
}

/* Each buffer is a heap block of its own, so that a sanitizer sees any step outside. */
static bool find_copies(struct trial *trial, struct bytes job, struct bytes *list, size_t *count)
{
    struct bytes space = bytes_new(zpz_prepared_job_space(job.size, trial->mode));
    struct zpz_prepared_job prepared = zpz_prepare_job(job.data, job.size, trial->mode, space.data);

    prepared.prices = trial->prices;
    prepared.trim = trial->uncopied.end > 0 ? keep_out : NULL;
    prepared.trim_context = &trial->uncopied;
    *list = bytes_new(zpz_finder_copies_max(job.size) * sizeof(struct zpz_copy));

    bool has_run =
        zpz_finder_run(&trial->finder, &trial->hooks, &prepared, (void *)list->data, count);

    bytes_free(&space);
    return has_run;
}

static void run_job(struct trial *trial, struct bytes data)
{
    struct bytes job = bytes_clone(data);
    struct bytes list;
    size_t first = trial->literals.size;
    size_t count = 0;

    /* A job that gets no memory runs again. */
    for (uint64_t refusals = trial->counts.refusals; !find_copies(trial, job, &list, &count);) {
        refusals++;
        EXPECT_EQ(trial->counts.refusals, refusals);
        bytes_free(&list);
    }

    struct zpz_copies copies = {(const void *)list.data, count};
    struct bytes coded = expect_list_round_trip(copies, first, job.size);

    expect_copies_right(trial, job, copies);
    EXPECT_EQ(zpz_finder_position(&trial->finder), trial->literals.size);

    size_t joined = zpz_join_literals(job.data, job.size, copies);

    EXPECT_BYTES(bytes_head(job, joined), bytes_tail(trial->literals, first));
    bytes_append(&trial->lists, coded);
    trial->copy_count += copies.count;
    bytes_free(&list);
    bytes_free(&coded);
    bytes_free(&job);
}

static void run_jobs(struct trial *trial, struct bytes data, size_t job_size)
{
    for (size_t at = 0; at < data.size; at += job_size)
        run_job(trial, bytes_range(data, at, at + job_size));
}

/* New parts of every kind, and old ones with bytes changed, added and left out. */
static struct bytes versions(size_t size, uint64_t seed)
{
    struct rng rng = {seed};
    struct bytes data = sample(SAMPLE_RANDOM, 300, seed);

    while (data.size < size) {
        size_t from = data.size - min_size(rng_size(&rng, 20), data.size);
        bool is_new = rng_below(&rng, 3) == 0;
        size_t part_size = rng_size(&rng, is_new ? 13 : 15);
        struct bytes part =
            is_new ? sample((enum sample_kind)rng_below(&rng, SAMPLE_KINDS), part_size, from)
                   : bytes_clone(bytes_range(data, from, from + part_size));
        size_t spacing = 2 * rng_size(&rng, 10);

        for (size_t at = 0; at < part.size;) {
            size_t kept = 1 + rng_below(&rng, spacing);

            bytes_append(&data, bytes_range(part, at, at + kept));
            bytes_append_byte(&data, rng_byte(&rng));
            at += kept + (rng_below(&rng, 4) == 0 ? rng_below(&rng, 4) : 1);
        }
        bytes_free(&part);
    }
    return data;
}

static const uint64_t windows[] = {KIB, 5000, 64 * KIB, 300000, 5 * MIB, 128 * MIB, 16 * GIB};

START_TEST(copies_are_right_for_any_window_and_jobs)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        struct rng rng = {seed};
        struct bytes data = versions(500000, seed + 8 * (uint64_t)_i);
        struct trial trial;

        NOTE_CASE("seed %d", (int)seed);
        start(&trial, windows[_i], seed % 2 == 0 ? ZPZ_DEDUP_FOR_SORTING : ZPZ_DEDUP_FOR_LZ77);
        for (size_t at = 0, size; at < data.size; at += size) {
            size = rng_size(&rng, 18);
            run_job(&trial, bytes_range(data, at, at + size));
            if (rng_below(&rng, 40) == 0) {
                zpz_finder_empty(&trial.finder);
                trial.floor = trial.literals.size;
            }
        }
        if (windows[_i] >= 300000)
            EXPECT_AT_MOST(trial.literals.size, data.size - data.size / 20);
        EXPECT_AT_MOST(trial.counts.peak_bytes, zpz_finder_memory(windows[_i], data.size));
        end(&trial);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(memory_follows_the_data_and_stays_within_the_window)
{
    struct bytes data = sample(SAMPLE_RANDOM, 10 * MIB, 1);
    struct trial trial;

    start(&trial, 128 * MIB, ZPZ_DEDUP_FOR_SORTING);
    run_job(&trial, bytes_head(data, 10000));
    EXPECT_AT_MOST(trial.counts.peak_bytes, 40000);
    end(&trial);

    start(&trial, 8 * MIB, ZPZ_DEDUP_FOR_SORTING);
    run_jobs(&trial, data, 700000);
    EXPECT_AT_MOST(trial.counts.peak_bytes, zpz_finder_memory(8 * MIB, UINT64_MAX));
    end(&trial);
    for (size_t i = 0; i < COUNT_OF(windows); i++)
        EXPECT_AT_MOST(zpz_finder_memory(windows[i], UINT64_MAX), windows[i] + MIB);
    bytes_free(&data);
}
END_TEST

/* The larger window has rounded positions in its index. */
START_TEST(a_near_duplicate_costs_little_more_than_its_changes)
{
    struct bytes data = sample(SAMPLE_RANDOM, 300000, 1);
    struct trial trial;

    start(&trial, _i % 2 == 0 ? MIB : 16 * GIB,
          _i < 2 ? ZPZ_DEDUP_FOR_SORTING : ZPZ_DEDUP_FOR_LZ77);
    run_job(&trial, data);
    for (size_t i = 0; i < data.size; i += 60)
        data.data[i] ^= 1;
    run_job(&trial, data);
    EXPECT_AT_MOST(trial.literals.size, data.size + data.size / 60 + 1000);
    EXPECT_AT_MOST(trial.lists.size, 300);
    end(&trial);
    bytes_free(&data);
}
END_TEST

START_TEST(data_with_little_to_gain_gets_no_copies)
{
    static const enum sample_kind kinds[] = {SAMPLE_RANDOM, SAMPLE_TEXT, SAMPLE_RUNS};
    struct bytes data = sample(kinds[_i], MIB, 1);
    struct trial trial;

    memcpy(data.data + 900000, data.data + 1000, 100);
    start(&trial, 128 * MIB, ZPZ_DEDUP_FOR_SORTING);
    run_job(&trial, data);
    EXPECT_EQ(trial.copy_count, 0);
    end(&trial);
    bytes_free(&data);
}
END_TEST

/* Even if time is free, as it nearly is at the highest level. */
START_TEST(long_strings_that_recur_are_copied)
{
    struct bytes data = sample_log(3 * MIB, (size_t)64 << _i);
    struct trial trial;

    start(&trial, 128 * MIB, ZPZ_DEDUP_FOR_SORTING);
    run_jobs(&trial, data, MIB);
    EXPECT_AT_MOST(trial.literals.size, data.size / 4);
    end(&trial);
    bytes_free(&data);
}
END_TEST

static size_t literals_at(struct zpz_time_prices prices, struct bytes data)
{
    struct trial trial;

    start(&trial, 128 * MIB, ZPZ_DEDUP_FOR_SORTING);
    trial.prices = prices;
    run_job(&trial, data);

    size_t count = trial.literals.size;

    end(&trial);
    return count;
}

START_TEST(the_prices_of_time_decide_what_is_copied)
{
    struct bytes data = sample_log(2 * MIB, 8);
    const int64_t bit_each = (int64_t)PRICED_LITERALS * BIT;

    EXPECT_EQ(literals_at((struct zpz_time_prices){0, 0}, data), data.size);
    EXPECT_AT_MOST(literals_at((struct zpz_time_prices){bit_each, 0}, data), data.size / 10);
    EXPECT_EQ(literals_at((struct zpz_time_prices){bit_each, 10 * bit_each}, data), data.size);
    bytes_free(&data);
}
END_TEST

START_TEST(a_huge_run_takes_few_copies_and_leaves_the_window_alone)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 100000, 1);
    struct bytes run = sample(_i == 0 ? SAMPLE_ZEROS : SAMPLE_PERIODIC, 4 * MIB, 1);
    struct trial trial;

    start(&trial, MIB, ZPZ_DEDUP_FOR_SORTING);
    run_job(&trial, noise);
    run_jobs(&trial, run, 512 * KIB);
    run_job(&trial, noise);
    EXPECT_AT_MOST(trial.literals.size, noise.size + run.size / 12);
    EXPECT_AT_MOST(trial.copy_count, run.size / (16 * KIB));
    end(&trial);
    bytes_free(&run);
    bytes_free(&noise);
}
END_TEST

/* Quadratic time would run into the test's time limit. */
START_TEST(self_similar_words_take_linear_time)
{
    struct bytes data = sample(SAMPLE_FIBONACCI, 4 * MIB, 1);
    struct trial trial;

    for (size_t i = 0; _i % 2 == 1 && i < data.size; i++)
        data.data[i] = (uint8_t)('a' + __builtin_parity((unsigned)i)); /* Thue-Morse. */
    start(&trial, 128 * MIB, _i < 2 ? ZPZ_DEDUP_FOR_SORTING : ZPZ_DEDUP_FOR_LZ77);
    run_jobs(&trial, data, 3 * MIB);
    EXPECT_AT_MOST(trial.copy_count, data.size / 500);
    end(&trial);
    bytes_free(&data);
}
END_TEST

START_TEST(copies_are_nowhere_too_dense)
{
    struct bytes data = sample(SAMPLE_RANDOM, MIB, 1);
    struct trial trial;

    start(&trial, 128 * MIB, ZPZ_DEDUP_FOR_SORTING);
    run_job(&trial, data);
    for (size_t i = data.size - 64 * KIB; i < data.size; i += 13)
        data.data[i] ^= 1;
    run_job(&trial, data);
    EXPECT(trial.copy_count > 500);
    EXPECT_AT_MOST(trial.copy_count, 64 * KIB / 16);
    end(&trial);
    bytes_free(&data);
}
END_TEST

/*
 * The job starts with 200 zeros, the second half of which cannot be copied, and goes on as the
 * window does from position 11700. Its next 3000 bytes are first copied from `decoy`. A match that
 * starts after them then absorbs that copy, and is trimmed to the first 100 zeros.
 */
static void absorb_and_trim(struct trial *trial, struct bytes old, uint8_t *decoy)
{
    struct bytes job = sample(SAMPLE_RANDOM, 20000, 2);

    memset(old.data + 11500, 0, 200);
    memcpy(decoy, old.data + 11700, 3000);
    memcpy(job.data, old.data + 11500, 6200);
    trial->uncopied = (struct zpz_job_span){0, old.size};
    run_job(trial, old);
    trial->uncopied = (struct zpz_job_span){100, 200};
    run_job(trial, job);
    bytes_free(&job);
}

/* The bytes that become literals again push the zeros out of the window. */
START_TEST(a_trimmed_copy_stays_within_the_window)
{
    struct bytes old = sample(SAMPLE_RANDOM, 60000, 1);
    struct trial trial;

    start(&trial, 64 * KIB, ZPZ_DEDUP_FOR_SORTING);
    absorb_and_trim(&trial, old, old.data + 40000);
    end(&trial);
    bytes_free(&old);
}
END_TEST

/* Where the trimmed copy ends, the diagonal of the absorbed one lies just below position 0. */
START_TEST(no_source_is_sought_before_the_first_position)
{
    struct bytes old = sample(SAMPLE_RANDOM, 60000, 1);
    struct bytes reference = sample(SAMPLE_RANDOM, 4000, 3);
    zpz_source source = shared_source(&reference);
    struct trial trial;

    memcpy(reference.data + 96, old.data + 11700, 3000);
    start(&trial, MIB, ZPZ_DEDUP_FOR_SORTING);
    EXPECT_STATUS(zpz_finder_set_reference(&trial.finder, &source, MIB, &trial.hooks).status,
                  ZPZ_OK);
    bytes_append(&trial.literals, reference);
    absorb_and_trim(&trial, old, reference.data + 96);
    end(&trial);
    bytes_free(&reference);
    bytes_free(&old);
}
END_TEST

START_TEST(a_reference_is_copied_from_as_far_back_as_a_list_can_say)
{
    const uint64_t position = 5000 + (UINT64_C(1) << 48) - 1 + (uint64_t)_i;
    struct bytes reference = sample(SAMPLE_RANDOM, 9000, 1);
    struct bytes job = bytes_tail(reference, 5000);
    zpz_source source = shared_source(&reference);
    struct trial trial;
    struct bytes list;
    size_t count = 0;

    start(&trial, MIB, ZPZ_DEDUP_FOR_SORTING);
    EXPECT_STATUS(zpz_finder_set_reference(&trial.finder, &source, MIB, &trial.hooks).status,
                  ZPZ_OK);
    zpz_history_restart(&trial.finder.history, position);
    EXPECT(find_copies(&trial, job, &list, &count));
    trial.lists = expect_list_round_trip((struct zpz_copies){(const void *)list.data, count},
                                         position, job.size);
    EXPECT_EQ(count, _i == 0);
    end(&trial);
    bytes_free(&list);
    bytes_free(&reference);
}
END_TEST

START_TEST(a_reset_or_copied_finder_finds_the_same)
{
    struct bytes data = versions(600000, 1);
    struct trial fresh;
    struct trial used;
    struct trial copy;

    start(&fresh, windows[_i], ZPZ_DEDUP_FOR_SORTING);
    run_jobs(&fresh, data, 50000);

    start(&used, windows[_i], ZPZ_DEDUP_FOR_SORTING);
    run_jobs(&used, bytes_tail(data, 1000), 400000);
    zpz_finder_reset(&used.finder, NULL);
    used.literals.size = used.lists.size = 0;
    run_jobs(&used, bytes_head(data, 400000), 50000);

    start(&copy, KIB, ZPZ_DEDUP_FOR_SORTING);
    EXPECT(zpz_finder_copy(&copy.finder, &used.finder, &copy.hooks));
    bytes_append(&copy.literals, used.literals);
    bytes_append(&copy.lists, used.lists);
    end(&used);
    run_jobs(&copy, bytes_tail(data, 400000), 50000);
    EXPECT_BYTES(copy.lists, fresh.lists);
    end(&copy);
    end(&fresh);
    bytes_free(&data);
}
END_TEST

START_TEST(a_refused_allocation_changes_no_copy)
{
    struct bytes data = versions(60000, 1);
    struct trial plain;

    start(&plain, 64 * KIB, ZPZ_DEDUP_FOR_SORTING);
    run_jobs(&plain, data, 20000);
    for (uint64_t refused = 1, refusals = 1; refusals > 0; refused++) {
        struct trial trial;
        struct zpz_finder copy = {0};

        start(&trial, 64 * KIB, ZPZ_DEDUP_FOR_SORTING);
        trial.counts.fail_at = refused;
        run_jobs(&trial, data, 20000);
        EXPECT_BYTES(trial.lists, plain.lists);
        refusals = trial.counts.refusals;

        bool is_copied = zpz_finder_copy(&copy, &trial.finder, &trial.hooks);

        EXPECT(is_copied == (trial.counts.refusals == refusals));
        refusals = trial.counts.refusals;
        zpz_finder_end(&copy, &trial.hooks);
        end(&trial);
    }
    end(&plain);
    bytes_free(&data);
}
END_TEST

/* A job gets its scratch space before it is known how few literals it has. */
START_TEST(fewer_literals_never_need_more_scratch_space)
{
    for (unsigned method = 1; method <= LAST_METHOD; method++) {
        size_t least = 0;

        for (size_t size = 1; zpz_method_uses_window(method) && size <= ZPZ_BLOCK_SIZE_MAX;
             size += 1 + size / 4096) {
            size_t scratch = zpz_method_scratch(ZPZ_ENCODE, method, size);

            if (scratch < least)
                NOTE_CASE("method %u, size %zu", method, size);
            EXPECT_AT_MOST(least, scratch);
            least = scratch;
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, copies_are_right_for_any_window_and_jobs, 0, COUNT_OF(windows));
    tcase_add_test(tests, memory_follows_the_data_and_stays_within_the_window);
    tcase_add_loop_test(tests, a_near_duplicate_costs_little_more_than_its_changes, 0, 4);
    tcase_add_loop_test(tests, data_with_little_to_gain_gets_no_copies, 0, 3);
    tcase_add_loop_test(tests, long_strings_that_recur_are_copied, 0, 3);
    tcase_add_test(tests, the_prices_of_time_decide_what_is_copied);
    tcase_add_loop_test(tests, a_huge_run_takes_few_copies_and_leaves_the_window_alone, 0, 2);
    tcase_add_loop_test(tests, self_similar_words_take_linear_time, 0, 4);
    tcase_add_test(tests, copies_are_nowhere_too_dense);
    tcase_add_test(tests, a_trimmed_copy_stays_within_the_window);
    tcase_add_test(tests, no_source_is_sought_before_the_first_position);
    tcase_add_loop_test(tests, a_reference_is_copied_from_as_far_back_as_a_list_can_say, 0, 2);
    tcase_add_loop_test(tests, a_reset_or_copied_finder_finds_the_same, 0, COUNT_OF(windows));
    tcase_add_test(tests, a_refused_allocation_changes_no_copy);
    tcase_add_test(tests, fewer_literals_never_need_more_scratch_space);
}
