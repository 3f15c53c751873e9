"""From the coordinates that a caller gives, in order or by name, to a solution's values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _engine, _grids
from ._errors import InputError
from ._grids import Array, in_order

if TYPE_CHECKING:
    from ._solution import Solution


def floats(fixed: Sequence[tuple[str, Any]]) -> dict[str, float]:
    def number(value: Any) -> float:
        is_formula = isinstance(value, str) and value.lstrip("-") != "inf"
        return _engine.number(value) if is_formula else float(value)

    return {name: number(value) for name, value in fixed}


def split_keywords(
    solution: Solution, keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords that are coordinates in any chart, and the others."""
    names = {name for chart in (solution.coordinates, *solution.charts) for name in chart}
    own = {name: value for name, value in keywords.items() if name in names}
    return own, {name: value for name, value in keywords.items() if name not in names}


def without_mask(solution: Solution, keywords: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
    named = dict(keywords)
    return named, "mask" not in solution.coordinates and bool(named.pop("mask", False))


def flat_points(
    solution: Solution, position: Sequence[ArrayLike], named: Mapping[str, ArrayLike]
) -> tuple[int | None, list[Array], tuple[int, ...]]:
    given = in_order(solution, position, named)
    chart = None if tuple(given) == solution.coordinates else solution.charts.index(tuple(given))
    arrays = np.broadcast_arrays(*given.values())
    if any(np.iscomplexobj(array) for array in arrays):
        raise InputError("coordinates must be real")
    points = [np.ascontiguousarray(array, np.float64).reshape(-1) for array in arrays]
    return chart, points, arrays[0].shape


def sample(
    solution: Solution,
    output: str | None,
    fixed: Sequence[tuple[str, Any]],
    position: Sequence[ArrayLike],
    keywords: Mapping[str, Any],
) -> list[Array]:
    named, mask = without_mask(solution, keywords)
    if not fixed:
        return evaluate(solution, output, position, named, mask)
    free = [name for name in solution.coordinates if name not in dict(fixed)]
    if len(position) > len(free) or set(named) != set(free[len(position):]):
        raise InputError(f"give each of the free coordinates once: {', '.join(free) or 'none'}")
    named.update(zip(free, position))
    return evaluate(solution, output, (), {**floats(fixed), **named}, mask)


def evaluate(
    solution: Solution,
    output: str | None,
    position: Sequence[ArrayLike],
    named: Mapping[str, ArrayLike],
    mask: bool = False,
) -> list[Array]:
    chart, points, shape = flat_points(solution, position, named)
    if mask:
        inside = _grids.inside(solution, chart, points)
        points = [line[inside] for line in points]
    count = len(solution.outputs) if output is None else 1
    values = np.empty((count, len(points[0])), np.complex128 if solution.is_complex else np.float64)
    solution._solved.evaluate(output, chart, points, values.reshape(-1).view(np.float64))
    if mask:
        found, values = values, np.full((count, len(inside)), np.nan, values.dtype)
        values[:, inside] = found
    return list(values.reshape(count, *shape))
