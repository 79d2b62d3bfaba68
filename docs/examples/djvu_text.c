/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Prints the hidden text of a DjVu file.
 *
 *     cc djvu_text.c $(pkg-config --cflags --libs zpz) -o djvu_text
 *     ./djvu_text <book.djvu
 *
 * A TXTz chunk holds a BZZ stream, which cannot tell where it ends. With the chunk's length as
 * input_size, the decoder can be handed all the rest of the file and still stops at the right byte.
 */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz.h>

/* A page's text is led by its length in three bytes, and followed by the places of its words. */
#define LENGTH_SIZE 3
#define PAGE_MAX    ((size_t)1 << 25)

static size_t big_endian(const uint8_t *bytes, size_t count)
{
    size_t value = 0;

    while (count-- > 0)
        value = value << 8 | *bytes++;
    return value;
}

static const char *print_text(const uint8_t *page, size_t size)
{
    if (size < LENGTH_SIZE || big_endian(page, LENGTH_SIZE) > size - LENGTH_SIZE)
        return "a text chunk is damaged";
    fwrite(page + LENGTH_SIZE, 1, big_endian(page, LENGTH_SIZE), stdout);
    putchar('\n');
    return NULL;
}

static const char *print_compressed_text(const uint8_t *chunk, size_t length, size_t rest_of_file)
{
    static uint8_t page[PAGE_MAX];
    zpz_stream stream = {
        .next_in = chunk, .avail_in = rest_of_file, .next_out = page, .avail_out = sizeof page};
    zpz_options options;

    zpz_options_init(&options);
    options.format = ZPZ_FORMAT_BZZ;
    options.input_size = length;
    options.output_limit = sizeof page;

    bool decoded =
        zpz_init(&stream, ZPZ_DECODE, &options) == ZPZ_OK && zpz_process(&stream) == ZPZ_STREAM_END;

    zpz_end(&stream);
    return decoded ? print_text(page, (size_t)stream.total_out) : stream.msg;
}

/* A chunk is a name, a length and its data, at an even place. A FORM holds a type and chunks. */
static const char *walk_chunks(const uint8_t *file, size_t size)
{
    const char *error = NULL;

    if (size < 4 || memcmp(file, "AT&T", 4) != 0)
        return "not a DjVu file";
    for (size_t at = 4; error == NULL && at + 8 <= size; at += at % 2) {
        const uint8_t *name = file + at;
        size_t length = big_endian(file + at + 4, 4);

        at += 8;
        if (length > size - at)
            return "the file is truncated";
        if (memcmp(name, "TXTz", 4) == 0)
            error = print_compressed_text(file + at, length, size - at);
        else if (memcmp(name, "TXTa", 4) == 0)
            error = print_text(file + at, length);
        at += memcmp(name, "FORM", 4) == 0 ? 4 : length;
    }
    return error;
}

static const char *read_all(uint8_t **file, size_t *size)
{
    for (size_t capacity = 65536; !feof(stdin); capacity *= 2) {
        uint8_t *larger = realloc(*file, capacity);

        if (larger == NULL)
            return "out of memory";
        *file = larger;
        *size += fread(larger + *size, 1, capacity - *size, stdin);
        if (ferror(stdin))
            return "cannot read the input";
    }
    return NULL;
}

int main(void)
{
    uint8_t *file = NULL;
    size_t size = 0;
    const char *error = read_all(&file, &size);

    if (error == NULL)
        error = walk_chunks(file, size);
    if (error == NULL && fflush(stdout) != 0)
        error = "cannot write the output";
    free(file);
    if (error != NULL)
        fprintf(stderr, "djvu_text: %s\n", error);
    return error == NULL ? EXIT_SUCCESS : EXIT_FAILURE;
}
