"""Newton's method, against closed forms."""

import math
import re
from decimal import Decimal, localcontext

import numpy as np
import pytest
import spinfinity
from conftest import ROOT
from formulas import T, TX, X, check, formula, solve

EXAMPLES = ROOT / "configs/examples"
BRATU = EXAMPLES / "bratu.toml"
UNIT = np.linspace(0, 1, 13)


def bratu_middle(strength, is_upper):
    """u(1/2) = 2 ln cosh q, where 8 q^2 = lambda cosh^2 q. The fold is at q = 1.19968."""
    with localcontext() as context:
        context.prec = 70
        low, high = map(Decimal, ("1.19968", 9) if is_upper else (0, "1.19968"))
        for _ in range(220):
            q = (low + high) / 2
            cosh = (q.exp() + (-q).exp()) / 2
            is_past = (8 * q * q > Decimal(str(strength)) * cosh**2) != is_upper
            low, high = (low, q) if is_past else (q, high)
        return 2 * cosh.ln()


def cn(u, square):
    """Jacobi's function of the parameter k^2, by the arithmetic-geometric mean."""
    a, b, ratios = 1, math.sqrt(1 - square), []
    for _ in range(7):
        a, b, c = (a + b) / 2, math.sqrt(a * b), (a - b) / 2
        ratios.append(c / a)
    angle = 2**7 * a * u
    for ratio in reversed(ratios):
        angle = (angle + np.arcsin(ratio * np.sin(angle))) / 2
    return np.cos(angle)


def time_of_blow_up(file, **overrides):
    with pytest.raises(spinfinity.NumericalError, match="blows up") as caught:
        solve(file, **overrides)
    found = re.search(r"reached is \w+ = (\S+), .* = (\S+) \(to within (\S+)\)", str(caught.value))
    return tuple(map(float, found.groups()))


@pytest.mark.parametrize(("strength", "height"), [(1, 0), (1, 16), (3.5, 0), (3.5, 8)])
def test_the_guess_chooses_a_branch(strength, height):
    solution = solve(BRATU, equation__parameters__lambda=strength, guess__u=f"{height}*x*(1 - x)")
    check(solution, [0.5], "u", float(bratu_middle(strength, height > 0)), 1e-11)
    assert solution.summary["newton"]["steps"] > 2


def test_newton_reaches_fifty_digits():
    found = solve(BRATU, accuracy__tolerance=1e-50).probe(0.5)["values"]["u"]
    assert abs(found - bratu_middle(1, True)) < 4e-50


def test_past_the_fold_there_is_no_solution():
    with pytest.raises(spinfinity.NumericalError, match="no solution from the guess"):
        solve(BRATU, equation__parameters__lambda=3.6)


def test_a_sweep_follows_a_branch():
    strengths = [1, 1.5, 2, 2.5, 3, 3.3, 3.5]
    runs = spinfinity.sweep(BRATU, {"equation.parameters.lambda": strengths}, follow=True)["runs"]
    found = [run["summary"]["probes"][0]["values"]["u"] for run in runs]
    assert found == pytest.approx([float(bratu_middle(s, True)) for s in strengths], abs=1e-10)


@pytest.mark.parametrize(("guess", "words"), [({"w": 1}, "unknown key"), ({"u": "u"}, "no field")])
def test_a_bad_guess_is_refused(guess, words):
    with pytest.raises(spinfinity.InputError, match=words):
        solve(formula(X, ["dx(dx(u)) = u^3"], ["u = 1"], ["u = 1"], guess=guess))


def test_burgers_front():
    t, x = UNIT[:, None], 2 * UNIT - 1
    exact = (1 - np.tanh((x - t / 2) / 0.2)) / 2
    assert abs(solve(EXAMPLES / "burgers.toml")["u"](t, x) - exact).max() < 1e-11


def test_lichnerowicz_equation():
    file = formula(X, ["dx(dx(u)) + 75*(1 - x^2)^2/u^7 = 0"], ["u = 1"], ["2*dx(u) = u"])
    fourth = 1 + 2 * math.sqrt(104) * (UNIT + UNIT**3) + 6 * UNIT**2 + UNIT**4
    assert abs(solve(file, guess={"u": 1})["u"](UNIT) - fourth**0.25).max() < 1e-11


