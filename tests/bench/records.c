/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * records FILE [DICTIONARY]: codes each line of the file's second half as a message of its own,
 * with a prepared dictionary, by zpz and by zstd. Without a dictionary, each trains its own on the
 * first half. Prints the mean size, and the least CPU time of several rounds. Each round is
 * verified.
 */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zdict.h>
#include <zstd.h>

#include <zpz.h>

#define DICTIONARY_SIZE ((size_t)110 * 1024)
#define FILE_SIZE_MAX   ((size_t)64 << 20)
#define FRAMING_MAX     ((size_t)64)
#define ROUNDS          15

struct messages {
    uint8_t *data;
    size_t *sizes;
    size_t count;
};

/* Each returns the size of the result. */
struct coder {
    size_t (*code)(struct coder *coder, const uint8_t *in, size_t size, uint8_t *out);
    void *state;
    void *dictionary;
};

struct result {
    double bytes;
    double encoding_us;
    double decoding_us;
};

static void require(bool holds, const char *what)
{
    if (!holds) {
        (void)fprintf(stderr, "records: %s failed\n", what);
        exit(EXIT_FAILURE);
    }
}

static void *allocate(size_t size)
{
    void *memory = malloc(size + 1);

    require(memory != NULL, "an allocation");
    return memory;
}

static size_t read_file(const char *path, uint8_t *data)
{
    FILE *file = fopen(path, "rb");

    require(file != NULL, path);

    size_t size = fread(data, 1, FILE_SIZE_MAX, file);

    require(fclose(file) == 0 && size > 0, path);
    return size;
}

static struct messages read_lines(const char *path)
{
    struct messages lines = {allocate(FILE_SIZE_MAX), NULL, 0};
    size_t size = read_file(path, lines.data);

    lines.sizes = allocate(size * sizeof *lines.sizes);
    for (size_t at = 0, start = 0; at < size; at++)
        if (lines.data[at] == '\n') {
            lines.sizes[lines.count++] = at + 1 - start;
            start = at + 1;
        }
    return lines;
}

static size_t size_of(struct messages messages)
{
    size_t size = 0;

    for (size_t i = 0; i < messages.count; i++)
        size += messages.sizes[i];
    return size;
}

static size_t code_by_zpz(struct coder *coder, const uint8_t *in, size_t size, uint8_t *out)
{
    zpz_stream *stream = coder->state;

    zpz_reset(stream);
    zpz_use_dictionary(stream, coder->dictionary);
    stream->next_in = in;
    stream->avail_in = size;
    stream->next_out = out;
    stream->avail_out = FILE_SIZE_MAX;
    require(zpz_flush(stream, ZPZ_FINISH) == ZPZ_STREAM_END, "zpz");
    return (size_t)stream->total_out;
}

static size_t encode_by_zstd(struct coder *coder, const uint8_t *in, size_t size, uint8_t *out)
{
    return ZSTD_compress_usingCDict(coder->state, out, size + FRAMING_MAX, in, size,
                                    coder->dictionary);
}

static size_t decode_by_zstd(struct coder *coder, const uint8_t *in, size_t size, uint8_t *out)
{
    return ZSTD_decompress_usingDDict(coder->state, out, FILE_SIZE_MAX, in, size,
                                      coder->dictionary);
}

/* Returns the microseconds for each message. */
static double code_all(struct coder *coder, struct messages in, struct messages out)
{
    clock_t start = clock();

    for (size_t i = 0; i < in.count; i++) {
        out.sizes[i] = coder->code(coder, in.data, in.sizes[i], out.data);
        in.data += in.sizes[i];
        out.data += out.sizes[i];
    }
    return (double)(clock() - start) * 1e6 / CLOCKS_PER_SEC / (double)in.count;
}

static struct result measure(struct coder encoder, struct coder decoder, struct messages plain)
{
    size_t room = 2 * FILE_SIZE_MAX + plain.count * FRAMING_MAX;
    struct messages coded = {allocate(room), allocate(plain.count * sizeof(size_t)), plain.count};
    struct messages back = {allocate(room), allocate(plain.count * sizeof(size_t)), plain.count};
    struct result best = {0, 1e9, 1e9};

