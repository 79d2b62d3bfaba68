/* SPDX-License-Identifier: BSD-2-Clause */

/* Each rule of docs/spec/deflate.md, with a payload that just keeps it and one that breaks it. */

#include "support/deflater.h"
#include "support/forge.h"
#include "support/recipe.h"
#include "support/suite.h"

/* Corrections */

/* Of each type, 32 literals. The first takes 266 bits, which leaves 6 for padding. */
#define FIXED        .type = BLOCK_FIXED, .size = 32, .count = 32
#define STORED       .type = BLOCK_STORED, .size = 32, .count = 32
#define DYNAMIC(how) .type = BLOCK_DYNAMIC, .size = 32, .count = 32, .alter_header = (how)

#define LITERALS(number) .type = BLOCK_FIXED, .size = (number), .count = (number)
#define AFTER(number)    .type = BLOCK_FIXED, .history = (number), .size = (number) + 32, .count = 32

/* So many bytes, with a period of 16, and then a match. */
#define MATCH(room, match_length, r)                                                               \
    .type = BLOCK_FIXED, .period = 16, .size = 32 + (room), .count = 33, .match_index = 32,        \
    .length = (match_length), .rank_number = (r)
#define FAR_MATCH(how_far)                                                                         \
    .type = BLOCK_FIXED, .history = 32768, .size = 32768 + 35, .count = 33, .match_index = 32,     \
    .length = 3, .rank_number = 1, .distance = (how_far)

#define SHORTENED(to)                                                                              \
    .type = BLOCK_FIXED, .period = 17, .size = 22, .count = 23 - (to), .match_index = 18,          \
    .length = (to), .shortens = true, .rank_number = 1, .distance = 17, .changes_setting = true,   \
    .setting = MAX_DISTANCE, .setting_value = 100

/* The first part has all the tokens that a part can have, and the second has one. */
#define TWO_PARTS                                                                                  \
    .type = BLOCK_STORED, .size = 65537, .count = 65536, .lacks_header = true, .lacks_end = true,  \
    .has_second_part = true

#define OTHER(string) .other = {(uint8_t *)(string), sizeof(string) - 1, 0}
#define GAP(room)     "crc.\0\0\0" room "IDAT"

static void drop_unused_codeword(struct block_header *header)
{
    header->lengths[200] = 0;
}

static void add_codeword(struct block_header *header)
{
    header->lengths[257] = 9;
}

static void move_unused_codeword(struct block_header *header)
{
    header->lengths[200] = 0;
    header->lengths[257] = 8;
}

static void move_used_codeword(struct block_header *header)
{
    header->lengths[5] = 0;
    header->lengths[257] = 8;
}

static void move_end_codeword(struct block_header *header)
{
    header->lengths[END_OF_BLOCK] = 0;
    header->lengths[257] = 9;
}

static void add_short_distance(struct block_header *header)
{
    header->lengths[FIRST_DISTANCE] = 1;
}

static void add_long_distance(struct block_header *header)
{
    header->lengths[FIRST_DISTANCE] = 2;
}

static void list_too_few(struct block_header *header)
{
    move_unused_codeword(header);
    header->literal_count = 257;
}

static void list_too_many_literals(struct block_header *header)
{
    header->literal_count++;
}

static void list_too_many_distances(struct block_header *header)
{
    header->distance_count++;
}

static void list_too_many_runs(struct block_header *header)
{
    header->run_length_count++;
}

static void repeat_six(struct block_header *header)
{
    header->runs[1] = (struct length_run){REPEAT_PREVIOUS, 6};
}

static void repeat_seven(struct block_header *header)
{
    header->runs[1] = (struct length_run){REPEAT_PREVIOUS, 7};
}

static void repeat_two(struct block_header *header)
{
    header->runs[1] = (struct length_run){REPEAT_PREVIOUS, 2};
}

static void repeat_at_start(struct block_header *header)
{
    header->runs[0] = (struct length_run){REPEAT_PREVIOUS, 6};
}

static void repeat_other_length(struct block_header *header)
{
    header->runs[257] = (struct length_run){REPEAT_PREVIOUS, 6};
}

static void repeat_zeros(struct block_header *header)
{
    header->runs[257] = (struct length_run){REPEAT_ZERO_LONG, 63};
}

static void repeat_past_end(struct block_header *header)
{
    header->runs[257] = (struct length_run){REPEAT_ZERO_LONG, 64};
}

static void repeat_false_zeros(struct block_header *header)
{
    header->runs[1] = (struct length_run){REPEAT_ZERO, 6};
}

