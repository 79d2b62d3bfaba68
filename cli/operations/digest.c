/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A checksum in four lanes. Each lane mixes in every fourth word. A step can be undone, so one
 * wrong word always shows. The sum is unrelated to the format's CRC, so the two do not miss the
 * same errors.
 */

#include "operations/digest.h"

#include <string.h>

#define ODD_MULTIPLIER UINT64_C(0x9E3779B97F4A7C15)

static uint64_t mix(uint64_t lane, const uint8_t *bytes)
{
    uint64_t word = 0;

    memcpy(&word, bytes, sizeof word);
    lane = (lane ^ word) * ODD_MULTIPLIER;
    return (lane ^ lane >> 32U) * ODD_MULTIPLIER + 1;
}

/* The copy lets the lanes stay in registers, since the data cannot alias it. */
static void add_stripes(struct digest *digest, const uint8_t *data, size_t count)
{
    uint64_t lanes[DIGEST_LANES];

    memcpy(lanes, digest->lanes, sizeof lanes);
    for (; count > 0; count--, data += DIGEST_STRIPE) {
        lanes[0] = mix(lanes[0], data);
        lanes[1] = mix(lanes[1], data + 8);
        lanes[2] = mix(lanes[2], data + 16);
        lanes[3] = mix(lanes[3], data + 24);
    }
    memcpy(digest->lanes, lanes, sizeof lanes);
}

void digest_add(struct digest *digest, const uint8_t *data, size_t size)
{
    size_t held = (size_t)(digest->size % DIGEST_STRIPE);
    size_t missing = DIGEST_STRIPE - held;

    digest->size += size;
    memcpy(digest->tail + held, data, size < missing ? size : missing);
    if (size < missing)
        return;
    add_stripes(digest, digest->tail, 1);
    data += missing;
    size -= missing;
    add_stripes(digest, data, size / DIGEST_STRIPE);
    memcpy(digest->tail, data + size - size % DIGEST_STRIPE, size % DIGEST_STRIPE);
}

bool digest_equals(const struct digest *one, const struct digest *other)
{
    return one->size == other->size && memcmp(one->lanes, other->lanes, sizeof one->lanes) == 0 &&
           memcmp(one->tail, other->tail, (size_t)(one->size % DIGEST_STRIPE)) == 0;
}
