/* SPDX-License-Identifier: BSD-2-Clause */
/* The scaled samples of docs/spec/models.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

static uint64_t float_of(int64_t v, int exponent, size_t width)
{
    if (v == 0)
        return 0;

    uint64_t magnitude = (uint64_t)(v < 0 ? -v : v);
    int t = floor_log2((size_t)magnitude), f = width == 4 ? 23 : 52;
    uint64_t rest = magnitude - ((uint64_t)1 << t);
    int biased = t + exponent + (width == 4 ? 127 : 1023);

    return (uint64_t)(v < 0) << (8 * width - 1) | (uint64_t)biased << f |
           (f >= t ? rest << (f - t) : rest >> (t - f));
}

/* Moves past the patches, and the 0 after them. */
static void apply_patches(struct input *in, uint8_t *block, size_t n)
{
    for (uint64_t end = 0, size; (size = take_varint(in)) > 0; end += size) {
        end += take_varint(in);
        require(end <= n && size <= n - end, "a patch lies outside the data");
        memcpy(block + end, take(in, size), size);
        trace("lpc, a patch");
    }
}

static void decode_scaled(struct input in, uint8_t *block, size_t n)
{
    int format = *take(&in, 1), exponent = *take(&in, 1) - 64;
    size_t width = (size_t)(format & 7) + 1, lead = (size_t)(format >> 3 & 7);
    bool big_endian = format & 0x40, is_float = format & 0x80;

    require(is_float ? width == 4 || width == 8 : width <= 4, "bad width of scaled samples");
    require(is_float ? exponent <= 63 : exponent >= 0 && exponent < 8 * (int)width, "bad exponent");
    require(lead < width && lead + width <= n, "bad lead of scaled samples");
    trace_number(is_float ? "lpc, scaled floats of width" : "lpc, scaled width", width);
    trace_number("lpc, exponent plus 64", (uint64_t)exponent + 64);

    size_t count = (n - lead) / width, number_size = is_float ? 4 : width;
    uint8_t *bytes = zeroed(count, number_size);
    struct input patches = in, numbers = {bytes, bytes + count * number_size};

    apply_patches(&in, block, n);
    decode_predicted(in, bytes, count * number_size);
    memset(block, 0, n);
    for (uint8_t *sample = block + lead; size_of(numbers) > 0; sample += width) {
        uint64_t v = take_number(&numbers, (unsigned)number_size);
        uint64_t x = is_float ? float_of(as_signed(v, 32), exponent, width) : v << exponent;

        for (size_t i = 0; i < width; i++)
            sample[big_endian ? width - 1 - i : i] = (uint8_t)(x >> 8 * i);
    }
    apply_patches(&patches, block, n);
    free(bytes);
}

void decode_lpc(struct input in, uint8_t *block, size_t n, unsigned version)
{
    struct input rest = in;
    int model = *take(&rest, 1);

    require(model <= (version >= 3 ? 1 : 0), "a newer decoder is needed");
    if (model == 0)
        decode_predicted(in, block, n);
    else
        decode_scaled(rest, block, n);
}