static void drop_run_codeword(struct block_header *header)
{
    header->run_lengths[1] = 0;
}

static void move_run_codeword(struct block_header *header)
{
    header->run_lengths[9] = 0;
    header->run_lengths[12] = 4;
}

/* A complete code, whose longest codewords have 7 bits. */
static void deepen_run_code(struct block_header *header)
{
    memcpy(header->run_lengths + 11, (uint8_t[]){5, 6, 7, 7}, 4);
}

static void deepen_run_code_too_far(struct block_header *header)
{
    memcpy(header->run_lengths + 10, (uint8_t[]){3, 5, 6, 7, 8, 8}, 6);
}

static const struct rule {
    const char *name;
    struct recipe kept;
    struct recipe broken;
} rules[] = {
    {"gap", {FIXED, .gap = 3, OTHER("abc")}, {FIXED, .gap = 4, OTHER("abc")}},
    {"size", {FIXED}, {FIXED, .spare_plain = -1}},
    {"all plain bytes are used", {FIXED}, {FIXED, .spare_plain = 1}},
    {"history", {AFTER(32768)}, {AFTER(32769)}},
    {"history within size", {FIXED}, {FIXED, .history = 33}},
    {"first_bit", {FIXED, .first_bit = 7}, {FIXED, .first_bit = 8}},
    {"chunk", {FIXED, .chunk = 1 << 28}, {FIXED, .chunk = (1 << 28) + 1}},
    {"a full chunk", {FIXED, .chunk = 35}, {FIXED, .chunk = 34}},
    {"a whole gap",
     {FIXED, .chunk = 1, OTHER(GAP("\x22"))},
     {FIXED, .chunk = 1, OTHER("crc.\0\0\0\x22IDA")}},
    {"the next chunk",
     {FIXED, .chunk = 5, OTHER(GAP("\0") GAP("\x1E"))},
     {FIXED, .chunk = 5, OTHER(GAP("\0") GAP("\x1D"))}},
    {"row_size",
     {FIXED, .row_size = 32, .pixel_size = 1},
     {FIXED, .row_size = 33, .pixel_size = 1}},
    {"least pixel_size", {FIXED, .row_size = 1, .pixel_size = 1}, {FIXED, .row_size = 1}},
    {"most pixel_size",
     {FIXED, .row_size = 5, .pixel_size = 8},
     {FIXED, .row_size = 5, .pixel_size = 9}},
    {"filter type",
     {FIXED, .row_size = 20, .pixel_size = 3, .filter_type = 4},
     {FIXED, .row_size = 20, .pixel_size = 3, .filter_type = 5}},
    {"position ends at size", {FIXED}, {.type = BLOCK_FIXED, .size = 32, .count = 31}},
    {"no token at size",
     {STORED, .lacks_header = true},
     {.type = BLOCK_STORED, .lacks_header = true, .size = 32, .count = 33}},
    {"padding", {FIXED, .padding = 63}, {FIXED, .padding = 64}},
    {"16 bytes", {LITERALS(14)}, {LITERALS(13)}},
    {"16 bytes after the dropped one",
     {LITERALS(15), .first_bit = 1},
     {LITERALS(14), .first_bit = 1}},
    {"type", {FIXED}, {.type = 3, .size = 32, .count = 32}},
    {"count", {LITERALS(65536)}, {LITERALS(65537)}},
    {"the rest", {LITERALS(65536), .takes_rest = true}, {LITERALS(65537), .takes_rest = true}},
    {"the rest is taken", {TWO_PARTS}, {TWO_PARTS, .takes_rest = true}},
    {"an empty part",
     {FIXED, .has_second_part = true},
     {FIXED, .has_second_part = true, .lacks_end = true}},
    {"stored_padding", {STORED, .stored_padding = 31}, {STORED, .stored_padding = 32}},
    {"stored_size", {STORED, .stored_size = 65535}, {STORED, .stored_size = 65536}},
    {"least length", {SHORTENED(3)}, {SHORTENED(2)}},
    {"most length", {MATCH(258, 259, 2)}, {MATCH(258, 260, 2)}},
    {"a match within size", {MATCH(10, 10, 2)}, {MATCH(10, 11, 2)}},
    {"rank", {MATCH(10, 10, 3)}, {MATCH(10, 10, 4)}},
    {"a huge rank", {MATCH(10, 10, 2)}, {MATCH(10, 10, (UINT64_C(1) << 32) + 2)}},
    {"a rank needs a hash",
     {MATCH(4, 4, 2), .changes_setting = true, .setting = HASHED_BYTES, .setting_value = 4},
     {MATCH(3, 3, 2), .changes_setting = true, .setting = HASHED_BYTES, .setting_value = 4}},
    {"distance within position",
     {MATCH(3, 3, 1), .distance = 32},
     {MATCH(3, 3, 1), .distance = 33}},
    {"distance", {FAR_MATCH(32768)}, {FAR_MATCH(32769)}},
    {"a huge distance", {FAR_MATCH(1)}, {FAR_MATCH(65537)}},
    {"an incomplete code", {DYNAMIC(NULL)}, {DYNAMIC(drop_unused_codeword)}},
    {"an overfull code", {DYNAMIC(NULL)}, {DYNAMIC(add_codeword)}},
    {"a code with no header",
     {DYNAMIC(NULL), .lacks_header = true},
     {DYNAMIC(add_codeword), .lacks_header = true}},
    {"a literal's codeword", {DYNAMIC(move_unused_codeword)}, {DYNAMIC(move_used_codeword)}},
    {"the end's codeword",
     {DYNAMIC(move_end_codeword), .lacks_end = true},
     {DYNAMIC(move_end_codeword)}},
    {"a lone codeword", {DYNAMIC(add_short_distance)}, {DYNAMIC(add_long_distance)}},
    {"least list_size", {DYNAMIC(move_unused_codeword)}, {DYNAMIC(list_too_few)}},
    {"288 lengths", {DYNAMIC(NULL)}, {DYNAMIC(list_too_many_literals)}},
    {"32 lengths", {DYNAMIC(NULL)}, {DYNAMIC(list_too_many_distances)}},
    {"19 lengths", {DYNAMIC(NULL)}, {DYNAMIC(list_too_many_runs)}},
    {"most repeats", {DYNAMIC(repeat_six)}, {DYNAMIC(repeat_seven)}},
    {"least repeats", {DYNAMIC(repeat_six)}, {DYNAMIC(repeat_two)}},
    {"a length to repeat", {DYNAMIC(repeat_six)}, {DYNAMIC(repeat_at_start)}},
    {"an equal length to repeat", {DYNAMIC(repeat_six)}, {DYNAMIC(repeat_other_length)}},
    {"repeats within the list", {DYNAMIC(repeat_zeros)}, {DYNAMIC(repeat_past_end)}},
    {"zeros to repeat", {DYNAMIC(repeat_zeros)}, {DYNAMIC(repeat_false_zeros)}},
    {"an incomplete code of runs", {DYNAMIC(NULL)}, {DYNAMIC(drop_run_codeword)}},
    {"a run's codeword", {DYNAMIC(NULL)}, {DYNAMIC(move_run_codeword)}},
    {"7 bits for a run", {DYNAMIC(deepen_run_code)}, {DYNAMIC(deepen_run_code_too_far)}},
};

