# SPDX-License-Identifier: BSD-2-Clause

# The programs that the benchmark needs beside zpz.
bench_programs = tests/bench/measure$(EXEEXT)

check_PROGRAMS += tests/bench/measure
TESTS += tests/bench/test_bench.sh
EXTRA_DIST += \
	tests/bench/bench.sh \
	tests/bench/inputs.sh \
	tests/bench/medians.awk \
	tests/bench/programs.txt \
	tests/bench/report.awk \
	tests/bench/suites.txt \
	tests/bench/test_bench.sh

# CORPUS, RUNS, SUITE, ONLY and RESULTS reach the script through the environment.
bench: all-am $(bench_programs)
	@sh $(srcdir)/tests/bench/bench.sh
