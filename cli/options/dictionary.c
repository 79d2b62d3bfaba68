/* SPDX-License-Identifier: BSD-2-Clause */

/* Only a dictionary's end primes the model, but its id is a sum over all of it. */

#include "options/dictionary.h"

#include <stdio.h>
#include <stdlib.h>

#include "options/parse.h"
#include "report/message.h"

/* Far more than is of use. It stops the reading of an endless device. */
#define DICTIONARY_FILE_SIZE_MAX ((size_t)256 << 20)

static bool read_all(struct settings *settings, FILE *file)
{
    for (size_t capacity = 65536; !feof(file) && capacity <= 2 * DICTIONARY_FILE_SIZE_MAX;
         capacity *= 2) {
        uint8_t *larger = realloc(settings->dictionary, capacity);

        if (larger == NULL)
            return false;
        settings->dictionary = larger;
        settings->dictionary_size += fread(larger + settings->dictionary_size, 1,
                                           capacity - settings->dictionary_size, file);
        if (ferror(file))
            return false;
    }
    return true;
}

void dictionary_load(struct settings *settings, const char *path)
{
    FILE *file = fopen(path, "rb");

    if (file == NULL || fstat(fileno(file), &settings->dictionary_status) != 0 ||
        !read_all(settings, file)) {
        message_errno(path, "cannot read the dictionary");
        exit(message_finish());
    }
    (void)fclose(file);
    if (settings->dictionary_size == 0 || settings->dictionary_size > DICTIONARY_FILE_SIZE_MAX)
        parse_reject(path, "a dictionary must hold from 1 byte to 256M");
    settings->prepared_dictionary =
        zpz_dictionary_create(settings->dictionary, settings->dictionary_size);
    if (settings->prepared_dictionary == NULL) {
        message_error(path, "out of memory");
        exit(message_finish());
    }
}
