/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the headers of an archive by their signatures. The content changes at each. */

#ifndef ZPZ_TRANSFORMS_FILE_HEADERS_H
#define ZPZ_TRANSFORMS_FILE_HEADERS_H

#include "transforms/transform.h"

/* The offset of the first signature that starts from `from` to before `end`; or SIZE_MAX. */
static inline size_t first_file_header(const struct zpz_scan *scan, size_t from, size_t end)
{
    static const char *const signatures[] = {"ustar"};
    size_t first = SIZE_MAX;

    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        size_t size = strlen(signatures[i]);

        for (const uint8_t *next = scan->data + from;
             (next = memchr(next, *signatures[i], (size_t)(scan->data + end - next))) != NULL;
             next++) {
            size_t at = (size_t)(next - scan->data);

            if (scan->size - at >= size && memcmp(next, signatures[i], size) == 0)
                first = min_size(first, at);
        }
    }
    return first;
}

#endif
