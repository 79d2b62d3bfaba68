# SPDX-License-Identifier: BSD-2-Clause
"""Makes the format known to shutil and to fsspec."""

from __future__ import annotations

import os
import shutil
from logging import Logger
from typing import IO, Any, cast

from ._file import ZpzFile


def _make_archive(
    base_name: str,
    base_dir: str,
    *,
    owner: str | None = None,
    group: str | None = None,
    dry_run: bool = False,
    logger: Logger | None = None,
    **_: object,
) -> str:
    import tarfile

    def set_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        if owner is not None:
            import pwd

            member.uname, member.uid = owner, pwd.getpwnam(owner).pw_uid
        if group is not None:
            import grp

            member.gname, member.gid = group, grp.getgrnam(group).gr_gid
        return member

    name = os.fspath(base_name) + ".tar.zpz"
    if logger is not None:
        logger.info("creating %s", name)
    if not dry_run:
        os.makedirs(os.path.dirname(name) or os.curdir, exist_ok=True)
        with ZpzFile(name, "w") as file, tarfile.open(name, "w", cast(IO[bytes], file)) as tar:
            tar.add(base_dir, filter=set_owner)
    return name


def _unpack_archive(name: str, folder: str, **keywords: Any) -> None:
    import tarfile

    with ZpzFile(name) as file:
        with tarfile.open(name, "r:", cast(IO[bytes], file)) as tar:
            tar.extractall(folder, **keywords)

        # tarfile stops before the end, where a cut would show.
        file.read()


def _open_for_fsspec(file: IO[bytes], mode: str = "rb", **options: Any) -> ZpzFile:
    """A file system's open() returns only this, and the file beneath is stored when it closes."""
    compressed = ZpzFile(file, mode, **options)
    compressed._owns_file = compressed.writable()
    return compressed


def register() -> None:
    description = "zpz'ed tar-file"
    shutil.register_archive_format("zpztar", _make_archive, description=description)
    if all(name != "zpztar" for name, _, _ in shutil.get_unpack_formats()):
        shutil.register_unpack_format("zpztar", [".tar.zpz"], _unpack_archive, None, description)
    try:
        from fsspec.compression import register_compression
    except ImportError:
        return
    register_compression("zpz", _open_for_fsspec, "zpz", force=True)
