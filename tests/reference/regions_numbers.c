/* SPDX-License-Identifier: BSD-2-Clause */
/* The numbers of docs/spec/regions.md. */
#include "reference.h"

enum {
    MOST_DIGITS = 18
};

struct printer {
    uint8_t separator, point;
    unsigned scale;
    struct input shapes, values;
    int64_t value;
    uint8_t *at, *end; /* the part of the stream that is still to print */
};

static bool is_digit(uint8_t byte)
{
    return byte >= '0' && byte <= '9';
}

static uint64_t power_of_10(unsigned exponent)
{
    return exponent == 0 ? 1 : 10 * power_of_10(exponent - 1);
}

static void print(struct printer *p, uint8_t byte)
{
    require(p->at < p->end, "the shapes print too much");
    *p->at++ = byte;
}

/* The digit that counts 10^place. */
static void print_digit(struct printer *p, uint64_t number, unsigned place)
{
    print(p, (uint8_t)('0' + number / power_of_10(place) % 10));
}

/* With the sign of the value. */
static void print_decimal(struct printer *p, uint64_t number)
{
    unsigned digits = 1;

    while (number >= power_of_10(digits))
        digits++;
    if (p->value < 0) {
        trace("numbers, a minus sign");
        print(p, '-');
    }
    while (digits > 0)
        print_digit(p, number, --digits);
}

/* Returns the magnitude. */
static uint64_t next_value(struct printer *p)
{
    uint64_t v = take_varint(&p->values);

    p->value += v % 2 == 0 ? (int64_t)(v / 2) : -(int64_t)((v + 1) / 2);

    uint64_t magnitude = (uint64_t)(p->value < 0 ? -p->value : p->value);

    require(magnitude < power_of_10(MOST_DIGITS), "a number is too large");
    return magnitude;
}

static void print_free_number(struct printer *p, uint64_t magnitude)
{
    uint64_t remainder = magnitude % power_of_10(p->scale);

    print_decimal(p, magnitude / power_of_10(p->scale));
    if (remainder != 0) {
        trace("numbers, a point");
        print(p, p->point);
    }
    for (unsigned place = p->scale; remainder != 0; remainder %= power_of_10(place))
        print_digit(p, remainder, --place);
}

static bool at_joiner(const struct printer *p)
{
    const uint8_t *at = p->shapes.at;

    return size_of(p->shapes) >= 2 && at[1] == '0' && !is_digit(at[0]) && at[0] != '\n' &&
           at[0] != p->separator;
}

/* `shape` is the number's first byte, which has been taken. */
static void print_shaped_number(struct printer *p, const uint8_t *shape, uint64_t magnitude)
{
    unsigned digits = 1, later = 0;

    for (bool joined = false; size_of(p->shapes) > 0; take(&p->shapes, 1)) {
        if (at_joiner(p)) {
            trace(joined ? "numbers, several joiners" : "numbers, a joiner");
            joined = true;
        } else if (*p->shapes.at == '0') {
            require(++digits <= MOST_DIGITS, "a number has too many digits");
            later += joined;
        } else {
            break;
        }
    }
    if (later < p->scale) {
        trace("numbers, fewer digits than the scale");
        magnitude /= power_of_10(p->scale - later);
    }
    /* From left to right, which comes to the same. */
    for (; shape < p->shapes.at; shape++) {
        if (*shape == '1')
            print_decimal(p, magnitude / power_of_10(--digits));
        else if (*shape == '0')
            print_digit(p, magnitude, --digits);
        else
            print(p, *shape);
    }
}

void print_numbers(struct input in, uint8_t *stream, size_t size)
{
    struct printer p = {.end = stream + size};

    p.at = stream;
    p.separator = *take(&in, 1);
    p.scale = *take(&in, 1);
    p.point = *take(&in, 1);
    require(p.scale < MOST_DIGITS, "bad scale of numbers");
    p.shapes = take_input(&in, take_varint(&in));
    p.values = in;
    while (size_of(p.shapes) > 0) {
        const uint8_t *shape = take(&p.shapes, 1);

        if (is_digit(*shape))
            trace_number("numbers, shape", (uint64_t)(*shape - '0'));
        if (*shape == '9')
            print(&p, *take(&p.shapes, 1));
        else if (*shape == '2')
            print_free_number(&p, next_value(&p));
        else if (*shape == '0' || *shape == '1')
            print_shaped_number(&p, shape, next_value(&p));
        else if (is_digit(*shape))
            fail("bad digit in the shapes");
        else
            print(&p, *shape);
    }
    require(p.at == p.end, "the shapes print too little");
    require(size_of(p.values) == 0, "the values are not used up");
}