/* Trying every likely size shows that it is not the size that is refused. Only one may fit. */
static size_t count_fitting_sizes(const struct recipe *recipe)
{
    struct block_form form = follow_recipe(recipe);
    size_t least = recipe->count - min_size(recipe->count - 1, 4);
    size_t most = recipe->count + recipe->other.size + (recipe->type == BLOCK_DYNAMIC ? 180 : 10);
    size_t count = 0;
    for (form.size = least; form.size <= most; form.size++) {
        struct bytes out = rebuild_form(form);
        count += out.size > 0;
        bytes_free(&out);
    }
    block_form_free(&form);
    return count;
}

START_TEST(each_rule_is_enforced)
{
    NOTE_CASE("%s", rules[_i].name);
    EXPECT_EQ(count_fitting_sizes(&rules[_i].kept), 1);
    EXPECT_EQ(count_fitting_sizes(&rules[_i].broken), 0);
}
END_TEST

START_TEST(each_setting_has_its_range)
{
    static const size_t least[SETTING_COUNT] = {3, 1, 0, 0, 0, 3, 0, 0, 0, 0};
    static const size_t most[SETTING_COUNT] = {4, 16, 258, 32768, 32768, 258, 258, 258, 258, 32768};
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        const size_t values[] = {least[setting], most[setting], most[setting] + 1,
                                 least[setting] + 65536, least[setting] - 1};
        for (size_t i = 0; i < COUNT_OF(values) && values[i] != SIZE_MAX; i++) {
            NOTE_CASE("setting %u at %zu", (unsigned)setting, values[i]);
            struct recipe recipe = {FIXED, .changes_setting = true, .setting = setting,
                                    .setting_value = values[i]};
            EXPECT_EQ(count_fitting_sizes(&recipe), i < 2);
        }
    }
}
END_TEST

