"""Values on null infinity itself: the conformal wave, and the constants of Newman and Penrose."""

import math

import numpy as np
import pytest
import spinfinity
from formulas import solve
from numpy.polynomial import chebyshev

BASES = ["chebyshev-gauss", "chebyshev-radau", "chebyshev-lobatto"]


def conformal(ell, f, f_tau, background="minkowski"):
    equation = {"plugin": "conformal-wave", "ell": ell, "background": background}
    return {"equation": equation, "data": {"f": f, "f_tau": f_tau}}


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(
    # From a series in rho, each order of which is a series in 1 - tau and its logarithm.
    "background, finite",
    [("minkowski", -1.816762781205324722), ("schwarzschild", -0.702575672027072953)],
)
def test_the_conformal_wave_converges_on_null_infinity(background, finite, basis):
    file = conformal(2, "exp(rho)", "cos(1 + 2*rho)", background)
    solution = spinfinity.run(file, time={"basis": basis})
    assert solution["f_finite"](1, 0.25) == pytest.approx(finite, abs=1e-11)
    assert solution.summary["scalars"]["log_strength"] == pytest.approx(math.cos(1) / 4, abs=1e-14)
    assert np.isnan(solution["f"](1, 0.25))


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("end", [1, -1])
def test_a_logarithm_of_the_next_order_leaves_the_wave_finite(basis, end):
    # f = rho (tau + (1 - tau^2) artanh(tau))/2
    solution = spinfinity.run(conformal(1, 0, "rho"), time={"basis": basis, "end": end})
    assert solution["f"](end, 0.25) == pytest.approx(end / 8, abs=1e-11)
    assert solution.summary["scalars"]["log_strength"] == 0


def test_the_stored_series_is_that_of_the_wave_itself():
    file = conformal(0, "sin(rho) + exp(rho)", "rho*cos(rho) - rho*exp(rho)")
    solution = solve(file, time={"slabs": 1, "n": 24}, space={"n": 20})
    # The causal map puts rho (1 + tau) on the grid.
    found = chebyshev.chebval2d(2 * 0.7 - 1, 2 * 0.4 - 1, solution.coefficients["f"])
    assert found == pytest.approx(math.sin(0.4) + math.exp(0.4 * 0.3 / 1.7), abs=1e-12)


def test_the_conformal_wave_takes_complex_data():
    solution = spinfinity.run(conformal(0, "i*exp(rho)", "1 - i*rho*exp(rho)"))
    # f = artanh(tau) + i exp(rho (1 - tau))
    assert solution["f_finite"](1, 0.25) == pytest.approx(math.log(2) / 2 + 1j, abs=1e-11)


@pytest.mark.parametrize("spin, ell", [(0.5, 0.5), (1, 1), (2, 2), (1.5, 2.5), (2, 3)])
@pytest.mark.parametrize("end", [1, -1])
def test_each_constant_is_what_the_solved_field_gives_by_its_definition(spin, ell, end):
    last, order = round(2 * spin), round(ell - spin + 1)
    gap = f"(1 + {end}*tau)"
    value = f"beta{0 if end > 0 else last}/{gap}^{round(ell + spin + 1)}"
    for k in range(1, order + 1):
        value = f"(-{end}*dtau({value}) + rho*drho({value})/{gap})/{k}"
    file = {
        "equation": {"plugin": "spin-s-beta", "spin": spin, "ell": ell},
        "data": {"beta0": "cos(2*pi*rho)", f"beta{last}": "exp(1 - rho)"},
        "output": {"derived": {"q": value}},
    }
    solution = spinfinity.run(file, time={"end": end}, accuracy={"tolerance": 1e-20})
    constant = solution.summary["scalars"]["newman_penrose_" + ("future" if end > 0 else "past")]
    for rho in (0, 0.2, 0.5):
        assert float(solution.probe(end, rho)["values"]["q"]) == pytest.approx(constant, abs=1e-13)


def test_a_logarithm_makes_a_constant_drift():
    modes = [
        {"ell": 2, "m": 0, "alpha0": 1, "alpha4": -2, "beta0": "cos(rho)", "beta4": "exp(1 - rho)"},
        {"ell": 2, "m": 1, "beta0": 1},
    ]
    solution = solve({"equation": {"plugin": "spin2-field", "modes": modes}})
    spoilt, kept = solution.summary["tables"]["modes"]
    assert spoilt["newman_penrose_future"] == pytest.approx([(31 - math.e) / 384, 0], abs=1e-14)
    assert (spoilt["conserved"], spoilt["drift"]) == (False, pytest.approx([-45 / 128, 0]))
    assert kept["newman_penrose_past"] == pytest.approx([-1 / 384, 0], abs=1e-14)
    assert (kept["conserved"], kept["drift"]) == (True, [0, 0])
