/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Parses the numbers in text, and codes each as its difference from the one before.
 *
 * A number is digits with single other bytes between them, so a date, a time and a decimal are each
 * one integer. What remains of the text is its shapes, in which digits stand for how to print:
 *
 *   1   the leading digits, as many as there are, with any minus sign
 *   0   one digit
 *   2   a whole decimal, with no zeros at the end of its fraction
 *   9   the next byte as it is, for a number too long to parse
 *
 * So "-12.50" has the shape "1.00", and "007" has "000". In a regular column all shapes are equal,
 * and cost next to nothing. Values are scaled to the column's usual number of later digits.
 */

#include "transforms/numbers.h"

#include "support/caps.h"
#include "transforms/text.h"

#define DIGITS_MAX  18U
#define SAMPLE_SIZE CAP(16 * KIB, KIB)
#define PRINTED_MAX ((size_t)2 * DIGITS_MAX + 4)
#define VALUE_LIMIT INT64_C(1000000000000000000)

#define SHAPE_DIGIT   '0'
#define SHAPE_LEADING '1'
#define SHAPE_TRIMMED '2'
#define SHAPE_ESCAPE  '9'

struct style {
    uint8_t separator;
    uint8_t scale;
    uint8_t point; /* Of trimmed decimals, or 0 if none are to be written. */
};

struct number {
    size_t size;
    size_t leading; /* The digits before the first other byte. */
    size_t later;   /* The other digits. */
    uint64_t value;
};

static ALWAYS_INLINE bool can_join(uint8_t byte, uint8_t separator)
{
    return byte != separator && byte != '\n' && !is_digit(byte);
}

static ALWAYS_INLINE uint64_t power_of_ten(size_t exponent)
{
    uint64_t power = 1;

    while (exponent-- > 0)
        power *= 10;
    return power;
}

static ALWAYS_INLINE size_t padding_for(size_t later, struct style style)
{
    return style.scale - min_size(later, style.scale);
}

/* Reads a number from its first digit. */
static ALWAYS_INLINE struct number scan(const uint8_t *text, size_t most, uint8_t separator)
{
    struct number number = {0};

    for (size_t *count = &number.leading;; count = &number.later, number.size++) {
        for (; number.size < most && is_digit(text[number.size]); ++*count)
            number.value = 10 * number.value + text[number.size++] - '0';
        if (number.size + 1 >= most || !can_join(text[number.size], separator) ||
            !is_digit(text[number.size + 1]))
            return number;
    }
}

/* Parsing */

struct parser {
    struct style style;
    struct zpz_byte_stream shapes;
    struct zpz_byte_stream values;
    int64_t last;
};

static ALWAYS_INLINE void put_shape(struct parser *parser, uint8_t byte)
{
    stream_write(&parser->shapes, &byte, 1);
}

static bool is_trimmed(const uint8_t *text, struct number number, struct style style)
{
    return style.point != 0 && number.later <= style.scale &&
           (number.later == 0 ||
            (number.size == number.leading + 1 + number.later &&
             text[number.leading] == style.point && text[number.size - 1] != '0'));
}

/* `text` is at the first digit. A minus sign before it has not been written yet. */
static void put_number(struct parser *parser, const uint8_t *text, struct number number,
                       bool has_minus)
{
    size_t padding = padding_for(number.later, parser->style);
    bool is_too_long = number.leading + number.later + padding > DIGITS_MAX;
    bool is_fixed = is_too_long || (text[0] == '0' && number.leading > 1);
    bool is_negative = has_minus && !is_fixed && number.value > 0;
    size_t at = is_fixed ? 0 : number.leading;

    if (has_minus && !is_negative)
        put_shape(parser, '-');
    if (!is_fixed && is_trimmed(text, number, parser->style)) {
        put_shape(parser, SHAPE_TRIMMED);
        at = number.size;
    } else if (!is_fixed) {
        put_shape(parser, SHAPE_LEADING);
    }
    for (; at < number.size; at++) {
        if (is_too_long && is_digit(text[at]))
            put_shape(parser, SHAPE_ESCAPE);
        put_shape(parser, is_too_long || !is_digit(text[at]) ? text[at] : SHAPE_DIGIT);
    }
    if (is_too_long)
        return;

    int64_t value = (int64_t)(number.value * power_of_ten(padding)) * (is_negative ? -1 : 1);
    int64_t change = value - parser->last;

    stream_write_varint(&parser->values,
                        change < 0 ? 2 * (uint64_t)-change - 1 : 2 * (uint64_t)change);
    parser->last = value;
}

