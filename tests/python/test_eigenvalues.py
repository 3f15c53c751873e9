"""Eigenproblems in `formula`, whose spectra are known exactly."""

import itertools
import math
from decimal import Decimal

import numpy as np
import pytest
import spinfinity
from conftest import ROOT
from formulas import TX, X, check, formula, solve

EXAMPLES = ROOT / "configs/examples"
PI, INF = math.pi, math.inf
FIXED = (["u = 0"], ["u = 0"])
LINE = {"start": -INF, "end": INF}


def stated(equation, start=(), end=(), coordinates=X, **tables):
    file = formula(coordinates, [equation], start, end, **tables)
    file["equation"]["eigenvalue"] = "E"
    return file


def drum(equation):
    file = stated(equation, coordinates={"space": ["x", "y"]})
    faces = "x.start", "x.end", "y.start", "y.end"
    file["equation"]["boundary"] = [{"at": face, "equation": "u = 0"} for face in faces]
    return file


def matches(solution, exact, bound=1e-11):
    listed = solution.summary["eigenvalues"]
    assert len(listed) == len(exact)
    for found, entry, right in zip(solution.eigenvalues, listed, exact):
        assert abs(found - right) <= entry["error"] + 6e-16 * abs(right)
        assert entry["error"] <= bound * max(map(abs, exact))


STRING = stated("-dx(dx(u)) = E*u", *FIXED)
HYDROGEN = stated("-dx(dx(u))/2 - u/x = E*u", ["u = 0"], space={"end": INF})
WELL = stated("-dx(dx(u)) - 12*sech(x)^2*u = E*u", space=LINE)
SQUARES = sorted(j * j + k * k for j, k in itertools.product(range(1, 5), repeat=2))

CASES = {
    "string": (STRING, [(k * PI) ** 2 for k in range(1, 11)]),
    "free ends": (
        stated("-dx(dx(u)) = E*u", ["dx(u) = 0"], ["dx(u) = 0"]),
        [(k * PI) ** 2 for k in range(4)],
    ),
    "ring": (
        stated("-dx(dx(u)) = E*u", space={"periodic": True, "end": "2*pi"}),
        [0, 1, 1, 4, 4],
    ),
    "tiny eigenvalues": (
        stated("-1e-100*dx(dx(u)) = E*u", *FIXED),
        [1e-100 * (k * PI) ** 2 for k in range(1, 4)],
    ),
    "tiny units": (
        stated("-dx(dx(u)) = E*u", *FIXED, space={"end": 1e-40}),
        [(k * PI * 1e40) ** 2 for k in range(1, 4)],
    ),
    "wave": (formula(TX, ["dt(dt(u)) = dx(dx(u))"], *FIXED), [-1j * PI * k for k in range(1, 6)]),
    "damped wave": (
        formula(TX, ["dt(dt(u)) + 2*dt(u) = dx(dx(u))"], *FIXED),
        [-1 - 1j * math.sqrt((k * PI) ** 2 - 1) for k in range(1, 5)],
    ),
    "heat with a source": (
        formula(TX, ["dt(u) = dx(dx(u)) + x"], *FIXED),
        [-((k * PI) ** 2) for k in range(1, 5)],
    ),
    "oscillator": (stated("-dx(dx(u)) + x^2*u = E*u", space=LINE), range(1, 16, 2)),
    "hydrogen": ({**HYDROGEN, "spectrum": {"near": -1}}, [-0.5 / k**2 for k in range(1, 5)]),
    "bound states": ({**WELL, "spectrum": {"near": -10}}, [-9, -4, -1]),
    "Poschl-Teller": (
        formula(TX, ["dt(dt(u)) = dx(x*(1 - x)*dx(u)) + (1 - 2*x)*dt(dx(u)) - dt(u) - 5*u/4"]),
        [-(k + 0.5) - 1j for k in range(6)],
    ),
    "Legendre": (
        stated("-dx((1 - x^2)*dx(u)) = E*u", space={"start": -1}),
        [k * (k + 1) for k in range(12)],
    ),
    "narrow oscillator": (stated("-dx(dx(u)) + 1e40*x^2*u = E*u", space=LINE), [1e20, 3e20, 5e20]),
    "wide well": (
        stated("-dx(dx(u)) - 0.12*sech(x/10)^2*u = E*u", space=LINE, spectrum={"near": -1}),
        [-0.09, -0.04, -0.01],
    ),
    "half line": (
        stated("-dx(dx(u)) = E*u", ["dx(u) = -u"], space={"end": INF}, spectrum={"near": -2}),
        [-1],
    ),
    "well with a break": (
        {**WELL, "space": {**LINE, "domains": [0.3]}, "spectrum": {"near": -10}},
        [-9, -4, -1],
    ),
    "long pattern": (
        formula(
            TX,
            ["dt(u) = -u/2 - 2*dx(dx(u)) - dx(dx(dx(dx(u))))"],
            *[["u = 0", "dx(dx(u)) = 0"]] * 2,
            space={"end": 200},
        ),
        [0.5 - (1 - (k * PI / 200) ** 2) ** 2 for k in (64, 63, 65)],
    ),
    "drum": (drum("-dx(dx(u)) - dy(dy(u)) = E*u"), [PI**2 * k for k in SQUARES[:6]]),
}


