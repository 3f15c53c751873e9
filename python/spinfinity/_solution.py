"""A solution is a function that can be evaluated anywhere in its domain."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _engine, _grids
from ._errors import InputError, warn
from ._grids import Array, in_order
from ._parts import Cell, Part, cells_of, parts_of
from ._process import Path, context
from ._sampling import evaluate, flat_points, floats, sample, split_keywords, without_mask
from ._settings import Objects, RunInput, name_for, to_json

if TYPE_CHECKING:
    import xarray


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
        return sample(self.solution, self.name, self.fixed, position, named)[0]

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
        return self.solution._dataset(self.name, {**floats(self.fixed), **axes})[self.name]

    def plot(self, /, ax: Any = None, **keywords: Any) -> Any:
        """As `Solution.plot`."""
        from . import _display

        given, style = split_keywords(self.solution, {**floats(self.fixed), **keywords})
        return _display.plot(self, ax, given, style)

    def _as_input(self, key: str, objects: Objects) -> dict[str, Any]:
        return {**self.solution._reference(self.fixed, objects), "output": self.name}


@dataclass(frozen=True)
class Slice(RunInput, Mapping[str, Output]):
    """A solution with some coordinates fixed. As the `data` of a run, it restarts the evolution."""

    solution: Solution
    fixed: tuple[tuple[str, Any], ...]

    def __call__(self, /, *position: ArrayLike, **named: Any) -> dict[str, Array]:
        return dict(zip(self, sample(self.solution, None, self.fixed, position, named)))

    def __getitem__(self, name: str) -> Output:
        return replace(self.solution[name], fixed=self.fixed)

    def __iter__(self) -> Iterator[str]:
        return iter(self.solution)

    def __len__(self) -> int:
        return len(self.solution.outputs)

    def to_xarray(self, /, **axes: Any) -> xarray.Dataset:
        """As `Solution.to_xarray`."""
        return self.solution.to_xarray(**{**floats(self.fixed), **axes})

    def plot(self, /, ax: Any = None, **keywords: Any) -> Any:
        """As `Solution.plot`."""
        return self.solution.plot(ax, **{**floats(self.fixed), **keywords})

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
        return dict(zip(self.outputs, sample(self, None, (), position, named)))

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
        chart, points, shape = flat_points(self, position, named)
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

        return _display.plot_all(self, ax, *split_keywords(self, keywords))

    @property
    def domain(self) -> dict[str, tuple[float, float]]:
        """Each coordinate's start and end. Those of space are at the start of time."""
        return {name: side[:2] for name, side in zip(self.coordinates, self._solved.domain())}

    def probe(self, /, *position: Any, **named: Any) -> dict[str, Any]:
        """One point as `eval --json` gives it, with every digit in a Decimal.

        A coordinate may be a formula, a Fraction or a Decimal, and is read at the run's precision.
        """
        point = in_order(self, position, named)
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
        return tuple(parts_of(self._solved, self.coordinates))

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        """The mesh that was solved, with the cuts that the engine made by itself."""
        return tuple(cells_of(self._solved, self.parts))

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

        axes, mask = without_mask(self, keywords)
        if axes or output is not None:
            dimensions, coordinates = _grids.grid(self, axes)
            values = evaluate(self, output, (), _grids.spread(dimensions, coordinates), mask)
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