    for (int round = 0; round < ROUNDS; round++) {
        double encoding = code_all(&encoder, plain, coded);
        double decoding = code_all(&decoder, coded, back);

        require(size_of(back) == size_of(plain) &&
                    memcmp(back.data, plain.data, size_of(plain)) == 0,
                "the round trip");
        best.encoding_us = encoding < best.encoding_us ? encoding : best.encoding_us;
        best.decoding_us = decoding < best.decoding_us ? decoding : best.decoding_us;
    }
    best.bytes = (double)size_of(coded) / (double)plain.count;
    free(coded.data);
    free(coded.sizes);
    free(back.data);
    free(back.sizes);
    return best;
}

static struct result measure_zstd(const uint8_t *dictionary, size_t size, struct messages plain)
{
    struct coder encoder = {encode_by_zstd, ZSTD_createCCtx(),
                            ZSTD_createCDict(dictionary, size, 3)};
    struct coder decoder = {decode_by_zstd, ZSTD_createDCtx(), ZSTD_createDDict(dictionary, size)};
    struct result result = measure(encoder, decoder, plain);

    ZSTD_freeCCtx(encoder.state);
    ZSTD_freeCDict(encoder.dictionary);
    ZSTD_freeDCtx(decoder.state);
    ZSTD_freeDDict(decoder.dictionary);
    return result;
}

static struct result measure_zpz(zpz_dictionary *dictionary, int level, struct messages plain)
{
    zpz_stream encoder = {0};
    zpz_stream decoder = {0};
    zpz_options options;

    zpz_options_init(&options);
    options.level = level;
    require(zpz_init(&encoder, ZPZ_ENCODE, &options) == ZPZ_OK &&
                zpz_init(&decoder, ZPZ_DECODE, NULL) == ZPZ_OK,
            "zpz_init()");

    struct result result = measure((struct coder){code_by_zpz, &encoder, dictionary},
                                   (struct coder){code_by_zpz, &decoder, dictionary}, plain);

    zpz_end(&encoder);
    zpz_end(&decoder);
    return result;
}

static void print_row(const char *name, int level, struct result row, struct result peer)
{
    (void)printf("%-4s -%d %8.1f %9.2f %9.2f %7.3f %7.2fx %7.2fx\n", name, level, row.bytes,
                 row.encoding_us, row.decoding_us, row.bytes / peer.bytes,
                 peer.encoding_us / row.encoding_us, peer.decoding_us / row.decoding_us);
}

int main(int argc, char **argv)
{
    static const int levels[] = {1, 6, 7};
    static uint8_t ours[FILE_SIZE_MAX];
    static uint8_t theirs[FILE_SIZE_MAX];
    size_t our_size = DICTIONARY_SIZE;
    size_t their_size = 0;

    require(argc == 2 || argc == 3, "reading the arguments");

    struct messages samples = read_lines(argv[1]);
    struct messages plain = {NULL, samples.sizes + samples.count / 2, samples.count / 2};

    samples.count /= 2;
    plain.data = samples.data + size_of(samples);
    if (argc == 3) {
        our_size = their_size = read_file(argv[2], ours);
        memcpy(theirs, ours, our_size);
    } else {
        their_size = ZDICT_trainFromBuffer(theirs, DICTIONARY_SIZE, samples.data, samples.sizes,
                                           (unsigned)samples.count);
        require(!ZDICT_isError(their_size) &&
                    zpz_dictionary_train(ours, &our_size, samples.data, samples.sizes,
                                         samples.count, NULL) == ZPZ_OK,
                "training");
    }

    zpz_dictionary *dictionary = zpz_dictionary_create(ours, our_size);
    struct result peer = measure_zstd(theirs, their_size, plain);

    require(dictionary != NULL, "zpz_dictionary_create()");
    (void)printf("%-7s %8s %9s %9s %7s %8s %8s\n", "", "bytes", "encode us", "decode us", "size",
                 "encode", "decode");
    print_row("zstd", 3, peer, peer);
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++)
        print_row("zpz", levels[i], measure_zpz(dictionary, levels[i], plain), peer);
    zpz_dictionary_free(dictionary);
    free(samples.data);
    free(samples.sizes);
    return EXIT_SUCCESS;
}
