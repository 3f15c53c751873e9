"""Short run files for `formula`, and a check of their values."""

import warnings

import spinfinity

T, X, TX = ["t"], {"space": "x"}, ["t", "x"]


def formula(coordinates, equations, start=(), end=(), fields="u", derived=None, **tables):
    rows = [{"at": "start", "equation": row} for row in start]
    rows += [{"at": "end", "equation": row} for row in end]
    equation = {"plugin": "formula", "coordinates": coordinates, "fields": list(fields)}
    equation.update(equations=equations, boundary=rows)
    return {"equation": equation, "output": {"derived": derived or {}}, **tables}


def solve(file, **overrides):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return spinfinity.run(file, **overrides)


def check(solution, point, name, exact, bound):
    """The value is within its stated error, and that is within the bound."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        probe = solution.probe(*point)
    value, error = probe["values"][name], float(probe["errors"][name])
    found = complex(*map(float, value)) if isinstance(value, list) else float(value)
    assert abs(found - exact) <= error + 4e-16 * abs(exact)
    assert error <= bound
