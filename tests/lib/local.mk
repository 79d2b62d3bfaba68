# SPDX-License-Identifier: BSD-2-Clause
# The library's tests. Those with "thread" in their name also run under ThreadSanitizer.

EXTRA_DIST += tests/lib/standalone/check.h

if HAVE_CHECK

check_LTLIBRARIES += tests/lib/libsupport.la
tests_lib_libsupport_la_LIBTOOLFLAGS = $(COMPILE_ONCE)
tests_lib_libsupport_la_SOURCES = \
	tests/lib/support/allocator.c \
	tests/lib/support/allocator.h \
	tests/lib/support/bytes.c \
	tests/lib/support/bytes.h \
	tests/lib/support/coding.c \
	tests/lib/support/copy_lists.c \
	tests/lib/support/copy_lists.h \
	tests/lib/support/damage.c \
	tests/lib/support/deflater.c \
	tests/lib/support/deflater.h \
	tests/lib/support/descriptors.h \
	tests/lib/support/driver.c \
	tests/lib/support/driver.h \
	tests/lib/support/expect.c \
	tests/lib/support/expect.h \
	tests/lib/support/forge.c \
	tests/lib/support/forge.h \
	tests/lib/support/internals.c \
	tests/lib/support/internals.h \
	tests/lib/support/job.c \
	tests/lib/support/job.h \
	tests/lib/support/kernels.c \
	tests/lib/support/kernels.h \
	tests/lib/support/lifecycle.c \
	tests/lib/support/main.c \
	tests/lib/support/mending.c \
	tests/lib/support/mending.h \
	tests/lib/support/patching.c \
	tests/lib/support/patching.h \
	tests/lib/support/patchwork.c \
	tests/lib/support/patchwork.h \
	tests/lib/support/properties.h \
	tests/lib/support/recipe.c \
	tests/lib/support/recipe.h \
	tests/lib/support/resources.c \
	tests/lib/support/rng.c \
	tests/lib/support/rng.h \
	tests/lib/support/samples.c \
	tests/lib/support/samples.h \
	tests/lib/support/source.c \
	tests/lib/support/source.h \
	tests/lib/support/store.c \
	tests/lib/support/store.h \
	tests/lib/support/structured.c \
	tests/lib/support/structured.h \
	tests/lib/support/suite.h \
	tests/lib/support/tar.c \
	tests/lib/support/tar.h \
	tests/lib/support/unpacking.c \
	tests/lib/support/unpacking.h \
	tests/lib/support/variants.c \
	tests/lib/support/variants.h

# A new test needs only its line here.
LIB_TESTS = \
	tests/lib/test_adler32 \
	tests/lib/test_bilevel \
	tests/lib/test_buffers \
	tests/lib/test_bwt \
	tests/lib/test_bzz \
	tests/lib/test_chains \
	tests/lib/test_coders \
	tests/lib/test_controls \
	tests/lib/test_copy \
	tests/lib/test_copy_list \
	tests/lib/test_crc32c \
	tests/lib/test_damage \
	tests/lib/test_dedup \
	tests/lib/test_deflate_forged \
	tests/lib/test_deflate_streams \
	tests/lib/test_deflate_threads \
	tests/lib/test_dictionaries_threads \
	tests/lib/test_extended_heads \
	tests/lib/test_fast_decode \
	tests/lib/test_flush \
	tests/lib/test_forged \
	tests/lib/test_format \
	tests/lib/test_joined \
	tests/lib/test_lifecycle \
	tests/lib/test_lz77 \
	tests/lib/test_lz77_chains \
	tests/lib/test_lz77_forged \
	tests/lib/test_lzw \
	tests/lib/test_machine \
	tests/lib/test_messages \
	tests/lib/test_models \
	tests/lib/test_names \
	tests/lib/test_one_shot \
	tests/lib/test_other_formats_threads \
	tests/lib/test_parity \
	tests/lib/test_payloads \
	tests/lib/test_reader \
	tests/lib/test_references \
	tests/lib/test_references_forged \
	tests/lib/test_references_threads \
	tests/lib/test_regions \
	tests/lib/test_regions_forged \
	tests/lib/test_repair \
	tests/lib/test_resources \
	tests/lib/test_resync_threads \
	tests/lib/test_round_trip \
	tests/lib/test_seek_threads \
	tests/lib/test_segments_threads \
	tests/lib/test_short_frames \
	tests/lib/test_skippable \
	tests/lib/test_tar \
	tests/lib/test_tar_attributes \
	tests/lib/test_tar_spans \
	tests/lib/test_tar_damage \
	tests/lib/test_threads \
	tests/lib/test_scaled_samples \
	tests/lib/test_templates \
	tests/lib/test_trainer \
	tests/lib/test_transforms \
	tests/lib/test_usage \
	tests/lib/test_verify \
	tests/lib/test_versions \
	tests/lib/test_window_damage \
	tests/lib/test_window_file \
	tests/lib/test_window_seek_threads \
	tests/lib/test_window_threads \
	tests/lib/test_worked_examples \
	tests/lib/test_zp

check_PROGRAMS += $(LIB_TESTS)
TESTS += $(LIB_TESTS)

if HAVE_DIVSUFSORT
check_PROGRAMS += tests/lib/test_sorter
TESTS += tests/lib/test_sorter
tests_lib_test_sorter_CPPFLAGS = $(AM_CPPFLAGS) $(DIVSUFSORT_CFLAGS)
tests_lib_test_sorter_LDADD = $(LDADD) $(DIVSUFSORT_LIBS)

# Not among LIB_TESTS, so emulated runs leave it out.
check_PROGRAMS += tests/lib/test_large_blocks
TESTS += tests/lib/test_large_blocks
tests_lib_test_large_blocks_CPPFLAGS = $(AM_CPPFLAGS) $(DIVSUFSORT_CFLAGS)
tests_lib_test_large_blocks_LDADD = $(LDADD) $(DIVSUFSORT_LIBS)
endif

if HAVE_ZLIB
check_PROGRAMS += tests/lib/test_deflate
TESTS += tests/lib/test_deflate
tests_lib_test_deflate_CPPFLAGS = $(AM_CPPFLAGS) $(ZLIB_CFLAGS)
tests_lib_test_deflate_LDADD = $(LDADD) $(ZLIB_LIBS)
endif

# Not among LIB_TESTS, which are emulated too: qemu-user aborts if a forked child starts a thread.
check_PROGRAMS += tests/lib/test_hosts
TESTS += tests/lib/test_hosts

endif
