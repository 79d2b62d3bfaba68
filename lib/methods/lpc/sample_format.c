/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Wasted bits, as in FLAC: low bits that are zero in every sample are shifted out before
 * prediction, which would otherwise code them as noise. As in WavPack, floats that are whole
 * numbers times one power of two become those numbers. All of it is done in integers.
 *
 * Unlike those two, this is not told where the samples are, or their format. It tries each on a few
 * spans of the data. A sample that does not come back from its whole number, such as one in a
 * header, is inexact. It does not spoil the rest, since its bytes are kept as a patch.
 */

#include "methods/lpc/sample_format.h"

#include "methods/method.h"
#include "transforms/transform.h"

#define FLOAT_WIDTH_MAX 8U

/* An exponent is stored plus this, and is less than twice it. So no float is subnormal. */
#define EXPONENT_BIAS  64
#define EXPONENT_COUNT (2 * EXPONENT_BIAS)

/* One sample in so many may be inexact, without making the power of two smaller. */
#define INEXACT_ONE_IN 64U

/* Single samples */

static ALWAYS_INLINE unsigned number_width(struct zpz_sample_format format)
{
    return min_unsigned(format.width, SAMPLE_WIDTH_MAX);
}

static ALWAYS_INLINE uint64_t load_bits(const uint8_t *from, unsigned width, bool is_big_endian)
{
    uint64_t bits = 0;

    for (unsigned i = 0; i < width; i++)
        bits = bits << 8 | from[is_big_endian ? i : width - 1 - i];
    return bits;
}

static ALWAYS_INLINE void store_bits(uint8_t *to, struct zpz_sample_format format, uint64_t bits)
{
    for (unsigned i = 0; i < format.width; i++, bits >>= 8)
        to[format.is_big_endian ? format.width - 1 - i : i] = (uint8_t)bits;
}

/* The fields of IEEE 754 */
struct float_form {
    unsigned fraction_bits;
    unsigned sign_bit;
    int bias;
};

static ALWAYS_INLINE struct float_form form_of(struct zpz_sample_format format)
{
    return format.width == 4 ? (struct float_form){23, 31, 127} : (struct float_form){52, 63, 1023};
}

static ALWAYS_INLINE int exponent_of(uint64_t bits, struct float_form form)
{
    return (int)(bits >> form.fraction_bits & (unsigned)(2 * form.bias + 1)) - form.bias;
}

/* With its leading 1 as the top bit. */
static ALWAYS_INLINE uint64_t significand_of(uint64_t bits, struct float_form form)
{
    return bits << (63 - form.fraction_bits) | UINT64_C(1) << 63;
}

static ALWAYS_INLINE uint64_t scaled(uint32_t number, struct zpz_sample_format format)
{
    if (!format.is_float)
        return number << format.exponent & ((UINT64_C(1) << 8 * number_width(format)) - 1);
    if (number == 0)
        return 0;

    struct float_form form = form_of(format);
    uint64_t sign = number >> 31;
    uint32_t magnitude = sign != 0 ? -number : number;
    unsigned top = floor_log2(magnitude);
    uint64_t fraction = (uint64_t)magnitude << (63 - top) << 1 >> (64 - form.fraction_bits);

    return sign << form.sign_bit |
           (uint64_t)((int)top + format.exponent + form.bias) << form.fraction_bits | fraction;
}

/* The inverse of scaled(), where it has one. */
static ALWAYS_INLINE uint32_t unscaled(uint64_t bits, struct zpz_sample_format format)
{
    if (!format.is_float) {
        uint64_t sign = format.is_signed ? bits & (UINT64_C(1) << 8 * format.width) / 2 : 0;

        return (uint32_t)((bits - 2 * sign) >> format.exponent);
    }

    struct float_form form = form_of(format);
    unsigned top = (unsigned)(exponent_of(bits, form) - format.exponent);
    uint32_t magnitude = top < 32 ? (uint32_t)(significand_of(bits, form) >> (63 - top)) : 0;

    return bits >> form.sign_bit != 0 ? -magnitude : magnitude;
}

/* Returns false for an inexact sample. The number then stays, so that prediction sees no leap. */
static ALWAYS_INLINE bool unscale(const uint8_t *sample, struct zpz_sample_format format,
                                  uint32_t *number)
{
    uint64_t bits = load_bits(sample, format.width, format.is_big_endian);
    uint32_t nearest = unscaled(bits, format);
    bool is_exact = scaled(nearest, format) == bits;

    *number = is_exact ? nearest : *number;
    return is_exact;
}

