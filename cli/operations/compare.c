/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs every method on the start of an input, in memory and on one thread. */

#include "operations/compare.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz/reader.h>

#include "report/clock.h"
#include "report/mask.h"
#include "report/message.h"

#define SAMPLE_MAX ((size_t)64 << 20)

struct sample {
    const char *name;
    uint8_t *data;
    size_t size;
};

/* Leaves bytes in the source if the input is longer than the sample. */
static bool read_sample(struct sample *sample, struct source *source)
{
    while (source->available > 0) {
        size_t room = SAMPLE_MAX - sample->size;
        size_t count = source->available < room ? source->available : room;

        memcpy(sample->data + sample->size, source->data, count);
        sample->size += count;
        if (count < source->available)
            break;
        if (!source_refill(source))
            return false;
    }
    return true;
}

static double entropy_bits(const struct sample *sample)
{
    size_t counts[256] = {0};
    double bits = 0;

    for (size_t i = 0; i < sample->size; i++)
        counts[sample->data[i]]++;
    for (size_t byte = 0; byte < 256; byte++)
        if (counts[byte] > 0)
            bits += (double)counts[byte] * log2((double)sample->size / (double)counts[byte]);
    return bits;
}

static double per_byte(double bits, const struct sample *sample)
{
    return sample->size == 0 ? 0 : bits / (double)sample->size;
}

static double megabytes_a_second(const struct sample *sample, double seconds)
{
    return (double)sample->size / 1e6 / (seconds + 1e-9);
}

static ptrdiff_t read_memory(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    const struct sample *coded = handle;
    size_t start = position < coded->size ? (size_t)position : coded->size;
    size_t count = size < coded->size - start ? size : coded->size - start;

    memcpy(buffer, coded->data + start, count);
    return (ptrdiff_t)count;
}

/* The bilevel methods leave all but PBM images to another method, whose size is not theirs. */
static zpz_status check_applies(struct sample coded, zpz_method method, bool *applies)
{
    *applies = method != ZPZ_METHOD_BILEVEL && method != ZPZ_METHOD_BILEVEL_COUNTS;
    if (*applies)
        return ZPZ_OK;

    zpz_source source = {.read_at = read_memory, .handle = &coded, .size = coded.size};
    zpz_reader reader = {0};
    zpz_status status = zpz_reader_open(&reader, &source, NULL);

    for (uint64_t i = 0; status == ZPZ_OK && !*applies && i < reader.block_count; i++) {
        zpz_block block;

        status = zpz_reader_block(&reader, i, &block);
        *applies = status == ZPZ_OK && block.method == method;
    }
    zpz_reader_close(&reader);
    return status;
}

/* Write errors surface when standard output is closed. */
static zpz_status print_method(const struct sample *sample, const zpz_options *options,
                               uint8_t *coded, size_t coded_size, uint8_t *decoded)
{
    const char *name = zpz_method_name(options->method);
    size_t decoded_size = sample->size;
    bool applies = false;
    double start = clock_seconds();
    zpz_status status = zpz_compress(coded, &coded_size, sample->data, sample->size, options);
    double middle = clock_seconds();

    if (status == ZPZ_OK)
        status = zpz_decompress(decoded, &decoded_size, coded, coded_size, NULL, options);

    double end = clock_seconds();

    if (status == ZPZ_OK)
        status = check_applies((struct sample){.data = coded, .size = coded_size}, options->method,
                               &applies);
    if (status != ZPZ_OK)
        return status;
    if (applies)
        (void)printf("%-16s %11zu %9.3f %11.1f %11.1f\n", name, coded_size,
                     per_byte(8.0 * (double)coded_size, sample),
                     megabytes_a_second(sample, middle - start),
                     megabytes_a_second(sample, end - middle));
    else
        (void)printf("%-16s does not apply: no PBM image that it can shrink\n", name);
    return ZPZ_OK;
}

static void try_method(const struct sample *sample, const zpz_options *options)
{
    size_t capacity = zpz_bound(sample->size, options);

    /* The format's version, or --fast-decode, rules the method out. */
    if (capacity == 0)
        return;

    uint8_t *buffer = malloc(capacity + sample->size);
    zpz_status status = buffer == NULL
                            ? ZPZ_E_MEMORY
                            : print_method(sample, options, buffer, capacity, buffer + capacity);

    if (status != ZPZ_OK)
        message_error(sample->name, "%s failed: %s", zpz_method_name(options->method),
                      zpz_status_name(status));
    free(buffer);
}

static void print_table(const struct settings *settings, const struct sample *sample, bool is_whole)
{
    double bits = entropy_bits(sample);
    zpz_options options;

    mask_print(stdout, sample->name);
    (void)printf(": %s%zu bytes, order-0 entropy %.3f bits a byte, or %.0f bytes\n",
                 is_whole ? "" : "the first ", sample->size, per_byte(bits, sample),
                 ceil(bits / 8));
    (void)printf("%-16s %11s %9s %11s %11s\n", "method", "bytes", "bits/byte", "encode MB/s",
                 "decode MB/s");
    zpz_options_init(&options);
    options.format_version = settings->options.format_version;
    options.full_header = settings->options.full_header;
    options.level = settings->options.level;
    options.block_size = settings->options.block_size;
    options.window = settings->options.window;
    options.transforms = settings->options.transforms;
    options.fast_decode = settings->options.fast_decode;
    options.memory_limit = settings->options.memory_limit;
    for (options.method = ZPZ_METHOD_STORED; zpz_method_name(options.method) != NULL;
         options.method++)
        try_method(sample, &options);
}

void compare_source(const struct settings *settings, struct source *source)
{
    struct sample sample = {source->place.shown, malloc(SAMPLE_MAX), 0};

    if (sample.data == NULL)
        message_errno(sample.name, NULL);
    else if (read_sample(&sample, source))
        print_table(settings, &sample, source->available == 0);
    free(sample.data);
}
