/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The LZW decoder against a second writer, which picks its codes at random and so does all that
 * real writers do: it starts without a clear, repeats clears, leaves full tables standing, and uses
 * each entry at once.
 */

#include "support/suite.h"

struct style {
    zpz_format format;
    bool high_first;
    unsigned literal_bits;
    unsigned control_codes;
    unsigned width_max;
    unsigned table_bits;
    unsigned early;
};

static const struct style styles[] = {
    {ZPZ_FORMAT_TIFF, true, 8, 2, 12, 12, 1},      {ZPZ_FORMAT_TIFF, false, 8, 2, 12, 12, 0},
    {ZPZ_FORMAT_PDF, true, 8, 2, 12, 12, 1},       {ZPZ_FORMAT_PDF, true, 8, 2, 12, 12, 0},
    {ZPZ_FORMAT_GIF, false, 1, 2, 12, 12, 0},      {ZPZ_FORMAT_GIF, false, 2, 2, 12, 12, 0},
    {ZPZ_FORMAT_GIF, false, 8, 2, 12, 12, 0},      {ZPZ_FORMAT_GIF, false, 11, 2, 12, 12, 0},
    {ZPZ_FORMAT_COMPRESS, false, 8, 1, 16, 16, 0}, {ZPZ_FORMAT_COMPRESS, false, 8, 0, 11, 11, 0},
    {ZPZ_FORMAT_COMPRESS, false, 8, 1, 9, 9, 0},   {ZPZ_FORMAT_COMPRESS, false, 8, 1, 10, 9, 0},
    {ZPZ_FORMAT_COMPRESS, false, 8, 0, 9, 9, 0},   {ZPZ_FORMAT_COMPRESS, false, 8, 0, 10, 9, 0},
};

struct span {
    size_t start;
    size_t end;
};

struct writer {
    struct style style;
    struct bytes codes;
    size_t bit_count;
    struct bytes data; /* What the codes stand for. */

    unsigned width;
    unsigned group_fill;
    unsigned next;
    struct span last; /* Empty after a clear. */
};

static struct span entries[1 << 16];

static void put_code(struct writer *writer, unsigned code)
{
    bool high_first = writer->style.high_first;
    for (unsigned i = 0; i < writer->width; i++, writer->bit_count++) {
        unsigned bit = code >> (high_first ? writer->width - 1 - i : i) & 1;
        unsigned place = writer->bit_count % 8;
        if (place == 0)
            bytes_append_byte(&writer->codes, 0);
        writer->codes.data[writer->codes.size - 1] |=
            (uint8_t)(bit << (high_first ? 7 - place : place));
    }
    writer->group_fill++;
}

static void set_width(struct writer *writer, unsigned width)
{
    while (writer->style.format == ZPZ_FORMAT_COMPRESS && writer->group_fill % 8 != 0)
        put_code(writer, 0);
    writer->width = width;
}

static unsigned clear_code(const struct writer *writer)
{
    EXPECT(writer->style.literal_bits < 12);
    return 1U << writer->style.literal_bits;
}

static void empty_table(struct writer *writer)
{
    set_width(writer, writer->style.literal_bits + 1);
    writer->next = clear_code(writer) + writer->style.control_codes;
    writer->last = (struct span){0, 0};
}

static void put_clear(struct writer *writer)
{
    put_code(writer, clear_code(writer));
    empty_table(writer);
}

static bool can_add(const struct writer *writer)
{
    return writer->last.end > 0 && writer->next < 1U << writer->style.table_bits;
}

static void put_string(struct writer *writer, unsigned code)
{
    size_t start = writer->data.size;
    put_code(writer, code);
    if (can_add(writer))
        entries[writer->next++] = (struct span){writer->last.start, writer->last.end + 1};
    if (code < clear_code(writer))
        bytes_append_byte(&writer->data, (uint8_t)code);
    else
        for (size_t i = entries[code].start; i < entries[code].end; i++)
            bytes_append_byte(&writer->data, writer->data.data[i]);
    writer->last = (struct span){start, writer->data.size};
    if (writer->width < writer->style.width_max &&
        writer->next + writer->style.early >= 1U << writer->width)
        set_width(writer, writer->width + 1);
}

/* Mostly recent entries, so that strings grow long. */
static unsigned random_code(const struct writer *writer, struct rng *rng)
{
    unsigned end = writer->next + can_add(writer);
    unsigned count = end - clear_code(writer) - writer->style.control_codes;
    if (count == 0 || rng_below(rng, 16) == 0)
        return (1 + (unsigned)rng_below(rng, 255)) % clear_code(writer);
    return end - 1 - (unsigned)(rng_size(rng, 13) - 1) % count;
}

