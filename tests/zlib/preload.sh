#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Installed programs work with libzpz-preload as without it, and read and write .zpz.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# The system's own Python is the one that has its tests from the system's packages.
python=${SYSTEM_PYTHON:-/usr/bin/python3}
require git gzip "$python"
if ! "$python" -c 'import test.test_zlib, test.test_gzip' 2>/dev/null; then
    echo "this test needs CPython's own tests"
    exit 77
fi
library=${abs_top_builddir:?}/lib/.libs/libzpz-preload.so

# preloaded SETTINGS COMMAND...
preloaded() {
    settings=$1
    shift
    ZPZ_ZLIB_OPTIONS=$settings LD_PRELOAD=$library "$@"
}

first_byte() {
    od -An -N1 -tx1 "$1" | tr -d ' '
}

# verdicts COMMAND...: the result of each test, without the time that they took.
verdicts() {
    "$@" -m unittest -v test.test_zlib test.test_gzip 2>&1 | sed 's/^\(Ran [0-9]* tests\).*/\1/'
}

begin "CPython's tests"
verdicts "$python" >without
verdicts preloaded '' "$python" >with
grep -q '^Ran [0-9][0-9][0-9] tests' without || fail "too few tests ran: $(tail without)"
same with without

begin "Python's zlib"
compress='import sys, zlib; sys.stdout.buffer.write(zlib.compress(sys.stdin.buffer.read()))'
decompress='import sys, zlib; sys.stdout.buffer.write(zlib.decompress(sys.stdin.buffer.read()))'
preloaded '' "$python" -c "$compress" <"$text" >a.zlib
"$python" -c "$compress" <"$text" | same - a.zlib
preloaded write=zpz "$python" -c "$compress" <"$text" >a.zpz
decodes_to a.zpz "$text"
for file in a.zlib a.zpz; do
    preloaded '' "$python" -c "$decompress" <$file | same - "$text"
done
expect 1 "*'write' must be zpz or deflate*" \
    env ZPZ_ZLIB_OPTIONS=write=xz LD_PRELOAD="$library" "$python" -c "$decompress" <a.zpz

begin 'files, by the names that zlib has'
cat >files <<'EOF'
import ctypes, sys
z = ctypes.CDLL(None)
z.gzopen64.restype = ctypes.c_void_p
file = ctypes.c_void_p(z.gzopen64(sys.argv[1].encode(), b"a"))
sys.exit(z.gzprintf(file, b"%s\n", b"line") != 5 or z.gztell(file) != 5 or z.gzclose(file))
EOF
preloaded '' "$python" files a.log
preloaded write=zpz "$python" files a.log
equal "$(gzip -dc <a.log | xargs)" 'line line'
preloaded write=zpz "$python" files b.gz
preloaded '' "$python" files b.gz
equal "$(zpz -dc <b.gz | xargs)" 'line line'

begin 'the real functions, from dlsym(), call some of the preloaded ones'
cat >real <<'EOF'
import ctypes, zlib
z = ctypes.CDLL("libz.so.1")
z.gzopen.restype = ctypes.c_void_p
file = ctypes.c_void_p(z.gzopen(b"a.gz", b"w"))
assert z.gzprintf(file, b"line") == 4 and z.gztell(file) == 4 and z.gzclose(file) == 0
stream = (ctypes.c_size_t * 14)()
coded, room = ctypes.create_string_buffer(zlib.compress(b"data")), ctypes.create_string_buffer(9)
assert z.inflateInit_(stream, b"1", ctypes.sizeof(stream)) == 0
stream[0:5] = ctypes.addressof(coded), len(coded), 0, ctypes.addressof(room), len(room)
assert z.inflate(stream, 0) == 1 and room.value == b"data" and z.inflateEnd(stream) == 0
EOF
preloaded '' "$python" real
equal "$(gzip -dc a.gz)" line

begin 'git, in a repository that it made without the library'
export HOME="$PWD" GIT_CONFIG_NOSYSTEM=1
git config --global user.name test
git config --global user.email test@invalid
git init -q repository
cd repository
cp "$text" old
git add old
git commit -qm old
git gc -q
tr a b <"$text" >new
preloaded write=zpz git add new
preloaded write=zpz git commit -qm new
object=$(git hash-object new)
equal "$(first_byte ".git/objects/$(echo "$object" | sed 's|..|&/|')")" 8f
preloaded '' git fsck --strict
preloaded write=zpz git gc -q
preloaded '' git fsck --strict
preloaded '' git show HEAD:new | same - new
preloaded '' git show HEAD:old | same - old
