# SPDX-License-Identifier: BSD-2-Clause

include_HEADERS += include/zpz.h
pkginclude_HEADERS += include/zpz/coders.h include/zpz/reader.h include/zpz/zp.h

# The command and the tests link this statically, so they need no installed library.
noinst_LTLIBRARIES += lib/libzpz-core.la
lib_libzpz_core_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/lib
lib_libzpz_core_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_core_la_LIBADD = $(PTHREAD_LIBS)
lib_libzpz_core_la_SOURCES = \
	lib/blocksort/bwt_method.c \
	lib/blocksort/bwt_method.h \
	lib/blocksort/forward_bwt.c \
	lib/blocksort/forward_bwt.h \
	lib/blocksort/inverse_bwt.c \
	lib/blocksort/inverse_bwt.h \
	lib/blocksort/inverse_bwt_unsampled.c \
	lib/blocksort/inverse_bwt_unsampled.h \
	lib/blocksort/prepass/block_split.c \
	lib/blocksort/prepass/block_split.h \
	lib/blocksort/prepass/incompressible.c \
	lib/blocksort/prepass/incompressible.h \
	lib/blocksort/prepass/long_matches.c \
	lib/blocksort/prepass/long_matches.h \
	lib/blocksort/prepass/prepass.c \
	lib/blocksort/prepass/prepass.h \
	lib/blocksort/psi.c \
	lib/blocksort/psi.h \
	lib/blocksort/qlfc/classes.h \
	lib/blocksort/qlfc/kernel.h \
	lib/blocksort/qlfc/kernel_avx2.c \
	lib/blocksort/qlfc/kernel_neon.c \
	lib/blocksort/qlfc/kernel_portable.c \
	lib/blocksort/qlfc/mixing_inputs.h \
	lib/blocksort/qlfc/mixing_model.h \
	lib/blocksort/qlfc/portable_bytes.h \
	lib/blocksort/qlfc/qlfc.h \
	lib/blocksort/qlfc/rans_model.h \
	lib/blocksort/qlfc/runs.h \
	lib/blocksort/qlfc/squash.h \
	lib/blocksort/sais/lms.h \
	lib/blocksort/sais/lms_hash.c \
	lib/blocksort/sais/lms_hash.h \
	lib/blocksort/sais/prefix_doubling.c \
	lib/blocksort/sais/prefix_doubling.h \
	lib/blocksort/sais/radix_sort.c \
	lib/blocksort/sais/radix_sort.h \
	lib/blocksort/sais/sais.c \
	lib/blocksort/sais/sais.h \
	lib/bzz/bzz.h \
	lib/bzz/carry_buffer.c \
	lib/bzz/carry_buffer.h \
	lib/bzz/decoder.c \
	lib/bzz/encoder.c \
	lib/bzz/model.c \
	lib/bzz/model.h \
	lib/container/block.c \
	lib/container/block.h \
	lib/container/chain.c \
	lib/container/chain.h \
	lib/container/container.h \
	lib/container/decoder.c \
	lib/container/decoder.h \
	lib/container/decoder_state.c \
	lib/container/decoder_state.h \
	lib/container/detect.c \
	lib/container/encoder.c \
	lib/container/file_index.c \
	lib/container/file_index.h \
	lib/container/forward_scan.c \
	lib/container/forward_scan.h \
	lib/container/levels.c \
	lib/container/levels.h \
	lib/container/methods.c \
	lib/container/methods.h \
	lib/container/payload.c \
	lib/container/payload.h \
	lib/container/record.c \
	lib/container/record.h \
	lib/container/record_order.c \
	lib/container/record_order.h \
	lib/container/resync.c \
	lib/container/resync.h \
	lib/container/seek_decoder.c \
	lib/container/seek_decoder.h \
	lib/container/short_frame.c \
	lib/container/short_frame.h \
	lib/container/skipping.c \
	lib/container/skipping.h \
	lib/container/source.c \
	lib/container/source.h \
	lib/container/stream_summary.c \
	lib/container/stream_summary.h \
	lib/entropy/adaptive_huffman.c \
	lib/entropy/arithmetic.c \
	lib/entropy/arithmetic.h \
	lib/entropy/prefix.c \
	lib/entropy/prefix.h \
	lib/entropy/prefix_codes.c \
	lib/entropy/rans.h \
	lib/entropy/zp_states.c \
	lib/entropy/zp_symbols.c \
	lib/lzw/core_decoder.c \
	lib/lzw/core_decoder.h \
	lib/lzw/core_encoder.c \
	lib/lzw/core_encoder.h \
	lib/lzw/decoder.c \
	lib/lzw/dialect.h \
	lib/lzw/encoder.c \
	lib/lzw/header.c \
	lib/lzw/header.h \
	lib/lzw/lzw.h \
	lib/lzw/lzw_method.c \
	lib/methods/adaptive_methods.c \
	lib/methods/bilevel.c \
	lib/methods/bilevel.h \
	lib/methods/bilevel_models.h \
	lib/methods/classic.h \
	lib/methods/method.h \
	lib/methods/prefix_methods.c \
	lib/methods/raster.c \
	lib/methods/raster.h \
	lib/methods/rle_method.c \
	lib/methods/zp_method.c \
	lib/methods/zp_method.h \
	lib/parallel/input_buffer.c \
	lib/parallel/input_buffer.h \
	lib/parallel/jobs.h \
	lib/parallel/pipeline.c \
	lib/parallel/pipeline.h \
	lib/parallel/pipeline_decode.c \
	lib/parallel/workers.c \
	lib/parallel/workers.h \
	lib/stream/control.c \
	lib/stream/formats.c \
	lib/stream/formats.h \
	lib/stream/oneshot.c \
	lib/stream/options.c \
	lib/stream/reader.c \
	lib/stream/state.h \
	lib/stream/stream.c \
	lib/support/adler32.c \
	lib/support/bits.h \
	lib/support/bytes.h \
	lib/support/codec.h \
	lib/support/compiler.h \
	lib/support/cpu.c \
	lib/support/cpu.h \
	lib/support/crc32c.c \
	lib/support/crc32c.h \
	lib/support/cursor.h \
	lib/support/foreign.c \
	lib/support/foreign.h \
	lib/support/histogram.c \
	lib/support/histogram.h \
	lib/support/limits.c \
	lib/support/limits.h \
	lib/support/memory.c \
	lib/support/memory.h \
	lib/support/mtf_list.h \
	lib/support/thread.c \
	lib/support/thread.h \
	lib/transforms/alphabet.c \
	lib/transforms/alphabet.h \
	lib/transforms/bcj.c \
	lib/transforms/bcj.h \
	lib/transforms/filters.c \
	lib/transforms/filters.h

lib_LTLIBRARIES += lib/libzpz.la
lib_libzpz_la_SOURCES =
lib_libzpz_la_LIBADD = lib/libzpz-core.la
lib_libzpz_la_LDFLAGS = -no-undefined -version-info 1:0:1
EXTRA_lib_libzpz_la_DEPENDENCIES = lib/libzpz.map
if HAVE_VERSION_SCRIPT
lib_libzpz_la_LDFLAGS += -Wl,--version-script=$(top_srcdir)/lib/libzpz.map
endif