static void parse(struct parser *parser, const uint8_t *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        bool has_minus = text[at] == '-' && at + 1 < size && is_digit(text[at + 1]);

        at += has_minus;
        if (is_digit(text[at])) {
            struct number number = scan(text + at, size - at, parser->style.separator);

            put_number(parser, text + at, number, has_minus);
            at += number.size;
        } else {
            put_shape(parser, text[at++]);
        }
    }
}

/* Within quotes the separator may be a decimal comma, and there the quote ends a number as well. */
static uint8_t separator_for(const uint8_t *text, size_t size, uint8_t separator)
{
    size_t quotes = 0;
    size_t separators = 0;

    for (size_t at = 0; at < size; at++) {
        quotes += text[at] == '"';
        separators += text[at] == separator;
    }
    return quotes > separators - separators / 8 ? '"' : separator;
}

/* Returns false if numbers are a small part of the text. */
static bool choose_style(struct style *style, bool *is_regular, const uint8_t *text, size_t size)
{
    size_t counts[DIGITS_MAX] = {0};
    size_t total = 0;
    size_t covered = 0;

    style->separator = separator_for(text, size, style->separator);
    for (size_t at = 0; at < size; at++) {
        if (!is_digit(text[at]))
            continue;

        struct number number = scan(text + at, size - at, style->separator);

        if (number.leading + number.later <= DIGITS_MAX) {
            counts[number.later]++;
            total++;
            covered += number.size;
            style->point = number.later > 0 ? text[at + number.leading] : style->point;
        }
        at += number.size;
    }
    for (size_t within = counts[0]; within < total - total / 32;)
        within += counts[++style->scale];
    *is_regular = counts[style->scale] >= total - total / 16;
    return covered > size / 8;
}

static size_t parse_in_style(const uint8_t *text, size_t size, struct style style, uint8_t *out,
                             size_t capacity, size_t *values_start)
{
    struct parser parser = {.style = style};

    parse(&parser, text, size);
    *values_start = 3 + varint_size(parser.shapes.position) + parser.shapes.position;
    if (*values_start + parser.values.position > capacity)
        return 0;
    out[0] = style.separator;
    out[1] = style.scale;
    out[2] = style.point;
    parser = (struct parser){.style = style,
                             .shapes.data = put_varint(out + 3, parser.shapes.position),
                             .values.data = out + *values_start};
    parse(&parser, text, size);
    return *values_start + parser.values.position;
}

/*
 * Decimals of one length are best left with one shape. But that is as long as "4.25" itself, and
 * leaves no room for the values, so such a column has its decimals trimmed after all.
 */
size_t zpz_parse_numbers(const uint8_t *text, size_t size, uint8_t separator, uint8_t *out,
                         size_t capacity, size_t *values_start)
{
    struct style style = {.separator = separator};
    size_t sample_size = min_size(size, SAMPLE_SIZE);
    size_t parsed_size = 0;
    bool is_regular = false;

    if (!choose_style(&style, &is_regular, text + (size - sample_size) / 2, sample_size))
        return 0;
    if (is_regular && style.point != 0)
        parsed_size = parse_in_style(text, size, (struct style){style.separator, style.scale, 0},
                                     out, capacity, values_start);
    return parsed_size > 0 ? parsed_size
                           : parse_in_style(text, size, style, out, capacity, values_start);
}

/* Printing. These write backward from `out`, and return the start of what they wrote. */

