/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Turns a file into an LZW TIFF one pixel wide, or back. libtiff handles the file, and the strips
 * are coded by libtiff or by zpz. The tests cross the two, and the benchmark compares them.
 */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <tiffio.h>
#include <zpz.h>

struct strips {
    TIFF *tiff;
    bool by_zpz;
    zpz_stream stream;
    size_t size; /* Of a whole strip. */
    size_t coded_capacity;
    uint8_t *plain;
    uint8_t *coded;
};

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "tiff_strips: %s failed\n", what);
        exit(EXIT_FAILURE);
    }
}

static void prepare(struct strips *strips, zpz_direction direction)
{
    zpz_options options;

    zpz_options_init(&options);
    options.format = ZPZ_FORMAT_TIFF;
    strips->coded_capacity = zpz_bound(strips->size, &options);
    strips->plain = malloc(strips->size);
    strips->coded = malloc(strips->coded_capacity);
    require(strips->plain != NULL && strips->coded != NULL, "malloc");
    require(zpz_init(&strips->stream, direction, &options) == ZPZ_OK, "zpz_init");
}

static size_t run_zpz(zpz_stream *stream, const uint8_t *in, size_t size, uint8_t *out, size_t room)
{
    zpz_reset(stream);
    stream->next_in = in;
    stream->avail_in = size;
    stream->next_out = out;
    stream->avail_out = room;
    require(zpz_flush(stream, ZPZ_FINISH) == ZPZ_STREAM_END && stream->avail_in == 0, "zpz_flush");
    return room - stream->avail_out;
}

static tmsize_t write_strip(struct strips *strips, uint32_t number, size_t size)
{
    if (!strips->by_zpz)
        return TIFFWriteEncodedStrip(strips->tiff, number, strips->plain, (tmsize_t)size);
    size = run_zpz(&strips->stream, strips->plain, size, strips->coded, strips->coded_capacity);
    return TIFFWriteRawStrip(strips->tiff, number, strips->coded, (tmsize_t)size);
}

static tmsize_t read_strip(struct strips *strips, uint32_t number)
{
    if (!strips->by_zpz)
        return TIFFReadEncodedStrip(strips->tiff, number, strips->plain, (tmsize_t)strips->size);

    tmsize_t size = TIFFRawStripSize(strips->tiff, number);

    require(size > 0 && (size_t)size <= strips->coded_capacity &&
                TIFFReadRawStrip(strips->tiff, number, strips->coded, size) == size,
            "TIFFReadRawStrip");
    return (tmsize_t)run_zpz(&strips->stream, strips->coded, (size_t)size, strips->plain,
                             strips->size);
}

static void encode(struct strips *strips)
{
    struct stat status;

    require(fstat(0, &status) == 0, "fstat");
    TIFFSetField(strips->tiff, TIFFTAG_IMAGEWIDTH, 1);
    TIFFSetField(strips->tiff, TIFFTAG_IMAGELENGTH, (uint32_t)status.st_size);
    TIFFSetField(strips->tiff, TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(strips->tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(strips->tiff, TIFFTAG_COMPRESSION, COMPRESSION_LZW);
    TIFFSetField(strips->tiff, TIFFTAG_ROWSPERSTRIP, (uint32_t)strips->size);
    prepare(strips, ZPZ_ENCODE);
    for (uint32_t number = 0; number < TIFFNumberOfStrips(strips->tiff); number++)
        require(write_strip(strips, number, fread(strips->plain, 1, strips->size, stdin)) > 0,
                "writing a strip");
}

static void decode(struct strips *strips)
{
    strips->size = (size_t)TIFFStripSize(strips->tiff);
    prepare(strips, ZPZ_DECODE);
    for (uint32_t number = 0; number < TIFFNumberOfStrips(strips->tiff); number++) {
        tmsize_t size = read_strip(strips, number);

        require(size > 0 && fwrite(strips->plain, (size_t)size, 1, stdout) == 1, "reading a strip");
    }
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fputs("usage: tiff_strips encode|decode zpz|libtiff STRIP_SIZE TIFF\n", stderr);
        return EXIT_FAILURE;
    }

    bool encoding = strcmp(argv[1], "encode") == 0;
    struct strips strips = {.tiff = TIFFOpen(argv[4], encoding ? "w" : "r"),
                            .by_zpz = strcmp(argv[2], "zpz") == 0,
                            .size = strtoul(argv[3], NULL, 10)};

    require(strips.tiff != NULL, "TIFFOpen");
    (encoding ? encode : decode)(&strips);
    TIFFClose(strips.tiff);
    zpz_end(&strips.stream);
    free(strips.plain);
    free(strips.coded);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
