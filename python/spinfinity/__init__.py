"""Spectral methods in space and time, up to null and spatial infinity.

    solution = spinfinity.run(
        {
            "equation": {"plugin": "regge-wheeler", "spin": 2, "ell": 2},
            "data": {"psi": numpy.cos, "psi_tau": 0},
            "time": {"end": 10},
        }
    )
    solution["psi"](tau=numpy.linspace(0, 10, 101), sigma=0)
    solution.summary["error_estimate"]

`run` solves a run file or a dict, and returns a `Solution`: see their help. `load` opens a stored
result. `prepare`, `sweep` and `compare` run many variants. Every failure is an `Error`.
"""

from . import _engine
from ._commands import compare, load, prepare, run, sweep
from ._errors import (
    Error,
    InputError,
    NumericalError,
    PluginError,
    ResourceError,
    SpinfinityWarning,
)
from ._parts import Cell, Part
from ._problem import Problem
from ._solution import Output, Slice, Solution
from ._study import Study

__version__: str = _engine.version

__all__ = [
    "Cell",
    "Error",
    "InputError",
    "NumericalError",
    "Output",
    "Part",
    "PluginError",
    "Problem",
    "ResourceError",
    "Slice",
    "Solution",
    "SpinfinityWarning",
    "Study",
    "compare",
    "load",
    "prepare",
    "run",
    "sweep",
]
