/* SPDX-License-Identifier: BSD-2-Clause */

/* Adler-32 (RFC 1950) and CRC-32 (RFC 1952), for programs that take them from zlib. */

#include <pthread.h>

#include "bridge.h"

#define ADLER_MODULUS 65521U

/* Polynomials are reflected: the top bit is the constant term. */
#define POLYNOMIAL     0xEDB88320U
#define POLYNOMIAL_ONE 0x80000000U

#define SLICES 16

static z_crc_t tables[SLICES][256];
static pthread_once_t tables_made = PTHREAD_ONCE_INIT;

uLong adler32(uLong adler, const Bytef *buf, uInt len)
{
    return adler32_z(adler, buf, len);
}

uLong adler32_z(uLong adler, const Bytef *buf, z_size_t len)
{
    return buf == NULL ? 1 : zpz_adler32((uint32_t)adler, buf, len);
}

/* The second part started from a sum of 1, where it should have started from the first's sum. */
uLong adler32_combine(uLong adler1, uLong adler2, z_off_t len2)
{
    if (len2 < 0)
        return UINT32_MAX;

    uint64_t lead = ((adler1 & 0xFFFF) + ADLER_MODULUS - 1) % ADLER_MODULUS;
    uint64_t sum = lead + (adler2 & 0xFFFF);
    uint64_t sum_of_sums =
        (adler1 >> 16 & 0xFFFF) + (adler2 >> 16 & 0xFFFF) + lead * (uint64_t)(len2 % ADLER_MODULUS);

    return (uLong)(sum_of_sums % ADLER_MODULUS << 16 | sum % ADLER_MODULUS);
}

static uint32_t multiply(uint32_t a, uint32_t b)
{
    uint32_t product = 0;

    for (; a != 0; a <<= 1, b = b >> 1 ^ (POLYNOMIAL & -(b & 1)))
        product ^= b & -(a >> 31);
    return product;
}

static void make_tables(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;

        for (int slice = 0; slice < SLICES; slice++)
            tables[slice][byte] = crc = multiply(POLYNOMIAL_ONE >> 8, crc);
    }
}

const z_crc_t *get_crc_table(void)
{
    pthread_once(&tables_made, make_tables);
    return tables[0];
}

uLong crc32(uLong crc, const Bytef *buf, uInt len)
{
    return crc32_z(crc, buf, len);
}

uLong crc32_z(uLong crc, const Bytef *buf, z_size_t len)
{
    const z_crc_t *table = get_crc_table();
    uint32_t state = ~(uint32_t)crc;

    if (buf == NULL)
        return 0;
    for (; len >= SLICES; len -= SLICES, buf += SLICES) {
        uint32_t next = 0;

#pragma GCC unroll 16
        for (int i = SLICES - 1; i >= 0; i--)
            next ^= tables[SLICES - 1 - i][(uint8_t)(buf[i] ^ (i < 4 ? state >> (8 * i) : 0))];
        state = next;
    }
    while (len-- > 0)
        state = state >> 8 ^ table[(uint8_t)(state ^ *buf++)];
    return ~state;
}

/* The factor that moves a CRC past this many bytes. */
uLong crc32_combine_gen(z_off_t len2)
{
    uint32_t factor = POLYNOMIAL_ONE;

    for (uint32_t square = POLYNOMIAL_ONE >> 8; len2 > 0; len2 >>= 1) {
        if (len2 & 1)
            factor = multiply(factor, square);
        square = multiply(square, square);
    }
    return factor;
}

uLong crc32_combine_op(uLong crc1, uLong crc2, uLong op)
{
    return multiply((uint32_t)op, (uint32_t)crc1) ^ (uint32_t)crc2;
}

uLong crc32_combine(uLong crc1, uLong crc2, z_off_t len2)
{
    return crc32_combine_op(crc1, crc2, crc32_combine_gen(len2));
}
