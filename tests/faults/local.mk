# SPDX-License-Identifier: BSD-2-Clause
# The command and the libraries again, linked so that the system fails them on demand.

fault_tests = tests/faults/archive.sh tests/faults/command.sh tests/faults/gz_files.sh
TESTS += tests/faults/archive.sh tests/faults/command.sh
if HAVE_ZLIB
TESTS += tests/faults/gz_files.sh
endif
EXTRA_DIST += $(fault_tests) tests/faults/faults.sh

FAULT_LINKING = -static \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=mmap \
	-Wl,--wrap=pthread_create,--wrap=read,--wrap=pread,--wrap=write,--wrap=fsync
AM_TESTS_ENVIRONMENT += FAULT_LINKING='$(FAULT_LINKING)'; export FAULT_LINKING;

if HAVE_WRAP
check_PROGRAMS += tests/faults/faulty_zpz
tests_faults_faulty_zpz_SOURCES = $(zpz_SOURCES) tests/faults/faults.c
tests_faults_faulty_zpz_CPPFLAGS = $(zpz_CPPFLAGS)
tests_faults_faulty_zpz_LDFLAGS = $(FAULT_LINKING)
tests_faults_faulty_zpz_LDADD = $(zpz_LDADD)

if HAVE_LIBARCHIVE
check_PROGRAMS += tests/faults/faulty_archiver
tests_faults_faulty_archiver_SOURCES = tests/archive/archiver.c tests/faults/faults.c
tests_faults_faulty_archiver_CPPFLAGS = $(tests_archive_archiver_CPPFLAGS)
tests_faults_faulty_archiver_LDFLAGS = $(FAULT_LINKING)
tests_faults_faulty_archiver_LDADD = $(tests_archive_archiver_LDADD)
endif
endif
