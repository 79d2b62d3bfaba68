/* SPDX-License-Identifier: BSD-2-Clause */

/* What release 0.3 adds to libzpz. It only has to compile. */

#include "libzpz-0.2.c" /* NOLINT(bugprone-suspicious-include) */

RESERVED_INT(fast_decode, 5);

VALUE(ZPZ_METHOD_LZ77_OPT, 17);
VALUE(ZPZ_METHOD_LZ77_OPT_ZP, 18);

VALUE(ZPZ_TRANSFORM_ARM, 128);
VALUE(ZPZ_TRANSFORM_RISCV, 256);

VALUE(ZPZ_CAUSE_OTHER, 0);
VALUE(ZPZ_CAUSE_RECORD_HEAD, 1);
VALUE(ZPZ_CAUSE_END_RECORD, 2);
VALUE(ZPZ_CAUSE_NO_END_CODE, 3);
VALUE(ZPZ_CAUSE_BLOCK_PART, 4);

FUNCTION(zpz_allow_window_file, zpz_status, (zpz_stream *));
FUNCTION(zpz_reader_allow_window_file, zpz_status, (zpz_reader *));
FUNCTION(zpz_first_tar_header, uint64_t, (const zpz_stream *));
FUNCTION(zpz_stream_cause, zpz_cause, (const zpz_stream *));
