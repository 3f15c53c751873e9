"""Python's values as the settings of a run file."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _engine
from ._errors import InputError

Path = str | os.PathLike[str]
Source = Path | Mapping[str, Any]

_DEEPEST = 32


def to_json(value: Any, key: str = "") -> str:
    return json.dumps(_plain(value, key, 0))


def run_file(source: Source, overrides: Mapping[str, Any]) -> _engine.RunFile:
    if isinstance(source, Mapping):
        file = _engine.RunFile.from_json(to_json(source))
    else:
        file = _engine.RunFile.load(os.fsencode(source))
    for name, value in overrides.items():
        key = name.replace("__", ".")
        for dotted, leaf in _leaves(key, _plain(value, key, 0)):
            file.set(dotted, json.dumps(leaf))
    return file


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A dict changes only the keys that it has, unless it chooses a plugin or a data table."""
    if isinstance(value, dict) and value and not {"plugin", "file"} & value.keys():
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item)
    else:
        yield key, value


def _plain(value: Any, key: str, depth: int) -> Any:
    if depth > _DEEPEST:
        raise InputError(f"{key}: the settings are nested deeper than the limit of {_DEEPEST}")
    if type(value) in (str, int):
        return value
    if isinstance(value, (np.ndarray, np.bool_)):
        value = value.tolist()
    if isinstance(value, (bool, str)):
        return value
    if isinstance(value, (dict, Mapping)):
        prefix = f"{key}." if key else ""
        return {str(k): _plain(item, f"{prefix}{k}", depth + 1) for k, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, (numbers.Complex, Decimal)):
        return _number(value, key)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(item, key, depth + 1) for item in value]
    raise InputError(
        f"{key}: expected a number, a formula as a string, a list or a dict, but found {value!r}"
    )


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
    if math.isinf(value):
        return "inf" if float(value) > 0 else "-inf"
    if math.isnan(value):
        raise InputError(f"{key}: expected a finite number, but found {value}")
    return float(value)
