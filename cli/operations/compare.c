/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs every method on the start of an input, in memory and on one thread. */

#include "operations/compare.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <zpz/reader.h>

#include "operations/trial.h"
#include "report/message.h"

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

/* The bilevel methods leave all but PBM images to another method, whose size is not theirs. */
static zpz_status check_applies(const struct trial *trial, bool *applies)
{
    zpz_method method = trial->options.method;

    *applies = method != ZPZ_METHOD_BILEVEL && method != ZPZ_METHOD_BILEVEL_COUNTS;
    if (*applies)
        return ZPZ_OK;

    zpz_reader reader = {0};
    zpz_status status = zpz_reader_open_memory(&reader, trial->coded, trial->coded_size, NULL);

    for (uint64_t i = 0; status == ZPZ_OK && !*applies && i < reader.block_count; i++) {
        zpz_block block;

        status = zpz_reader_block(&reader, i, &block);
        *applies = status == ZPZ_OK && block.method == method;
    }
    zpz_reader_close(&reader);
    return status;
}

/* Write errors surface when standard output is closed. */
static void print_method(const struct trial *trial, const struct sample *sample, const char *name)
{
    bool applies = false;
    zpz_status status = check_applies(trial, &applies);

    if (status != ZPZ_OK)
        message_error(sample->name, "%s failed: %s", name, zpz_status_name(status));
    else if (applies)
        (void)printf("%-16s %11zu %9.3f %11.1f %11.1f\n", name, trial->coded_size,
                     per_byte(8.0 * (double)trial->coded_size, sample), trial->encode_speed,
                     trial->decode_speed);
    else
        (void)printf("%-16s does not apply: no PBM image that it can shrink\n", name);
}

static void try_method(const struct sample *sample, const zpz_options *options)
{
    const char *name = zpz_method_name(options->method);
    struct trial trial = {.options = *options};

    /* The format's version, or --fast-decode, may rule the method out. */
    if (zpz_bound(sample->size, options) > 0 && trial_run(&trial, sample, name))
        print_method(&trial, sample, name);
    free(trial.coded);
}

static void print_table(const struct settings *settings, const struct sample *sample)
{
    double bits = entropy_bits(sample);
    zpz_options options;

    sample_print(sample);
    (void)printf(", order-0 entropy %.3f bits a byte, or %.0f bytes\n", per_byte(bits, sample),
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
    struct sample sample;

    if (sample_read(&sample, source))
        print_table(settings, &sample);
    free(sample.data);
}
