"""A solution is a function that can be evaluated anywhere in its domain."""

from __future__ import annotations

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Iterator, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._errors import InputError, warn
from ._settings import to_json

if TYPE_CHECKING:
    import xarray

Array = NDArray[Any]
Item = TypeVar("Item")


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


@dataclass(frozen=True)
class Output:
    """One output of a solution, as a function of the coordinates."""

    solution: Solution
    name: str

    def __call__(self, /, *position: ArrayLike, **named: ArrayLike) -> Array:
        return self.solution._evaluate(self.name, position, named)[0]


class Solution:
    """What `run` and `load` return.

    `solution(tau, rho)` gives every output, and `solution["beta0"](tau, rho)` one. Coordinates go
    in order or by name, and broadcast against each other. Where an output diverges it is NaN.
    The names may also be those of one of the `charts`, as in `solution(t=1, r=2)`.
    """

    def __init__(self, solved: _engine.Solved) -> None:
        self._solved = solved
        outline = solved.outline()
        self.coordinates, self.outputs, self.charts, self.digits, self.is_complex = outline

    def __repr__(self) -> str:
        outputs, coordinates = ", ".join(self.outputs), ", ".join(self.coordinates)
        return f"<spinfinity.Solution: {outputs} of {coordinates}; {self.digits} digits>"

    def __call__(self, /, *position: ArrayLike, **named: ArrayLike) -> dict[str, Array]:
        return dict(zip(self.outputs, self._evaluate(None, position, named)))

    def __getitem__(self, name: str) -> Output:
        if name not in self.outputs:
            raise KeyError(f"there is no output {name!r}; there are {', '.join(self.outputs)}")
        return Output(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.outputs)

    def probe(self, /, *position: Any, **named: Any) -> dict[str, Any]:
        """One point as `eval --json` gives it, with every digit in a Decimal.

        A coordinate may be a formula, a Fraction or a Decimal, and is read at the run's precision.
        """
        point = self._in_order(position, named)
        found: dict[str, Any] = json.loads(self._solved.probe(to_json(point)), parse_float=Decimal)
        if "warning" in found:
            warn(found["warning"])
        return found

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json, in floats. It is empty for a solution.h5 that was loaded without one."""
        return json.loads(self._solved.summary()) or {}

    @cached_property
    def precise_summary(self) -> dict[str, Any]:
        """The summary with every digit, in Decimals."""
        return json.loads(self._solved.summary(), parse_float=Decimal) or {}

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The run file with every setting resolved. A number that no float holds is a Decimal."""
        return dict(json.loads(self._solved.settings(), parse_float=_float_if_exact))

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(self._part(*each) for each in enumerate(self._description["parts"]))

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        """The mesh that was solved, with the cuts that the engine made by itself."""
        return tuple(
            Cell(index, dict(zip(part.axes, bounds)), coefficients)
            for index, part in enumerate(self.parts)
            for bounds, coefficients in zip(self._solved.bounds(index), self._series(index, True))
        )

    @cached_property
    def coefficients(self) -> dict[str, Array]:
        """Each solved field's Chebyshev coefficients: [cell, degree along each axis].

        With one cell, that axis is left out. For a run of several modes, see `parts`.
        """
        whole = [part for part in self.parts if part.axes == self.coordinates]
        if not whole or whole[0].coefficients.shape[1] != 1:
            raise InputError("this solution is a sum of parts; see .parts for their coefficients")
        cells = whole[0].coefficients[:, 0]
        return dict(zip(whole[0].fields, cells[0] if len(cells) == 1 else cells.swapaxes(0, 1)))

    def to_xarray(self, /, **axes: ArrayLike) -> xarray.Dataset:
        """The outputs on the solver's nodes, or on the product of the given coordinate values."""
        import xarray

        coordinates, variables = self._on_product(axes) if axes else self._on_nodes()
        keys = ("title", "digits", "error_estimate")
        attributes = {key: self.summary[key] for key in keys if self.summary.get(key) is not None}
        return xarray.Dataset(variables, coordinates, attributes)

    @cached_property
    def _description(self) -> dict[str, Any]:
        return dict(json.loads(self._solved.description()))

    def _in_order(self, position: Sequence[Item], named: Mapping[str, Item]) -> dict[str, Item]:
        for names in (self.coordinates,) if position else (self.coordinates, *self.charts):
            rest = names[len(position):]
            if len(position) <= len(names) and set(named) == set(rest):
                return dict(zip(names, [*position, *(named[name] for name in rest)]))
        given = ", ".join([f"{len(position)} by position", *named])
        others = "".join(f", or by name {' and '.join(names)}" for names in self.charts)
        raise InputError(f"give each of {', '.join(self.coordinates)} once{others}; found {given}")

    def _evaluate(
        self, output: str | None, position: Sequence[ArrayLike], named: Mapping[str, ArrayLike]
    ) -> list[Array]:
        given = self._in_order(position, named)
        chart = None if tuple(given) == self.coordinates else self.charts.index(tuple(given))
        arrays = np.broadcast_arrays(*given.values())
        if any(np.iscomplexobj(array) for array in arrays):
            raise InputError("coordinates must be real")
        points = [np.ascontiguousarray(array, np.float64).reshape(-1) for array in arrays]
        shape = (len(self.outputs) if output is None else 1, *arrays[0].shape)
        values = np.empty(shape, np.complex128 if self.is_complex else np.float64)
        self._solved.evaluate(output, chart, points, values.reshape(-1).view(np.float64))
        return list(values)

    def _series(self, index: int, as_solved: bool) -> Array:
        entry = self._description["parts"][index]
        degrees, buffer = self._solved.coefficients(index, as_solved)
        shape = (-1, entry["sets"], entry["components"], len(entry["fields"]), *degrees)
        return _joined(np.moveaxis(np.asarray(buffer).reshape(shape), 2, 0))

    def _part(self, index: int, entry: Mapping[str, Any]) -> Part:
        axes = tuple(self.coordinates[axis["coordinate"]] for axis in entry["patches"][0]["axes"])
        fields = tuple(entry["fields"])
        return Part(entry["name"], entry["equation"], fields, axes, self._series(index, False))

    def _on_nodes(self) -> tuple[dict[str, Any], dict[str, Any]]:
        sizes, coordinates, variables = self._solved.grid()

        def shaped(dimensions: list[str], buffer: object) -> tuple[list[str], Array]:
            values = np.asarray(buffer).reshape([sizes[name] for name in dimensions])
            return dimensions, values

        outputs = {name: shaped(dims, buffer) for name, dims, buffer in variables}
        if self.is_complex:
            outputs = {name: (dims[1:], _joined(data)) for name, (dims, data) in outputs.items()}
        return {name: shaped(dims, buffer) for name, dims, buffer in coordinates}, outputs

    def _on_product(self, axes: Mapping[str, ArrayLike]) -> tuple[dict[str, Any], dict[str, Any]]:
        lines = {name: np.asarray(line) for name, line in self._in_order((), axes).items()}
        if any(line.ndim > 1 for line in lines.values()):
            raise InputError("give each coordinate a number or a one-dimensional array")
        dimensions = [name for name, line in lines.items() if line.ndim == 1]
        spread = dict(zip(dimensions, np.ix_(*(lines[name] for name in dimensions))))
        values = self(**{**lines, **spread})
        return lines, {name: (dimensions, data) for name, data in values.items()}


def _joined(components: Array) -> Array:
    """Real or complex numbers, from an array whose first axis is the component."""
    joined: Array = components[0] if len(components) == 1 else components[0] + 1j * components[1]
    return joined


def _float_if_exact(text: str) -> float | Decimal:
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)
