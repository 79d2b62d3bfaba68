# SPDX-License-Identifier: BSD-2-Clause
"""Seeded data, and the command that the package is compared with."""

import os
import random
import subprocess
from collections.abc import Callable

import pytest


def csv_text(rows: int, seed: int = 1) -> bytes:
    rng = random.Random(seed)
    towns = ["Lyon", "Oslo", "Porto", "Graz", "Malmö"]
    lines = (f"{i},{rng.choice(towns)},{rng.randrange(10**5) / 100}\n" for i in range(rows))
    return ("id,town,price\n" + "".join(lines)).encode()


@pytest.fixture(scope="session")
def table() -> bytes:
    """About 1 MB."""
    return csv_text(55000)


@pytest.fixture(scope="session")
def command() -> Callable[..., bytes]:
    def run(data: bytes, *flags: str) -> bytes:
        arguments = [os.environ["ZPZ"], *flags]
        return subprocess.run(arguments, input=data, stdout=subprocess.PIPE, check=True).stdout

    return run
