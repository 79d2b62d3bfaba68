/* SPDX-License-Identifier: BSD-2-Clause */
/* Usage: decode [DICTIONARY_FILE] <in >out */
#include "reference.h"

#include <stdio.h>
#include <stdlib.h>

/* Returns the memory that `whole` points into. */
static uint8_t *read_all(FILE *file, struct input *whole)
{
    uint8_t *bytes = NULL;
    size_t size = 0;

    for (size_t room = 65536;; room *= 2) {
        uint8_t *grown = realloc(bytes, room);

        require(grown != NULL, "out of memory");
        bytes = grown;
        size += fread(bytes + size, 1, room - size, file);
        if (size < room)
            break;
    }
    require(!ferror(file), "cannot read");
    *whole = (struct input){bytes, bytes + size};
    return bytes;
}

int main(int argc, char **argv)
{
    struct input in, dictionary;
    uint8_t *dictionary_bytes = NULL;

    require(argc <= 2, "usage: decode [DICTIONARY_FILE] <in >out");
    if (argc == 2) {
        FILE *file = fopen(argv[1], "rb");

        require(file != NULL, "cannot open the dictionary");
        dictionary_bytes = read_all(file, &dictionary);
        fclose(file);
    }

    uint8_t *in_bytes = read_all(stdin, &in);

    decode_file(in, argc == 2 ? &dictionary : NULL);
    free(in_bytes);
    free(dictionary_bytes);
    require(fflush(stdout) == 0, "cannot write");
    return 0;
}
