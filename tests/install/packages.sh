#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# "packages.sh FOLDER": the packages of "make deb" satisfy lintian, and work when they are unpacked.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

folder=$(absolute_path "$1")
make_scratch
cd "$scratch"
lintian --fail-on error "$folder"/*.deb
for package in "$folder"/*.deb; do
    dpkg-deb --extract "$package" root
done
export PATH="$scratch/root/usr/bin:$PATH"
libraries=$(dirname root/usr/lib/*/libzpz.so)

bsdtar --use-compress-program "$scratch/root/usr/bin/zpz" -cf a.tar.zpz root/usr/include
zpz --members a.tar.zpz | grep -x root/usr/include/zpz.h
zpzgrep -aq ZPZ_VERSION_NUMBER a.tar.zpz
cc -o stream root/usr/share/doc/zpz/examples/stream.c -Iroot/usr/include -L"$libraries" -lzpz
LD_LIBRARY_PATH=$libraries ./stream -d <a.tar.zpz | bsdtar -xOf - root/usr/include/zpz.h |
    cmp - root/usr/include/zpz.h
