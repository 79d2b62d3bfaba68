# SPDX-License-Identifier: BSD-2-Clause
# The command again, linked so that any one stage can be given a bug.

TESTS += tests/stages/data_check.sh
EXTRA_DIST += tests/stages/data_check.sh

if HAVE_WRAP
tests/stages/data_check.log: $(harness_programs) tests/stages/harmed_zpz$(EXEEXT)
check_PROGRAMS += tests/stages/harmed_zpz
tests_stages_harmed_zpz_SOURCES = tests/stages/harm.c
tests_stages_harmed_zpz_LDFLAGS = \
	-Wl,--wrap=zpz_tar_extract,--wrap=zpz_finder_run,--wrap=zpz_join_literals \
	-Wl,--wrap=zpz_apply_filters,--wrap=zpz_parse_numbers,--wrap=zpz_region_transforms \
	-Wl,--wrap=zpz_method_of,--wrap=zpz_payload_seal \
	-Wl,--wrap=zpz_spread_literals,--wrap=zpz_window_get,--wrap=zpz_tar_restore \
	-Wl,--wrap=zpz_tar_restore_from,--wrap=zpz_unpack_block,--wrap=zpz_deflate_rebuild \
	-Wl,--wrap=zpz_deflate_expand
tests_stages_harmed_zpz_LDADD = $(zpz_OBJECTS) $(zpz_LDADD)
tests_stages_harmed_zpz_DEPENDENCIES = $(zpz_OBJECTS) $(zpz_DEPENDENCIES)
endif