/* Encoding */

/* For a float it is a guess. */
static unsigned bits_saved(struct zpz_sample_format format)
{
    return format.is_float ? 8 : (unsigned)format.exponent;
}

struct patch_writer {
    const uint8_t *data;
    struct zpz_byte_stream out;
    size_t written_end; /* In the data, as are the next two. */
    size_t start;       /* Of the patch that is still growing. */
    size_t end;
};

static void write_patch(struct patch_writer *writer)
{
    size_t size = writer->end - writer->start;

    if (size == 0)
        return;
    if (writer->out.position + 2 * VARINT_MAX_SIZE + size >= writer->out.size) {
        writer->out.data = NULL;
        return;
    }
    stream_write_varint(&writer->out, size);
    stream_write_varint(&writer->out, writer->start - writer->written_end);
    stream_write(&writer->out, writer->data + writer->start, size);
    writer->written_end = writer->start = writer->end;
}

static void patch(struct patch_writer *writer, size_t start, size_t end)
{
    if (start > writer->end) {
        write_patch(writer);
        writer->start = start;
    }
    writer->end = end;
}

size_t zpz_unscale_samples(const uint8_t *data, size_t size, struct zpz_sample_format format,
                           uint8_t *numbers, uint8_t *head, size_t capacity)
{
    size_t saving = size / format.width / 8 * bits_saved(format);
    struct patch_writer writer = {.data = data,
                                  .out = {head, 2, (uint32_t)min_size(capacity, saving / 2)},
                                  .end = format.lead};
    size_t at = format.lead;

    if (writer.out.size <= writer.out.position)
        return 0;
    head[0] = (uint8_t)((format.width - 1) | format.lead << 3 | format.is_big_endian << 6 |
                        format.is_float << 7);
    head[1] = (uint8_t)(format.exponent + EXPONENT_BIAS);
    for (uint32_t number = 0; at + format.width <= size; at += format.width) {
        if (!unscale(data + at, format, &number))
            patch(&writer, at, at + format.width);
        store_le32(numbers, number);
        numbers += number_width(format);
    }
    patch(&writer, at, size);
    write_patch(&writer);
    stream_write_varint(&writer.out, 0);
    return writer.out.data == NULL ? 0 : writer.out.position;
}

/* Decoding */

static bool is_legal(struct zpz_sample_format format)
{
    if (format.is_float)
        return format.width % 4 == 0 && format.exponent < EXPONENT_BIAS;
    return format.width <= SAMPLE_WIDTH_MAX && format.exponent >= 0 &&
           format.exponent < 8 * format.width;
}

static struct zpz_sample_format take_format(struct cursor *head)
{
    unsigned form = cursor_byte(head);

    return (struct zpz_sample_format){.width = (uint8_t)(form % 8 + 1),
                                      .lead = form >> 3 & 7,
                                      .is_big_endian = form >> 6 & 1,
                                      .is_float = form >> 7,
                                      .exponent = cursor_byte(head) - EXPONENT_BIAS};
}

/* With no data, it only checks the patches. */
static bool apply_patches(struct cursor *head, uint8_t *data, size_t size)
{
    for (uint64_t count = 0, at = 0; (count = cursor_varint(head)) > 0; at += count) {
        at += cursor_varint(head);

        const uint8_t *bytes = cursor_skip(head, count);

        if (bytes == NULL || at > size || count > size - at)
            return false;
        if (data != NULL)
            memcpy(data + at, bytes, (size_t)count);
    }
    return cursor_is_good(head);
}

bool zpz_read_sample_format(struct cursor *head, size_t size, struct zpz_sample_format *format)
{
    *format = take_format(head);
    return is_legal(*format) && format->lead < format->width &&
           (size_t)format->lead + format->width <= size && apply_patches(head, NULL, size);
}

/* From the end, since a sample lies no earlier than its number. */
void zpz_scale_samples(struct cursor head, uint8_t *data, size_t size)
{
    struct zpz_sample_format format = take_format(&head);
    size_t count = (size - format.lead) / format.width;
    size_t end = format.lead + count * format.width;

    memset(data + end, 0, size - end);
    while (count-- > 0) {
        uint64_t number =
            load_bits(data + count * number_width(format), number_width(format), false);

        store_bits(data + format.lead + count * format.width, format,
                   scaled((uint32_t)number, format));
    }
    memset(data, 0, format.lead);
    apply_patches(&head, data, size);
}