START_TEST(a_recipe_gives_the_bits_of_deflate)
{
    struct block_form form = follow_recipe(&(struct recipe){MATCH(258, 259, 3), .padding = 1});
    struct deflater deflater = {0};
    deflater_open_fixed(&deflater, true);
    deflater_literals(&deflater, bytes_head(form.plain, 32));
    deflater_match(&deflater, SPELLED_LONG, 32);
    deflater_close(&deflater);
    deflater_pad(&deflater, 1);
    form.size = deflater.coded.size;

    struct bytes out = rebuild_form(form);
    EXPECT_BYTES(out, deflater.coded);
    bytes_free(&out);
    deflater_free(&deflater);
    block_form_free(&form);
}
END_TEST

/* A long run of predicted tokens gives the very bytes that stand in past the end of a message. */
START_TEST(corrections_cannot_be_read_far_past_their_end)
{
    struct block_form form = follow_recipe(&(struct recipe){LITERALS(65536)});
    struct bytes *corrections = &form.corrections;
    size_t whole = corrections->size;
    form.size = 65538;
    for (size_t cut = 0; cut <= 8; cut += 8) {
        corrections->size = whole - cut;
        struct bytes out = rebuild_form(form);
        EXPECT_EQ(out.size, cut == 0 ? form.size : 0);
        bytes_free(&out);
    }
    block_form_free(&form);
}
END_TEST

/* Payloads */

struct forgery {
    struct bytes payload;
    struct bytes data;
    size_t excess; /* The least that the working size must have above the decoded size. */
};

/* 40 fragments of 16 bytes, each with so many plain bytes, and these other bytes. */
static struct forgery forgery_new(size_t plain_size, struct bytes other)
{
    struct block_form form = follow_recipe(&(struct recipe){.type = BLOCK_FIXED,
                                                            .size = plain_size,
                                                            .history = plain_size - 14,
                                                            .count = 14,
                                                            .more_fragments = 39,
                                                            .period = 1,
                                                            .other = other});
    form.size = (size_t)40 * 16 + other.size;

    struct forgery forgery = {form_payload(form), rebuild_form(form),
                              form.plain.size + other.size - form.size};
    EXPECT(forgery.payload.size < forgery.data.size);
    block_form_free(&form);
    return forgery;
}

static void forgery_free(struct forgery *forgery)
{
    bytes_free(&forgery->payload);
    bytes_free(&forgery->data);
}

static struct bytes stream_of(struct forgery forgery)
{
    struct forge forge = {.lie = {FIELD_WORKING_EXCESS, 0, LIE_SET, forgery.excess},
                          .extends_all = true};
    forge_header(&forge, 28);
    forge_block(&forge, 27, forgery.payload, forgery.data);
    return forge_end(&forge);
}

static void expect_verdict(struct forgery forgery, bool is_legal)
{
    zpz_options options = default_options();
    struct bytes coded = stream_of(forgery);
    if (is_legal)
        expect_decodes_to(&options, coded, forgery.data);
    else
        expect_error(&options, coded, ZPZ_E_DATA, NO_BYTES);
    bytes_free(&coded);
}

START_TEST(unpacked_bytes_fit_the_working_size)
{
    struct forgery forgery = forgery_new(1000, TEXT("other"));
    expect_verdict(forgery, true);
    forgery.excess++;
    expect_verdict(forgery, true);
    forgery.excess -= 2;
    expect_verdict(forgery, false);
    forgery_free(&forgery);
}
END_TEST

START_TEST(a_block_unpacks_to_at_most_256_times_its_size)
{
    for (size_t more = 0; more <= 1; more++) {
        struct forgery forgery = forgery_new((size_t)16 * 256 + more, NO_BYTES);
        expect_verdict(forgery, more == 0);
        forgery_free(&forgery);
    }
}
END_TEST

