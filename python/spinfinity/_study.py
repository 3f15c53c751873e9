"""What `compare` and `sweep` return."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Iterator

import numpy as np

if TYPE_CHECKING:
    import xarray

#: A list of two numbers under one of these keys is a complex number.
_COMPLEX = {"values", "scalars", "tables", "value", "frequency"}
_LEFT_OUT = {"format", "files", "warnings", "newton", "plugin_versions", "program", "version"}


class Study(dict[str, Any]):
    """The dict that the command prints with `--json`: its `runs` have the variants in order."""

    def to_xarray(self) -> xarray.Dataset:
        """A dimension for each varied key, and a variable for each number of the runs.

        The names are dotted paths in the summary, such as `scalars.K` and `probes.0.values.u`.
        Where a run failed or is in another shard, numbers are NaN.
        """
        import xarray

        runs = self["runs"]
        labels = {key: [_label(run["settings"][key]) for run in runs] for key in self["varied"]}
        axes = {key: {v: k for k, v in enumerate(dict.fromkeys(labels[key]))} for key in labels}
        columns: dict[str, dict[tuple[int, ...], Any]] = {}
        for k, run in enumerate(runs):
            place = tuple(axes[key][labels[key][k]] for key in axes)
            own = {key: value for key, value in run.items() if key not in ("settings", "summary")}
            for name, value in (*_entries(run.get("summary"), ()), *_entries(own, ())):
                columns.setdefault(name, {})[place] = value
        shape = tuple(len(axis) for axis in axes.values())
        variables = {
            name: (list(axes), _filled(shape, column))
            for name, column in columns.items()
            if name not in axes
        }
        return xarray.Dataset(variables, {key: _axis(list(axis)) for key, axis in axes.items()})

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)


def _label(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, (dict, list)) else value


def _axis(labels: list[Any]) -> Any:
    mixed = len({isinstance(label, str) for label in labels}) > 1
    return np.array(labels, object if mixed else None)


def _entries(value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            if path or key not in _LEFT_OUT:
                yield from _entries(item, (*path, key))
    elif isinstance(value, list):
        if _COMPLEX & set(path) and [type(part) for part in value] == [float, float]:
            yield ".".join(path), complex(*value)
        else:
            for index, item in enumerate(value):
                yield from _entries(item, (*path, str(index)))
    elif path:
        yield ".".join(path), np.nan if value is None else value


def _filled(shape: tuple[int, ...], column: dict[tuple[int, ...], Any]) -> Any:
    is_text = any(isinstance(value, str) for value in column.values())
    kind: Any = object if is_text else np.array(list(column.values())).dtype
    if not is_text and len(column) < np.prod(shape):
        kind = np.result_type(kind, float)
    array = np.empty(shape, kind)
    if len(column) < array.size:
        array.fill("" if is_text else np.nan)
    for place, value in column.items():
        array[place] = str(value) if is_text else value
    return array
