/* SPDX-License-Identifier: BSD-2-Clause */

/* Byte strings that grow. All zeros is the empty string. */

#ifndef TESTS_BYTES_H
#define TESTS_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct bytes {
    uint8_t *data;
    size_t size;
    size_t capacity; /* 0 in a view, which must not be freed or grown. */
};

#define NO_BYTES ((struct bytes){0})

/* A view of a string literal. */
#define TEXT(string) ((struct bytes){(uint8_t *)(string), sizeof(string) - 1, 0})

/* Zeros in a heap block of exactly this size, so that a sanitizer sees any step outside. */
struct bytes bytes_new(size_t size);
struct bytes bytes_clone(struct bytes source);
void bytes_free(struct bytes *bytes);

void bytes_append(struct bytes *bytes, struct bytes tail);
void bytes_append_byte(struct bytes *bytes, uint8_t byte);
void bytes_append_zeros(struct bytes *bytes, size_t count);

/* Views. Positions past the end count as the end. */
struct bytes bytes_range(struct bytes bytes, size_t start, size_t end);
struct bytes bytes_head(struct bytes bytes, size_t end);
struct bytes bytes_tail(struct bytes bytes, size_t start);

size_t bytes_common_prefix(struct bytes a, struct bytes b);
bool bytes_start_with(struct bytes bytes, struct bytes prefix);
bool bytes_contain(struct bytes bytes, struct bytes part);

#endif
