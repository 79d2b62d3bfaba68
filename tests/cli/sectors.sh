#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --recover on a disk with bad sectors.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/cli
require zpz_on_bad_disk

# Stored blocks of 1 KiB take a little more than that, so a sector touches two of them at most.
begin 'a bad sector costs only the block that it lies in'
noise 20480 >a
zpz -c --block-size=1K a >b.zpz
cp b.zpz before
for threads in 1 3; do
    expect 1 'zpz: b.zpz: cannot read bytes 2560 to 3071 of the input: Input/output error
zpz: b.zpz: bytes 2048 to 3071 are lost *' env BAD_BYTES='2600 2601' zpz_on_bad_disk -df -T$threads --recover b.zpz
    without a 2048 3072 | same - b
    same b.zpz before
done

echo 'sectors that touch are named as one, and the first may be among them'
expect 1 '*bytes 0 to 1023 of the input*bytes 4608 to 6143 of the input*' \
    env BAD_BYTES='0 1024 4608 6144' zpz_on_bad_disk -d --recover <b.zpz
without a 0 1024 >wanted
without wanted 4096 6144 | same - "$out"

echo 'so may the last, which is short'
length=$(size b.zpz)
expect 1 "*cannot read bytes 20480 to $((length - 1)) of the input*" \
    env BAD_BYTES="20480 $length" zpz_on_bad_disk -dc --recover b.zpz
without a 19456 20480 | same - "$out"

echo 'with nothing readable, no file is made'
rm b
expect 1 "*bytes 0 to $((length - 1)) of the input*nothing can be recovered*" \
    env BAD_BYTES="0 $length" zpz_on_bad_disk -d --recover b.zpz
only a b.zpz before wanted

echo 'a pipe ends at its first error, and what came before is written'
# shellcheck disable=SC2002
cat b.zpz | expect 1 '*cannot read: Input/output error*from byte 2048 on is lost*' \
    env BAD_BYTES='2600 2601' zpz_on_bad_disk -d --recover
head -c 2048 a | same - "$out"

echo 'without --recover, the error ends the run'
fails 'b.zpz: cannot read: Input/output error' env BAD_BYTES='2600 2601' zpz_on_bad_disk -d b.zpz
only a b.zpz before wanted