def test_lane_emden_equation():
    file = formula(X, ["x*dx(dx(u)) + 2*dx(u) + x*u^5 = 0"], ["u = 1"], space={"end": 3})
    check(solve(file, guess={"u": 1}), [3], "u", 0.5, 1e-11)


@pytest.mark.parametrize(
    ("row", "middle"),
    [
        ({"at": 0.5, "equation": "jump(dx(u)) = -4*u^3"}, 1),
        ({"at": 0.5, "equation": "jump(dx(u))^3 = -8"}, 0.5),
    ],
)
def test_a_jump_may_be_non_linear(row, middle):
    file = formula(X, ["dx(dx(u)) = 0"], ["u = 0"], ["u = 0"], guess={"u": "1.6 - 3*abs(x - 0.5)"})
    file["equation"]["boundary"].append(row)
    check(solve(file), [0.5], "u", middle, 1e-11)


def test_an_integral_may_be_non_linear():
    file = formula(X, ["dx(u) = u"], guess={"u": 1})
    file["equation"]["boundary"].append({"equation": "integral(u^2) = (exp(2) - 1)/2"})
    check(solve(file), [1], "u", math.e, 1e-11)


def test_a_complex_equation():
    space = {"periodic": True, "end": "2*pi"}
    file = formula(TX, ["i*dt(u) + dx(dx(u)) + 3*abs(u)^2*u = 0"], data={"u": "exp(i*x)/2"})
    check(solve(file, space=space), [1, 1], "u", np.exp(0.75j) / 2, 1e-10)


def test_a_dispersive_wave_stays_stable():
    file = formula(TX, ["dt(u) + dx(dx(dx(u))) = 0"], data={"u": "sin(x)"}, time={"end": 5})
    check(solve(file, space={"periodic": True, "end": "2*pi"}), [5, 1], "u", math.sin(6), 1e-9)


def test_a_solution_close_to_its_pole():
    file = formula(T, ["dt(u) = u^2"], data={"u": 1}, time={"end": 0.99})
    check(solve(file), [0.99], "u", 100, 1e-9)


def test_a_blow_up_has_its_time():
    reached, time, doubt = time_of_blow_up(
        formula(T, ["dt(u) = u^2"], data={"u": 1}, time={"end": 1.1})
    )
    assert 0.99 < reached < 1 and abs(time - 1) <= doubt < 1e-4


def test_a_shock_is_no_solution():
    file = formula(TX, ["dt(u) + u*dx(u) = 0"], data={"u": "sin(x)"}, time={"end": 2})
    _, time, doubt = time_of_blow_up(file, space={"periodic": True, "end": "2*pi"})
    assert abs(time - 1) <= doubt < 0.2


def test_cubic_wave_near_spatial_infinity():
    tau = UNIT[:, None]
    rho = UNIT / 2 / (1 + tau)
    p, q = np.arctan(rho * (1 + tau)), np.arctan(rho * (1 - tau))
    exact = 2 * np.sin(p + q) * cn(math.sqrt(5) * (p - q), 0.4)
    assert abs(solve(EXAMPLES / "cubic-near-infinity.toml")["f"](tau, rho) - exact).max() < 1e-11


def test_cubic_wave_on_hyperboloids():
    tau, x = 4 * UNIT[:, None], UNIT
    p, q = np.arctan2(tau * (1 - x) + 1 + x, 1 - x), np.arctan(tau + (1 - x) / (1 + x))
    exact = 2 * np.sin(p - q) * cn(math.sqrt(5) * (p + q - math.pi / 2), 0.4)
    assert abs(solve(EXAMPLES / "cubic-hyperboloid.toml")["f"](tau, x) - exact).max() < 1e-11


def test_cubic_wave_blows_up_at_null_infinity():
    a, b = 1, math.sqrt(2 / 3)
    for _ in range(6):
        a, b = (a + b) / 2, math.sqrt(a * b)
    exact = math.tan(math.pi / (2 * a * math.sqrt(3)))
    _, time, doubt = time_of_blow_up(
        EXAMPLES / "cubic-hyperboloid.toml", equation__parameters__lambda=-1
    )
    assert abs(time - exact) <= doubt < 5e-4


def test_the_report_shows_the_convergence(tmp_path):
    solve(BRATU, out=tmp_path / "out")
    assert (tmp_path / "out/figures/newton.svg").is_file()
