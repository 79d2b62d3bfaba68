# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Builds zlib's example programs on the layer, where they lie.

examples=${ZLIB_EXAMPLES:-/usr/share/doc/zlib1g-dev/examples}
if [ ! -f "$examples/zpipe.c" ]; then
    echo "this test needs ZLIB_EXAMPLES to name zlib's examples"
    exit 77
fi

# build_example NAME [ARGUMENT...]
build_example() {
    example=$1
    shift
    # shellcheck disable=SC2086
    "${abs_top_builddir:?}/libtool" --quiet --mode=link ${CC:?} ${CFLAGS-} ${LDFLAGS-} -static "$@" \
        -I"${abs_top_srcdir:?}/include/zpz/zlib" -o "${scratch:?}/bin/$example" \
        "$examples/$example.c" "$abs_top_builddir/lib/libzpz-zlib.la"
}