static struct writer write_randomly(struct style style, size_t count, struct rng *rng)
{
    struct writer writer = {.style = style};
    size_t clear_odds = (size_t)3 << style.table_bits;
    empty_table(&writer);

    /* TIFF's bit order shows only in a first clear. */
    if (style.control_codes == 2 && (style.format == ZPZ_FORMAT_TIFF || rng_below(rng, 2) == 0))
        put_clear(&writer);
    while (count-- > 0) {
        put_string(&writer, random_code(&writer, rng));
        for (size_t odds = clear_odds; style.control_codes > 0 && rng_below(rng, odds) == 0;
             odds = 2)
            put_clear(&writer);
    }
    return writer;
}

/* Consumes the writer's codes. */
static struct bytes frame(struct writer *writer, struct rng *rng)
{
    const struct style *style = &writer->style;
    struct bytes coded = NO_BYTES;
    if (style->format == ZPZ_FORMAT_GIF) {
        bytes_append_byte(&coded, (uint8_t)style->literal_bits);
        for (struct bytes rest = writer->codes, block = TEXT("."); block.size > 0;) {
            block = bytes_head(rest, 1 + rng_below(rng, 255));
            rest = bytes_tail(rest, block.size);
            bytes_append_byte(&coded, (uint8_t)block.size);
            bytes_append(&coded, block);
        }
    } else {
        if (style->format == ZPZ_FORMAT_COMPRESS) {
            bytes_append(&coded, TEXT("\x1F\x9D"));
            bytes_append_byte(&coded, (uint8_t)(style->control_codes << 7 | style->table_bits));
        }
        bytes_append(&coded, writer->codes);
    }
    bytes_free(&writer->codes);
    return coded;
}

/* Consumes the writer. */
static void expect_verdict(struct writer *writer, bool size_known, zpz_status wanted,
                           struct rng *rng)
{
    zpz_options options = format_options(writer->style.format);
    struct bytes coded = frame(writer, rng);
    const struct splits ways[] = {UNSPLIT, RANDOM_SPLITS(rng->state)};
    options.early_change = (int)writer->style.early;
    options.output_size = size_known ? writer->data.size : ZPZ_SIZE_UNKNOWN;
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        struct outcome outcome = run_stream(ZPZ_DECODE, &options, coded, ways[i], NULL);
        EXPECT_STATUS(outcome.status, wanted);
        EXPECT_BYTES(outcome.output, writer->data);
        bytes_free(&outcome.output);
    }
    bytes_free(&coded);
    bytes_free(&writer->data);
}

START_TEST(any_legal_codes)
{
    for (unsigned seed = 0; seed < 6; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct writer writer = write_randomly(styles[_i], (size_t)3 << styles[_i].table_bits, &rng);
        if (styles[_i].control_codes == 2) {
            if (seed % 2 == 0)
                put_clear(&writer);
            put_code(&writer, clear_code(&writer) + 1);
            bytes_append_zeros(&writer.codes, (size_t)seed * 200);
        }
        expect_verdict(&writer, false, ZPZ_STREAM_END, &rng);
    }
}
END_TEST

START_TEST(no_end_code)
{
    struct style style = styles[_i];
    for (unsigned seed = 1; seed < 40; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct writer writer = write_randomly(style, 200 + seed, &rng);
        bool size_known = seed % 2 == 0 && style.control_codes == 2;
        if (size_known)
            bytes_append_zeros(&writer.codes, 3);
        expect_verdict(
            &writer, size_known,
            size_known || style.format != ZPZ_FORMAT_TIFF ? ZPZ_STREAM_END : ZPZ_E_TRUNCATED, &rng);
    }
}
END_TEST

START_TEST(a_code_beyond_the_table)
{
    for (unsigned count = 0; count < 200; count++) {
        NOTE_CASE("after %u codes", count);
        struct rng rng = {count};
        struct writer writer = write_randomly(styles[_i], count, &rng);
        unsigned code = writer.next + can_add(&writer);
        bool fits = code >> writer.width == 0;
        if (fits)
            put_code(&writer, code);
        bytes_append_zeros(&writer.codes, 50);
        expect_verdict(&writer, !fits, fits ? ZPZ_E_DATA : ZPZ_STREAM_END, &rng);
    }
}
END_TEST

START_TEST(the_longest_strings)
{
    zpz_options options = format_options(ZPZ_FORMAT_GIF);
    struct bytes zeros = sample(SAMPLE_ZEROS, 9000000, 0);
    options.code_size = 2;
    EXPECT_AT_MOST(expect_round_trip(&options, zeros), 10000);
    bytes_free(&zeros);
}
END_TEST

