/* SPDX-License-Identifier: BSD-2-Clause */

/* The loops of a kernel, which defines KERNEL, add_row() and add_row_multiple() first. */

#ifndef ZPZ_PARITY_LOOPS_H
#define ZPZ_PARITY_LOOPS_H

static void add(uint8_t *to, const uint8_t *from, size_t size)
{
    for (size_t at = 0; at < size; at += ROW_SIZE)
        add_row(to + at, from + at);
}

static void add_multiple(uint8_t *to, const uint8_t *from, size_t size, unsigned factor)
{
    struct zpz_products products;

    fill_products(&products, factor);
    for (size_t at = 0; at < size; at += ROW_SIZE)
        add_row_multiple(to + at, from + at, &products);
}

static void butterfly(uint8_t *a, uint8_t *b, size_t size, unsigned factor)
{
    struct zpz_products products;

    fill_products(&products, factor);
    for (size_t at = 0; at < size; at += ROW_SIZE) {
        add_row_multiple(a + at, b + at, &products);
        add_row(b + at, a + at);
    }
}

static void inverse_butterfly(uint8_t *a, uint8_t *b, size_t size, unsigned factor)
{
    struct zpz_products products;

    fill_products(&products, factor);
    for (size_t at = 0; at < size; at += ROW_SIZE) {
        add_row(b + at, a + at);
        add_row_multiple(a + at, b + at, &products);
    }
}

const struct zpz_parity_kernel KERNEL = {add, add_multiple, butterfly, inverse_butterfly};

#endif
