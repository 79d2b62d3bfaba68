# SPDX-License-Identifier: BSD-2-Clause
# Tests of the command, one script for each area.

cli_tests = \
	tests/cli/acl.sh \
	tests/cli/auto.sh \
	tests/cli/compare.sh \
	tests/cli/completion.sh \
	tests/cli/errors.sh \
	tests/cli/fast_decode.sh \
	tests/cli/files.sh \
	tests/cli/flags.sh \
	tests/cli/formats.sh \
	tests/cli/growth.sh \
	tests/cli/habits.sh \
	tests/cli/holes.sh \
	tests/cli/hostile.sh \
	tests/cli/joined.sh \
	tests/cli/limits.sh \
	tests/cli/list.sh \
	tests/cli/member_listing.sh \
	tests/cli/member_selection.sh \
	tests/cli/members.sh \
	tests/cli/parts.sh \
	tests/cli/patch.sh \
	tests/cli/pipes.sh \
	tests/cli/read_back.sh \
	tests/cli/recover.sh \
	tests/cli/recover_tar.sh \
	tests/cli/repair.sh \
	tests/cli/recursive.sh \
	tests/cli/removal.sh \
	tests/cli/safety.sh \
	tests/cli/scripts.sh \
	tests/cli/sectors.sh \
	tests/cli/signals.sh \
	tests/cli/sparse.sh \
	tests/cli/tar.sh \
	tests/cli/terminal.sh \
	tests/cli/threads.sh \
	tests/cli/train.sh \
	tests/cli/versions.sh \
	tests/cli/window.sh

TESTS += $(cli_tests)
EXTRA_DIST += $(cli_tests) tests/cli/harness.sh

check_PROGRAMS += tests/cli/short_frame
tests_cli_short_frame_LDADD = lib/libzpz-core.la

# What harness.sh offers to every script.
harness_programs = zpz$(EXEEXT) tests/cli/short_frame$(EXEEXT)
cli_logs = $(cli_tests:.sh=.log)
$(cli_logs): $(harness_programs)
tests/cli/scripts.log: $(bin_SCRIPTS)

# The command's own objects, linked again with some functions wrapped.
if HAVE_WRAP
tests/cli/holes.log tests/cli/repair.log tests/cli/sectors.log: tests/cli/zpz_on_bad_disk$(EXEEXT)
tests/cli/patch.log tests/cli/read_back.log: tests/cli/zpz_with_bad_output$(EXEEXT)

check_PROGRAMS += tests/cli/zpz_on_bad_disk
tests_cli_zpz_on_bad_disk_SOURCES = tests/cli/bad_disk.c
tests_cli_zpz_on_bad_disk_LDFLAGS = -Wl,--wrap=read
tests_cli_zpz_on_bad_disk_LDADD = $(zpz_OBJECTS) $(zpz_LDADD)
tests_cli_zpz_on_bad_disk_DEPENDENCIES = $(zpz_OBJECTS) $(zpz_DEPENDENCIES)

check_PROGRAMS += tests/cli/zpz_with_bad_output
tests_cli_zpz_with_bad_output_SOURCES = tests/cli/bad_output.c
tests_cli_zpz_with_bad_output_LDFLAGS = -Wl,--wrap=write,--wrap=zpz_process
tests_cli_zpz_with_bad_output_LDADD = $(zpz_OBJECTS) $(zpz_LDADD)
tests_cli_zpz_with_bad_output_DEPENDENCIES = $(zpz_OBJECTS) $(zpz_DEPENDENCIES)
endif