@pytest.mark.parametrize("name", CASES)
def test_exact_spectra(name):
    file, exact = CASES[name]
    matches(solve(file, spectrum__count=len(exact)), exact)


def test_the_unstable_wave_of_poiseuille_flow():
    """Orszag's value, of 1971."""
    found = solve(EXAMPLES / "orr-sommerfeld.toml").eigenvalues[0]
    assert abs(found - (0.23752649 + 0.00373967j)) < 1e-8


def test_slow_convergence_is_in_the_error():
    """Bessel's function of order 1/2 is sin(k x)/sqrt(x)."""
    file = stated("-dx(dx(u)) - dx(u)/x + u/(4*x^2) = E*u", end=["u = 0"])
    matches(solve(file, spectrum__count=1), [PI**2], bound=1e-5)


def test_a_table_moves_an_eigenvalue_by_its_absolute_error():
    x = np.linspace(-1, 8, 301)
    morse = stated("-dx(dx(u)) + V*u = E*u", *FIXED, space={"start": -1, "end": 8})
    table = x, np.round(400 * (1 - np.exp(-x)) ** 2 - 19.7, 4)
    matches(solve(morse, spectrum__count=1, equation__parameters__V=table), [0.05], bound=0.1)


def test_the_settings_of_a_result_give_it_again():
    first = solve(EXAMPLES / "quasinormal-modes.toml")
    assert np.array_equal(solve(first.settings).eigenvalues, first.eigenvalues)


def test_more_digits():
    found = solve(EXAMPLES / "oscillator.toml", spectrum__count=2, accuracy__tolerance=1e-30)
    for entry, exact in zip(found.precise_summary["eigenvalues"], (1, 3)):
        assert abs(entry["value"][0] - exact) <= entry["error"] < Decimal("3e-30")


def test_near_picks_the_middle_of_a_spectrum():
    found = solve(STRING, spectrum={"count": 3, "near": "(20*pi)^2"})
    matches(found, [(k * PI) ** 2 for k in (20, 19, 21)])


def test_eigenfunctions_are_stored(tmp_path):
    solve(STRING, spectrum__count=3, out=tmp_path / "modes")
    stored = spinfinity.load(tmp_path / "modes")
    matches(stored, [(k * PI) ** 2 for k in range(1, 4)])
    x = np.linspace(0, 1, 31)
    third = stored["u_2"](x)
    assert abs(third / third[5] - np.sin(3 * PI * x)).max() < 1e-11
    check(stored, (0.5,), "u_1", 0, 1e-10)


def test_a_given_grid_has_its_own_error():
    found = solve(STRING, spectrum__count=2, space__n=10)
    matches(found, [PI**2, 4 * PI**2], bound=1e-3)
    assert abs(found.eigenvalues[1] - 4 * PI**2) > 1e-9
    assert "too coarse" in found.summary["warnings"][0]


@pytest.mark.parametrize(
    ("file", "spectrum", "words"),
    [
        (WELL, {"count": 4, "near": -10}, "only 3 of the 4"),
        (HYDROGEN, {"count": 3}, "spectrum.near"),
        (stated("-1e-160*dx(dx(u)) = E*u", *FIXED), {"count": 2}, "other units"),
    ],
)
def test_too_few_are_a_failure(file, spectrum, words):
    with pytest.raises(spinfinity.NumericalError, match=words):
        solve(file, spectrum=spectrum)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (formula(TX, ["dt(u) = (1 + t)*dx(dx(u))"], *FIXED), "time"),
        (formula(TX, ["dt(u) = dx(dx(u)) + u^2"], *FIXED), "linear"),
        (stated("-dx(dx(u)) = sin(E)*u", *FIXED), "polynomial"),
    ],
)
def test_what_has_no_spectrum_is_refused(file, words):
    with pytest.raises(spinfinity.InputError, match=words):
        solve(file, spectrum__count=1)


def test_a_sweep_follows_modes_that_cross():
    file = formula(X, ["-dx(dx(u)) + p*u = E*u", "-dx(dx(v)) + 5*v = E*v"], fields="uv")
    ends = [{"at": at, "equation": f"{name} = 0"} for at in ("start", "end") for name in "uv"]
    file["equation"].update(eigenvalue="E", boundary=ends, parameters={"p": 0})
    values = [0, 2, 4, 6, 8]
    runs = spinfinity.sweep(file, {"equation.parameters.p": values}, spectrum__count=2)["runs"]
    assert [run["modes"][0]["value"][0] - PI**2 for run in runs] == pytest.approx(values, abs=1e-9)


def test_compare_ranks_by_the_eigenvalues():
    runs = spinfinity.compare(STRING, {"space.n": [10, 24]}, spectrum__count=2)["runs"]
    assert [run["rank"] for run in runs] == [2, 1]
    assert runs[1]["error"] < 1e-12 < runs[0]["error"]
