"""Problems on which two solves could agree on a wrong value, or a fixed mesh would fail."""

import cmath
import math
from decimal import Decimal

import h5py
import numpy as np
import pytest
import spinfinity

from formulas import TX, T, X, check, formula, solve


def gaussian(x, centre, width):
    return f"exp(-(({x} - {centre})/{width})^2)"


SOLVED = {
    "a pulse in a source, in small units": (
        formula(X, [f"1e-12*dx(dx(u)) = -1e-5*{gaussian('x', 0.37, 1e-7)}"], ["u = 1"], ["u = 1"]),
        [0.8], "u", 1 + math.sqrt(math.pi) * 0.37 * 0.2, 1e-9),
    "a pulse at the start of time": (
        formula(T, ["dt(u) = 1e6*exp(-1e6*t)"], data={"u": 1}), [1], "u", 2, 1e-11),
    "a kick that vanishes in the middle": (
        formula(TX, [f"dt(u) = 1e6*{gaussian('t', 0, 1e-6)}*cos(pi*x)"], data={"u": 1}),
        [1, 0], "u", 1 + math.sqrt(math.pi) / 2, 1e-11),
    "a ball at an axis": (
        formula(X, ["dx(dx(u)) + 2*dx(u)/x = -3e-16/(x^2 + 1e-16)^2.5"], end=["u = 1"]),
        [0.5], "u", 2, 1e-6),
    "a burst of growth": (
        formula(T, [f"dt(u) = 600*{gaussian('t', 0.4, 0.05)}*(u - 1)"], data={"u": "1 + 1e-20"},
                accuracy={"tolerance": 1e-8}),
        [1], "u", 1 + 1e-20 * math.exp(30 * math.sqrt(math.pi)), 1e-4),
    "fast growth": (formula(T, ["dt(u) = 60*u"], data={"u": 1}), [1], "u", math.exp(60), 1e14),
    "a pulse in time": (
        formula(T, [f"dt(u) = 1e9*{gaussian('t', 0.61, 1e-9)}"], data={"u": 1}),
        [1], "u", 1 + math.sqrt(math.pi), 1e-8),
    "a plateau between two close steps": (
        formula(T, ["dt(u) = 1e4*(tanh((t - 0.3)/1e-6) - tanh((t - 0.3001)/1e-6))"], data={"u": 0}),
        [1], "u", 2, 1e-9),
    "a pulse in time and space": (
        formula(TX, [f"dt(u) = {gaussian('t', 0.2, 1e-3)}*{gaussian('x', 0.7, 1e-3)}*1e3"],
                data={"u": 1}, accuracy={"tolerance": 1e-8}),
        [1, 0.7], "u", 1 + math.sqrt(math.pi), 1e-7),
    "a spike in a coefficient, on a node": (
        formula(X, ["dx(dx(u)) + 3e-8*u/(1e-8 + x^2)^2 = 0"], ["u = -1/sqrt(1 + 1e-8)"],
                ["u = 1/sqrt(1 + 1e-8)"], space={"start": -1}, accuracy={"tolerance": 1e-4}),
        [0.01], "u", 0.01 / math.sqrt(1e-8 + 1e-4), 2e-4),
    "a field that grows from a seed": (
        formula(T, ["dt(u) = -u", "dt(v) = 90*v"], fields="uv", data={"u": 1, "v": 1e-18}),
        [1], "v", 1e-18 * math.exp(90), 1e9),
    "a seed within a larger field": (
        formula(T, ["dt(u) = 60*(u - 1)"], data={"u": "1 + 1e-13"}, accuracy={"tolerance": 1e-10}),
        [1], "u", 1 + 1e-13 * math.exp(60), 1e4),
    "a decay that is undone": (
        formula(T, ["dt(u) = 3000*(2*t - 1)*u"], data={"u": 1}), [1], "u", 1, 1e-10),
    "a formula that cancels": (
        formula(TX, ["dt(u) = (exp(1e-40*t) - 1)*2e40"], data={"u": 0}), [1, 1], "u", 1, 1e-13),
    "a huge row": (
        formula(X, ["1e200*dx(dx(u)) = 6e200*x"], ["u = 0"], ["u = 1"]), [0.5], "u", 0.125, 1e-14),
    "fields in far different units": (
        formula(T, ["dt(u) = 1e-90*v", "dt(v) = -1e90*u"], fields="uv", data={"u": 1, "v": 0}),
        [1], "v", -1e90 * math.sin(1), 1e76),
    "a small field with fine structure": (
        formula(T, ["dt(u) = u", "dt(v) = 5e-19*cos(50*t)"], fields="uv", data={"u": 1, "v": 0}),
        [1], "v", 1e-20 * math.sin(50), 1e-31),
    "a boundary layer": (
        formula(X, ["1e-6*dx(dx(u)) + dx(u) = 0"], ["u = 0"], ["u = 1"]),
        ["1e-6"], "u", 1 - math.exp(-1), 1e-9),
    "an interior layer": (
        formula(X, ["1e-12*dx(dx(u)) + 2*(x - 0.3)*dx(u) = 0"], ["u = -1"], ["u = 1"]),
        ["0.300001"], "u", math.erf(1), 1e-9),
    "a thousand waves in space": (
        formula(X, ["dx(dx(u)) + 6300^2*u = 0"], ["u = 0"], ["u = sin(6300)"]),
        [0.5], "u", math.sin(3150), 1e-9),
    "a thousand waves in time": (
        formula(T, ["dt(u) = 6300*i*u"], data={"u": 1}), [1], "u", cmath.exp(6300j), 1e-9),
    "a kink": (
        formula(X, ["dx(dx(u)) = 6*abs(x - 1/3)"], ["u = 1/27"], ["u = 8/27"]),
        [0.5], "u", 1 / 216, 1e-13),
    "a root at the start": (
        formula(X, ["2*x*dx(dx(u)) + dx(u) = 0"], ["u = 0"], ["u = 1"]), [0.25], "u", 0.5, 1e-11),
    "a root at the end": (
        formula(T, ["dt(u) = 1.5*sqrt(1 - t)"], data={"u": 0}), [1], "u", 1, 1e-11),
    "slow advection": (
        formula(TX, ["dt(u) + 1e-10*dx(u) = 0"], ["u = -1e-10*t"], data={"u": "x"}),
        [1, 0.5], "u", 0.5 - 1e-10, 1e-13),
    "defective advection": (
        formula(TX, ["dt(u) + dx(u) + dx(v) = 0", "dt(v) + dx(v) = 0"],
                ["u = -t*exp(-t)", "v = exp(-t)"], fields="uv", data={"u": 0, "v": "exp(x)"}),
        [1, 0.5], "u", -math.exp(-0.5), 1e-12),
    "inflow on Gauss nodes": (
        formula(TX, ["dt(u) + 1.5*dx(u) = 0"], ["u = sin(-1.5*t)"], data={"u": "sin(x)"},
                time={"slabs": 7}, space={"basis": "chebyshev-gauss"}),
        [1, 0.5], "u", math.sin(-1), 1e-12),
    "a boundary row under a time map": (
        formula(TX, ["dt(u) = dx(dx(u))"], ["u = exp(t)"], ["dx(u) - u = 0"], data={"u": "exp(x)"},
                time={"map": "power"}),
        [1, 0.5], "u", math.exp(1.5), 1e-10),
    "a string under a time map": (
        formula(TX, ["dt(dt(u)) = dx(dx(u))"], ["u = 0"], ["u = sin(1)*cos(t)"],
                data={"u": "sin(x)", "u_t": 0}, time={"map": "power"}),
        [1, 0.5], "u", math.sin(0.5) * math.cos(1), 1e-10),
    "a principal branch": (
        formula(T, ["dt(u) = 0"], data={"u": "sqrt(9*i^2) + log(i^2)"}),
        [1], "u", (3 + math.pi) * 1j, 1e-13),
    "growth that double cannot factor": (
        formula(T, ["dt(u) = 60*u"], data={"u": 1}, time={"n": 120}),
        [1], "u", math.exp(60), 1e13),
    "the same across domains": (
        formula(X, ["dx(u) = 60*u"], ["u = 1"], space={"n": 50, "domains": 4}),
        [1], "u", math.exp(60), 1e13),
    "a non-linear output": (
        formula(T, ["dt(u) = 2*u"], data={"u": 1}, derived={"q": "log(dt(u)^2/u)"}),
        [0.5], "q", math.log(4) + 1, 1e-11),
    "a third derivative in time": (
        formula(T, ["dt(u) = 2*u"], data={"u": 1}, derived={"q": "dt(dt(dt(u)))"}),
        [0.5], "q", 8 * math.e, 1e-8),
    "a quotient that is 0/0": (
        formula(T, ["dt(u) = cos(t)"], data={"u": 0}, derived={"q": "u/t"}), [0], "q", 1, 1e-9),
    "a source that is infinite at the end": (
        formula(T, ["dt(u) = 0.5/sqrt(1 - t)"], data={"u": 0}), [0.75], "u", 0.5, 1e-7),
    "a strong singularity of a source": (
        formula(X, ["dx(u) = 0.1*x^(-0.9)"], ["u = 0"], accuracy={"tolerance": 1e-2}),
        [1], "u", 1, 1e-2),
    "a small source in resonance": (
        formula(T, ["dt(dt(u)) = 1 - u + 1e-4*cos(t)"], data={"u": 1, "u_t": 0},
                time={"end": 2000}, accuracy={"tolerance": 1e-3}),
        [1999.6], "u", 1 + 5e-5 * 1999.6 * math.sin(1999.6), 1e-3),
    "the same in space": (
        formula(TX, ["i*dt(u) + dx(dx(u)) + 100*pi^2*(u - 1) = 1e-4*sin(10*pi*x)"], ["u = 1"],
                ["u = 1"], data={"u": 1}, time={"end": 100}, accuracy={"tolerance": 1e-3}),
        [100, 0.05], "u", 1 - 0.01j, 1e-3),
    "a short wave that grows from a seed": (
        formula(TX, ["dt(u) + 1e-6*dx(dx(dx(dx(u)))) + 8e-3*dx(dx(u)) = 0"],
                ["u = 0", "dx(dx(u)) = 0"], ["u = 0", "dx(dx(u)) = 0"],
                data={"u": "1e-7*sin(20*pi*x) + sin(pi*x)"}, accuracy={"tolerance": 1e-3}),
        [1, 0.025], "u",
        sum(size * math.sin(0.025 * k) * math.exp(8e-3 * k**2 - 1e-6 * k**4)
            for size, k in ((1, math.pi), (1e-7, 20 * math.pi))), 2e-3),
    "a fast ripple that is damped": (
        formula(T, ["dt(u) = 1e4*(1 - u) + 1e-3*sin(1e5*t)"], data={"u": 1},
                accuracy={"tolerance": 1e-5}),
        [1], "u", 1 + 1e-3 * (cmath.exp(1e5j) / (1e4 + 1e5j)).imag, 1e-5),
    "a string for 1,500 periods": (
        formula(TX, ["dt(dt(u)) = dx(dx(u))"], ["u = 0"], ["u = 0"],
                data={"u": "sin(pi*x)", "u_t": 0}, time={"end": 3000}),
        [2999.75, 0.5], "u", math.sqrt(0.5), 1e-10),
    # u - 1 is a multiple of exp(2 t + sin(40 t)/20) cos(20 t).
    "a parametric resonance": (
        formula(T, ["dt(dt(u)) = (4*(1 + cos(40*t))^2 - 160*sin(40*t) - 400)*(u - 1)"],
                data={"u": "1 + 1e-18", "u_t": "4e-18"}, time={"end": 20},
                accuracy={"tolerance": 1e-8}),
        [20], "u", 1 + 1e-18 * math.exp(40 + math.sin(800) / 20) * math.cos(400), 2e-8),
}  # fmt: skip


