# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Shared by the tests of both libarchive routes.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/archive
require archiver bsdtar

# What the files one and two hold together.
both=$scratch/both

# begin_with_files DESCRIPTION
begin_with_files() {
    begin "$1"
    cp "$text" one
    noise 50000 >two
    cat one two >"$both"
}

# spoil STREAM: makes cut.zpz, damaged.zpz and endless.zpz, which lacks only its last byte.
spoil() {
    head -c $(($(size "$1") / 2)) "$1" >cut.zpz
    head -c $(($(size "$1") - 1)) "$1" >endless.zpz
    cp "$1" damaged.zpz
    flip damaged.zpz $(($(size "$1") / 2))
}
