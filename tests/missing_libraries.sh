#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Stands in for the tests that configure had to leave out.

echo "some tests need Check, libdivsufsort and zlib, which configure did not all find"
exit 77
