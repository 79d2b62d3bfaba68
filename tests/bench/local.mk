# SPDX-License-Identifier: BSD-2-Clause

# The programs that the benchmark needs beside zpz.
bench_programs = tests/bench/measure$(EXEEXT)

check_PROGRAMS += tests/bench/measure
tests_bench_measure_LDADD =

TESTS += tests/bench/test_bench.sh
tests/bench/test_bench.log: zpz$(EXEEXT) tests/bench/measure$(EXEEXT)
EXTRA_DIST += \
	tests/bench/bench.sh \
	tests/bench/budgets.awk \
	tests/bench/inputs.sh \
	tests/bench/make-corpus \
	tests/bench/many.sh \
	tests/bench/medians.awk \
	tests/bench/parity.sh \
	tests/bench/patches.sh \
	tests/bench/pipe.sh \
	tests/bench/plot.awk \
	tests/bench/programs.txt \
	tests/bench/report.awk \
	tests/bench/serial.sh \
	tests/bench/suites.txt \
	tests/bench/test_bench.sh \
	tests/bench/totals.awk

if HAVE_DIVSUFSORT
EXTRA_PROGRAMS += tests/bench/sorter
bench_programs += tests/bench/sorter$(EXEEXT)
tests_bench_sorter_CPPFLAGS = $(AM_CPPFLAGS) $(DIVSUFSORT_CFLAGS)
tests_bench_sorter_LDADD = lib/libzpz-core.la $(DIVSUFSORT_LIBS)
endif

if HAVE_ZSTD
EXTRA_PROGRAMS += tests/bench/records
tests_bench_records_CPPFLAGS = $(AM_CPPFLAGS) $(ZSTD_CFLAGS)
tests_bench_records_LDADD = lib/libzpz-core.la $(ZSTD_LIBS)

bench-records: tests/bench/records$(EXEEXT)
	@tests/bench/records$(EXEEXT) "$$CORPUS" $${DICTIONARY:+"$$DICTIONARY"}
endif

bench-patches: all-am tests/bench/measure$(EXEEXT)
	@sh $(srcdir)/tests/bench/patches.sh

# CORPUS, RUNS, SUITE, ONLY and RESULTS reach the script through the environment.
bench: all-am $(bench_programs)
	@sh $(srcdir)/tests/bench/bench.sh

bench-many: all-am tests/bench/measure$(EXEEXT)
	@sh $(srcdir)/tests/bench/many.sh

bench-parity: all-am tests/bench/measure$(EXEEXT)
	@sh $(srcdir)/tests/bench/parity.sh

bench-pipe: all-am tests/bench/measure$(EXEEXT)
	@sh $(srcdir)/tests/bench/pipe.sh

if HAVE_WRAP
EXTRA_PROGRAMS += tests/bench/timed_zpz
tests_bench_timed_zpz_SOURCES = tests/bench/serial.c
tests_bench_timed_zpz_LDFLAGS = -Wl,--wrap=zpz_turn_begin,--wrap=zpz_turn_end
tests_bench_timed_zpz_LDADD = $(zpz_OBJECTS) $(zpz_LDADD)
tests_bench_timed_zpz_DEPENDENCIES = $(zpz_OBJECTS) $(zpz_DEPENDENCIES)

bench-serial: zpz$(EXEEXT) tests/bench/timed_zpz$(EXEEXT)
	@sh $(srcdir)/tests/bench/serial.sh
endif