@pytest.mark.parametrize("name", SOLVED)
def test_the_value_is_right(name):
    file, *expected = SOLVED[name]
    check(solve(file), *expected)


REFUSED = {
    "singular": (
        spinfinity.NumericalError,
        formula(X, ["dx(dx(u)) + 196*pi^2*u = 196*pi^2*x"], ["u = 0"], ["u = 1"])),
    "beyond the range of double": (
        spinfinity.NumericalError,
        formula(T, ["dt(u) = 1e4*(u - cos(t))"], data={"u": 1}, accuracy={"tolerance": 1e-6})),
    "u is unbounded at t = 1": (
        spinfinity.NumericalError,
        formula(T, ["(1 - t)*dt(u) = 1"], data={"u": 0}, time={"basis": "chebyshev-gauss"})),
    "during part of the time": (
        spinfinity.InputError,
        formula(TX, [f"dt(u) + (x + {gaussian('t', 0.4, 1e-5)})*dx(u) = 0"], data={"u": "x"})),
    "the data break it": (
        spinfinity.InputError, formula(T, ["t*dt(u) + u = 2"], data={"u": 1})),
    "give a condition its place": (
        spinfinity.InputError, formula(X, ["dx(u) = 0"], ["u(0) = 1"])),
    "not finite": (
        spinfinity.InputError,
        formula(T, ["dt(u) = 0"], data={"u": "cos(1e88888888)"}, accuracy={"digits": 30})),
}  # fmt: skip


