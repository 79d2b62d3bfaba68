/* SPDX-License-Identifier: BSD-2-Clause */

/* CRC-32C by the processor's instruction, or by tables. The kernels work on the inverted value. */

#include "support/crc32c.h"

#include "support/bytes.h"

#define POLYNOMIAL UINT32_C(0x82F63B78)

/* Below this, building the tables costs more than it saves. */
#define TABLES_PAY_FROM 512

/* A stripe of zeros multiplies a CRC by this factor, which is x^(8 * STRIPE_SIZE). */
#define STRIPE_SIZE   ((size_t)8192)
#define STRIPE_FACTOR UINT32_C(0x28461564)

/* Modulo the polynomial. */
static uint32_t multiply(uint32_t crc, uint32_t factor)
{
    uint32_t product = 0;

    for (; factor != 0; factor <<= 1) {
        product ^= crc & -(factor >> 31);
        crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
    }
    return product;
}

static uint32_t shift_out_byte(uint32_t crc)
{
    for (int bit = 0; bit < 8; bit++)
        crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
    return crc;
}

/* The tables live on the stack, so that the library keeps no global state. */
static uint32_t update_by_tables(uint32_t crc, const uint8_t *data, size_t word_count)
{
    uint32_t tables[8][256];

    for (uint32_t byte = 0; byte < 256; byte++)
        tables[0][byte] = shift_out_byte(byte);
    for (int t = 1; t < 8; t++)
        for (int byte = 0; byte < 256; byte++)
            tables[t][byte] = (tables[t - 1][byte] >> 8) ^ tables[0][tables[t - 1][byte] & 0xFF];

    for (size_t i = 0; i < word_count; i++) {
        uint64_t word = load_le64(data + 8 * i) ^ crc;

        crc = 0;
#pragma GCC unroll 8
        for (int t = 0; t < 8; t++)
            crc ^= tables[7 - t][(word >> (8 * t)) & 0xFF];
    }
    return crc;
}

static uint32_t update_portably(uint32_t crc, const uint8_t *data, size_t size)
{
    size_t done = 0;

    if (size >= TABLES_PAY_FROM) {
        crc = update_by_tables(crc, data, size / 8);
        done = size - size % 8;
    }
    for (; done < size; done++)
        crc = shift_out_byte(crc ^ data[done]);
    return crc;
}

#ifdef CRC_TARGET
/* The instruction takes three cycles, but one can start in each, and on some processors two. */
#define FEW_STRIPES  3
#define MANY_STRIPES 6

/* Runs the stripes side by side. With a constant count, their CRCs stay in registers. */
__attribute__((target(CRC_TARGET))) static ALWAYS_INLINE uint32_t
update_stripes(uint32_t crc, const uint8_t *data, size_t count)
{
    uint32_t crcs[MANY_STRIPES] = {crc};

    for (size_t done = 0; done < STRIPE_SIZE; done += 8) {
#pragma GCC unroll 6
        for (size_t i = 0; i < count; i++)
            crcs[i] = CRC_WORD(crcs[i], load_le64(data + i * STRIPE_SIZE + done));
    }
    crc = crcs[0];
    for (size_t i = 1; i < count; i++)
        crc = multiply(crc, STRIPE_FACTOR) ^ crcs[i];
    return crc;
}

__attribute__((target(CRC_TARGET))) static uint32_t
update_by_instruction(uint32_t crc, const uint8_t *data, size_t size)
{
    while (size >= FEW_STRIPES * STRIPE_SIZE) {
        bool has_many = size >= MANY_STRIPES * STRIPE_SIZE;
        size_t step = (has_many ? MANY_STRIPES : FEW_STRIPES) * STRIPE_SIZE;

        crc = has_many ? update_stripes(crc, data, MANY_STRIPES)
                       : update_stripes(crc, data, FEW_STRIPES);
        data += step;
        size -= step;
    }
    if (size >= 4)
        crc = update_by_words(crc, data, size - size % 4);
    for (size_t done = size - size % 4; done < size; done++)
        crc = CRC_BYTE(crc, data[done]);
    return crc;
}
#endif

uint32_t zpz_crc32c_with(unsigned cpu_features, uint32_t crc, const uint8_t *data, size_t size)
{
#ifdef CRC_TARGET
    if (cpu_features & ZPZ_CPU_CRC32C)
        return ~update_by_instruction(~crc, data, size);
#endif
    (void)cpu_features;
    return ~update_portably(~crc, data, size);
}

/* A CRC is linear, so the first stretch counts as if the second were all zeros. */
uint32_t zpz_crc32c_combine(uint32_t first, uint32_t second, size_t second_size)
{
    static const uint8_t zeros[STRIPE_SIZE] = {0};
    uint32_t factor = STRIPE_FACTOR;

    if (first == 0)
        return second;
    for (size_t stripes = second_size / STRIPE_SIZE; stripes > 0; stripes /= 2) {
        if (stripes % 2 == 1)
            first = multiply(first, factor);
        factor = multiply(factor, factor);
    }
    return ~zpz_crc32c(~first, zeros, second_size % STRIPE_SIZE) ^ second;
}
