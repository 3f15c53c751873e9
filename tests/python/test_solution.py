import json
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from conftest import BETA, Settings, command
from formulas import T, check, formula
from numpy.polynomial import chebyshev
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity


def test_coordinates_broadcast(wave: Settings) -> None:
    solution = spinfinity.run(wave)
    t, x = np.linspace(0, 1, 301)[:, None], np.linspace(0, 1, 400)[::-2]
    u = solution["u"](t, x=x)
    assert_allclose(u, np.sin(np.pi * x) * np.cos(np.pi * t), rtol=0, atol=1e-11)
    assert_array_equal(solution(x=x, t=t)["u"], u)
    assert solution["u"](1, 0.5) == pytest.approx(-1, abs=1e-11)
    assert np.shape(solution["u"](1, 0.5)) == ()
    assert solution(np.empty((0, 3)), 0)["v"].shape == (0, 3)
    assert list(solution) == ["u", "v"]
    assert not list(Path().iterdir())


def test_bad_points_are_refused(wave: Settings) -> None:
    solution = spinfinity.run(wave)
    for point in ({"t": 0}, {"t": 0, "y": 0}, {"t": [0, 1.5], "x": 0}, {"t": np.nan, "x": 0}):
        with pytest.raises(spinfinity.InputError):
            solution(**point)
    with pytest.raises(spinfinity.InputError, match="real"):
        solution(0, 1j)
    with pytest.raises(KeyError, match="u, v"):
        solution["w"]


def test_it_gives_the_numbers_of_eval() -> None:
    solved = spinfinity.run(BETA, out="out")
    printed = json.loads(command("eval", "out", "--at", "tau=0.7,rho=0.3", "--json").stdout)
    for solution in (solved, spinfinity.load("out"), spinfinity.load("out/solution.h5")):
        assert solution(0.7, 0.3) == pytest.approx(printed["probes"][0]["values"], abs=2e-15)
        assert solution.summary == json.loads(Path("out/summary.json").read_text())
        assert solution.settings == solved.settings


def test_coefficients_are_chebyshev_series(wave: Settings) -> None:
    solution = spinfinity.run(wave)
    assert solution.coefficients["u"].shape == (3, 18, 21)
    middle = chebyshev.chebval2d(-1, 0.5, solution.coefficients["u"][1])
    assert middle == pytest.approx(np.sin(0.75 * np.pi) / 2, abs=1e-11)
    assert spinfinity.run(BETA).coefficients["beta4"].shape == (52, 26)


def test_complex_runs(decay: Settings) -> None:
    solution = spinfinity.run(decay, equation__parameters__k=0.5 - 1j)
    assert solution["u"]([0.5, 1]) == pytest.approx(np.exp([-0.25 + 0.5j, -0.5 + 1j]), abs=1e-13)
    assert solution.coefficients["u"].sum() == pytest.approx(np.exp(-0.5 + 1j), abs=1e-13)


def test_no_digit_is_lost(decay: Settings) -> None:
    solution = spinfinity.run(
        decay,
        time__n=40,
        accuracy__digits=40,
        equation__parameters__k=Fraction(1, 3),
        data__u=Decimal("1.000000000000000000000000000001"),
        output__probes=[{"t": 0.3}],
    )
    with localcontext() as context:
        context.prec = 50
        exact = Decimal("-0.1").exp() * Decimal("1.000000000000000000000000000001")
    assert abs(solution.probe(t="3/10")["values"]["u"] - exact) < 1e-38
    assert abs(solution.precise_summary["probes"][0]["values"]["u"] - exact) < 1e-38


def test_to_xarray(wave: Settings) -> None:
    solution = spinfinity.run(wave)
    for data in (solution.to_xarray(), solution.to_xarray(t=[0, 0.2], x=np.linspace(0, 1, 5))):
        assert data.u.dims == ("t", "x")
        assert abs(data.u - np.cos(np.pi * data.t) * np.sin(np.pi * data.x)).max() < 1e-11
    assert solution.to_xarray(t=1, x=[0.25, 0.5]).u.dims == ("x",)


def test_a_field_of_modes(field: Settings) -> None:
    solution = spinfinity.run(field)
    assert solution.coordinates == ("tau", "rho", "theta", "phi")
    psi4 = solution["psi4"](0.5, 0.25, 1.0, [0, np.pi / 4])
    assert abs(psi4[0]) > 0
    assert psi4[1] == pytest.approx(1j * psi4[0], rel=1e-12)
    assert "spin2-beta" in {part.equation for part in solution.parts}
    with pytest.raises(spinfinity.InputError, match="parts"):
        solution.coefficients


def test_domains_and_two_space_coordinates() -> None:
    faces = ("x.start", "x.end", "y.start", "y.end")
    equation = {
        "plugin": "formula",
        "coordinates": {"space": ["x", "y"]},
        "fields": ["u"],
        "equations": ["dx(dx(u)) + dy(dy(u)) = 0"],
        "boundary": [{"at": face, "equation": "u = exp(x)*sin(y)"} for face in faces],
    }
    spinfinity.run({"equation": equation, "space": {"y": {"domains": 3}}}, out="rectangle")
    solution = spinfinity.load("rectangle")
    x, y = np.linspace(0, 1, 7)[:, None], np.linspace(0, 1, 10)
    assert_allclose(solution["u"](x, y), np.exp(x) * np.sin(y), rtol=0, atol=1e-11)
    assert len(solution.coefficients["u"]) == 3
    nodes = solution.to_xarray()
    assert (np.diff(nodes.y) > 0).all()
    assert_allclose(nodes.u, np.exp(nodes.x) * np.sin(nodes.y), rtol=0, atol=1e-11)


def test_an_infinite_domain() -> None:
    equation = {
        "plugin": "formula",
        "coordinates": {"space": "r"},
        "fields": ["u"],
        "equations": ["dr(dr(u)) = 12*u/r^2"],
        "boundary": [{"at": "start", "equation": "u = 1"}],
    }
    solution = spinfinity.run({"equation": equation, "space": {"start": 1, "end": np.inf}})
    assert_allclose(solution["u"]([1, 2, 1e3, np.inf]), [1, 1 / 8, 1e-9, 0], rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "output, exact",
    [
        ("min(1e30, u)", 1.5),
        ("min(1, 1e30)*u", 1.5),
        ("min(1e30*t, u)", 1.5),
        ("min(1e30*u, 1)", 1),
        ("max(1e-30*u, -1)", 1.5e-30),
        ("max(1e-20, -u)", 1e-20),
        ("max(u, 1.5)", 1.5),
        ("dt(min(u, 1e30))", 2),
        ("1/max(1 - u, 1e-20)", 1e20),
    ],
)
def test_min_and_max_cost_no_digits(output, exact):
    """u = t + t^2/2, at t = 1."""
    file = formula(T, ["dt(u) = min(1 + t, 1e20)"], derived={"w": output}, data={"u": 0})
    check(spinfinity.run(file), [1], "w", exact, 1e-12 * exact)


@pytest.mark.parametrize("rate", ["min(u, 1e30)", "max(-1e30*u, u)", "min(1e30*(1 + t), u)"])
def test_a_bound_that_is_not_reached_leaves_an_equation_as_it_was(rate):
    file = formula(T, [f"dt(u) = {rate}"], data={"u": 1})
    check(spinfinity.run(file), [1], "u", np.e, 1e-11)


def test_an_output_counts_its_own_rounding():
    file = formula(T, ["dt(u) = 1 + t"], derived={"lost": "(1e40 + u) - 1e40"}, data={"u": 0})
    check(spinfinity.run(file), [1], "lost", 1.5, 1e25)
