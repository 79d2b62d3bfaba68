# SPDX-License-Identifier: BSD-2-Clause
# The command and the libraries again, linked so that the system fails them on demand.

fault_tests = tests/faults/archive.sh tests/faults/command.sh tests/faults/gz_files.sh
TESTS += tests/faults/archive.sh tests/faults/command.sh
if HAVE_ZLIB
TESTS += tests/faults/gz_files.sh
tests/faults/gz_files.log: lib/libzpz-zlib.la
endif
EXTRA_DIST += $(fault_tests) tests/faults/faults.sh

fault_logs = $(fault_tests:.sh=.log)
fault_programs = $(harness_programs)
$(fault_logs): $(fault_programs)

FAULT_LINKING = -static \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=mmap \
	-Wl,--wrap=pthread_create,--wrap=read,--wrap=pread,--wrap=write,--wrap=fsync
AM_TESTS_ENVIRONMENT += FAULT_LINKING='$(FAULT_LINKING)'; export FAULT_LINKING;

if HAVE_WRAP
fault_programs += tests/faults/faulty_zpz$(EXEEXT)
check_PROGRAMS += tests/faults/faulty_zpz
tests_faults_faulty_zpz_SOURCES = tests/faults/faults.c
tests_faults_faulty_zpz_LDFLAGS = $(FAULT_LINKING)
tests_faults_faulty_zpz_LDADD = $(zpz_OBJECTS) $(zpz_LDADD)
tests_faults_faulty_zpz_DEPENDENCIES = $(zpz_OBJECTS) $(zpz_DEPENDENCIES)

if HAVE_LIBARCHIVE
tests/faults/archive.log: tests/faults/faulty_archiver$(EXEEXT)
check_PROGRAMS += tests/faults/faulty_archiver
tests_faults_faulty_archiver_SOURCES = tests/archive/archiver.c tests/faults/faults.c
tests_faults_faulty_archiver_CPPFLAGS = $(tests_archive_archiver_CPPFLAGS)
tests_faults_faulty_archiver_LDFLAGS = $(FAULT_LINKING)
tests_faults_faulty_archiver_LDADD = $(tests_archive_archiver_LDADD)
endif
endif
