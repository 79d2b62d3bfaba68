# SPDX-License-Identifier: BSD-2-Clause

TESTS += tests/install/test_install.sh
EXTRA_DIST += tests/install/packages.sh tests/install/test_install.sh
EXTRA_DIST += tests/abi