START_TEST(the_sizes_of_a_payload_must_agree)
{
    struct forgery forgery = forgery_new(1000, TEXT("other"));
    struct bytes body = forgery.payload;
    uint64_t sizes[5];
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        sizes[i] = take_varint(&body);
    forgery.excess += 1000;

    /* The last two keep the payload's size, and give the other bytes a coded size of 0 or 6. */
    const int64_t far = INT64_C(1) << 32;
    const int64_t changes[][5] = {{0},
                                  {1},
                                  {-1},
                                  {far},
                                  {0, 1},
                                  {0, -1},
                                  {0, far},
                                  {0, 0, 1},
                                  {0, 0, -1},
                                  {0, 0, far},
                                  {0, 0, 0, 1},
                                  {0, 0, 0, -1},
                                  {0, 0, 0, far},
                                  {0, 0, 0, 0, 1},
                                  {0, -1, 0, 0, -1},
                                  {0, 0, 0, 5, -5},
                                  {0, 0, 0, -1, 1}};
    for (size_t row = 0; row < COUNT_OF(changes); row++) {
        NOTE_CASE("row %zu", row);
        struct forgery changed = {NO_BYTES, forgery.data, forgery.excess};
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            append_varint(&changed.payload, sizes[i] + (uint64_t)changes[row][i]);
        bytes_append(&changed.payload, body);
        expect_verdict(changed, row == 0);
        bytes_free(&changed.payload);
    }
    for (size_t size = 1; size < forgery.payload.size; size += 1 + size / 16) {
        NOTE_CASE("cut to %zu", size);
        expect_verdict(
            (struct forgery){bytes_head(forgery.payload, size), forgery.data, forgery.excess},
            false);
    }
    NOTE_CASE("a byte more, and then as a sixth coded byte of five");
    size_t head_size = forgery.payload.size - body.size;
    bytes_append_byte(&forgery.payload, 0);
    expect_verdict(forgery, false);
    forgery.payload.data[head_size - 1]++;
    expect_verdict(forgery, false);
    forgery_free(&forgery);
}
END_TEST

START_TEST(the_working_size_is_held_against_the_memory_limit)
{
    struct forgery forgery = forgery_new(1000, NO_BYTES);
    zpz_options options = default_options();
    options.memory_limit = 4 * MIB;
    for (size_t excess = 64 * KIB; excess <= 4 * MIB; excess *= 64) {
        forgery.excess = excess;
        struct bytes coded = stream_of(forgery);
        struct allocator allocator = {0};
        struct outcome outcome = run_stream(ZPZ_DECODE, &options, coded, UNSPLIT, &allocator);
        EXPECT_STATUS(outcome.status, excess < 4 * MIB ? ZPZ_STREAM_END : ZPZ_E_LIMIT);
        EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
        if (outcome.status == ZPZ_E_LIMIT) {
            options.memory_limit = outcome.memory_wanted;
            expect_decodes_to(&options, coded, forgery.data);
        }
        bytes_free(&outcome.output);
        bytes_free(&coded);
    }
    forgery_free(&forgery);
}
END_TEST

/* Steps */

/* With a hash of one bit, noise has chains of 16,000 positions, and nothing on them ends a walk. */
START_TEST(searches_take_at_most_64_steps_for_each_byte)
{
    const size_t size = 20000;
    bool uses_ranks = _i / 2 != 0;
    struct search_settings settings = {
        {3, 1, _i % 2 ? 258 : 100, uses_ranks ? 0 : 32768, 32768, 3, 258, 258, 258, 32768}};
    struct bytes data = sample(SAMPLE_RANDOM, size + 64, 1);
    struct bytes space = bytes_new(sizeof(struct zpz_deflate_predictor));
    struct zpz_deflate_predictor *predictor = (void *)space.data;

    zpz_predictor_init(predictor);
    zpz_predictor_start(predictor, settings, data.data, 0, size);
    for (size_t at = 0; at < size; at++) {
        zpz_predict(predictor);
        if (uses_ranks && size - at >= 8) {
            uint64_t granted = min_u64(64 * min_size(at + 4096, size) - predictor->steps, 1024);
            uint64_t before = predictor->steps;
            EXPECT_EQ(zpz_predictor_distance_at(predictor, 8, 0), 0);
            EXPECT_EQ(predictor->steps - before, granted);
        }
        EXPECT_AT_MOST(predictor->steps, 64 * min_size(at + 4096, size));
        zpz_predictor_pass(predictor, (struct token){1, data.data[at]});
    }
    EXPECT_EQ(predictor->steps, 64 * size);
    bytes_free(&space);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_rule_is_enforced, 0, (int)COUNT_OF(rules));
    tcase_add_test(tests, each_setting_has_its_range);
    tcase_add_test(tests, a_recipe_gives_the_bits_of_deflate);
    tcase_add_test(tests, corrections_cannot_be_read_far_past_their_end);
    tcase_add_test(tests, unpacked_bytes_fit_the_working_size);
    tcase_add_test(tests, a_block_unpacks_to_at_most_256_times_its_size);
    tcase_add_test(tests, the_sizes_of_a_payload_must_agree);
    tcase_add_test(tests, the_working_size_is_held_against_the_memory_limit);
    tcase_add_loop_test(tests, searches_take_at_most_64_steps_for_each_byte, 0, 4);
}
