# SPDX-License-Identifier: BSD-2-Clause
# The zlib-compatible layer, beside the real zlib.

TESTS += tests/zlib/examples.sh
EXTRA_DIST += tests/zlib/build_example.sh tests/zlib/examples.sh

.PHONY: bench-memory

if HAVE_ZLIB
EXTRA_PROGRAMS += tests/bench/on_zlib tests/bench/on_layer
bench_programs += tests/bench/on_zlib$(EXEEXT) tests/bench/on_layer$(EXEEXT)
tests_bench_on_zlib_SOURCES = tests/bench/messages.c
tests_bench_on_zlib_CPPFLAGS = $(AM_CPPFLAGS) $(ZLIB_CFLAGS)
tests_bench_on_zlib_LDADD = $(ZLIB_LIBS)
tests_bench_on_layer_SOURCES = tests/bench/messages.c
tests_bench_on_layer_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/include/zpz/zlib
tests_bench_on_layer_LDFLAGS = -static
tests_bench_on_layer_LDADD = lib/libzpz-zlib.la

EXTRA_PROGRAMS += tests/bench/pairs_on_zlib tests/bench/pairs_on_layer
tests_bench_pairs_on_zlib_SOURCES = tests/bench/pairs.c
tests_bench_pairs_on_zlib_CPPFLAGS = $(tests_bench_on_zlib_CPPFLAGS)
tests_bench_pairs_on_zlib_LDADD = $(ZLIB_LIBS)
tests_bench_pairs_on_layer_SOURCES = tests/bench/pairs.c
tests_bench_pairs_on_layer_CPPFLAGS = $(tests_bench_on_layer_CPPFLAGS)
tests_bench_pairs_on_layer_LDFLAGS = -static
tests_bench_pairs_on_layer_LDADD = lib/libzpz-zlib.la

# PAIRS=N replaces the number of pairs that each case has of its own.
bench-memory: tests/bench/pairs_on_zlib$(EXEEXT) tests/bench/pairs_on_layer$(EXEEXT)
	@echo '== an encoder and its decoder, on zlib'
	@tests/bench/pairs_on_zlib report $(PAIRS)
	@echo '== on the layer'
	@tests/bench/pairs_on_layer check $(PAIRS)

if HAVE_CHECK
check_PROGRAMS += tests/zlib/test_files tests/zlib/test_streams
TESTS += tests/zlib/test_files tests/zlib/test_streams

tests_zlib_test_files_SOURCES = tests/zlib/test_files.c tests/zlib/libraries.c tests/zlib/libraries.h
tests_zlib_test_files_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_zlib_test_files_LDADD = lib/libzpz-zlib.la $(LIB_TEST_LDADD) $(ZLIB_LIBS)

tests_zlib_test_streams_SOURCES = tests/zlib/test_streams.c tests/zlib/libraries.c tests/zlib/libraries.h
tests_zlib_test_streams_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_zlib_test_streams_LDADD = lib/libzpz-zlib.la $(LIB_TEST_LDADD) $(ZLIB_LIBS)

check_PROGRAMS += tests/zlib/test_bound
TESTS += tests/zlib/test_bound
tests_zlib_test_bound_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_zlib_test_bound_LDADD = lib/libzpz-zlib.la $(LIB_TEST_LDADD)

check_PROGRAMS += tests/zlib/test_edges
TESTS += tests/zlib/test_edges
tests_zlib_test_edges_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_zlib_test_edges_LDADD = lib/libzpz-zlib.la $(LIB_TEST_LDADD)

check_PROGRAMS += tests/zlib/test_memory
TESTS += tests/zlib/test_memory
tests_zlib_test_memory_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_zlib_test_memory_LDADD = lib/libzpz-zlib.la $(LIB_TEST_LDADD)
endif
endif
