/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The classic entropy coders, on buffers. zpz-coders(3) is the manual.
 *
 * Bits go high first. Encoders give ZPZ_E_LIMIT if the output does not fit, and ZPZ_E_USAGE for a
 * symbol that has no code. Decoders give ZPZ_E_DATA or ZPZ_E_TRUNCATED. Nothing is allocated.
 */

#ifndef ZPZ_CODERS_H
#define ZPZ_CODERS_H

#include <zpz.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Prefix codes */

#define ZPZ_PREFIX_LENGTH_MAX 16

/* A length of 0 means no code. Any table in which no word starts another may be filled in. */
typedef struct zpz_prefix_code {
    uint16_t words[256];
    uint8_t lengths[256];
} zpz_prefix_code;

/* Both give canonical words, and ZPZ_E_USAGE if the limit leaves no room for all bytes that occur.
 */
ZPZ_API zpz_status zpz_huffman_code(zpz_prefix_code *code, const uint32_t counts[256],
                                    unsigned length_limit);
ZPZ_API zpz_status zpz_shannon_fano_code(zpz_prefix_code *code, const uint32_t counts[256],
                                         unsigned length_limit);

/* Gives the lengths their canonical words. ZPZ_E_DATA if no prefix code has those lengths. */
ZPZ_API zpz_status zpz_canonical_code(zpz_prefix_code *code);

/* *bit_count is the number of code bits, which zeros pad to whole bytes. It may be NULL. */
ZPZ_API zpz_status zpz_prefix_encode(const zpz_prefix_code *code, const uint8_t *symbols,
                                     size_t count, uint8_t *output, size_t capacity,
                                     uint64_t *bit_count);
ZPZ_API zpz_status zpz_prefix_decode(const zpz_prefix_code *code, const uint8_t *input, size_t size,
                                     uint8_t *symbols, size_t count, uint64_t *bit_count);

/* Adaptive Huffman coding. A symbol's first occurrence is spelled in 1 to 8 symbol_bits. */

ZPZ_API zpz_status zpz_adaptive_huffman_encode(unsigned symbol_bits, const uint8_t *symbols,
                                               size_t count, uint8_t *output, size_t capacity,
                                               uint64_t *bit_count);
ZPZ_API zpz_status zpz_adaptive_huffman_decode(unsigned symbol_bits, const uint8_t *input,
                                               size_t size, uint8_t *symbols, size_t count,
                                               uint64_t *bit_count);

/* Arithmetic coding */

/* Room for all bytes and a terminator. */
#define ZPZ_COUNTS_SYMBOLS_MAX 257
#define ZPZ_COUNTS_TOTAL_MAX   16777216U

#define ZPZ_NO_TERMINATOR (-1)

/* A model. Its fields are private. */
typedef struct zpz_counts {
    uint32_t of_symbol[272];
    uint32_t of_group[17];
    uint32_t total;
    uint32_t increment;
    uint32_t limit;
} zpz_counts;

/*
 * NULL first_counts mean 1 for each symbol. A coded symbol's count grows by the increment, so 0
 * keeps the model fixed. Once their sum passes the limit, all counts are halved, rounding up. The
 * first sum must be from 1 to the limit, and the increment at most half of that.
 */
ZPZ_API zpz_status zpz_counts_init(zpz_counts *counts, unsigned symbol_count,
                                   const uint32_t *first_counts, uint32_t increment,
                                   uint32_t limit);

/*
 * The output is the shortest binary fraction in the message's interval. *size holds the capacity on
 * entry. A terminator is coded after the symbols, and must not be among them.
 */
ZPZ_API zpz_status zpz_arithmetic_encode(zpz_counts *counts, int terminator, const uint8_t *symbols,
                                         size_t count, uint8_t *output, size_t *size);

/*
 * The input must end where the message does. Without a terminator *count is the number of symbols.
 * With one it holds the capacity on entry, and too many symbols are ZPZ_E_LIMIT.
 */
ZPZ_API zpz_status zpz_arithmetic_decode(zpz_counts *counts, int terminator, const uint8_t *input,
                                         size_t size, uint8_t *symbols, size_t *count);

#ifdef __cplusplus
}
#endif

#endif
