"""A solution's domain, and grids on it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

if TYPE_CHECKING:
    from ._solution import Solution

Array = NDArray[Any]
Item = TypeVar("Item")
#: Arrays by name, each after the names of its dimensions.
Labelled = dict[str, tuple[list[str], Array]]


def joined(components: Array) -> Array:
    """Real or complex numbers, from an array whose first axis is the component."""
    values: Array = components[0] if len(components) == 1 else components[0] + 1j * components[1]
    return values


def in_order(
    solution: Solution, position: Sequence[Item], named: Mapping[str, Item]
) -> dict[str, Item]:
    for names in (solution.coordinates,) if position else (solution.coordinates, *solution.charts):
        rest = names[len(position):]
        if len(position) <= len(names) and set(named) == set(rest):
            return dict(zip(names, [*position, *(named[name] for name in rest)]))
    given = ", ".join([f"{len(position)} by position", *named])
    others = "".join(f", or by name {' and '.join(names)}" for names in solution.charts)
    raise InputError(f"give each of {', '.join(solution.coordinates)} once{others}; found {given}")


def edges(solution: Solution, times: ArrayLike) -> tuple[list[Array], list[Array]]:
    """Where each coordinate starts and ends at those times. An infinite end is that of a plot."""
    start, end, is_time, _ = solution._solved.domain()[0]
    given = np.asarray(times, float)
    fractions = np.clip(np.nan_to_num((given - start) / (end - start)), 0, 1) if is_time else given

    def side(fraction: float) -> list[Array]:
        lines = [np.full(given.size, fraction) for _ in solution.coordinates]
        if is_time:
            lines[0] = fractions.flatten()
        found = [np.asarray(line).reshape(given.shape) for line in solution._solved.locate(lines)]
        if is_time:
            found[0] = np.full(given.shape, end if fraction else start)
        return found

    return side(0.0), side(1.0)


def inside(solution: Solution, chart: int | None, points: Sequence[Array]) -> Array:
    """Whether each point is in the domain."""
    found = np.ones(len(points[0]), bool)
    if not len(found):
        return found
    if chart is not None:
        points = [np.asarray(line) for line in solution._solved.from_chart(chart, points)]
    for x, a, b, side in zip(points, *edges(solution, points[0]), solution._solved.domain()):
        start, end, _, periodic = side
        # An edge such as 2/3 is rounded.
        slack = 4e-16 * np.maximum(abs(a) * np.isfinite(start), abs(b) * np.isfinite(end))
        low = start if np.isinf(start) else np.minimum(a, b)
        high = end if np.isinf(end) else np.maximum(a, b)
        found &= np.isfinite(x) if periodic else (x >= low - slack) & (x <= high + slack)
    return found


def on_nodes(solution: Solution) -> tuple[Labelled, Labelled]:
    """The coordinates and the outputs, as at the root of solution.h5."""
    sizes, coordinates, variables = solution._solved.grid()

    def shaped(dimensions: list[str], buffer: object) -> tuple[list[str], Array]:
        return dimensions, np.asarray(buffer).reshape([sizes[name] for name in dimensions])

    outputs = {name: shaped(dims, buffer) for name, dims, buffer in variables}
    if solution.is_complex:
        outputs = {name: (dims[1:], joined(data)) for name, (dims, data) in outputs.items()}
    return {name: shaped(dims, buffer) for name, dims, buffer in coordinates}, outputs


def grid(solution: Solution, axes: Mapping[str, ArrayLike]) -> tuple[list[str], Labelled]:
    """The dimensions and the coordinates of a product. A coordinate left out takes the nodes."""
    left_out = set(axes) < set(solution.coordinates)
    nodes = on_nodes(solution)[0] if left_out else {}
    found: Labelled = {}
    names = solution.coordinates if left_out else in_order(solution, (), axes)
    for index, name in enumerate(names):
        if name in axes:
            line = np.asarray(axes[name])
            if line.ndim > 1:
                raise InputError("give each coordinate a number or a one-dimensional array")
            found[name] = ([name] * line.ndim, line)
        elif nodes[name][1].ndim == 1:
            found[name] = nodes[name]
        else:
            found[name] = _moving_nodes(solution, index, nodes, found[solution.coordinates[0]])
    return list(dict.fromkeys(name for dims, _ in found.values() for name in dims)), found


def _moving_nodes(
    solution: Solution, index: int, nodes: Labelled, time: tuple[list[str], Array]
) -> tuple[list[str], Array]:
    dimensions, places = nodes[solution.coordinates[index]]
    first = np.moveaxis(places, index, 0).reshape(places.shape[index], -1)[:, 0]
    low, high = (side[index] for side in edges(solution, nodes[solution.coordinates[0]][1][0]))
    fractions = np.clip((first - low) / (high - low), 0, 1)
    low, high = (side[index][..., None] for side in edges(solution, time[1]))
    return [*time[0], dimensions[index]], low * (1 - fractions) + high * fractions


def spread(dimensions: list[str], coordinates: Labelled) -> dict[str, Array]:
    """The coordinates, shaped so that they broadcast to the product."""
    return {
        name: values.reshape([values.shape[own.index(k)] if k in own else 1 for k in dimensions])
        for name, (own, values) in coordinates.items()
    }
