# SPDX-License-Identifier: BSD-2-Clause
# The library's tests. Those with "thread" in their name also run under ThreadSanitizer.

EXTRA_DIST += tests/lib/standalone/check.h

if HAVE_CHECK

LIB_TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/lib $(CHECK_CFLAGS)
LIB_TEST_LDADD = tests/lib/libsupport.la lib/libzpz-core.la $(CHECK_LIBS)

check_LTLIBRARIES += tests/lib/libsupport.la
tests_lib_libsupport_la_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_libsupport_la_SOURCES = \
	tests/lib/support/allocator.c \
	tests/lib/support/allocator.h \
	tests/lib/support/bytes.c \
	tests/lib/support/bytes.h \
	tests/lib/support/coding.c \
	tests/lib/support/damage.c \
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
	tests/lib/support/lifecycle.c \
	tests/lib/support/main.c \
	tests/lib/support/patchwork.c \
	tests/lib/support/patchwork.h \
	tests/lib/support/properties.h \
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
	tests/lib/support/variants.c \
	tests/lib/support/variants.h

LIB_TESTS = \
	tests/lib/test_bilevel \
	tests/lib/test_buffers \
	tests/lib/test_bwt \
	tests/lib/test_bzz \
	tests/lib/test_chains \
	tests/lib/test_coders \
	tests/lib/test_copy \
	tests/lib/test_crc32c \
	tests/lib/test_damage \
	tests/lib/test_dedup \
	tests/lib/test_extended_heads \
	tests/lib/test_flush \
	tests/lib/test_forged \
	tests/lib/test_format \
	tests/lib/test_joined \
	tests/lib/test_lifecycle \
	tests/lib/test_lzw \
	tests/lib/test_models \
	tests/lib/test_names \
	tests/lib/test_one_shot \
	tests/lib/test_other_formats_threads \
	tests/lib/test_payloads \
	tests/lib/test_reader \
	tests/lib/test_regions \
	tests/lib/test_resources \
	tests/lib/test_resync_threads \
	tests/lib/test_round_trip \
	tests/lib/test_seek_threads \
	tests/lib/test_segments_threads \
	tests/lib/test_short_frames \
	tests/lib/test_skippable \
	tests/lib/test_threads \
	tests/lib/test_transforms \
	tests/lib/test_usage \
	tests/lib/test_machine \
	tests/lib/test_repair \
	tests/lib/test_tar \
	tests/lib/test_verify \
	tests/lib/test_versions \
	tests/lib/test_window_damage \
	tests/lib/test_window_file \
	tests/lib/test_window_seek_threads \
	tests/lib/test_window_threads \
	tests/lib/test_lz77 \
	tests/lib/test_lz77_chains \
	tests/lib/test_worked_examples \
	tests/lib/test_zp \
	tests/lib/test_controls

check_PROGRAMS += $(LIB_TESTS)
TESTS += $(LIB_TESTS)

