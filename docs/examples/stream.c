/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Compresses standard input to standard output, or with -d decompresses it.
 *
 *     cc stream.c $(pkg-config --cflags --libs zpz) -o stream
 *     ./stream <file >file.zpz
 *     ./stream -d <file.zpz
 */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz.h>

/* Any size gives the same output. */
#define BUFFER_SIZE 65536

/* Runs the stream to its end. Returns NULL, or what went wrong. */
static const char *pump(zpz_stream *stream, FILE *source, FILE *target)
{
    static uint8_t input[BUFFER_SIZE];
    static uint8_t output[BUFFER_SIZE];
    zpz_status status = ZPZ_NEED_INPUT;

    while (status == ZPZ_NEED_INPUT || status == ZPZ_NEED_OUTPUT) {
        if (status == ZPZ_NEED_INPUT) {
            stream->next_in = input;
            stream->avail_in = fread(input, 1, sizeof input, source);
            if (ferror(source))
                return "cannot read the input";
        }

        /* ZPZ_FINISH ends an encoder's stream, and lets a decoder notice a truncated one. */
        stream->next_out = output;
        stream->avail_out = sizeof output;
        status = feof(source) ? zpz_flush(stream, ZPZ_FINISH) : zpz_process(stream);

        /* Output that comes with an error is good too. */
        size_t size = sizeof output - stream->avail_out;
        if (fwrite(output, 1, size, target) != size || fflush(target) != 0)
            return "cannot write the output";
    }
    return status == ZPZ_STREAM_END ? NULL : stream->msg;
}

int main(int argc, char **argv)
{
    bool decode = argc == 2 && strcmp(argv[1], "-d") == 0;
    if (argc > 1 && !decode) {
        fputs("usage: stream [-d] <INPUT >OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }

    zpz_options options;
    zpz_options_init(&options);
    options.threads = 0;           /* One for each processor. */
    options.concatenated = decode; /* Read on through streams that were joined with cat. */

    zpz_stream stream = {0};
    zpz_status status = zpz_init(&stream, decode ? ZPZ_DECODE : ZPZ_ENCODE, &options);
    const char *error = status == ZPZ_OK ? pump(&stream, stdin, stdout) : stream.msg;
    zpz_end(&stream);

    if (error) {
        fprintf(stderr, "stream: %s\n", error);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
