# SPDX-License-Identifier: BSD-2-Clause
"""The examples of docs/python.md with tarfile, shutil, pandas, numpy and fsspec."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import zpz

TOP = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, table: bytes, page: str
) -> None:
    """They follow on from each other, and each asserts what it shows."""
    monkeypatch.chdir(tmp_path)
    Path("sales.csv").write_bytes(table)
    Path("photos").mkdir()
    Path("photos/list.txt").write_text("harbour\n")
    examples = re.findall(r"```python\n(.*?)```", (TOP / page).read_text(), re.DOTALL)
    assert examples
    names: dict[str, object] = {}
    for example in examples:
        exec(example, names)


def test_tar_reads_what_shutil_writes(tmp_path: Path, table: bytes) -> None:
    (tmp_path / "tree").mkdir()
    (tmp_path / "tree/a.csv").write_bytes(table)
    name = shutil.make_archive(str(tmp_path / "new/tree"), "zpztar", tmp_path, "tree")
    member = subprocess.check_output(["tar", "-I", os.environ["ZPZ"], "-xOf", name, "tree/a.csv"])
    assert member == table

    Path(name).write_bytes(Path(name).read_bytes()[:-1])
    with pytest.raises(zpz.ZpzTruncatedError):
        shutil.unpack_archive(name, tmp_path / "out")


def test_pandas_writes_plain_text_under_the_suffix(tmp_path: Path) -> None:
    """The docs warn of this."""
    import pandas

    pandas.DataFrame({"a": [1]}).to_csv(tmp_path / "x.csv.zpz", index=False)
    assert (tmp_path / "x.csv.zpz").read_text() == "a\n1\n"


def test_the_types_are_shipped() -> None:
    for name in ("py.typed", "_core.pyi"):
        assert Path(zpz.__file__).with_name(name).exists()
