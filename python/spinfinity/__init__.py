"""Spectral methods in space and time, up to null and spatial infinity.

    solution = spinfinity.run("beta.toml", time={"n": 60})
    solution["beta0"](tau=1, rho=numpy.linspace(0, 0.5, 101))
"""

from . import _engine
from ._commands import compare, load, run, sweep
from ._errors import (
    Error,
    InputError,
    NumericalError,
    PluginError,
    ResourceError,
    SpinfinityWarning,
)
from ._solution import Cell, Output, Part, Solution

__version__: str = _engine.version

__all__ = [
    "Cell",
    "Error",
    "InputError",
    "NumericalError",
    "Output",
    "Part",
    "PluginError",
    "ResourceError",
    "Solution",
    "SpinfinityWarning",
    "compare",
    "load",
    "run",
    "sweep",
]
