# SPDX-License-Identifier: BSD-2-Clause
# The zlib-compatible layer, beside the real zlib.

EXTRA_DIST += \
	tests/zlib/build_example.sh \
	tests/zlib/examples.sh \
	tests/zlib/find_zlib.sh \
	tests/zlib/mock_1_3_2.c \
	tests/zlib/mock_1_3_2.h \
	tests/zlib/new_in_1_3_2.c \
	tests/zlib/new_in_1_3_2.sh \
	tests/zlib/preload.sh

.PHONY: bench-memory

if HAVE_ZLIB
TESTS += tests/zlib/examples.sh tests/zlib/find_zlib.sh tests/zlib/new_in_1_3_2.sh
tests/zlib/examples.log tests/zlib/new_in_1_3_2.log: $(harness_programs) lib/libzpz-zlib.la
if HAVE_PRELOAD
TESTS += tests/zlib/preload.sh
tests/zlib/preload.log tests/zlib/new_in_1_3_2.log: $(harness_programs) lib/libzpz-preload.la
endif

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
check_LTLIBRARIES += tests/zlib/libsupport.la
tests_zlib_libsupport_la_LIBTOOLFLAGS = $(COMPILE_ONCE)
tests_zlib_libsupport_la_SOURCES = \
	tests/zlib/libraries.c \
	tests/zlib/libraries.h \
	tests/zlib/scratch_file.c \
	tests/zlib/scratch_file.h

# With the core in the place of libzpz, there would be two copies of the library.
ZLIB_TEST_LDADD = tests/zlib/libsupport.la tests/lib/libsupport.la lib/libzpz-zlib.la \
	lib/libzpz.la $(CHECK_LIBS) $(ZLIB_LIBS)

ZLIB_TESTS = \
	tests/zlib/test_bound \
	tests/zlib/test_deflate_data \
	tests/zlib/test_edges \
	tests/zlib/test_files \
	tests/zlib/test_formats \
	tests/zlib/test_memory \
	tests/zlib/test_nonblocking \
	tests/zlib/test_places \
	tests/zlib/test_streams \
	tests/zlib/test_writers
check_PROGRAMS += $(ZLIB_TESTS)
TESTS += $(ZLIB_TESTS)

tests_zlib_test_bound_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_deflate_data_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_edges_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_files_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_formats_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_memory_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_nonblocking_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_places_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_streams_LDADD = $(ZLIB_TEST_LDADD)
tests_zlib_test_writers_LDADD = $(ZLIB_TEST_LDADD)
endif
endif