@pytest.mark.parametrize("cause", REFUSED)
def test_the_refusal_names_its_cause(cause):
    kind, file = REFUSED[cause]
    with pytest.raises(kind, match=cause) as refusal:
        solve(file)
    assert "u*(" not in str(refusal.value)


def test_data_below_the_range_of_double_keep_their_digits():
    file = formula(T, ["dt(u) = u"], data={"u": "1e-500"}, accuracy={"digits": 30})
    probe = solve(file).probe(1)
    error = abs(probe["values"]["u"] - Decimal(1).exp() * Decimal("1e-500"))
    assert error < Decimal("1e-526") and 0 < probe["errors"]["u"] < Decimal("1e-526")


def test_a_divergent_output_is_no_number():
    file = formula(T, ["dt(u) = -1"], data={"u": 1}, derived={"pole": "1/u", "log": "log(u^2)"})
    values = solve(file).probe(1)["values"]
    assert (values["pole"], values["log"]) == (None, None)


@pytest.mark.parametrize("size", [1, 1e-6])
def test_a_field_that_grows_toward_infinity_has_no_value_there(size):
    solution = solve(formula(X, [f"dx(u) = {size}/(1 + x)"], ["u = 1"], space={"end": "inf"}))
    check(solution, [3], "u", 1 + size * math.log(4), 1e-12)
    assert np.isnan(solution["u"](math.inf))


