# SPDX-License-Identifier: BSD-2-Clause
# Both libarchive routes.

TESTS += tests/archive/adapter.sh
EXTRA_DIST += tests/archive/adapter.sh tests/archive/files.sh tests/archive/registered

archive_programs = $(harness_programs)
tests/archive/adapter.log tests/archive/registered/bsdtar.log: $(archive_programs)
tests/archive/registered/harness.log: $(harness_programs)

if HAVE_LIBARCHIVE
archive_programs += tests/archive/archiver$(EXEEXT)
check_PROGRAMS += tests/archive/archiver
bench_programs += tests/archive/archiver$(EXEEXT)
tests_archive_archiver_CPPFLAGS = $(AM_CPPFLAGS) $(LIBARCHIVE_CFLAGS)
tests_archive_archiver_LDFLAGS = -static
tests_archive_archiver_LDADD = lib/libzpz-archive.la $(LIBARCHIVE_LIBS)

if HAVE_CHECK
check_PROGRAMS += tests/archive/test_idle
TESTS += tests/archive/test_idle
tests_archive_test_idle_CPPFLAGS = $(AM_CPPFLAGS) $(LIBARCHIVE_CFLAGS)
# The tests' support brings its own copy of the library, which a shared one would be mixed with.
tests_archive_test_idle_LDFLAGS = -static
tests_archive_test_idle_LDADD = lib/libzpz-archive.la $(LDADD) $(LIBARCHIVE_LIBS)
endif
endif

# The registered filter takes a libarchive of its own: BSDTAR_PREFIX is where build-bsdtar put it,
# and LIBARCHIVE_TREE the source that it kept.
check-bsdtar:
	$(MAKE) $(AM_MAKEFLAGS) check \
		TESTS='tests/archive/registered/harness.sh tests/archive/registered/bsdtar.sh'

.PHONY: check-bsdtar
