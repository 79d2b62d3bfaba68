#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Makes the sdist, makes a wheel from that, installs it away from the source, and runs pytest on it.

set -eu

# shellcheck source=scripts/common.sh
. "${abs_top_srcdir:?}/scripts/common.sh"

# Nothing of the outer build may leak in.
unset CC CFLAGS LDFLAGS PYTHONPATH
export PYTHONDONTWRITEBYTECODE=1

# The system's Python has the system's packages, where another may come first on the path.
for python in ${PYTHON:-python3 /usr/bin/python3} ''; do
    if [ -z "$python" ]; then
        echo 'skipped: no Python has build, wheel, pip, pytest, pandas, fsspec and distributed'
        exit 77
    fi
    "$python" -c 'import build, wheel, pip, pytest, pandas, fsspec, distributed' 2>/dev/null && break
done

make_scratch
mkdir "$scratch/source"
(cd "$abs_top_srcdir" && cp -R COPYING MANIFEST.in pyproject.toml setup.py bindings docs include lib \
    "$scratch/source")
chmod -R u+w "$scratch/source"
cd "$scratch"
"$python" -m build --no-isolation --outdir dist source >log 2>&1 || fail "$(cat log)"
rm -rf source
"$python" -m pip install --quiet --no-index --no-deps --target site dist/zpz-*-abi3-*.whl
PYTHONPATH=$scratch/site "$python" -m pytest -q -p no:cacheprovider "$abs_top_srcdir/tests/python"