def test_a_derivative_at_the_end_of_a_time_map_is_finite():
    file = {"equation": {"plugin": "spin2-alpha", "ell": 2}, "data": {"alpha0": 1, "alpha4": 1}}
    solution = solve(file, output={"derived": {"d": "dtau(alpha0)"}})
    check(solution, [1], "d", 32, 1e-8)


@pytest.mark.parametrize("grid", [{}, {"n": 35}])
def test_an_unbounded_field_has_no_value_at_the_end(grid):
    file = formula(T, ["dt((1 - t^2)*dt(u)) = 0"], data={"u": 0, "u_t": 1})
    solution = solve(file, time={"basis": "chebyshev-gauss", "slabs": [0.6, 0.85, 0.95], **grid})
    assert np.isnan(solution["u"](1))
    check(solution, [0.5], "u", math.atanh(0.5), 1e-11)


def test_a_node_on_the_end_does_not_hide_an_unbounded_field():
    # v = 1 - t artanh(t)
    equations = ["dt(u) = v", "(1 - t^2)*dt(v) = -2*u"]
    file = formula(T, equations, fields="uv", data={"u": 0, "v": 1})
    grid = {"time": {"basis": "chebyshev-lobatto", "n": 60}}
    with pytest.raises(spinfinity.NumericalError, match="v is unbounded"):
        solve({**file, **grid, "accuracy": {"tolerance": 0.1}})


def test_the_iteration_solves_what_lu_does():
    file = {"equation": {"plugin": "conformal-wave", "ell": 1}, "data": {"f": "rho^2", "f_tau": 0}}
    file.update(time={"basis": "chebyshev-radau", "map": "power", "n": 14}, space={"n": 8})
    found, exact = (solve(file, solver=name)["f"](1, 0.25) for name in ("bicgstab-sdirk", "lu"))
    assert found == pytest.approx(exact, abs=1e-9)


def test_heat_is_accurate_after_a_corner():
    file = formula(TX, ["dt(u) = dx(dx(u))"], ["u = 0"], ["dx(u) = 0"], data={"u": 1})
    solution = solve(file, accuracy={"tolerance": 1e-8})
    rates = [(k + 0.5) * math.pi for k in range(40)]
    exact = sum(2 / rate * math.sin(rate / 2) * math.exp(-rate**2 / 10) for rate in rates)
    check(solution, [0.1, 0.5], "u", exact, 1e-8)
    warning = "at the corner t = 0, x = 0; the error estimate leaves out t from 0 to 0.00"
    assert warning in solution.summary["warnings"][0]


def test_the_engines_mesh_is_recorded_and_one_polynomial_is_shown(tmp_path):
    file = formula(X, ["1e-4*dx(dx(u)) + 2*(x - 0.4)*dx(u) = 0"], ["u = -1"], ["u = 1"])
    solution = solve(file, accuracy={"tolerance": 1e-8}, out=tmp_path / "first")
    x = np.linspace(0, 1, 301)
    series = solution.coefficients["u"]
    assert len(solution.cells) == solution.summary["cells"]["domains"] > 1
    assert solution.summary["resolution"] == {"space": len(series) - 1}
    assert np.polynomial.chebyshev.chebval(2 * x - 1, series) == pytest.approx(
        [math.erf(100 * (each - 0.4)) for each in x], abs=3e-8
    )
    with h5py.File(tmp_path / "first/solution.h5") as stored:
        assert stored.attrs["spinfinity_format"] == 1
        assert np.array_equal(stored["parts/0/coefficients"][0, 0, 0, 0], series)
    loaded, again = spinfinity.load(tmp_path / "first"), solve(tmp_path / "first/run.toml")
    assert np.array_equal(loaded.coefficients["u"], series)
    for other in (loaded, again):
        assert np.array_equal(other["u"](x), solution["u"](x))


def test_beta_meets_a_tolerance_at_a_high_multipole():
    file = {"equation": {"plugin": "spin2-beta", "ell": 64}, "accuracy": {"tolerance": 1e-12}}
    file["data"] = {"beta0": "cos(2*pi*rho)", "beta4": "exp(1 - rho)"}
    # From the exact solution, a power series in rho, summed with many digits.
    check(solve(file), [1, 0.5], "beta4", -140.51662100060773339, 2e-10)
