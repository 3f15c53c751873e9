"""A solution is a function that can be evaluated anywhere in its domain."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Iterator, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _engine, _grids
from ._errors import InputError, warn
from ._grids import Array
from ._process import Path, context
from ._settings import Objects, RunInput, name_for, to_json

if TYPE_CHECKING:
    import xarray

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
class Output(RunInput):
    """One output of a solution, as a function of the coordinates.

    It can be the data, a parameter or the guess of another run.
    """

    solution: Solution
    #: An output's name, or a formula such as "dtau(psi)".
    name: str
    #: The coordinates that `at` has fixed.
    fixed: tuple[tuple[str, Any], ...] = ()

    def __call__(self, /, *position: ArrayLike, **named: Any) -> Array:
        return self.solution._sample(self.name, self.fixed, position, named)[0]

    def diff(self, /, *by: str | int, **orders: int) -> Output:
        """The derivative: `diff("tau")`, `diff("tau", "rho")`, or `diff("rho", 2)`."""
        names: list[str] = []
        for step in (*by, *(item for pair in orders.items() for item in pair)):
            if not isinstance(step, (int, np.integer)):
                names.append(str(step))
            elif names and 0 <= step < 16:
                names[-1:] = names[-1:] * step
            else:
                raise InputError(f"expected a coordinate and then an order to 15, but found {step}")
        if not by and not orders:
            if len(self.solution.coordinates) > 1:
                raise InputError(f"name a coordinate, as in diff({self.solution.coordinates[0]!r})")
            names = list(self.solution.coordinates)
        formula = self.name
        for name in self.solution._known(names):
            formula = f"d{name}({formula})"
        self.solution._solved.check_output(formula)
        return replace(self, name=formula)

    def at(self, /, **fixed: Any) -> Output:
        """The same, as a function of the other coordinates."""
        return replace(self, fixed=self.solution.at(**{**dict(self.fixed), **fixed}).fixed)

    def to_xarray(self, /, **axes: Any) -> xarray.DataArray:
        """As `Solution.to_xarray`."""
        return self.solution._dataset(self.name, {**_floats(self.fixed), **axes})[self.name]

    def plot(self, /, ax: Any = None, **keywords: Any) -> Any:
        """As `Solution.plot`."""
        from . import _display

        return _display.plot(self, ax, *self.solution._split({**_floats(self.fixed), **keywords}))

    def _as_input(self, key: str, objects: Objects) -> dict[str, Any]:
        return {**self.solution._reference(self.fixed, objects), "output": self.name}


@dataclass(frozen=True)
class Slice(RunInput, Mapping[str, Output]):
    """A solution with some coordinates fixed. As the `data` of a run, it restarts the evolution."""

    solution: Solution
    fixed: tuple[tuple[str, Any], ...]

    def __call__(self, /, *position: ArrayLike, **named: Any) -> dict[str, Array]:
        return dict(zip(self, self.solution._sample(None, self.fixed, position, named)))

    def __getitem__(self, name: str) -> Output:
        return replace(self.solution[name], fixed=self.fixed)

    def __iter__(self) -> Iterator[str]:
        return iter(self.solution)

    def __len__(self) -> int:
        return len(self.solution.outputs)

    def to_xarray(self, /, **axes: Any) -> xarray.Dataset:
        """As `Solution.to_xarray`."""
        return self.solution.to_xarray(**{**_floats(self.fixed), **axes})

    def plot(self, /, ax: Any = None, **keywords: Any) -> Any:
        """As `Solution.plot`."""
        return self.solution.plot(ax, **{**_floats(self.fixed), **keywords})

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def _as_input(self, key: str, objects: Objects) -> dict[str, Any]:
        if key.lower() == "data":
            return {"restart": self.solution._reference(self.fixed, objects)}
        if key.lower() == "guess":
            fields = {name for part in self.solution.parts for name in part.fields}
            return {name: self[name]._as_input(key, objects) for name in self if name in fields}
        name = key.rpartition(".")[2] if len(self) > 1 else self.solution.outputs[0]
        if name not in self and not key.lower().startswith("data."):
            first = self.solution.outputs[0]
            raise InputError(f"{key}: choose one of the solution's outputs, as in [{first!r}]")
        if key.lower().startswith("data.") and key[5:].startswith(f"{name}_"):
            name = key[5:]
        return Output(self.solution, name, self.fixed)._as_input(key, objects)


class Solution(RunInput):
    """What `run` and `load` return: a function that can be evaluated anywhere in its domain.

        solution["psi"](tau=1, sigma=array)     # one output; `solution(...)` gives them all
        solution["psi"].diff("tau")(1, 0)       # a derivative
        solution.summary["error_estimate"]
        solution.to_xarray(sigma=0), solution.plot(), solution.save("folder")
        spinfinity.run(settings, data=solution.at(tau=2), time={"start": 2, "end": 4})

    Coordinates go in order or by name, and broadcast against each other. The names may also be
    those of one of the `charts`, as in `solution(t=1, r=2)`. Where an output diverges it is NaN.
    A point outside the domain is an error, unless `mask=True` makes it NaN too.
    """

    def __init__(self, solved: _engine.Solved, plugin_path: Sequence[str] = ()) -> None:
        self._solved = solved
        self._plugin_path = tuple(os.path.abspath(folder) for folder in plugin_path)
        metadata = solved.metadata()
        self.coordinates, self.outputs, self.charts, self.digits, self.is_complex = metadata

    def __repr__(self) -> str:
        outputs, coordinates = ", ".join(self.outputs), ", ".join(self.coordinates)
        return f"<spinfinity.Solution: {outputs} of {coordinates}; {self.digits} digits>"

    def __call__(self, /, *position: ArrayLike, **named: Any) -> dict[str, Array]:
        return dict(zip(self.outputs, self._sample(None, (), position, named)))

    def __getitem__(self, name: str) -> Output:
        if name not in self.outputs:
            raise KeyError(f"there is no output {name!r}; there are {', '.join(self.outputs)}")
        return Output(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.outputs)

    def __copy__(self) -> Solution:
        # What the engine holds never changes.
        return Solution(self._solved, self._plugin_path)

    def __deepcopy__(self, memo: dict[int, Any]) -> Solution:
        return self.__copy__()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._solved.files(), self._solved.summary(), self._plugin_path)

    def _repr_html_(self) -> str:
        from . import _display

        return _display.as_html(self)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self.outputs)

    def keys(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return self.outputs

    def at(self, /, **fixed: Any) -> Slice:
        """The solution with these coordinates fixed, each to a number or a formula."""
        if any(np.ndim(value) > 0 for value in fixed.values()):
            raise InputError("at takes one value for each coordinate; for arrays, see to_xarray")
        pairs = tuple(zip(self._known(list(fixed)), json.loads(to_json(list(fixed.values())))))
        return Slice(self, pairs)

    def contains(self, /, *position: ArrayLike, **named: ArrayLike) -> Array:
        """Whether each point is in the domain, whose edge may move."""
        chart, points, shape = self._points(position, named)
        return _grids.inside(self, chart, points).reshape(shape)

    def save(self, out: Path, *, force: bool = False) -> None:
        """Stores the result in a folder, as `run(out=...)` does."""
        self._solved.save(os.fsencode(out), force, context(self._plugin_path))
        for name in ("summary", "precise_summary"):
            self.__dict__.pop(name, None)

    def plot(self, /, ax: Any = None, **keywords: Any) -> Any:
        """Draws the outputs with Matplotlib, and returns the axes.

        A coordinate may be given a value or an array, and else covers the domain. One that varies
        gives lines, and two give colour maps, of the real part. Other keywords go to Matplotlib.
        """
        from . import _display

        return _display.plot_all(self, ax, *self._split(keywords))

    @property
    def domain(self) -> dict[str, tuple[float, float]]:
        """Each coordinate's start and end. Those of space are at the start of time."""
        return {name: side[:2] for name, side in zip(self.coordinates, self._solved.domain())}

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

    @property
    def eigenvalues(self) -> Array:
        """Those of a run with a spectrum. The summary has their errors, labels and every digit."""
        if "eigenvalues" not in self.summary:
            raise AttributeError("this run has no eigenvalues; ask with spectrum={'count': 5}")
        return np.array([complex(*each["value"]) for each in self.summary["eigenvalues"]])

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

        With one cell, that axis is left out. In a spectrum the names end in the eigenvalue's index,
        as those of the outputs do. For a run of several modes, see `parts`.
        """
        whole = [part for part in self.parts if part.axes == self.coordinates]
        is_spectrum = "eigenvalues" in self.summary
        if not whole or (whole[0].coefficients.shape[1] != 1 and not is_spectrum):
            raise InputError("this solution is a sum of parts; see .parts for their coefficients")
        cells = whole[0].coefficients
        sets = cells[0] if len(cells) == 1 else np.moveaxis(cells, 0, 2)
        return {
            f"{field}_{k}" if is_spectrum else field: own[f]
            for k, own in enumerate(sets)
            for f, field in enumerate(whole[0].fields)
        }

    def to_xarray(self, /, **axes: Any) -> xarray.Dataset:
        """The outputs on the product of the given values, each a number or an array.

        A coordinate that is left out takes the solver's nodes. With `mask=True`, points outside
        the domain are NaN.
        """
        return self._dataset(None, axes)

    def _dataset(self, output: str | None, keywords: Mapping[str, Any]) -> xarray.Dataset:
        import xarray

        axes, mask = self._without_mask(keywords)
        if axes or output is not None:
            dimensions, coordinates = _grids.grid(self, axes)
            values = self._evaluate(output, (), _grids.spread(dimensions, coordinates), mask)
            names = self.outputs if output is None else [output]
            variables = {name: (dimensions, data) for name, data in zip(names, values)}
        else:
            coordinates, variables = _grids.on_nodes(self)
        keys = ("title", "digits", "error_estimate")
        attributes = {key: self.summary[key] for key in keys if self.summary.get(key) is not None}
        return xarray.Dataset(variables, coordinates, attributes)

    def _as_input(self, key: str, objects: Objects) -> dict[str, Any]:
        return self.at()._as_input(key, objects)

    def _reference(self, fixed: Sequence[tuple[str, Any]], objects: Objects) -> dict[str, Any]:
        return {"result": name_for(self._solved, "solution", objects), "at": dict(fixed)}

    def _known(self, names: list[str]) -> list[str]:
        for name in names:
            if name not in self.coordinates:
                known = ", ".join(self.coordinates)
                raise InputError(f"expected one of the coordinates {known}, but found {name!r}")
        return names

    def _split(self, keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The keywords that are coordinates in any chart, and the others."""
        names = {name for chart in (self.coordinates, *self.charts) for name in chart}
        own = {name: value for name, value in keywords.items() if name in names}
        return own, {name: value for name, value in keywords.items() if name not in names}

    def _without_mask(self, keywords: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
        named = dict(keywords)
        return named, "mask" not in self.coordinates and bool(named.pop("mask", False))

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

    def _points(
        self, position: Sequence[ArrayLike], named: Mapping[str, ArrayLike]
    ) -> tuple[int | None, list[Array], tuple[int, ...]]:
        given = self._in_order(position, named)
        chart = None if tuple(given) == self.coordinates else self.charts.index(tuple(given))
        arrays = np.broadcast_arrays(*given.values())
        if any(np.iscomplexobj(array) for array in arrays):
            raise InputError("coordinates must be real")
        points = [np.ascontiguousarray(array, np.float64).reshape(-1) for array in arrays]
        return chart, points, arrays[0].shape

    def _sample(
        self,
        output: str | None,
        fixed: Sequence[tuple[str, Any]],
        position: Sequence[ArrayLike],
        keywords: Mapping[str, Any],
    ) -> list[Array]:
        named, mask = self._without_mask(keywords)
        if not fixed:
            return self._evaluate(output, position, named, mask)
        free = [name for name in self.coordinates if name not in dict(fixed)]
        if len(position) > len(free) or set(named) != set(free[len(position):]):
            raise InputError(f"give each of the free coordinates once: {', '.join(free) or 'none'}")
        named.update(zip(free, position))
        return self._evaluate(output, (), {**_floats(fixed), **named}, mask)

    def _evaluate(
        self,
        output: str | None,
        position: Sequence[ArrayLike],
        named: Mapping[str, ArrayLike],
        mask: bool = False,
    ) -> list[Array]:
        chart, points, shape = self._points(position, named)
        if mask:
            inside = _grids.inside(self, chart, points)
            points = [line[inside] for line in points]
        count = len(self.outputs) if output is None else 1
        values = np.empty((count, len(points[0])), np.complex128 if self.is_complex else np.float64)
        self._solved.evaluate(output, chart, points, values.reshape(-1).view(np.float64))
        if mask:
            found, values = values, np.full((count, len(inside)), np.nan, values.dtype)
            values[:, inside] = found
        return list(values.reshape(count, *shape))

    def _series(self, index: int, as_solved: bool) -> Array:
        entry = self._description["parts"][index]
        degrees, buffer = self._solved.coefficients(index, as_solved)
        components = 1 if entry.get("real") else entry["components"]
        shape = (-1, entry["sets"], components, len(entry["fields"]), *degrees)
        return _grids.joined(np.moveaxis(np.asarray(buffer).reshape(shape), 2, 0))

    def _part(self, index: int, entry: Mapping[str, Any]) -> Part:
        axes = tuple(self.coordinates[axis["coordinate"]] for axis in entry["patches"][0]["axes"])
        fields = tuple(entry["fields"])
        return Part(entry["name"], entry["equation"], fields, axes, self._series(index, False))


def _floats(fixed: Sequence[tuple[str, Any]]) -> dict[str, float]:
    def number(value: Any) -> float:
        is_formula = isinstance(value, str) and value.lstrip("-") != "inf"
        return _engine.number(value) if is_formula else float(value)

    return {name: number(value) for name, value in fixed}


def _unpickled(files: Mapping[bytes, bytes], summary: str, plugin_path: Sequence[str]) -> Solution:
    """Pickles name this function, so its name and arguments must stay."""
    import tempfile

    with tempfile.TemporaryDirectory() as name:
        folder = os.fsencode(name)
        for file_name, content in files.items():
            with open(os.path.join(folder, file_name), "wb") as file:
                file.write(content)
        return Solution(_engine.load(folder, context(plugin_path), summary), plugin_path)


def _float_if_exact(text: str) -> float | Decimal:
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)
