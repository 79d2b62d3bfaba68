/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Prints the last 1,000 bytes of a .zpz file's data, and decodes only the blocks that hold them.
 *
 *     cc last_bytes.c $(pkg-config --cflags --libs zpz)
 */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>

#include <zpz/reader.h>

int main(int argc, char **argv)
{
    int fd = argc == 2 ? open(argv[1], O_RDONLY) : -1;
    uint8_t buffer[1000];
    size_t count = 0;
    zpz_reader reader = {0};

    if (fd < 0) {
        fputs("usage: last_bytes FILE.zpz\n", stderr);
        return EXIT_FAILURE;
    }

    zpz_status status = zpz_reader_open_fd(&reader, fd, NULL);

    if (status == ZPZ_OK) {
        if (reader.decoded_size > sizeof buffer)
            zpz_reader_seek(&reader, reader.decoded_size - sizeof buffer);
        status = zpz_reader_read(&reader, buffer, sizeof buffer, &count);
    }
    fwrite(buffer, 1, count, stdout);
    if (status < 0)
        fprintf(stderr, "last_bytes: %s\n", reader.msg);
    zpz_reader_close(&reader);
    return status < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
