# SPDX-License-Identifier: BSD-2-Clause
# The fuzzer. It needs a build configured with --enable-fuzzing.

EXTRA_DIST += tests/fuzz/run.sh

if FUZZING
EXTRA_PROGRAMS += tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = \
	tests/fuzz/calls.c \
	tests/fuzz/decoders.c \
	tests/fuzz/deflate.c \
	tests/fuzz/fuzz.h \
	tests/fuzz/index.c \
	tests/fuzz/main.c \
	tests/fuzz/members.c \
	tests/fuzz/members.h \
	tests/fuzz/messages.c \
	tests/fuzz/methods.c \
	tests/fuzz/parity.c \
	tests/fuzz/patches.c \
	tests/fuzz/pbm.c \
	tests/fuzz/structured.c \
	tests/fuzz/tape.c \
	tests/fuzz/tar.c \
	tests/fuzz/transforms.c
tests_fuzz_fuzzer_LDFLAGS = -fsanitize=fuzzer -Wl,--wrap=zpz_crc32c_with,--wrap=zpz_crc32c_combine

# TARGETS, DURATION, RUNS and JOBS reach the script through the environment.
fuzz: tests/fuzz/fuzzer$(EXEEXT)
	@sh $(srcdir)/tests/fuzz/run.sh
else
fuzz:
	@echo 'configure with CC=clang --enable-fuzzing first' >&2; exit 1
endif

.PHONY: fuzz
