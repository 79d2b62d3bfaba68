/* SPDX-License-Identifier: BSD-2-Clause */
/* The arithmetic and checksums that the docs take for granted. */
#include "reference.h"

/* The docs' >>, which C leaves to the compiler for a negative number. */
int floor_shift(int x, int bits)
{
    return x < 0 ? -((-x - 1) >> bits) - 1 : x >> bits;
}

int64_t floor_shift_64(int64_t x, int bits)
{
    return x < 0 ? -((-x - 1) >> bits) - 1 : x >> bits;
}

int64_t as_signed(uint64_t x, int bits)
{
    int64_t modulus = (int64_t)1 << bits, low = (int64_t)(x % (uint64_t)modulus);

    return low < modulus / 2 ? low : low - modulus;
}

int clamp(int x, int least, int most)
{
    return x < least ? least : x > most ? most : x;
}

int clamp_16(int x)
{
    return clamp(x, -32768, 32767);
}

int ceil_log2(size_t n)
{
    int bits = 0;

    while ((size_t)1 << bits < n)
        bits++;
    return bits;
}

int floor_log2(size_t n)
{
    return ceil_log2(n + 1) - 1;
}

uint32_t hash(uint32_t key, int bits)
{
    return key * 0x9E3779B1u >> (32 - bits);
}

/* Extends the CRC of earlier bytes; that of no bytes is 0. */
uint32_t add_crc(uint32_t crc, const uint8_t *bytes, size_t size)
{
    crc = ~crc;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0x82F63B78u : 0);
    }
    return ~crc;
}

uint32_t add_number_to_crc(uint32_t crc, uint64_t number, unsigned size)
{
    for (unsigned i = 0; i < size; i++)
        crc = add_crc(crc, &(uint8_t){(uint8_t)(number >> 8 * i)}, 1);
    return crc;
}

uint32_t adler_32(struct input in)
{
    uint32_t a = 1, b = 0;

    for (; in.at < in.end; in.at++) {
        a = (a + *in.at) % 65521;
        b = (b + a) % 65521;
    }
    return b << 16 | a;
}

uint32_t get_word(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

void put_word(uint8_t *bytes, uint32_t word)
{
    for (unsigned i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}
