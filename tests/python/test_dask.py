# SPDX-License-Identifier: BSD-2-Clause
"""zpz.dask, in this process and on a cluster of separate ones."""

import io
import os
import signal
from collections.abc import Iterator
from pathlib import Path

import dask
import fsspec
import pandas
import pytest
import zpz
import zpz.dask
from distributed import Client, LocalCluster, WorkerPlugin


@pytest.fixture(autouse=True)
def in_this_process() -> Iterator[None]:
    with dask.config.set(scheduler="synchronous"):
        yield


def stored(name: str, data: bytes, **options: int) -> str:
    with fsspec.open(f"memory://{name}.zpz", "wb") as file:
        file.write(zpz.compress(data, block_size=1024, **options))
    return f"memory://{name}.zpz"


@pytest.mark.parametrize("width", [1, 512, 1023, 1024, 1025, 5000])
@pytest.mark.parametrize("ending", [b"\n", b""])
def test_each_line_is_in_one_partition(width: int, ending: bytes) -> None:
    lines = [(b"%d" % i * width)[: width - 1] for i in range(12000 // width)]
    data = b"\n".join(lines) + ending
    bag = zpz.dask.read_text(stored("lines", data), 1024)
    assert bag.npartitions >= 9
    assert bag.compute() == data.decode().splitlines(keepends=True)


def test_lines_end_as_in_a_text_file() -> None:
    data = "a\fb\u2028c\r\nö\rd\n".encode() * 40000 + b"x" * 600000 + b"\nlast"
    expected = io.TextIOWrapper(io.BytesIO(data), "utf-8").readlines()
    assert zpz.dask.read_text(stored("ends", data, level=1), 600000).compute() == expected


def test_an_empty_file_has_no_lines() -> None:
    assert zpz.dask.read_text(stored("empty", b"")).compute() == []


@pytest.mark.parametrize(
    "keywords",
    [{}, {"header": None}, {"names": list("abc"), "header": 0}, {"usecols": ["price"]}],
)
def test_read_csv_agrees_with_pandas(table: bytes, keywords: dict[str, object]) -> None:
    data = table[: table.index(b"\n", 30000) + 1]
    data = data.partition(b"\n")[2] if keywords == {"header": None} else data
    frame = zpz.dask.read_csv(stored("table", data), "8KiB", **keywords)
    assert frame.npartitions == 4
    expected = pandas.read_csv(io.BytesIO(data), **keywords)
    assert list(frame.columns) == list(expected.columns)
    assert frame.compute().to_numpy().tolist() == expected.to_numpy().tolist()


def test_what_cannot_be_split_is_refused() -> None:
    url = stored("mixed", b"a\n" + b"1\n" * 200000 + b"text\n", level=1)
    with pytest.raises(ValueError, match="dtype="):
        zpz.dask.read_csv(url, 100000).compute()
    assert len(zpz.dask.read_csv(url, 100000, dtype=str)) == 200001
    for keywords in ({"nrows": 5}, {"header": 2}, {"lineterminator": ";"}, {"encoding": "utf-16"}):
        with pytest.raises(ValueError):
            zpz.dask.read_csv(url, **keywords)


def test_a_partition_needs_only_its_own_blocks(tmp_path: Path, table: bytes) -> None:
    coded = bytearray(zpz.compress(table, block_size=1 << 16, window=0))
    coded[100] ^= 1
    (tmp_path / "a.zpz").write_bytes(coded)
    first, *others = zpz.dask.read_text(tmp_path / "a.zpz", 1 << 18).to_delayed()
    text = "".join(line for lines in dask.compute(*others) for line in lines).encode()
    assert len(text) > len(table) / 2 and table.endswith(text)
    with pytest.raises(zpz.ZpzError):
        first.compute()


@pytest.mark.parametrize("size", [0, 999, 1000, 1001, 5000])
def test_compress(tmp_path: Path, table: bytes, size: int) -> None:
    (tmp_path / "a").write_bytes(table[:size])
    zpz.dask.compress(tmp_path / "a", tmp_path / "a.zpz", 1000, parts_at_once=2, level=1)
    assert zpz.decompress((tmp_path / "a.zpz").read_bytes()) == table[:size]
    assert sorted(os.listdir(tmp_path)) == ["a", "a.zpz"]


def killer_for(mark: Path) -> WorkerPlugin:
    """The first worker to start its third task leaves the mark, and dies."""

    class Killer(WorkerPlugin):
        started = 0

        def transition(self, key: object, start: str, finish: str, **_: object) -> None:
            self.started += finish == "executing"
            if self.started == 3:
                try:
                    mark.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    return Killer()


def test_a_cluster_survives_a_killed_worker(tmp_path: Path, table: bytes) -> None:
    (tmp_path / "a.csv").write_bytes(table)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path / "workers"),
        ) as cluster,
        Client(cluster) as client,
    ):
        register = getattr(client, "register_plugin", None) or client.register_worker_plugin
        register(killer_for(tmp_path / "killed writing"), name="killer")
        zpz.dask.compress(tmp_path / "a.csv", tmp_path / "a.zpz", 1 << 16)
        assert (tmp_path / "killed writing").exists()
        assert zpz.decompress((tmp_path / "a.zpz").read_bytes()) == table

        client.wait_for_workers(2)
        register(killer_for(tmp_path / "killed reading"), name="killer")
        prices = zpz.dask.read_csv(tmp_path / "a.zpz", 1 << 16).price.compute()
        assert (tmp_path / "killed reading").exists()
        assert prices.tolist() == pandas.read_csv(tmp_path / "a.csv").price.tolist()


