/* SPDX-License-Identifier: BSD-2-Clause */

/* The interface of libzpz. */

#include <zpz/coders.h>
#include <zpz/reader.h>
#include <zpz/zp.h>

#include "frozen.h"

/* <zpz.h> */

VALUE(ZPZ_OK, 0);
VALUE(ZPZ_NEED_INPUT, 1);
VALUE(ZPZ_NEED_OUTPUT, 2);
VALUE(ZPZ_STREAM_END, 3);
VALUE(ZPZ_E_FORMAT, -1);
VALUE(ZPZ_E_DATA, -2);
VALUE(ZPZ_E_TRUNCATED, -3);
VALUE(ZPZ_E_UNSUPPORTED, -4);
VALUE(ZPZ_E_LIMIT, -5);
VALUE(ZPZ_E_MEMORY, -6);
VALUE(ZPZ_E_USAGE, -7);
VALUE(ZPZ_E_IO, -8);
VALUE(ZPZ_E_DICTIONARY, -9);
VALUE(ZPZ_ENCODE, 1);
VALUE(ZPZ_DECODE, 2);
VALUE(ZPZ_SYNC, 1);
VALUE(ZPZ_FULL, 2);
VALUE(ZPZ_FINISH, 3);
VALUE(ZPZ_FORMAT_UNKNOWN, -1);
VALUE(ZPZ_FORMAT_ZPZ, 0);
VALUE(ZPZ_FORMAT_BZZ, 1);
VALUE(ZPZ_FORMAT_COMPRESS, 2);
VALUE(ZPZ_FORMAT_TIFF, 3);
VALUE(ZPZ_FORMAT_PDF, 4);
VALUE(ZPZ_FORMAT_GIF, 5);
VALUE(ZPZ_METHOD_UNKNOWN, -1);
VALUE(ZPZ_METHOD_AUTO, 0);
VALUE(ZPZ_METHOD_STORED, 1);
VALUE(ZPZ_METHOD_BWT, 2);
VALUE(ZPZ_METHOD_LZW, 3);
VALUE(ZPZ_METHOD_ZP, 4);
VALUE(ZPZ_METHOD_HUFFMAN, 5);
VALUE(ZPZ_METHOD_SHANNON_FANO, 6);
VALUE(ZPZ_METHOD_ADAPTIVE_HUFFMAN, 7);
VALUE(ZPZ_METHOD_ARITHMETIC, 8);
VALUE(ZPZ_METHOD_RLE, 9);
VALUE(ZPZ_METHOD_BILEVEL, 10);
VALUE(ZPZ_METHOD_BILEVEL_COUNTS, 11);
VALUE(ZPZ_LEVEL_MIN, 1);
VALUE(ZPZ_LEVEL_DEFAULT, 6);
VALUE(ZPZ_LEVEL_MAX, 9);
VALUE(ZPZ_BLOCK_SIZE_MIN, 1024);
VALUE(ZPZ_BLOCK_SIZE_MAX, 268435456);
VALUE(ZPZ_THREADS_MAX, 256);
VALUE(ZPZ_NO_LIMIT, UINT64_MAX);
VALUE(ZPZ_SIZE_UNKNOWN, UINT64_MAX);
VALUE(ZPZ_DETECT_SIZE, 5);

struct frozen_zpz_options {
    zpz_format format;
    int level;
    zpz_method method;
    int threads;
    uint64_t block_size;
    uint64_t memory_limit;
    uint64_t output_limit;
    int concatenated;
    int max_bits;
    int early_change;
    int code_size;
    uint64_t input_size;
    uint64_t output_size;
    int reserved_int[12];
    uint64_t reserved_size[8];
};
SIZE(zpz_options);
FIELD(zpz_options, format);
FIELD(zpz_options, level);
FIELD(zpz_options, method);
FIELD(zpz_options, threads);
FIELD(zpz_options, block_size);
FIELD(zpz_options, memory_limit);
FIELD(zpz_options, output_limit);
FIELD(zpz_options, concatenated);
FIELD(zpz_options, max_bits);
FIELD(zpz_options, early_change);
FIELD(zpz_options, code_size);
FIELD(zpz_options, input_size);
FIELD(zpz_options, output_size);

