/* SPDX-License-Identifier: BSD-2-Clause */

/* What release 0.3 adds to libzpz. It only has to compile. */

#include "libzpz-0.2.c" /* NOLINT(bugprone-suspicious-include) */

RESERVED_INT(fast_decode, 5);
RESERVED_INT(parity, 6);

VALUE(ZPZ_METHOD_LZ77_OPT, 17);
VALUE(ZPZ_METHOD_LZ77_OPT_ZP, 18);

VALUE(ZPZ_TRANSFORM_ARM, 128);
VALUE(ZPZ_TRANSFORM_RISCV, 256);

VALUE(ZPZ_CAUSE_OTHER, 0);
VALUE(ZPZ_CAUSE_RECORD_HEAD, 1);
VALUE(ZPZ_CAUSE_END_RECORD, 2);
VALUE(ZPZ_CAUSE_NO_END_CODE, 3);

FUNCTION(zpz_allow_window_file, zpz_status, (zpz_stream *));
FUNCTION(zpz_has_parity, int, (const zpz_stream *));
FUNCTION(zpz_repair_by_parity, zpz_status, (zpz_parity_repair *, const zpz_options *));
FUNCTION(zpz_reader_allow_window_file, zpz_status, (zpz_reader *));
FUNCTION(zpz_source_has_parity, int, (const zpz_source *));
FUNCTION(zpz_stream_cause, zpz_cause, (const zpz_stream *));
