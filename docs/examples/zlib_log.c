/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Appends its input to a compressed log. Each line can be read back at once, with "zpz -dc".
 * If the program is killed, its next run goes on with the same log, and no line is lost.
 * This is plain zlib code; only the flags differ.
 *
 *     cc zlib_log.c $(pkg-config --cflags --libs zpz-zlib) -o zlib_log
 *     dmesg | ./zlib_log log.zpz
 */

#include <stdio.h>
#include <stdlib.h>

#include <zlib.h>

int main(int argc, char **argv)
{
    gzFile log = argc == 2 ? gzopen(argv[1], "a") : NULL;
    char line[4096];

    if (log == NULL) {
        fputs("zlib_log: name a file that can be written\n", stderr);
        return EXIT_FAILURE;
    }
    while (fgets(line, sizeof line, stdin) != NULL) {
        if (gzputs(log, line) < 0 || gzflush(log, Z_SYNC_FLUSH) != Z_OK) {
            fprintf(stderr, "zlib_log: %s\n", gzerror(log, NULL));
            break;
        }
    }
    return gzclose(log) == Z_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
