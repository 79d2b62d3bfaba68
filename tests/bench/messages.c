/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a file as many small messages. It is built twice, on zlib and on the layer.
 *
 *     messages lines LEVEL  one stream, with a sync flush after each line
 *     messages calls SIZE   compress() on each SIZE bytes
 *     messages huffman      Z_HUFFMAN_ONLY on all of it
 *     messages -d           decodes any of them
 *     messages file         gzwrite() on each line
 *     messages -g           decodes that with gzgets()
 *
 * On the layer, a first argument of --deflate makes it write deflate.
 */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <zlib.h>

static Bytef input[65536];
static Bytef output[65536];

/*
 * glibc would trim the heap after each compress() and grow it for the next, and zlib would spend
 * most of its time in the kernel. The second threshold is the largest that glibc takes.
 */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_MMAP_THRESHOLD, sizeof(long) < 8 ? 512 * 1024 : 32 * 1024 * 1024);
#endif
}

/* Runs a stream until its input is used, or it ends. */
static int pump(z_stream *stream, int (*code)(z_streamp, int), int flush)
{
    int status = Z_OK;

    do {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        status = code(stream, flush);
        fwrite(output, 1, sizeof output - stream->avail_out, stdout);
    } while (status == Z_OK && stream->avail_out == 0);
    return status == Z_BUF_ERROR ? Z_OK : status;
}

static bool encode_lines(int level)
{
    z_stream stream = {0};
    char *line = NULL;
    size_t capacity = 0;
    int status = deflateInit(&stream, level);

    for (ssize_t size; status == Z_OK && (size = getline(&line, &capacity, stdin)) > 0;) {
        stream.next_in = (Bytef *)line;
        stream.avail_in = (uInt)size;
        status = pump(&stream, deflate, Z_SYNC_FLUSH);
    }
    free(line);
    return pump(&stream, deflate, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK;
}

static bool encode_huffman(void)
{
    z_stream stream = {0};
    int status = deflateInit2(&stream, 6, Z_DEFLATED, 15, 8, Z_HUFFMAN_ONLY);

    while (status == Z_OK) {
        stream.next_in = input;
        stream.avail_in = (uInt)fread(input, 1, sizeof input, stdin);
        status = pump(&stream, deflate, stream.avail_in == 0 ? Z_FINISH : Z_NO_FLUSH);
    }
    return deflateEnd(&stream) == Z_OK && status == Z_STREAM_END;
}

static bool encode_calls(size_t call_size)
{
    for (size_t size; (size = fread(input, 1, call_size, stdin)) > 0;) {
        uLongf coded_size = sizeof output;

        if (compress(output, &coded_size, input, size) != Z_OK)
            return false;
        fwrite(output, 1, coded_size, stdout);
    }
    return true;
}

static bool decode(void)
{
    z_stream stream = {0};
    int status = inflateInit(&stream);

    while (status >= Z_OK) {
        if (stream.avail_in == 0) {
            stream.next_in = input;
            stream.avail_in = (uInt)fread(input, 1, sizeof input, stdin);
        }
        if (stream.avail_in == 0)
            break;
        if (status == Z_STREAM_END)
            inflateReset(&stream);
        status = pump(&stream, inflate, Z_NO_FLUSH);
    }
    return inflateEnd(&stream) == Z_OK && status == Z_STREAM_END;
}

static bool encode_file(void)
{
    gzFile file = gzdopen(fileno(stdout), "w");
    char *line = NULL;
    size_t capacity = 0;

    for (ssize_t size; (size = getline(&line, &capacity, stdin)) > 0;)
        gzwrite(file, line, (unsigned)size);
    free(line);
    return gzclose(file) == Z_OK;
}

/* A line may hold zeros, so its size comes from the position. */
static bool decode_file(void)
{
    gzFile file = gzdopen(fileno(stdin), "r");

    for (z_off_t start = 0; gzgets(file, (char *)output, sizeof output) != NULL;
         start = gztell(file))
        fwrite(output, 1, (size_t)(gztell(file) - start), stdout);
    return gzeof(file) && gzclose(file) == Z_OK;
}

int main(int argc, char **argv)
{
#ifdef ZPZ_ZLIB
    if (argc > 1 && strcmp(argv[1], "--deflate") == 0 &&
        zpz_zlib_configure("write=deflate") == Z_OK) {
        argc--;
        argv++;
    }
#endif

    const char *mode = argc == 2 || argc == 3 ? argv[1] : "";
    long number = argc == 3 ? strtol(argv[2], NULL, 10) : -1;
    bool done = false;

    keep_freed_memory();
    if (strcmp(mode, "lines") == 0 && number >= 0 && number <= Z_BEST_COMPRESSION)
        done = encode_lines((int)number);
    else if (strcmp(mode, "calls") == 0 && number > 0 && (size_t)number <= sizeof input)
        done = encode_calls((size_t)number);
    else if (strcmp(mode, "huffman") == 0)
        done = encode_huffman();
    else if (strcmp(mode, "-d") == 0)
        done = decode();
    else if (strcmp(mode, "file") == 0)
        done = encode_file();
    else if (strcmp(mode, "-g") == 0)
        done = decode_file();
    return done && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
