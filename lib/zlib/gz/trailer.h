/* SPDX-License-Identifier: BSD-2-Clause */

/* Telling stray .zpz records from other data at the end of a file. */

#ifndef ZPZ_ZLIB_GZ_TRAILER_H
#define ZPZ_ZLIB_GZ_TRAILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from all zeros. */
struct gz_trailer {
    uint32_t last_bytes;
    bool has_marker;

    /* The trailer, read as chained blocks. */
    bool is_no_chain;
    uint8_t head[10];
    size_t head_size;
    uint32_t body_left;
};

void zpz_z_trailer_add(struct gz_trailer *trailer, const uint8_t *data, size_t size);

/* For a trailer that has ended, and is not empty. */
bool zpz_z_trailer_holds_records(const struct gz_trailer *trailer);

#endif
