/* SPDX-License-Identifier: BSD-2-Clause */

/* Decodes standard input with one byte of input and one of output at a time. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz.h>

static zpz_options parse_options(int argc, char **argv)
{
    zpz_options options;

    zpz_options_init(&options);
    options.format = zpz_format_by_name(argc > 1 ? argv[1] : NULL);
    for (int i = 2; i < argc; i++) {
        if (strncmp(argv[i], "--size=", 7) == 0)
            options.output_size = strtoull(argv[i] + 7, NULL, 10);
        if (strcmp(argv[i], "--early-change=0") == 0)
            options.early_change = 0;
    }
    return options;
}

int main(int argc, char **argv)
{
    zpz_options options = parse_options(argc, argv);
    zpz_stream stream = {0};
    uint8_t in = 0;
    uint8_t out = 0;
    zpz_status status = zpz_init(&stream, ZPZ_DECODE, &options);

    while (status >= 0 && status != ZPZ_STREAM_END) {
        if (status != ZPZ_NEED_OUTPUT) {
            stream.next_in = &in;
            stream.avail_in = fread(&in, 1, 1, stdin);
        }
        stream.next_out = &out;
        stream.avail_out = 1;
        status = feof(stdin) ? zpz_flush(&stream, ZPZ_FINISH) : zpz_process(&stream);
        if (stream.avail_out == 0)
            putchar(out);
    }
    zpz_end(&stream);
    if (status < 0)
        fprintf(stderr, "bytewise: %s\n", stream.msg);
    return status < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
