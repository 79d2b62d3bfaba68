/* SPDX-License-Identifier: BSD-2-Clause */

/* The body of a kernel. A kernel's file defines its operations and KERNEL, and includes this. */

#ifndef ZPZ_LZ77_KERNEL_H
#define ZPZ_LZ77_KERNEL_H

#include "lz77/context_encode.h"
#include "lz77/double_hash.h"
#include "lz77/lazy_parser.h"
#include "lz77/packet_coder.h"
#include "lz77/prefix_decode.h"
#include "lz77/prefix_encode.h"
#include "lz77/short_tokens.h"
#include "lz77/sparse_parser.h"

const struct zpz_lz77_kernel KERNEL = {
    parse_by_double_hash,
    parse_lazily,
    parse_sparsely,
    parse_with_dictionary,
    enter_dictionary,
    encode_prefix_tokens,
    decode_prefix_tokens,
    {{encode_fixed_tokens, decode_fixed_tokens}, {encode_adaptive_tokens, decode_adaptive_tokens}},
    encode_with_contexts,
    decode_with_contexts,
    encode_packets,
    decode_packets};

#endif
