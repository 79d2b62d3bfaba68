# SPDX-License-Identifier: BSD-2-Clause
# The library's tests in a build for another processor, configured with --with-check=standalone.
# EMULATOR runs its programs, and NATIVE_BUILD is a build folder with zpz and tests/golden/generate.

EXTRA_DIST += tests/cross/same_bytes.sh

check-emulated:
	$(MAKE) $(AM_MAKEFLAGS) check LOG_COMPILER='$(EMULATOR)' \
		check_PROGRAMS='$(LIB_TESTS) tests/golden/decode tests/golden/generate' \
		TESTS='$(LIB_TESTS) tests/golden/library.sh tests/cross/same_bytes.sh'

.PHONY: check-emulated