@pytest.mark.parametrize(
    ("head", "keywords"),
    [
        (b"\xef\xbb\xbf\r\nday,n\r\n", {"names": ["a", "b"], "header": 0}),
        (b"\xef\xbb\xbf# note\nday,n\n", {"comment": "#"}),
        (b"day,n\r", {}),
        (b"day,n\r\n", {"index_col": "day", "parse_dates": ["day"]}),
        (b"day,n\r\n", {"index_col": "n"}),
    ],
)
def test_headers_and_indexes(head: bytes, keywords: dict[str, object]) -> None:
    data = head + b"".join(b"2020-01-%02d,%d\r\n" % (n % 28 + 1, n) for n in range(300))
    found = zpz.dask.read_csv(stored("days", data), 1024, **keywords).compute()
    expected = pandas.read_csv(io.BytesIO(data), **keywords)
    has_index = "index_col" in keywords
    assert found.to_csv(index=has_index) == expected.to_csv(index=has_index)


def test_a_header_after_the_first_blocks_is_no_row() -> None:
    data = b"# note\n" * 500 + b"town,land\n" + b"Oslo,Norway\n" * 300
    found = zpz.dask.read_csv(stored("notes", data), 1024, comment="#").compute()
    assert found.town.tolist() == ["Oslo"] * 300


@pytest.mark.parametrize(
    ("first", "later", "keywords"),
    [
        (b"True,1\n", b",1\n", {}),
        (b"x07,1\n", b"007,1\n", {"index_col": 0}),
        (b"1,1\n", b"1,1,1\n", {"header": None}),
    ],
)
def test_later_rows_are_not_changed_to_fit(
    monkeypatch: pytest.MonkeyPatch, first: bytes, later: bytes, keywords: dict[str, object]
) -> None:
    monkeypatch.setattr(zpz.dask, "_SAMPLE_SIZE", 100)
    frame = zpz.dask.read_csv(stored("later", first * 100 + later * 1000), 1024, **keywords)
    with pytest.raises(ValueError, match="dtype=|fields"):
        frame.partitions[-1].compute()


def test_categories_that_come_late(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(zpz.dask, "_SAMPLE_SIZE", 100)
    url = stored("kinds", b"kind\n" + b"a\n" * 1000 + b"b\n" * 1000)
    for dtype, is_known in (("category", False), (pandas.CategoricalDtype(["a", "b"]), True)):
        kind = zpz.dask.read_csv(url, 1024, dtype={"kind": dtype}).kind
        assert kind.cat.known == is_known
        assert kind.cat.as_known().cat.codes.sum().compute() == 1000


def test_a_name_is_not_a_pattern(tmp_path: Path) -> None:
    (tmp_path / "a1").write_bytes(b"other\n")
    (tmp_path / "a[1]").write_bytes(b"meant\n")
    zpz.dask.compress(tmp_path / "a[1]", tmp_path / "b.zpz")
    assert zpz.dask.read_text(tmp_path / "b.zpz").compute() == ["meant\n"]


def test_bad_arguments_harm_no_target(tmp_path: Path) -> None:
    (tmp_path / "a").write_bytes(b"precious")
    with pytest.raises(ValueError):
        zpz.dask.compress(tmp_path / "a", tmp_path / "a", parts_at_once=-1)
    with pytest.raises(IsADirectoryError):
        zpz.dask.compress(tmp_path / "a", tmp_path)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"precious"]