struct frozen_zpz_stream {
    const uint8_t *next_in;
    size_t avail_in;
    uint64_t total_in;
    uint8_t *next_out;
    size_t avail_out;
    uint64_t total_out;
    const char *msg;
    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;
    struct zpz_state *state;
    void *reserved[4];
};
SIZE(zpz_stream);
FIELD(zpz_stream, next_in);
FIELD(zpz_stream, avail_in);
FIELD(zpz_stream, total_in);
FIELD(zpz_stream, next_out);
FIELD(zpz_stream, avail_out);
FIELD(zpz_stream, total_out);
FIELD(zpz_stream, msg);
FIELD(zpz_stream, alloc);
FIELD(zpz_stream, free);
FIELD(zpz_stream, opaque);
FIELD(zpz_stream, state);

FUNCTION(zpz_options_init, void, (zpz_options *));
FUNCTION(zpz_init, zpz_status, (zpz_stream *, zpz_direction, const zpz_options *));
FUNCTION(zpz_process, zpz_status, (zpz_stream *));
FUNCTION(zpz_flush, zpz_status, (zpz_stream *, zpz_flush_mode));
FUNCTION(zpz_end, void, (zpz_stream *));
FUNCTION(zpz_reset, zpz_status, (zpz_stream *));
FUNCTION(zpz_copy, zpz_status, (zpz_stream *, zpz_stream *));
FUNCTION(zpz_set_dictionary, zpz_status, (zpz_stream *, const uint8_t *, size_t));
FUNCTION(zpz_dictionary_id, uint32_t, (const zpz_stream *));
FUNCTION(zpz_set_level, zpz_status, (zpz_stream *, int, zpz_method));
FUNCTION(zpz_pending, size_t, (zpz_stream *));
FUNCTION(zpz_resync, zpz_status, (zpz_stream *, uint64_t *));
FUNCTION(zpz_adler32, uint32_t, (uint32_t, const uint8_t *, size_t));
FUNCTION(zpz_bound, size_t, (size_t, const zpz_options *));
FUNCTION(zpz_block_size, uint64_t, (const zpz_options *));
FUNCTION(zpz_memory_estimate, uint64_t, (zpz_direction, const zpz_options *));
FUNCTION(zpz_memory_wanted, uint64_t, (const zpz_stream *));
FUNCTION(zpz_compress, zpz_status,
         (uint8_t *, size_t *, const uint8_t *, size_t, const zpz_options *));
FUNCTION(zpz_decompress, zpz_status,
         (uint8_t *, size_t *, const uint8_t *, size_t, size_t *, const zpz_options *));
FUNCTION(zpz_detect, zpz_format, (const uint8_t *, size_t));
FUNCTION(zpz_format_name, const char *, (zpz_format));
FUNCTION(zpz_format_by_name, zpz_format, (const char *));
FUNCTION(zpz_method_name, const char *, (zpz_method));
FUNCTION(zpz_method_by_name, zpz_method, (const char *));
FUNCTION(zpz_status_name, const char *, (zpz_status));
FUNCTION(zpz_version, const char *, (void));

/* <zpz/reader.h> */

struct frozen_zpz_source {
    ptrdiff_t (*read_at)(void *handle, uint8_t *buffer, size_t size, uint64_t position);
    void *handle;
    uint64_t size;
};
SIZE(zpz_source);
FIELD(zpz_source, read_at);
FIELD(zpz_source, handle);
FIELD(zpz_source, size);

struct frozen_zpz_reader {
    uint64_t coded_size;
    uint64_t decoded_size;
    uint64_t stream_count;
    uint64_t block_count;
    uint64_t offset;
    uint64_t memory_wanted;
    const char *msg;
    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;
    struct zpz_reader_state *state;
    void *reserved[4];
};
SIZE(zpz_reader);
FIELD(zpz_reader, coded_size);
FIELD(zpz_reader, decoded_size);
FIELD(zpz_reader, stream_count);
FIELD(zpz_reader, block_count);
FIELD(zpz_reader, offset);
FIELD(zpz_reader, memory_wanted);
FIELD(zpz_reader, msg);
FIELD(zpz_reader, alloc);
FIELD(zpz_reader, free);
FIELD(zpz_reader, opaque);
FIELD(zpz_reader, state);

struct frozen_zpz_block {
    uint64_t position;
    uint64_t coded_size;
    uint64_t offset;
    uint64_t decoded_size;
    zpz_method method;
    int reserved_int[3];
    uint64_t reserved_size[2];
};
SIZE(zpz_block);
FIELD(zpz_block, position);
FIELD(zpz_block, coded_size);
FIELD(zpz_block, offset);
FIELD(zpz_block, decoded_size);
FIELD(zpz_block, method);

