/* SPDX-License-Identifier: BSD-2-Clause */

/* The tables of logarithms and powers. */

#include "parity/field.h"

void zpz_field_init(struct zpz_field *field)
{
    field->log[0] = 0;
    for (unsigned log = 0, element = 1; log < FIELD_ORDER; log++) {
        field->log[element] = (uint16_t)log;
        field->power[log] = (uint16_t)element;
        element = field_times_x(element);
    }
}

uint16_t zpz_field_product_at(const struct zpz_field *field, const uint16_t *points, size_t count,
                              unsigned at)
{
    uint64_t log = 0;

    for (size_t i = 0; i < count; i++)
        log += field->log[at ^ points[i]];
    return field->power[log % FIELD_ORDER];
}
