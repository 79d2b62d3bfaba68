/* SPDX-License-Identifier: BSD-2-Clause */

/* The inner loops of LZ77, compiled once for each kind of processor. All give the same bytes. */

#ifndef ZPZ_LZ77_LZ77_H
#define ZPZ_LZ77_LZ77_H

#include "lz77/packet_prices.h"
#include "lz77/section_prices.h"
#include "lz77/token_model.h"
#include "support/system/cpu.h"

struct zpz_short_coder {
    /* Codes the parser's data from its anchor on. Returns the capacity or more if that is too
     * small. */
    size_t (*encode)(struct zpz_token_model *model, struct zpz_parser *parser, zpz_parse *parse,
                     uint8_t *out, size_t capacity);

    /* Decodes into data[start] to data[size - 1]. What lies before that is the window. */
    bool (*decode)(struct zpz_token_model *model, const uint8_t *in, size_t in_size, uint8_t *data,
                   size_t start, size_t size);
};

/* All buffers have BLOCK_SLACK after them. */
struct zpz_lz77_kernel {
    zpz_parse *parse_by_double_hash;
    zpz_parse *parse_lazily;
    zpz_parse *parse_sparsely;
    zpz_parse *parse_with_dictionary;

    /* Enters one position in so many of all the parser's data. */
    void (*enter_dictionary)(struct zpz_parser *parser, size_t step);

    /* prefix_encode.h and prefix_decode.h */
    size_t (*encode_prefix)(struct zpz_parser *parser, zpz_parse *parse, uint8_t *scratch,
                            uint8_t *out, size_t capacity);
    bool (*decode_prefix)(const uint8_t *in, size_t in_size, uint8_t *scratch, uint8_t *out,
                          size_t size);

    /* short_tokens.h, with fixed codes and with adaptive ones */
    struct zpz_short_coder short_coders[2];

    /*
     * The coders of the optimal parser: context_encode.h, prefix_decode.h and packet_coder.h. They
     * leave out the first byte. An encoder returns the capacity or more if that is too small.
     */
    size_t (*encode_with_contexts)(struct optimal_parser *parser, struct section_writer *writer,
                                   uint8_t *out, size_t capacity);
    bool (*decode_with_contexts)(const uint8_t *in, size_t in_size, uint8_t *scratch, uint8_t *out,
                                 size_t size);
    size_t (*encode_packets)(struct optimal_parser *parser, struct packet_model *model,
                             struct packet_prices *prices, uint8_t *out, size_t capacity);
    bool (*decode_packets)(struct packet_model *model, const uint8_t *in, size_t in_size,
                           uint8_t *out, size_t size);
};

extern const struct zpz_lz77_kernel zpz_portable_lz77_kernel;
extern const struct zpz_lz77_kernel zpz_avx2_lz77_kernel;
extern const struct zpz_lz77_kernel zpz_neon_lz77_kernel;

static inline const struct zpz_lz77_kernel *lz77_kernel_for(unsigned cpu_features)
{
    return KERNEL_FOR(cpu_features, lz77_kernel);
}

static inline zpz_parse *parse_for(const struct zpz_lz77_kernel *kernel,
                                   const struct zpz_parser *parser)
{
    if (parser->dictionary_table != NULL)
        return kernel->parse_with_dictionary;
    if (parser->search.hashed_bytes == SPARSE_SEARCH.hashed_bytes)
        return kernel->parse_sparsely;
    return parser->search.candidates == 0 ? kernel->parse_by_double_hash : kernel->parse_lazily;
}

static inline size_t encode_short_tokens(const struct zpz_block_task *task, bool adaptive,
                                         struct zpz_token_model *model, struct zpz_parser *parser)
{
    const struct zpz_lz77_kernel *kernel = lz77_kernel_for(task->cpu_features);

    return kernel->short_coders[adaptive].encode(model, parser, parse_for(kernel, parser),
                                                 task->out, task->out_size);
}

#endif
