#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Stands in for the library tests when they cannot be built, so that their absence shows.

echo "the library tests need Check (Debian: check); install it and run configure again"
exit 77
