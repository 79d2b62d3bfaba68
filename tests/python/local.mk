# SPDX-License-Identifier: BSD-2-Clause

TESTS += tests/python/package.sh
tests/python/package.log: zpz$(EXEEXT)

EXTRA_DIST += MANIFEST.in pyproject.toml setup.py bindings/python/src \
	bindings/python/zpz/__init__.py \
	bindings/python/zpz/_coder.py \
	bindings/python/zpz/_core.pyi \
	bindings/python/zpz/_file.py \
	bindings/python/zpz/_incremental.py \
	bindings/python/zpz/_raw_reader.py \
	bindings/python/zpz/_registry.py \
	bindings/python/zpz/dask.py \
	bindings/python/zpz/py.typed \
	tests/bench/python.py \
	tests/python/conftest.py \
	tests/python/package.sh \
	tests/python/test_dask.py \
	tests/python/test_ecosystem.py \
	tests/python/test_file.py \
	tests/python/test_incremental.py