START_TEST(bad_headers_and_literals)
{
    zpz_options z = format_options(ZPZ_FORMAT_COMPRESS);
    zpz_options gif = format_options(ZPZ_FORMAT_GIF);
    EXPECT_MENTION(expect_error(&z, TEXT("\x1F\x8B\x08"), ZPZ_E_FORMAT, NO_BYTES), "gzip");
    EXPECT_MENTION(expect_error(&z, TEXT("\x1F\x9D\xB0"), ZPZ_E_DATA, NO_BYTES), "reserved");
    EXPECT_MENTION(expect_error(&z, TEXT("\x1F\x9D\x91"), ZPZ_E_DATA, NO_BYTES), "9 to 16");
    EXPECT_MENTION(expect_error(&z, TEXT("\x1F\x9D\x88"), ZPZ_E_DATA, NO_BYTES), "9 to 16");
    expect_error(&z, TEXT("\x1F\x9D"), ZPZ_E_TRUNCATED, NO_BYTES);
    expect_decodes_to(&z, TEXT("\x1F\x9D\x90"), NO_BYTES);
    EXPECT_MENTION(expect_error(&gif, TEXT("\x00\x00"), ZPZ_E_DATA, NO_BYTES), "1 to 11");
    EXPECT_MENTION(expect_error(&gif, TEXT("\x0C\x00"), ZPZ_E_DATA, NO_BYTES), "1 to 11");
    EXPECT_MENTION(expect_error(&gif, TEXT("\x09\x03x\x00\x04\x00"), ZPZ_E_DATA, TEXT("x")), "255");
    expect_error(&gif, TEXT("\x08\x03x\x02\x02"), ZPZ_E_TRUNCATED, TEXT("x"));
}
END_TEST

static const char *warning_for(zpz_format format, struct bytes coded)
{
    zpz_options options = format_options(format);
    struct driver driver;
    driver_start(&driver, ZPZ_DECODE, &options, UNSPLIT);
    EXPECT(zpz_warning(&driver.stream) == NULL);
    EXPECT_STATUS(driver_flush(&driver, coded, ZPZ_FINISH), ZPZ_STREAM_END);
    const char *warning = zpz_warning(&driver.stream);
    driver_end(&driver);
    return warning;
}

/* Fills a 9-bit table, and goes on with `count` literals of this width, the last of them `last`. */
static const char *warning_after_full_table(unsigned width, unsigned count, unsigned last)
{
    struct writer writer = {.style = {.format = ZPZ_FORMAT_COMPRESS}, .width = 9};
    struct bytes coded = NO_BYTES;
    for (unsigned i = 0; i < 256 + count; i++) {
        writer.width = i < 256 ? 9 : width;
        put_code(&writer, i == 255 + count ? last : 'y');
    }
    bytes_append(&coded, TEXT("\x1F\x9D\x89"));
    bytes_append(&coded, writer.codes);
    const char *warning = warning_for(ZPZ_FORMAT_COMPRESS, coded);
    bytes_free(&coded);
    bytes_free(&writer.codes);
    return warning;
}

START_TEST(a_reading_that_is_in_doubt_has_a_warning)
{
    EXPECT(warning_after_full_table(9, 100, 'z') == NULL);
    EXPECT(warning_after_full_table(10, 100, 0) == NULL);
    EXPECT_MENTION(warning_after_full_table(9, 100, 0), "9-bit");
    EXPECT_MENTION(warning_after_full_table(10, 3, 'z'), "9-bit");
    EXPECT(warning_for(ZPZ_FORMAT_COMPRESS, TEXT("\x1F\x9D\x90x\x00")) == NULL);
    EXPECT_MENTION(warning_for(ZPZ_FORMAT_COMPRESS, TEXT("\x1F\x9D\x90x")), "inside a code");
    EXPECT(warning_for(ZPZ_FORMAT_GIF, TEXT("\x08\x03x\x02\x02\x00")) == NULL);
    EXPECT_MENTION(warning_for(ZPZ_FORMAT_GIF, TEXT("\x08\x04x\x02\x02x\x00")), "skipped");
    EXPECT_MENTION(warning_for(ZPZ_FORMAT_GIF, TEXT("\x08\x02x\x00\x00")), "no end code");
    EXPECT_MENTION(warning_for(ZPZ_FORMAT_PDF, TEXT("\x3C\x00")), "no end code");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_reading_that_is_in_doubt_has_a_warning);
    tcase_add_loop_test(tests, any_legal_codes, 0, COUNT_OF(styles));
    tcase_add_loop_test(tests, no_end_code, 0, COUNT_OF(styles));
    tcase_add_loop_test(tests, a_code_beyond_the_table, 0, COUNT_OF(styles));
    tcase_add_test(tests, the_longest_strings);
    tcase_add_test(tests, bad_headers_and_literals);
}