/* Only SHAPE_DIGIT continues a shape, since a minus sign may have stood before any other digit. */
static struct number scan_shape(const uint8_t *shape, size_t most, uint8_t separator)
{
    struct number number = {.size = 1, .leading = 1};

    for (size_t *count = &number.leading; *shape != SHAPE_TRIMMED;
         count = &number.later, number.size++) {
        for (; number.size < most && shape[number.size] == SHAPE_DIGIT; ++*count)
            number.size++;
        if (number.size + 1 >= most || !can_join(shape[number.size], separator) ||
            shape[number.size + 1] != SHAPE_DIGIT)
            break;
    }
    return number;
}

static uint8_t *print_leading(uint8_t *out, uint64_t value, bool is_negative)
{
    do
        *--out = (uint8_t)('0' + value % 10);
    while ((value /= 10) > 0);
    if (is_negative)
        *--out = '-';
    return out;
}

static uint8_t *print_trimmed(uint8_t *out, uint64_t value, bool is_negative, struct style style)
{
    const uint8_t *end = out;

    for (unsigned i = 0; i < style.scale; i++, value /= 10)
        if (value % 10 != 0 || out < end)
            *--out = (uint8_t)('0' + value % 10);
    if (out < end)
        *--out = style.point;
    return print_leading(out, value, is_negative);
}

static uint8_t *print_number(uint8_t *out, const uint8_t *shape, struct number number,
                             int64_t signed_value, struct style style)
{
    uint64_t value = (uint64_t)(signed_value < 0 ? -signed_value : signed_value);

    if (*shape == SHAPE_TRIMMED)
        return print_trimmed(out, value, signed_value < 0, style);
    if (number.later < style.scale)
        value /= power_of_ten(padding_for(number.later, style));
    for (size_t at = number.size; at-- > (*shape == SHAPE_LEADING);) {
        *--out = is_digit(shape[at]) ? (uint8_t)('0' + value % 10) : shape[at];
        value = is_digit(shape[at]) ? value / 10 : value;
    }
    return *shape == SHAPE_LEADING ? print_leading(out, value, signed_value < 0) : out;
}

static bool next_value(struct cursor *values, int64_t *value)
{
    uint64_t folded = cursor_varint(values);

    *value += folded % 2 != 0 ? -(int64_t)(folded / 2) - 1 : (int64_t)(folded / 2);
    return cursor_is_good(values) && *value > -VALUE_LIMIT && *value < VALUE_LIMIT;
}

bool zpz_print_numbers(const uint8_t *in, size_t in_size, uint8_t *text, size_t size)
{
    struct cursor values = {.data = in, .size = in_size};
    uint32_t head = cursor_little_endian(&values, 3);
    struct style style = {(uint8_t)head, (uint8_t)(head >> 8), (uint8_t)(head >> 16)};
    const uint8_t *shape = cursor_skip(&values, cursor_varint(&values));
    const uint8_t *shapes_end = in + values.position;
    uint8_t printed[2 * PRINTED_MAX];
    int64_t value = 0;

    if (shape == NULL || style.scale >= DIGITS_MAX)
        return false;
    while (shape < shapes_end && size > 0) {
        if (!is_digit(*shape) || (*shape == SHAPE_ESCAPE && ++shape < shapes_end)) {
            *text++ = *shape++;
            size--;
            continue;
        }
        if (shape == shapes_end || *shape > SHAPE_TRIMMED)
            return false;

        struct number number = scan_shape(shape, (size_t)(shapes_end - shape), style.separator);

        if (number.leading + number.later > DIGITS_MAX || !next_value(&values, &value))
            return false;

        const uint8_t *start = print_number(printed + sizeof printed, shape, number, value, style);
        size_t count = (size_t)(printed + sizeof printed - start);

        if (count > size)
            return false;
        text = (uint8_t *)memcpy(text, start, count) + count;
        size -= count;
        shape += number.size;
    }
    return size == 0 && shape == shapes_end && values.position == in_size;
}
