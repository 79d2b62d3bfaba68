/* SPDX-License-Identifier: BSD-2-Clause */
/* The table of docs/spec/methods.md. */
#include "reference.h"

enum {
    BWT = 2,
    LZ77 = 12,
    LPC = 15,
    REGIONS = 16,
    METHODS = 19, /* those whose ids leave no gap */
    DEFLATE = 27
};

bool is_known_method(unsigned version, uint64_t method)
{
    if (version < 3)
        return method <= (version == 1 ? LZ77 - 1 : REGIONS);
    return method < METHODS || method == DEFLATE;
}

void decode_method(unsigned version, unsigned method, struct input in, uint8_t *block, size_t n,
                   struct stretches stretches, uint64_t extra_working_size)
{
    /* These take no notice of the version or of copies. */
    static void (*const decoders[METHODS])(struct input, uint8_t *, size_t) = {
        [3] = decode_lzw,
        [4] = decode_zp,
        [5] = decode_huffman,
        [6] = decode_huffman,
        [7] = decode_adaptive_huffman,
        [8] = decode_arithmetic,
        [9] = decode_rle,
        [10] = decode_bilevel,
        [11] = decode_bilevel_counts,
        [13] = decode_lz77_zp,
        [14] = decode_cm,
        [17] = decode_lz77_opt,
        [18] = decode_lz77_opt_zp,
    };

    trace_number(stretches.count > 1 ? "among copies, method" : "method", method);
    if (method == BWT) {
        decode_bwt(in, block, n, version);
    } else if (method == LZ77) {
        decode_lz77(in, block, n, stretches);
    } else if (method == LPC) {
        decode_lpc(in, block, n, version);
    } else if (method == REGIONS) {
        decode_regions(in, block, n, stretches, version);
    } else if (method == DEFLATE) {
        decode_deflate(in, block, n, extra_working_size, version);
    } else {
        require(method < METHODS && decoders[method] != NULL, "bad method");
        decoders[method](in, block, n);
    }
}
