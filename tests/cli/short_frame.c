/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writes a small message as the library does by default.
 *
 *     short_frame [METHOD|fast-decode [DICTIONARY]] <in >out
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz.h>

int main(int argc, char **argv)
{
    static uint8_t input[1 << 16];
    static uint8_t output[1 << 17];
    zpz_stream stream = {.next_in = input,
                         .avail_in = fread(input, 1, sizeof input, stdin),
                         .next_out = output,
                         .avail_out = sizeof output};
    zpz_options options;

    zpz_options_init(&options);
    options.fast_decode = argc > 1 && strcmp(argv[1], "fast-decode") == 0;
    if (argc > 1 && !options.fast_decode)
        options.method = zpz_method_by_name(argv[1]);

    zpz_status status = zpz_init(&stream, ZPZ_ENCODE, &options);

    if (status == ZPZ_OK && argc > 2)
        status = zpz_set_dictionary(&stream, (const uint8_t *)argv[2], strlen(argv[2]));
    if (status == ZPZ_OK)
        status = zpz_flush(&stream, ZPZ_FINISH);
    zpz_end(&stream);

    size_t size = (size_t)stream.total_out;

    return status == ZPZ_STREAM_END && fwrite(output, 1, size, stdout) == size &&
                   fflush(stdout) == 0
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}
