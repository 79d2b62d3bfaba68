/* SPDX-License-Identifier: BSD-2-Clause */
/* Usage: decode [-t] [-r REFERENCE_FILE] [DICTIONARY_FILE] <in >out */
#include "reference.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_FEATURES = 512,
    LONGEST_FEATURE = 80
};

static bool tracing;

void trace(const char *feature)
{
    static char met[MOST_FEATURES][LONGEST_FEATURE];
    static size_t count;

    if (!tracing)
        return;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(met[i], feature) == 0)
            return;
    }
    if (count < MOST_FEATURES)
        snprintf(met[count++], LONGEST_FEATURE, "%s", feature);
    fprintf(stderr, "%s\n", feature);
}

void trace_number(const char *feature, uint64_t number)
{
    char line[LONGEST_FEATURE];

    if (!tracing)
        return;
    snprintf(line, sizeof line, "%s %" PRIu64, feature, number);
    trace(line);
}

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

static uint8_t *read_file(const char *path, struct input *whole)
{
    FILE *file = fopen(path, "rb");

    require(file != NULL, "cannot open a file");

    uint8_t *bytes = read_all(file, whole);

    fclose(file);
    return bytes;
}

int main(int argc, char **argv)
{
    struct input in, dictionary, reference;
    uint8_t *dictionary_bytes = NULL, *reference_bytes = NULL;

    if (argc > 1 && strcmp(argv[1], "-t") == 0) {
        tracing = true;
        argc--;
        argv++;
    }
    if (argc > 2 && strcmp(argv[1], "-r") == 0) {
        reference_bytes = read_file(argv[2], &reference);
        argc -= 2;
        argv += 2;
    }
    require(argc <= 2, "usage: decode [-t] [-r REFERENCE_FILE] [DICTIONARY_FILE] <in >out");
    if (argc == 2)
        dictionary_bytes = read_file(argv[1], &dictionary);

    uint8_t *in_bytes = read_all(stdin, &in);

    decode_file(in, argc == 2 ? &dictionary : NULL, reference_bytes != NULL ? &reference : NULL);
    free(in_bytes);
    free(dictionary_bytes);
    free(reference_bytes);
    require(fflush(stdout) == 0, "cannot write");
    return 0;
}
