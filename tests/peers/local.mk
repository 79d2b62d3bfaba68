# SPDX-License-Identifier: BSD-2-Clause
# Tests against other people's programs and data.

peer_tests = \
	tests/peers/bzz.sh \
	tests/peers/compress.sh \
	tests/peers/deflate.sh \
	tests/peers/gif.sh \
	tests/peers/levels.sh \
	tests/peers/methods.sh \
	tests/peers/pdf.sh \
	tests/peers/sizes.sh \
	tests/peers/tiff.sh \
	tests/peers/vectors.sh

TESTS += $(peer_tests)
EXTRA_DIST += $(peer_tests) tests/peers/peers.sh tests/peers/sizes.txt

check_PROGRAMS += tests/peers/bytewise docs/examples/djvu_text
tests_peers_bytewise_LDADD = lib/libzpz-core.la
docs_examples_djvu_text_LDADD = lib/libzpz-core.la

peer_logs = $(peer_tests:.sh=.log)
$(peer_logs): $(harness_programs)
tests/peers/bzz.log: docs/examples/djvu_text$(EXEEXT)
tests/peers/vectors.log: tests/peers/bytewise$(EXEEXT)

if HAVE_TIFF
tests/peers/tiff.log: tests/peers/tiff_strips$(EXEEXT)
check_PROGRAMS += tests/peers/tiff_strips
bench_programs += tests/peers/tiff_strips$(EXEEXT)
tests_peers_tiff_strips_CPPFLAGS = $(AM_CPPFLAGS) $(TIFF_CFLAGS)
tests_peers_tiff_strips_LDADD = lib/libzpz-core.la $(TIFF_LIBS)
endif
