from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

# A name, its dimensions, and a buffer of doubles.
_Variable = tuple[str, list[str], object]
_Names = tuple[str, ...]

version: str
most_threads: int
most_runs: int


class Context:
    def __init__(self, prefix: bytes, plugin_path: Sequence[bytes], threads: int, /) -> None: ...


class RunFile:
    @staticmethod
    def load(path: bytes, /) -> RunFile: ...
    @staticmethod
    def from_json(tree: str, /) -> RunFile: ...
    def set(self, key: str, value: str, /) -> None: ...


class Solved:
    def summary(self) -> str: ...
    def settings(self) -> str: ...
    def description(self) -> str: ...
    def outline(self) -> tuple[_Names, _Names, tuple[_Names, ...], int, bool]: ...
    def warnings(self) -> str: ...
    def probe(self, position: str, /) -> str: ...
    def grid(self) -> tuple[dict[str, int], list[_Variable], list[_Variable]]: ...
    def bounds(self, part: int, /) -> list[list[tuple[float, float]]]: ...
    def coefficients(self, part: int, as_solved: bool, /) -> tuple[list[int], object]: ...

    def evaluate(
        self,
        output: str | None,
        chart: int | None,
        points: Sequence[NDArray[np.float64]],
        target: NDArray[np.float64],
        /,
    ) -> None: ...


def run(file: RunFile, context: Context, out: bytes | None, force: bool, /) -> Solved: ...
def load(path: bytes, context: Context, /) -> Solved: ...
def compare(file: RunFile, vary: str, context: Context, /) -> str: ...


def sweep(
    file: RunFile,
    vary: str,
    context: Context,
    out: bytes | None,
    force: bool,
    shard: str,
    follow: bool,
    /,
) -> str: ...
