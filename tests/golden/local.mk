# SPDX-License-Identifier: BSD-2-Clause
# Streams that every later version must decode.

check_PROGRAMS += tests/golden/decode
tests_golden_decode_LDADD = lib/libzpz-core.la

TESTS += tests/golden/command.sh tests/golden/library.sh
EXTRA_DIST += \
	tests/golden/README.md \
	tests/golden/add.sh \
	tests/golden/command.sh \
	tests/golden/library.sh \
	tests/golden/streams

tests/golden/command.log: $(harness_programs) tests/reference/decode$(EXEEXT)
tests/golden/library.log: tests/golden/decode$(EXEEXT)

if HAVE_CHECK
EXTRA_PROGRAMS += tests/golden/generate
tests_golden_generate_SOURCES = \
	tests/golden/deflate_inputs.c \
	tests/golden/generate.c \
	tests/golden/inputs.c \
	tests/golden/inputs.h \
	tests/golden/packer.c \
	tests/golden/packer.h \
	tests/reference/deflate_bits.c \
	tests/reference/deflate_huffman.c \
	tests/reference/deflate_prediction.c \
	tests/reference/numbers.c

golden: tests/golden/generate$(EXEEXT)
	@sh $(srcdir)/tests/golden/add.sh tests/golden/generate
endif

.PHONY: golden