/* Finding the format */

struct search {
    const uint8_t *spans;
    uint32_t least_cost;
    struct zpz_sample_format best;
};

void zpz_gather_spans(const uint8_t *data, size_t size, uint8_t *spans)
{
    for (size_t i = 0; i < SPAN_COUNT; i++)
        memcpy(spans + i * SPAN_SIZE,
               data + size / SPAN_SIZE * (2 * i + 1) / (2 * SPAN_COUNT) * SPAN_SIZE, SPAN_SIZE);
}

/* The exponent of the lowest bit that is set. */
static int lowest_exponent(uint64_t bits, struct zpz_sample_format format)
{
    if (!format.is_float)
        return (int)trailing_zeros(bits);

    struct float_form form = form_of(format);

    return exponent_of(bits, form) - 63 + (int)trailing_zeros(significand_of(bits, form));
}

/* Finds the greatest exponent that leaves few samples inexact. Returns false if it is of no use. */
static bool find_exponent(const uint8_t *spans, struct zpz_sample_format *format)
{
    size_t counts[EXPONENT_COUNT] = {0};
    size_t inexact_max = SPANS_SIZE / format->width / INEXACT_ONE_IN;
    int least = format->is_float ? -EXPONENT_BIAS : 1;
    size_t inexact = 0;

    for (size_t at = format->lead; at + format->width <= SPANS_SIZE && inexact <= inexact_max;
         at += format->width) {
        uint64_t bits = load_bits(spans + at, format->width, format->is_big_endian);

        if (bits == 0)
            continue;

        int exponent = clamp_int(lowest_exponent(bits, *format), least - 1, EXPONENT_BIAS - 1);

        if (exponent < least)
            inexact++;
        else
            counts[exponent + EXPONENT_BIAS]++;
    }
    for (format->exponent = least; inexact <= inexact_max && format->exponent < EXPONENT_BIAS;
         format->exponent++)
        if ((inexact += counts[format->exponent + EXPONENT_BIAS]) > inexact_max)
            return true;
    return false;
}

/*
 * The cost of the same number of bytes of data, whatever the width, with a discount for each bit
 * saved. A zero byte can pass for the top of its neighbour, and so few samples hardly show the
 * leaps that this makes where the sign changes.
 */
static uint32_t cost_in(const uint8_t *spans, struct zpz_sample_format format)
{
    uint8_t numbers[SPANS_SIZE + BLOCK_SLACK];
    struct zpz_sample_layout layout = {.width = (uint8_t)number_width(format)};
    size_t size = 0;
    size_t inexact = 0;
    uint32_t number = 0;

    for (size_t at = format.lead; at + format.width <= SPANS_SIZE; at += format.width) {
        inexact += !unscale(spans + at, format, &number);
        store_le32(numbers + size, number);
        size += number_width(format);
    }
    if (inexact > SPANS_SIZE / format.width / INEXACT_ONE_IN)
        return UINT32_MAX;
    return zpz_choose_channels(numbers, size, &layout) / (format.width / number_width(format)) *
           (128 - bits_saved(format)) / 128;
}

static void try_format(struct search *search, struct zpz_sample_format format)
{
    if (!find_exponent(search->spans, &format))
        return;
    for (unsigned sign = 0; sign < (format.is_float ? 1U : 2U); sign++) {
        format.is_signed = sign == 0;

        uint32_t cost = cost_in(search->spans, format);

        if (cost < search->least_cost) {
            search->least_cost = cost;
            search->best = format;
        }
    }
}

bool zpz_find_sample_format(const uint8_t *spans, struct zpz_sample_format *found)
{
    struct search search = {.spans = spans, .least_cost = UINT32_MAX};

    for (uint8_t width = 1; width <= FLOAT_WIDTH_MAX; width++) {
        for (unsigned form = 0; form < 4U * width; form++) {
            struct zpz_sample_format format = {.width = width,
                                               .lead = (uint8_t)(form / 4),
                                               .is_big_endian = form & 1,
                                               .is_float = form & 2};

            if (is_legal(format))
                try_format(&search, format);
        }
    }
    *found = search.best;
    return found->width > 0;
}