FUNCTION(zpz_reader_open, zpz_status, (zpz_reader *, const zpz_source *, const zpz_options *));
FUNCTION(zpz_reader_open_fd, zpz_status, (zpz_reader *, int, const zpz_options *));
FUNCTION(zpz_reader_read, zpz_status, (zpz_reader *, uint8_t *, size_t, size_t *));
FUNCTION(zpz_reader_seek, zpz_status, (zpz_reader *, uint64_t));
FUNCTION(zpz_reader_select, zpz_status, (zpz_reader *, uint64_t, uint64_t));
FUNCTION(zpz_reader_block, zpz_status, (zpz_reader *, uint64_t, zpz_block *));
FUNCTION(zpz_reader_set_dictionary, zpz_status, (zpz_reader *, const uint8_t *, size_t));
FUNCTION(zpz_reader_close, void, (zpz_reader *));

/* <zpz/coders.h> */

VALUE(ZPZ_PREFIX_LENGTH_MAX, 16);
VALUE(ZPZ_COUNTS_SYMBOLS_MAX, 257);
VALUE(ZPZ_COUNTS_TOTAL_MAX, 16777216U);
VALUE(ZPZ_NO_TERMINATOR, -1);

struct frozen_zpz_prefix_code {
    uint16_t words[256];
    uint8_t lengths[256];
};
SIZE(zpz_prefix_code);
FIELD(zpz_prefix_code, words);
FIELD(zpz_prefix_code, lengths);

struct frozen_zpz_counts {
    uint32_t of_symbol[272];
    uint32_t of_group[17];
    uint32_t total;
    uint32_t increment;
    uint32_t limit;
};
SIZE(zpz_counts);
FIELD(zpz_counts, of_symbol);
FIELD(zpz_counts, of_group);
FIELD(zpz_counts, total);
FIELD(zpz_counts, increment);
FIELD(zpz_counts, limit);

FUNCTION(zpz_huffman_code, zpz_status, (zpz_prefix_code *, const uint32_t *, unsigned));
FUNCTION(zpz_shannon_fano_code, zpz_status, (zpz_prefix_code *, const uint32_t *, unsigned));
FUNCTION(zpz_canonical_code, zpz_status, (zpz_prefix_code *));
FUNCTION(zpz_prefix_encode, zpz_status,
         (const zpz_prefix_code *, const uint8_t *, size_t, uint8_t *, size_t, uint64_t *));
FUNCTION(zpz_prefix_decode, zpz_status,
         (const zpz_prefix_code *, const uint8_t *, size_t, uint8_t *, size_t, uint64_t *));
FUNCTION(zpz_adaptive_huffman_encode, zpz_status,
         (unsigned, const uint8_t *, size_t, uint8_t *, size_t, uint64_t *));
FUNCTION(zpz_adaptive_huffman_decode, zpz_status,
         (unsigned, const uint8_t *, size_t, uint8_t *, size_t, uint64_t *));
FUNCTION(zpz_counts_init, zpz_status,
         (zpz_counts *, unsigned, const uint32_t *, uint32_t, uint32_t));
FUNCTION(zpz_arithmetic_encode, zpz_status,
         (zpz_counts *, int, const uint8_t *, size_t, uint8_t *, size_t *));
FUNCTION(zpz_arithmetic_decode, zpz_status,
         (zpz_counts *, int, const uint8_t *, size_t, uint8_t *, size_t *));

/* <zpz/zp.h> */

VALUE(ZPZ_ZP_ONE, 0x10000U);
VALUE(ZPZ_ZP_HALF, 0x8000U);
VALUE(ZPZ_ZP_STATES, 256);
VALUE(ZPZ_ZP_TREE_CONTEXTS, 255);
VALUE(ZPZ_ZP_SIGNED_CONTEXTS, 4);
VALUE(ZPZ_ZP_SIGNED_MAX, 32899);

struct frozen_zpz_zp_state {
    uint16_t step;
    uint16_t threshold;
    uint8_t after_mps;
    uint8_t after_lps;
};
SIZE(zpz_zp_state);
FIELD(zpz_zp_state, step);
FIELD(zpz_zp_state, threshold);
FIELD(zpz_zp_state, after_mps);
FIELD(zpz_zp_state, after_lps);

struct frozen_zpz_zp_encoder {
    const zpz_zp_state *states;
    uint64_t low;
    uint32_t range;
    uint32_t pending;
    uint8_t *buffer;
    size_t capacity;
    size_t size;
};
SIZE(zpz_zp_encoder);
FIELD(zpz_zp_encoder, states);
FIELD(zpz_zp_encoder, low);
FIELD(zpz_zp_encoder, range);
FIELD(zpz_zp_encoder, pending);
FIELD(zpz_zp_encoder, buffer);
FIELD(zpz_zp_encoder, capacity);
FIELD(zpz_zp_encoder, size);