tests_lib_test_buffers_SOURCES = tests/lib/test_buffers.c
tests_lib_test_buffers_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_buffers_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_crc32c_SOURCES = tests/lib/test_crc32c.c
tests_lib_test_crc32c_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_crc32c_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_damage_SOURCES = tests/lib/test_damage.c
tests_lib_test_damage_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_damage_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_tar_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_tar_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_repair_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_repair_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_extended_heads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_extended_heads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_dedup_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_dedup_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_flush_SOURCES = tests/lib/test_flush.c
tests_lib_test_flush_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_flush_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_forged_SOURCES = tests/lib/test_forged.c
tests_lib_test_forged_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_forged_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_format_SOURCES = tests/lib/test_format.c
tests_lib_test_format_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_format_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_joined_SOURCES = tests/lib/test_joined.c
tests_lib_test_joined_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_joined_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_lifecycle_SOURCES = tests/lib/test_lifecycle.c
tests_lib_test_lifecycle_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_lifecycle_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_names_SOURCES = tests/lib/test_names.c
tests_lib_test_names_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_names_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_one_shot_SOURCES = tests/lib/test_one_shot.c
tests_lib_test_one_shot_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_one_shot_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_payloads_SOURCES = tests/lib/test_payloads.c
tests_lib_test_payloads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_payloads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_reader_SOURCES = tests/lib/test_reader.c
tests_lib_test_reader_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_reader_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_resources_SOURCES = tests/lib/test_resources.c
tests_lib_test_resources_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_resources_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_round_trip_SOURCES = tests/lib/test_round_trip.c
tests_lib_test_round_trip_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_round_trip_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_threads_SOURCES = tests/lib/test_threads.c
tests_lib_test_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_usage_SOURCES = tests/lib/test_usage.c
tests_lib_test_usage_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_usage_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_bzz_SOURCES = tests/lib/test_bzz.c
tests_lib_test_bzz_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_bzz_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_lzw_SOURCES = tests/lib/test_lzw.c
tests_lib_test_lzw_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_lzw_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_other_formats_threads_SOURCES = tests/lib/test_other_formats_threads.c
tests_lib_test_other_formats_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_other_formats_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_chains_SOURCES = tests/lib/test_chains.c
tests_lib_test_chains_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_chains_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_resync_threads_SOURCES = tests/lib/test_resync_threads.c
tests_lib_test_resync_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_resync_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_bwt_SOURCES = tests/lib/test_bwt.c
tests_lib_test_bwt_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_bwt_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_segments_threads_SOURCES = tests/lib/test_segments_threads.c
tests_lib_test_segments_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_segments_threads_LDADD = $(LIB_TEST_LDADD)

if HAVE_DIVSUFSORT
check_PROGRAMS += tests/lib/test_sorter
TESTS += tests/lib/test_sorter
tests_lib_test_sorter_CPPFLAGS = $(LIB_TEST_CPPFLAGS) $(DIVSUFSORT_CFLAGS)
tests_lib_test_sorter_LDADD = $(LIB_TEST_LDADD) $(DIVSUFSORT_LIBS)

# Not among LIB_TESTS, so emulated runs leave it out.
check_PROGRAMS += tests/lib/test_large_blocks
TESTS += tests/lib/test_large_blocks
tests_lib_test_large_blocks_CPPFLAGS = $(LIB_TEST_CPPFLAGS) $(DIVSUFSORT_CFLAGS)
tests_lib_test_large_blocks_LDADD = $(LIB_TEST_LDADD) $(DIVSUFSORT_LIBS)
endif

# Not among LIB_TESTS, which are emulated too: qemu-user aborts if a forked child starts a thread.
check_PROGRAMS += tests/lib/test_hosts
TESTS += tests/lib/test_hosts
tests_lib_test_hosts_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_hosts_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_copy_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_copy_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_window_file_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_window_file_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_machine_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_machine_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_short_frames_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_short_frames_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_models_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_models_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_regions_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_regions_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_transforms_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_transforms_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_skippable_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_skippable_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_versions_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_versions_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_window_damage_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_window_damage_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_window_seek_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_window_seek_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_window_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_window_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_verify_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_verify_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_lz77_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_lz77_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_lz77_chains_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_lz77_chains_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_zp_SOURCES = tests/lib/test_zp.c
tests_lib_test_zp_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_zp_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_worked_examples_SOURCES = tests/lib/test_worked_examples.c
tests_lib_test_worked_examples_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_worked_examples_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_coders_SOURCES = tests/lib/test_coders.c
tests_lib_test_coders_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_coders_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_bilevel_SOURCES = tests/lib/test_bilevel.c
tests_lib_test_bilevel_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_bilevel_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_seek_threads_SOURCES = tests/lib/test_seek_threads.c
tests_lib_test_seek_threads_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_seek_threads_LDADD = $(LIB_TEST_LDADD)

tests_lib_test_controls_SOURCES = tests/lib/test_controls.c
tests_lib_test_controls_CPPFLAGS = $(LIB_TEST_CPPFLAGS)
tests_lib_test_controls_LDADD = $(LIB_TEST_LDADD)

endif
