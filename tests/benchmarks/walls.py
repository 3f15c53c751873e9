"""Problems between two walls, which the race and the scans share."""

from typing import Any

from numpy import cos, pi, sin

from tuning import Array

HEAT_END = 2


def between_walls(*equations: str, last: int = 0, **keys: Any) -> dict[str, Any]:
    walls = [{"at": "start", "equation": "u = 0"}, {"at": "end", "equation": f"u = {last}"}]
    usual = {"plugin": "formula", "coordinates": ["t", "x"], "fields": ["u"], "boundary": walls}
    return usual | {"equations": list(equations)} | keys


def heat_file(variation: str, **keys: Any) -> dict[str, Any]:
    """The conductivity is 1 + variation. Whatever that is, the solution is `temperature`."""
    equation = (
        f"dt(u) = (1 + {variation})*(dx(dx(u)) + (pi^2 + 1)*sin(pi*x)*cos(2*t + x)"
        " + 2*pi*cos(pi*x)*sin(2*t + x)) - 2*sin(pi*x)*sin(2*t + x)"
    )
    return {
        "equation": between_walls(equation, **keys),
        "data": {"u": "sin(pi*x)*cos(x)"},
        "time": {"end": HEAT_END},
    }


def temperature(t: Any, x: Array) -> Array:
    return sin(pi * x) * cos(2 * t + x)


def heating_terms(t: Any, x: Array) -> tuple[Array, Array]:
    """The source is the conductivity times the first, plus the second."""
    wall, turn = sin(pi * x), sin(2 * t + x)
    return (pi**2 + 1) * wall * cos(2 * t + x) + 2 * pi * cos(pi * x) * turn, -2 * wall * turn
