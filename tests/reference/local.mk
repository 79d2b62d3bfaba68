# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, which shares no code with the library.

check_PROGRAMS += tests/reference/decode
tests_reference_decode_LDADD =
tests_reference_decode_SOURCES = \
	tests/reference/adaptive_huffman.c \
	tests/reference/arithmetic.c \
	tests/reference/bcj.c \
	tests/reference/bilevel.c \
	tests/reference/bwt.c \
	tests/reference/chain.c \
	tests/reference/cm.c \
	tests/reference/container.c \
	tests/reference/copies.c \
	tests/reference/decisions.c \
	tests/reference/decisions.h \
	tests/reference/deflate.c \
	tests/reference/deflate.h \
	tests/reference/deflate_bits.c \
	tests/reference/deflate_header.c \
	tests/reference/deflate_huffman.c \
	tests/reference/deflate_parts.c \
	tests/reference/deflate_png.c \
	tests/reference/deflate_prediction.c \
	tests/reference/deflate_tokens.c \
	tests/reference/huffman.c \
	tests/reference/input.c \
	tests/reference/lpc.c \
	tests/reference/lpc_scaled.c \
	tests/reference/lz77.c \
	tests/reference/lz77_adaptive.c \
	tests/reference/lz77_packets.c \
	tests/reference/lz77_sections.c \
	tests/reference/lz77_window.c \
	tests/reference/lzw.c \
	tests/reference/main.c \
	tests/reference/methods.c \
	tests/reference/numbers.c \
	tests/reference/reference.h \
	tests/reference/regions.c \
	tests/reference/regions_cells.c \
	tests/reference/regions_code.c \
	tests/reference/regions_lines.c \
	tests/reference/regions_numbers.c \
	tests/reference/regions_records.c \
	tests/reference/regions_templates.c \
	tests/reference/rle.c \
	tests/reference/runs.c \
	tests/reference/runs.h \
	tests/reference/runs_slices.c \
	tests/reference/tar.c \
	tests/reference/window.c \
	tests/reference/zp.c \
	tests/reference/zp_method.c \
	tests/reference/zp_states.c

TESTS += tests/reference/agrees.sh
EXTRA_DIST += tests/reference/agrees.sh tests/reference/data.sh tests/reference/streams.sh
tests/reference/agrees.log: $(harness_programs) tests/reference/decode$(EXEEXT)
