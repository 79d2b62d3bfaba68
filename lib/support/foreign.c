/* SPDX-License-Identifier: BSD-2-Clause */

/* The magic numbers of well-known compressed formats. */

#include "support/foreign.h"

#include <string.h>

#define FORMAT(magic, name)                                                                        \
    {                                                                                              \
        magic, sizeof(magic) - 1, "wrong format: this is " name " data"                            \
    }

static const struct {
    char magic[7];
    uint8_t magic_size;
    const char *message;
} formats[] = {
    FORMAT("\x1F\x8B", "gzip"),
    FORMAT("\x1F\x9D", "compress (.Z)"),
    FORMAT("BZh", "bzip2"),
    FORMAT("BZ3v1", "bzip3"),
    FORMAT("\xFD\x37zXZ\x00", "xz"),
    FORMAT("\x28\xB5\x2F\xFD", "zstd"),
    FORMAT("PK\x03\x04", "zip"),
    FORMAT("PK\x05\x06", "zip"),
    FORMAT("7z\xBC\xAF\x27\x1C", "7z"),
    FORMAT("\x04\x22\x4D\x18", "lz4"),
    FORMAT("LZIP", "lzip"),
    FORMAT("\x8F\xFA\xF0\xDA\x00", ".zpz"),
};

const char *zpz_foreign_message(const uint8_t *data, size_t size, bool ended, const char *otherwise)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (memcmp(data, formats[i].magic, min_size(size, formats[i].magic_size)) != 0)
            continue;
        if (size >= formats[i].magic_size)
            return formats[i].message;
        if (!ended)
            return NULL;
    }
    return otherwise;
}
