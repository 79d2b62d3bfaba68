#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Level 9's large blocks cost no size, though a short sample says little about them.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require_data

begin 'a database and a source tree in one block'
tar -xOf "$ZPZ_TEST_DATA/silesia9.tar.xz" silesia/osdb silesia/samba >both
zpz -8 <both >eight
zpz -9 <both >nine
decodes_to nine both
at_most "$(size nine)" $(($(size eight) * 1005 / 1000))
