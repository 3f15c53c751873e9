"""Python's values as the settings of a run file."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _engine, _sympy
from ._errors import InputError
from ._functions import Function
from ._process import Path
from ._samples import SamplesOnAGrid, samples_as_text

Source = Path | Mapping[str, Any]
#: What no run file can hold, by the names that stand for it in the settings.
Objects = dict[bytes, object]

_DEEPEST = 32
#: The tables whose entries are functions.
_OF_FUNCTIONS = ("data", "guess", "parameters")


class RunInput:
    """A solution, or a part of one, that can be the input of another run."""

    def _as_input(self, key: str, objects: Objects) -> dict[str, Any]:
        raise NotImplementedError


class _Replacement(dict[str, Any]):
    """A table that takes the place of the one that it overrides."""


def to_json(value: Any, key: str = "", objects: Objects | None = None) -> str:
    return json.dumps(_jsonable(value, key, 0, {} if objects is None else objects))


def run_file(
    source: Source, overrides: Mapping[str, Any], context: _engine.Context
) -> _engine.RunFile:
    objects: Objects = {}
    if isinstance(source, Mapping):
        file = _engine.RunFile.from_json(to_json(source, "", objects))
    else:
        file = _engine.RunFile.load(os.fsencode(source))
    file.objects = objects
    file.supply(objects, context)
    override(file, overrides)
    return file


def override(file: _engine.RunFile, overrides: Mapping[str, Any]) -> None:
    for name, value in overrides.items():
        key = name.replace("__", ".")
        for dotted, leaf in _leaves(key, _jsonable(value, key, 0, file.objects)):
            file.set(dotted, json.dumps(leaf))


def name_for(value: object, kind: str, objects: Objects) -> str:
    """Samples are named by their hash, so that a sweep can reuse runs; all else at random."""
    import hashlib

    known = (name for name, other in objects.items() if other is value)
    content = value.encode() if isinstance(value, str) else os.urandom(16)
    name = next(known, f"{kind}-{hashlib.sha256(content).hexdigest()[:16]}".encode())
    objects[name] = value
    return name.decode()


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A dict changes only the keys that it has, unless it chooses a plugin or an input."""
    is_input = _is_function_key(key) and type(value) is dict and {"result", "series"} & value.keys()
    if type(value) is dict and value and not {"plugin", "file"} & value.keys() and not is_input:
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item)
    else:
        yield key, value


def _is_function_key(key: str) -> bool:
    return key.rpartition(".")[0].rpartition(".")[2].lower() in _OF_FUNCTIONS


def _jsonable(value: Any, key: str, depth: int, objects: Objects) -> Any:
    if depth > _DEEPEST:
        raise InputError(f"{key}: the settings are nested deeper than the limit of {_DEEPEST}")
    if type(value) in (str, int):
        return value
    if isinstance(value, RunInput):
        return _Replacement(value._as_input(key, objects))
    if isinstance(value, (dict, Mapping)):
        prefix = f"{key}." if key else ""
        return {str(k): _jsonable(v, f"{prefix}{k}", depth + 1, objects) for k, v in value.items()}
    if samples := _samples(value, key):
        return _sampled(*samples, key, objects)
    if isinstance(value, (np.ndarray, np.bool_)):
        value = value.tolist()
    if isinstance(value, (bool, str)):
        return value
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, (numbers.Complex, Decimal)):
        return _number(value, key)
    if _sympy.is_expression(value) and isinstance(value := _sympy.converted(value, key), str):
        return value
    if callable(value) or isinstance(value, Function):
        function = value if isinstance(value, Function) else Function(value, key)
        return _Replacement(function=name_for(function, "function", objects))
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_jsonable(item, key, depth + 1, objects) for item in value]
    raise InputError(
        f"{key}: expected a number, a formula as a string, a function, a list or a dict, but found"
        f" {value!r}"
    )


def _samples(value: Any, key: str) -> tuple[list[str], list[Any]] | None:
    """The names of the coordinates, and the arrays of the positions and of the values."""
    if hasattr(value, "dims") and hasattr(value, "coords") and value.dims:
        if _is_function_key(key) and not set(value.dims) <= set(value.coords):
            raise InputError(f"{key}: each dimension of a DataArray needs its coordinate")
        arrays = [*(value[name].values for name in value.dims), value.values]
        return (list(map(str, value.dims)), arrays) if _is_function_key(key) else None
    if not _is_function_key(key):
        # Elsewhere, arrays may be a matrix that a plugin takes.
        is_pair = type(value) is tuple and len(value) == 2
        is_long = is_pair and all(isinstance(k, np.ndarray) and k.size > 4 for k in value)
        return ([""], list(value)) if is_long else None
    if hasattr(value, "index") and hasattr(value, "to_numpy") and value.ndim == 1:
        return [str(value.index.name or "")], [value.index.to_numpy(), value.to_numpy()]
    if isinstance(value, np.ndarray) and value.ndim == 2 and 2 in value.shape:
        return [""], list(value.T if value.shape[1] == 2 else value)
    if not isinstance(value, (tuple, list, np.ndarray)) or getattr(value, "ndim", 1) == 0:
        return None
    if len(value) > 1 and all(np.ndim(item) > 0 for item in value):
        are_pairs = len(value) > 2 and all(np.shape(item) == (2,) for item in value)
        arrays = list(zip(*value)) if are_pairs else list(value)
        return [""] * (len(arrays) - 1), arrays
    if key.lower().startswith(("data.", "guess.")) or isinstance(value, np.ndarray):
        raise InputError(f"{key}: values need their positions: give (positions, values)")
    return None


def _sampled(names: list[str], arrays: list[Any], key: str, objects: Objects) -> _Replacement:
    if len(names) > 1:
        function = SamplesOnAGrid(key, names, arrays)
        return _Replacement(function=name_for(function, "samples", objects))
    name = names[0] if names[0].isidentifier() else "the_positions"
    text = samples_as_text(key, name, *arrays)
    return _Replacement(samples=name_for(text, "samples", objects), coordinate=name, column=2)


def _number(value: Any, key: str) -> int | float | str:
    """What a float cannot hold becomes a formula, which is read at the run's precision."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return f"{value.numerator}/{value.denominator}"
    if isinstance(value, Decimal) and value.is_finite():
        return str(value)
    if not isinstance(value, (numbers.Real, Decimal)):
        return f"{_number(value.real, key)} + ({_number(value.imag, key)})*i"
    if (text := _beyond_a_float(value)) is not None:
        return text
    if math.isinf(value):
        return "inf" if float(value) > 0 else "-inf"
    if math.isnan(value):
        raise InputError(f"{key}: expected a finite number, but found {value}")
    return float(value)


def _beyond_a_float(value: Any) -> str | None:
    """Every digit of a finite number whose type has more than a float, unless it is the same."""
    if isinstance(value, (float, Decimal)) or value != value or abs(value) == math.inf:
        return None
    if hasattr(value, "_mpf_") and hasattr(value, "context"):
        # It may have been made at a higher precision than mpmath's present one.
        bits = max(value._mpf_[3], value.context.prec)
        if bits <= 53 and float(value) == value:
            return None
        text = str(value.context.nstr(value, math.ceil(bits * math.log10(2)) + 1))
    elif isinstance(value, np.floating) and value.itemsize <= 8:
        return None
    else:
        text = str(value)
    return None if Decimal(text) == Decimal(repr(float(value))) else text
