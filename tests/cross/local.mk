# SPDX-License-Identifier: BSD-2-Clause
# The library's tests in a build for another processor, configured with --with-check=standalone.
# EMULATOR runs its programs, and NATIVE_BUILD is a build folder with zpz and tests/golden/generate.

EXTRA_DIST += tests/cross/same_bytes.sh tests/cross/x86_features.sh

tests/cross/same_bytes.log: zpz$(EXEEXT) tests/golden/generate$(EXEEXT)
tests/cross/x86_features.log: zpz$(EXEEXT)

# This one is part of the native build's "make check".
if CAN_EMULATE_X86
TESTS += tests/cross/x86_features.sh
endif

# The tests of threads would take minutes. same_bytes.sh runs on two threads.
check-emulated: all-am
	tests=`printf '%s\n' $(LIB_TESTS) | grep -v _threads | xargs`; \
	$(MAKE) $(AM_MAKEFLAGS) check LOG_COMPILER='$(EMULATOR)' \
		TESTS="$$tests tests/golden/library.sh tests/cross/same_bytes.sh"

# For a Windows build, with EMULATOR=wine. The test that is left out is about POSIX's limits.
check-windows: all-am
	tests=`printf '%s$(EXEEXT)\n' $(LIB_TESTS) | sed 's/\.exe\.exe/.exe/' | grep -v /test_machine | xargs`; \
	$(MAKE) $(AM_MAKEFLAGS) check LOG_COMPILER='$(EMULATOR)' TESTS="$$tests tests/golden/library.sh"

.PHONY: check-emulated check-windows
