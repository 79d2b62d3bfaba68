/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * decode FILE [OFFSET]: decodes a golden stream by the stream API, or by the reader from an offset.
 * The suffix names the format. It runs in the folder that holds the dictionary and the reference.
 */

#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <zpz/reader.h>

static uint8_t dictionary[1 << 16];
static size_t dictionary_size;
static uint8_t reference[1 << 16];
static zpz_source reference_source;
static uint8_t input[1 << 20];
static uint8_t output[1 << 16];

static size_t load(const char *path, uint8_t *buffer, size_t capacity)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    size_t size = fread(buffer, 1, capacity, file);
    fclose(file);
    return size;
}

static ptrdiff_t read_reference(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    (void)handle;
    if (position >= reference_source.size)
        return 0;
    if (size > reference_source.size - position)
        size = (size_t)(reference_source.size - position);
    memcpy(buffer, reference + position, size);
    return (ptrdiff_t)size;
}

static zpz_status decode_stream(const char *path)
{
    zpz_stream stream = {.next_in = input, .avail_in = load(path, input, sizeof input)};
    zpz_options options;
    zpz_options_init(&options);
    options.format = zpz_format_by_name(strrchr(path, '.') + 1);
    options.concatenated = 1;

    zpz_status status = zpz_init(&stream, ZPZ_DECODE, &options);
    if (status == ZPZ_OK && strstr(path, "patch") != NULL)
        status = zpz_set_reference(&stream, &reference_source);
    while (status == ZPZ_OK || status == ZPZ_NEED_OUTPUT) {
        stream.next_out = output;
        stream.avail_out = sizeof output;
        status = zpz_flush(&stream, ZPZ_FINISH);
        fwrite(output, 1, sizeof output - stream.avail_out, stdout);
        if (status == ZPZ_E_DICTIONARY)
            status = zpz_set_dictionary(&stream, dictionary, dictionary_size);
    }
    zpz_end(&stream);
    return status;
}

static zpz_status decode_from(const char *path, uint64_t offset)
{
    int fd = open(path, O_RDONLY);
    zpz_reader reader = {0};
    zpz_status status = zpz_reader_open_fd(&reader, fd, NULL);

    zpz_reader_set_dictionary(&reader, dictionary, dictionary_size);
    if (status == ZPZ_OK && strstr(path, "patch") != NULL)
        status = zpz_reader_set_reference(&reader, &reference_source);
    zpz_reader_seek(&reader, offset);
    for (size_t count = 0; status == ZPZ_OK; fwrite(output, 1, count, stdout))
        status = zpz_reader_read(&reader, output, sizeof output, &count);
    zpz_reader_close(&reader);
    close(fd);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2 || strchr(argv[1], '.') == NULL)
        return EXIT_FAILURE;
#ifdef _WIN32
    setmode(STDOUT_FILENO, O_BINARY);
#endif
    dictionary_size = load("dictionary", dictionary, sizeof dictionary);
    reference_source.read_at = read_reference;
    reference_source.size = load("reference", reference, sizeof reference);

    zpz_status status =
        argc > 2 ? decode_from(argv[1], strtoull(argv[2], NULL, 10)) : decode_stream(argv[1]);
    if (status != ZPZ_STREAM_END)
        fprintf(stderr, "%s: %s\n", argv[1], zpz_status_name(status));
    return status == ZPZ_STREAM_END ? EXIT_SUCCESS : EXIT_FAILURE;
}
