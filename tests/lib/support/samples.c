/* SPDX-License-Identifier: BSD-2-Clause */

/* Test data. */

#include "samples.h"

#include <stdio.h>
#include <string.h>

#include "rng.h"
#include "structured.h"

/* A word is spelled by a generator seeded with its rank, so it is the same each time. */
static size_t spell_word(uint8_t *data, size_t room, size_t rank)
{
    static const char letters[] = "eeeetttaaooiinnsshrdlcumwfgypbvk";
    struct rng spelling = {rank};
    size_t length = 2 + rng_below(&spelling, 7);
    if (length > room)
        length = room;
    for (size_t i = 0; i < length; i++)
        data[i] = (uint8_t)letters[rng_below(&spelling, sizeof letters - 1)];
    return length;
}

static void fill_text(uint8_t *data, size_t size, struct rng *rng)
{
    size_t filled = 0;
    while (filled < size) {
        filled += spell_word(data + filled, size - filled, rng_size(rng, 9));
        if (filled < size)
            data[filled++] = rng_below(rng, 12) == 0 ? '\n' : ' ';
    }
}

static void fill_random(uint8_t *data, size_t size, struct rng *rng)
{
    for (size_t i = 0; i < size; i++)
        data[i] = rng_byte(rng);
}

static size_t stretch_length(struct rng *rng, unsigned bits, size_t room)
{
    size_t length = rng_size(rng, bits);
    return length < room ? length : room;
}

static void fill_runs(uint8_t *data, size_t size, struct rng *rng)
{
    for (size_t filled = 0; filled < size;) {
        size_t length = stretch_length(rng, 9, size - filled);
        memset(data + filled, rng_byte(rng), length);
        filled += length;
    }
}

static void fill_periodic(uint8_t *data, size_t size, struct rng *rng)
{
    size_t period = 1 + rng_size(rng, 7);
    for (size_t i = 0; i < size; i++)
        data[i] = i < period ? rng_byte(rng) : data[i - period];
}

/* The word is its own image under a -> ab, b -> a. */
static void fill_fibonacci(uint8_t *data, size_t size, struct rng *rng)
{
    uint8_t a = rng_byte(rng);
    size_t filled = 0;
    for (size_t source = 0; filled < size; source++) {
        data[filled++] = a;
        if (data[source] == a && filled < size)
            data[filled++] = (uint8_t)(a + 1);
    }
}

static void fill_zeros(uint8_t *data, size_t size, struct rng *rng)
{
    (void)rng;
    memset(data, 0, size);
}

static void fill_mixed(uint8_t *data, size_t size, struct rng *rng);

static void (*const fillers[SAMPLE_KINDS])(uint8_t *, size_t, struct rng *) = {
    [SAMPLE_TEXT] = fill_text,           [SAMPLE_RANDOM] = fill_random,
    [SAMPLE_RUNS] = fill_runs,           [SAMPLE_PERIODIC] = fill_periodic,
    [SAMPLE_FIBONACCI] = fill_fibonacci, [SAMPLE_ZEROS] = fill_zeros,
    [SAMPLE_MIXED] = fill_mixed,
};

static void fill_mixed(uint8_t *data, size_t size, struct rng *rng)
{
    for (size_t filled = 0; filled < size;) {
        size_t length = stretch_length(rng, 12, size - filled);
        fillers[rng_below(rng, SAMPLE_MIXED)](data + filled, length, rng);
        filled += length;
    }
}

struct bytes sample_repeats(size_t size, size_t reach, uint64_t seed)
{
    struct bytes data = bytes_new(size);
    struct rng rng = {seed};
    for (size_t filled = 0, length = 0; filled < size; filled += length) {
        size_t distance = 1 + rng_below(&rng, reach);
        length = 200 + rng_size(&rng, 11);
        length = length < size - filled ? length : size - filled;
        if (distance >= length && distance <= filled && rng_below(&rng, 3) > 0)
            memcpy(data.data + filled, data.data + filled - distance, length);
        else
            (distance % 2 == 0 ? fill_text : fill_random)(data.data + filled, length, &rng);
    }
    return data;
}

struct bytes sample(enum sample_kind kind, size_t size, uint64_t seed)
{
    struct rng rng = {seed};
    struct bytes bytes = bytes_new(size);
    if (size > 0)
        fillers[kind](bytes.data, size, &rng);
    return bytes;
}

struct bytes sample_image(unsigned width, unsigned height, uint64_t seed)
{
    struct rng rng = {seed};
    struct bytes image = NO_BYTES;
    char header[32];
    int length = snprintf(header, sizeof header, "P4\n%u %u\n", width, height);
    bytes_append(&image, (struct bytes){(uint8_t *)header, (size_t)length, 0});
    for (unsigned y = 0, byte = 0; y < height; y++) {
        for (unsigned x = 0; x < (width + 7) / 8 * 8; x++) {
            bool is_in_ring = (x * x + y * y) / (20 * width) % 3 == 1;
            byte = 2 * byte + (is_in_ring != (rng_below(&rng, 200) == 0));
            if (x % 8 == 7)
                bytes_append_byte(&image, (uint8_t)byte);
        }
    }
    return image;
}

struct bytes sample_for(zpz_method method, size_t size, uint64_t seed)
{
    if (method == ZPZ_METHOD_LPC)
        return structured_wave((struct wave){1, 1, false, 0}, size, seed);
    if (method == ZPZ_METHOD_REGIONS)
        return structured(STRUCTURE_READS, size, seed);
    if (method != ZPZ_METHOD_BILEVEL && method != ZPZ_METHOD_BILEVEL_COUNTS)
        return sample(method == ZPZ_METHOD_RLE ? SAMPLE_RUNS : SAMPLE_TEXT, size, seed);

    struct bytes image = sample_image(93, (unsigned)size / 12 + 1, seed);
    image.size = size;
    return image;
}

struct bytes sample_log(size_t size, size_t message_count)
{
    struct rng rng = {1};
    struct bytes log = NO_BYTES;
    for (size_t time = 0; log.size < size; time += rng_below(&rng, 3)) {
        struct rng message = {rng_below(&rng, message_count)};
        char line_end[32];
        message = (struct rng){rng_next(&message)};
        for (size_t left = 100 + rng_below(&message, 800); left > 0; left--)
            bytes_append_byte(&log, (uint8_t) "abcdefgh "[rng_below(&message, 9)]);
        snprintf(line_end, sizeof line_end, ",%zu\n", time);
        for (const char *at = line_end; *at != 0; at++)
            bytes_append_byte(&log, (uint8_t)*at);
    }
    return log;
}
