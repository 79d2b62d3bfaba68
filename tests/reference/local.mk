# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, which shares no code with the library.

check_PROGRAMS += tests/reference/decode
tests_reference_decode_SOURCES = \
	tests/reference/bwt.c \
	tests/reference/main.c \
	tests/reference/reference.h \
	tests/reference/runs.c \
	tests/reference/zp.c

TESTS += tests/reference/agrees.sh
EXTRA_DIST += tests/reference/agrees.sh
