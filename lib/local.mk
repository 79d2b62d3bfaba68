# SPDX-License-Identifier: BSD-2-Clause

include_HEADERS += include/zpz.h
pkginclude_HEADERS += include/zpz/coders.h include/zpz/reader.h include/zpz/zp.h

# The command and the tests link this statically, so they need no installed library.
noinst_LTLIBRARIES += lib/libzpz-core.la
lib_libzpz_core_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/lib
lib_libzpz_core_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_core_la_LIBADD = $(PTHREAD_LIBS)
lib_libzpz_core_la_SOURCES = \
	lib/stream/control.c \
	lib/stream/formats.c \
	lib/stream/formats.h \
	lib/stream/oneshot.c \
	lib/stream/options.c \
	lib/stream/reader.c \
	lib/stream/state.h \
	lib/stream/stream.c \
	lib/container/block.c \
	lib/container/block.h \
	lib/container/catalog.c \
	lib/container/catalog.h \
	lib/container/chain.c \
	lib/container/chain.h \
	lib/container/container.h \
	lib/container/decoder.c \
	lib/container/decoder.h \
	lib/container/encoder.c \
	lib/container/ledger.c \
	lib/container/ledger.h \
	lib/container/methods.c \
	lib/container/methods.h \
	lib/container/payload.c \
	lib/container/payload.h \
	lib/container/record.c \
	lib/container/record.h \
	lib/container/resync.c \
	lib/container/seeker.c \
	lib/container/seeker.h \
	lib/bzz/bzz.h \
	lib/bzz/decoder.c \
	lib/bzz/encoder.c \
	lib/bzz/model.c \
	lib/bzz/model.h \
	lib/bzz/outlet.c \
	lib/bzz/outlet.h \
	lib/lzw/decoder.c \
	lib/lzw/dialect.h \
	lib/lzw/encoder.c \
	lib/lzw/header.c \
	lib/lzw/header.h \
	lib/lzw/lzw.h \
	lib/lzw/lzw_method.c \
	lib/lzw/pack.c \
	lib/lzw/pack.h \
	lib/lzw/unpack.c \
	lib/lzw/unpack.h \
	lib/blocksort/bwt_method.c \
	lib/blocksort/bwt_method.h \
	lib/blocksort/byte_list.h \
	lib/blocksort/inverse.c \
	lib/blocksort/inverse.h \
	lib/blocksort/inverse_pieces.c \
	lib/blocksort/inverse_pieces.h \
	lib/blocksort/prepass/cuts.c \
	lib/blocksort/prepass/cuts.h \
	lib/blocksort/prepass/filters.c \
	lib/blocksort/prepass/filters.h \
	lib/blocksort/prepass/noise.c \
	lib/blocksort/prepass/noise.h \
	lib/blocksort/prepass/repeats.c \
	lib/blocksort/prepass/repeats.h \
	lib/blocksort/prepass/sieve.c \
	lib/blocksort/prepass/sieve.h \
	lib/blocksort/runs/bytes_by_words.h \
	lib/blocksort/runs/classes.h \
	lib/blocksort/runs/kernel.h \
	lib/blocksort/runs/kernel_avx2.c \
	lib/blocksort/runs/kernel_neon.c \
	lib/blocksort/runs/kernel_portable.c \
	lib/blocksort/runs/runs.h \
	lib/blocksort/runs/series.h \
	lib/blocksort/runs/squash.h \
	lib/blocksort/runs/vector_coder.h \
	lib/blocksort/runs/zp_inputs.h \
	lib/blocksort/runs/zp_model.h \
	lib/blocksort/sort.c \
	lib/blocksort/sort.h \
	lib/blocksort/sort/induce.c \
	lib/blocksort/sort/induce.h \
	lib/blocksort/sort/items.c \
	lib/blocksort/sort/items.h \
	lib/blocksort/sort/lexicon.c \
	lib/blocksort/sort/lexicon.h \
	lib/blocksort/sort/refine.c \
	lib/blocksort/sort/refine.h \
	lib/blocksort/sort/valleys.h \
	lib/blocksort/successors.c \
	lib/blocksort/successors.h \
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
	lib/entropy/adaptive_huffman.c \
	lib/entropy/arithmetic.c \
	lib/entropy/arithmetic.h \
	lib/entropy/prefix.c \
	lib/entropy/prefix.h \
	lib/entropy/prefix_codes.c \
	lib/entropy/rans.h \
	lib/entropy/zp_states.c \
	lib/entropy/zp_symbols.c \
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
	lib/support/intake.c \
	lib/support/intake.h \
	lib/support/limits.c \
	lib/support/limits.h \
	lib/support/memory.c \
	lib/support/memory.h \
	lib/support/pipeline.c \
	lib/support/pipeline.h \
	lib/support/pipeline_decode.c \
	lib/support/thread.c \
	lib/support/thread.h \
	lib/support/workers.c \
	lib/support/workers.h

lib_LTLIBRARIES += lib/libzpz.la
lib_libzpz_la_SOURCES =
lib_libzpz_la_LIBADD = lib/libzpz-core.la
lib_libzpz_la_LDFLAGS = -no-undefined -version-info 1:0:1
EXTRA_lib_libzpz_la_DEPENDENCIES = lib/libzpz.map
if HAVE_VERSION_SCRIPT
lib_libzpz_la_LDFLAGS += -Wl,--version-script=$(top_srcdir)/lib/libzpz.map
endif
