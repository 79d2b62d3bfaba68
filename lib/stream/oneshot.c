/* SPDX-License-Identifier: BSD-2-Clause */

/* Whole buffers in one call, on top of the stream. */

#include <stdbool.h>

#include <zpz/reader.h>

zpz_status zpz_code_buffer(zpz_stream *stream, zpz_direction direction, const zpz_options *options)
{
    zpz_status status = zpz_init(stream, direction, options);

    if (status == ZPZ_OK)
        status = zpz_flush(stream, ZPZ_FINISH);
    zpz_end(stream);
    return status;
}

zpz_status zpz_decoded_size(const uint8_t *input, size_t input_size, uint64_t *size,
                            const char **msg)
{
    zpz_reader reader = {.msg = "the size is NULL"};
    zpz_status status =
        size == NULL ? ZPZ_E_USAGE : zpz_reader_open_memory(&reader, input, input_size, NULL);

    if (status == ZPZ_OK)
        *size = reader.decoded_size;
    else if (msg != NULL)
        *msg = reader.msg;
    zpz_reader_close(&reader);
    return status;
}

static zpz_status run_whole(zpz_direction direction, uint8_t *output, size_t *output_size,
                            const uint8_t *input, size_t input_size, size_t *input_used,
                            const zpz_options *options)
{
    zpz_stream stream = {.next_in = input, .avail_in = input_size};

    *input_used = 0;
    if (output_size == NULL)
        return ZPZ_E_USAGE;
    stream.next_out = output;
    stream.avail_out = *output_size;

    zpz_status status = zpz_code_buffer(&stream, direction, options);

    *output_size = (size_t)stream.total_out;
    *input_used = (size_t)stream.total_in;
    if (status == ZPZ_NEED_OUTPUT)
        return ZPZ_E_LIMIT;
    return status == ZPZ_STREAM_END ? ZPZ_OK : status;
}

zpz_status zpz_compress(uint8_t *output, size_t *output_size, const uint8_t *input,
                        size_t input_size, const zpz_options *options)
{
    size_t used = 0;

    return run_whole(ZPZ_ENCODE, output, output_size, input, input_size, &used, options);
}

/* Real strips and streams have bytes after their end code, and a known size stops before it. */
static bool tolerates_trailer(const zpz_options *options)
{
    return options != NULL &&
           (options->format == ZPZ_FORMAT_TIFF || options->format == ZPZ_FORMAT_PDF);
}

zpz_status zpz_decompress(uint8_t *output, size_t *output_size, const uint8_t *input,
                          size_t input_size, size_t *input_used, const zpz_options *options)
{
    size_t used = 0;
    zpz_status status =
        run_whole(ZPZ_DECODE, output, output_size, input, input_size, &used, options);

    if (input_used != NULL)
        *input_used = used;
    else if (status == ZPZ_OK && used < input_size && !tolerates_trailer(options) &&
             (options == NULL || used != options->input_size))
        return ZPZ_E_FORMAT;
    return status;
}