struct frozen_zpz_zp_decoder {
    const zpz_zp_state *states;
    uint64_t window;
    uint32_t range;
    int32_t ahead;
    const uint8_t *buffer;
    size_t size;
    size_t position;
};
SIZE(zpz_zp_decoder);
FIELD(zpz_zp_decoder, states);
FIELD(zpz_zp_decoder, window);
FIELD(zpz_zp_decoder, range);
FIELD(zpz_zp_decoder, ahead);
FIELD(zpz_zp_decoder, buffer);
FIELD(zpz_zp_decoder, size);
FIELD(zpz_zp_decoder, position);

struct frozen_zpz_zp_shape {
    uint16_t children[ZPZ_ZP_TREE_CONTEXTS][2];
    uint16_t paths[256];
    uint8_t depths[256];
};
SIZE(zpz_zp_shape);
FIELD(zpz_zp_shape, children);
FIELD(zpz_zp_shape, paths);
FIELD(zpz_zp_shape, depths);

FUNCTION(zpz_zp_djvu_states, const zpz_zp_state *, (void));
FUNCTION(zpz_zp_sharp_states, const zpz_zp_state *, (void));
FUNCTION(zpz_zp_state_for, uint8_t, (uint32_t));
FUNCTION(zpz_zp_encoder_init, void, (zpz_zp_encoder *, uint8_t *, size_t));
FUNCTION(zpz_zp_encode_given, void, (zpz_zp_encoder *, uint32_t, bool));
FUNCTION(zpz_zp_encode, void, (zpz_zp_encoder *, uint8_t *, bool));
FUNCTION(zpz_zp_encode_skewed, void, (zpz_zp_encoder *, uint8_t *, bool));
FUNCTION(zpz_zp_encode_raw, void, (zpz_zp_encoder *, bool));
FUNCTION(zpz_zp_encode_raw_iw44, void, (zpz_zp_encoder *, bool));
FUNCTION(zpz_zp_encode_fixed, void, (zpz_zp_encoder *, uint8_t, bool));
FUNCTION(zpz_zp_encoder_bits, uint64_t, (const zpz_zp_encoder *));
FUNCTION(zpz_zp_encoder_finish, size_t, (zpz_zp_encoder *));
FUNCTION(zpz_zp_encoder_finish_delimited, size_t, (zpz_zp_encoder *));
FUNCTION(zpz_zp_decoder_init, void, (zpz_zp_decoder *, const uint8_t *, size_t));
FUNCTION(zpz_zp_decode_given, bool, (zpz_zp_decoder *, uint32_t));
FUNCTION(zpz_zp_decode_flat, bool, (zpz_zp_decoder *, uint8_t *));
FUNCTION(zpz_zp_decode, bool, (zpz_zp_decoder *, uint8_t *));
FUNCTION(zpz_zp_decode_skewed, bool, (zpz_zp_decoder *, uint8_t *));
FUNCTION(zpz_zp_decode_raw, bool, (zpz_zp_decoder *));
FUNCTION(zpz_zp_decode_raw_iw44, bool, (zpz_zp_decoder *));
FUNCTION(zpz_zp_decode_fixed, bool, (zpz_zp_decoder *, uint8_t));
FUNCTION(zpz_zp_decoder_bits, uint64_t, (const zpz_zp_decoder *));
FUNCTION(zpz_zp_decoder_overran, bool, (const zpz_zp_decoder *));
FUNCTION(zpz_zp_decoder_taken, size_t, (const zpz_zp_decoder *));
FUNCTION(zpz_zp_encode_byte, void, (zpz_zp_encoder *, uint8_t *, uint8_t));
FUNCTION(zpz_zp_decode_byte, uint8_t, (zpz_zp_decoder *, uint8_t *));
FUNCTION(zpz_zp_shape_init, void, (zpz_zp_shape *, const uint32_t *));
FUNCTION(zpz_zp_encode_shaped, void, (zpz_zp_encoder *, const zpz_zp_shape *, uint8_t *, uint8_t));
FUNCTION(zpz_zp_decode_shaped, uint8_t, (zpz_zp_decoder *, const zpz_zp_shape *, uint8_t *));
FUNCTION(zpz_zp_encode_signed, bool, (zpz_zp_encoder *, uint8_t *, int32_t));
FUNCTION(zpz_zp_decode_signed, int32_t, (zpz_zp_decoder *, uint8_t *));
