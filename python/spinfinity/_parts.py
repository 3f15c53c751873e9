"""A solution's Chebyshev series, part by part and cell by cell."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any, Iterator, Mapping, Sequence

import numpy as np

from . import _engine
from ._grids import Array, joined


@dataclass(frozen=True, eq=False)
class Part:
    """One solved problem. A run has several if its equation asks for others, one for each mode."""

    name: str
    equation: str
    fields: tuple[str, ...]
    axes: tuple[str, ...]
    #: Of T_j(2 u - 1), where u is the grid's coordinate before the map:
    #: [cell, data set, field, degree along each axis]. A cell is one domain during one slab, and
    #: the domains along the last axis change fastest. The cells are those that the run file states,
    #: if a polynomial on each can hold the solution, and else `Solution.cells`.
    coefficients: Array


@dataclass(frozen=True, eq=False)
class Cell:
    """One domain during one slab, on the mesh that was solved."""

    #: The index of its part.
    part: int
    #: Each coordinate's start and end. Those of space are at the start of time.
    bounds: dict[str, tuple[float, float]]
    #: [data set, field, degree along each axis], as for a part.
    coefficients: Array


def parts_of(solved: _engine.Solved, coordinates: Sequence[str]) -> Iterator[Part]:
    for index, entry in enumerate(json.loads(solved.description())["parts"]):
        axes = tuple(coordinates[axis["coordinate"]] for axis in entry["patches"][0]["axes"])
        series = _series(solved, index, entry, as_solved=False)
        yield Part(entry["name"], entry["equation"], tuple(entry["fields"]), axes, series)


def cells_of(solved: _engine.Solved, parts: Sequence[Part]) -> Iterator[Cell]:
    for index, entry in enumerate(json.loads(solved.description())["parts"]):
        series = _series(solved, index, entry, as_solved=True)
        for bounds, coefficients in zip(solved.bounds(index), series):
            yield Cell(index, dict(zip(parts[index].axes, bounds)), coefficients)


def _series(solved: _engine.Solved, index: int, entry: Mapping[str, Any], as_solved: bool) -> Array:
    degrees, buffer = solved.coefficients(index, as_solved)
    components = 1 if entry.get("real") else entry["components"]
    shape = (-1, entry["sets"], components, len(entry["fields"]), *degrees)
    return joined(np.moveaxis(np.asarray(buffer).reshape(shape), 2, 0))
