#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Level 9's large blocks cost no size, though they mix kinds of data. One method for both of these
# files would lose 4%. They stand apart at level 8, where the place of a block's end is worth 1%.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require_data

begin 'a database and a source tree in one block'
tar -xf "$ZPZ_TEST_DATA/silesia9.tar.xz" silesia/osdb silesia/samba
cat silesia/osdb silesia/samba >both
zpz -8 -c silesia/osdb silesia/samba >eight
zpz -9 <both >nine
decodes_to nine both
at_most "$(size nine)" $(($(size eight) * 1005 / 1000))
