/* SPDX-License-Identifier: BSD-2-Clause */

/* Adler-32 (RFC 1950), which names a dictionary as it does in zlib. */

#include <zpz.h>

#include "support/byte_vector.h"

#define MODULUS 65521U
#define LANES   sizeof(byte_vector)

/* The sums of so many bytes stay within lanes of 16 bits. */
#define STRETCH_MAX (8 * LANES)

/* In a pair of bytes, the first counts once more than the second. */
#define LOW_BYTE_IS_FIRST (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

typedef uint32_t wide_vector __attribute__((vector_size(16)));

#define WIDEN(sums) (((wide_vector)(sums)&0xFFFF) + ((wide_vector)(sums) >> 16))

struct sums {
    uint32_t of_bytes;
    uint32_t of_sums;
};

/* Adds the halves of a vector, as one word of lanes that must not overflow. */
static ALWAYS_INLINE uint64_t fold(const void *vector)
{
    uint64_t halves[2];

    memcpy(halves, vector, sizeof halves);
    return halves[0] + halves[1];
}

/*
 * Each lane sums its own pair of bytes. The last vector ends with the data, and is masked where it
 * overlaps, so that no size needs a loop over bytes. LANES bytes must be readable before the end.
 */
static ALWAYS_INLINE struct sums sum_stretch(const uint8_t *data, size_t size)
{
    static const uint8_t masks[2 * LANES] = {[LANES... 2 * LANES - 1] = 0xFF};
    const sum_vector weights = {15, 13, 11, 9, 7, 5, 3, 1};
    sum_vector pairs = {0}, highs = {0}, earlier_pairs = {0};
    byte_vector bytes, mask;

    for (; size > LANES; size -= LANES, data += LANES) {
        LOAD_BYTES(bytes, data);
        earlier_pairs += pairs;
        pairs += PAIR_SUMS(bytes);
        highs += (sum_vector)bytes >> 8;
    }

    wide_vector of_sums = WIDEN(earlier_pairs) * (uint32_t)LANES + WIDEN(pairs * (uint16_t)size);

    LOAD_BYTES(bytes, data + size - LANES);
    LOAD_BYTES(mask, masks + size);
    bytes &= mask;
    pairs += PAIR_SUMS(bytes);
    highs += (sum_vector)bytes >> 8;
    of_sums += WIDEN(pairs * weights + (LOW_BYTE_IS_FIRST ? pairs - highs : highs));

    return (struct sums){(uint32_t)(fold(&pairs) * UINT64_C(0x0001000100010001) >> 48),
                         (uint32_t)(fold(&of_sums) + (fold(&of_sums) >> 32))};
}

static ALWAYS_INLINE struct sums sum_bytes(const uint8_t *data, size_t size)
{
    struct sums sums = {0};

    for (size_t i = 0; i < size; i++) {
        sums.of_bytes += data[i];
        sums.of_sums += sums.of_bytes;
    }
    return sums;
}

static ALWAYS_INLINE uint32_t extend(uint32_t adler, struct sums sums, size_t size)
{
    uint32_t of_bytes = adler & 0xFFFF;
    uint32_t of_sums = (adler >> 16) + of_bytes * (uint32_t)size + sums.of_sums;

    return of_sums % MODULUS << 16 | (of_bytes + sums.of_bytes) % MODULUS;
}

uint32_t zpz_adler32(uint32_t adler, const uint8_t *data, size_t size)
{
    if (size < LANES)
        return extend(adler, sum_bytes(data, size), size);
    for (; size > STRETCH_MAX; size -= STRETCH_MAX, data += STRETCH_MAX)
        adler = extend(adler, sum_stretch(data, STRETCH_MAX), STRETCH_MAX);
    return extend(adler, sum_stretch(data, size), size);
}
