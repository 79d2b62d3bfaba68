/* SPDX-License-Identifier: BSD-2-Clause */

/* A checksum that stands for data which is too large to keep. It is never stored. */

#ifndef CLI_OPERATIONS_DIGEST_H
#define CLI_OPERATIONS_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DIGEST_LANES  4
#define DIGEST_STRIPE (DIGEST_LANES * sizeof(uint64_t))

/* Start from all zeros. How the data is cut into calls makes no difference. */
struct digest {
    uint64_t size;
    uint64_t lanes[DIGEST_LANES];
    uint8_t tail[DIGEST_STRIPE]; /* The bytes after the last whole stripe. */
};

void digest_add(struct digest *digest, const uint8_t *data, size_t size);

bool digest_equals(const struct digest *one, const struct digest *other);

#endif
