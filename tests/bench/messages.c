/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a file as many small messages. It is built twice, on zlib and on the layer.
 *
 *     messages lines LEVEL  one stream, with a sync flush after each line
 *     messages calls SIZE   compress() on each SIZE bytes
 *     messages huffman      Z_HUFFMAN_ONLY, on each 64 KiB without a flush
 *     messages -d           decodes any of them, with one call of inflate() for each message
 *     messages file         gzwrite() on each line
 *     messages -g           decodes that with gzgets()
 *
 * A transport would tell the receiver where each message ends. Here the coded sizes pass through
 * file descriptor 3, so that they do not count as compressed data.
 *
 * On the layer, a first argument of --deflate makes it write deflate.
 */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <zlib.h>

#define SIZES_DESCRIPTOR 3

/* A receiver has at least this much room for each message. */
#define MESSAGE_ROOM 8192

static Bytef input[65536];
static Bytef output[65536];
static FILE *sizes;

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

static void note_size(uLong coded_size)
{
    uint32_t size = (uint32_t)coded_size;

    if (size > 0)
        fwrite(&size, sizeof size, 1, sizes);
}

/* Makes one message of the stream's input. */
static int send_message(z_stream *stream, int flush)
{
    const uLong start = stream->total_out;
    int status = Z_OK;

    do {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        status = deflate(stream, flush);
        fwrite(output, 1, sizeof output - stream->avail_out, stdout);
    } while (status == Z_OK && stream->avail_out == 0);
    note_size(stream->total_out - start);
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
        status = send_message(&stream, Z_SYNC_FLUSH);
    }
    free(line);
    return send_message(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK;
}

static bool encode_huffman(void)
{
    z_stream stream = {0};
    int status = deflateInit2(&stream, 6, Z_DEFLATED, 15, 8, Z_HUFFMAN_ONLY);

    while (status == Z_OK) {
        stream.next_in = input;
        stream.avail_in = (uInt)fread(input, 1, sizeof input, stdin);
        status = send_message(&stream, stream.avail_in == 0 ? Z_FINISH : Z_NO_FLUSH);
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
        note_size(coded_size);
    }
    return true;
}

/* A call of stdio for each message would cost a good part of what inflate() does. */
struct receiver {
    z_stream stream;
    size_t unread; /* The input from next_in on, of which inflate() is shown one message. */
};

/* Only a message that is longer than the buffer comes in parts. Returns 0 if input is missing. */
static uInt fetch(struct receiver *receiver, size_t size)
{
    if (receiver->unread < size) {
        memmove(input, receiver->stream.next_in, receiver->unread);
        receiver->unread +=
            fread(input + receiver->unread, 1, sizeof input - receiver->unread, stdin);
        receiver->stream.next_in = input;
    }
    size = size < receiver->unread ? size : receiver->unread;
    receiver->unread -= size;
    return (uInt)size;
}

static void drain(z_stream *stream)
{
    fwrite(output, 1, sizeof output - stream->avail_out, stdout);
    stream->next_out = output;
    stream->avail_out = sizeof output;
}

/* Takes one call, unless the output fills up. */
static int inflate_all(z_stream *stream)
{
    int status = Z_OK;

    do {
        if (stream->avail_out < MESSAGE_ROOM)
            drain(stream);
        status = inflate(stream, Z_SYNC_FLUSH);
    } while (status == Z_OK && stream->avail_out == 0);
    return status == Z_BUF_ERROR ? Z_OK : status;
}

static int receive_message(struct receiver *receiver, size_t size)
{
    int status = Z_OK;

    while (status == Z_OK && size > 0) {
        uInt count = fetch(receiver, size);

        if (count == 0)
            return Z_DATA_ERROR;
        size -= count;
        receiver->stream.avail_in = count;
        status = inflate_all(&receiver->stream);
    }
    return status;
}

static bool decode(void)
{
    struct receiver receiver = {
        .stream = {.next_in = input, .next_out = output, .avail_out = sizeof output}};
    uint32_t batch[4096];
    int status = inflateInit(&receiver.stream);

    for (size_t count;
         (count = fread(batch, sizeof *batch, sizeof batch / sizeof *batch, sizes));) {
        for (size_t i = 0; i < count && status >= Z_OK; i++) {
            if (status == Z_STREAM_END)
                inflateReset(&receiver.stream);
            status = receive_message(&receiver, batch[i]);
        }
    }
    drain(&receiver.stream);
    return inflateEnd(&receiver.stream) == Z_OK && status == Z_STREAM_END;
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

static bool code_messages(const char *mode, long number)
{
    bool done = false;

    sizes = fdopen(SIZES_DESCRIPTOR, strcmp(mode, "-d") == 0 ? "r" : "w");
    if (sizes == NULL) {
        perror("the descriptor for the messages' sizes");
        return false;
    }
    if (strcmp(mode, "lines") == 0 && number >= 0 && number <= Z_BEST_COMPRESSION)
        done = encode_lines((int)number);
    else if (strcmp(mode, "calls") == 0 && number > 0 && (size_t)number <= sizeof input)
        done = encode_calls((size_t)number);
    else if (strcmp(mode, "huffman") == 0)
        done = encode_huffman();
    else if (strcmp(mode, "-d") == 0)
        done = decode();
    return fclose(sizes) == 0 && done;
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
    if (strcmp(mode, "file") == 0)
        done = encode_file();
    else if (strcmp(mode, "-g") == 0)
        done = decode_file();
    else
        done = code_messages(mode, number);
    return done && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
