"""Einstein's equations in spherical symmetry, and their perturbations."""

import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
import spinfinity
from conftest import ROOT
from formulas import check, solve

EXAMPLES = ROOT / "configs/examples"
SCHWARZSCHILD = EXAMPLES / "conformal-einstein.toml"
UNIT = np.linspace(0, 1, 11)

# At tau = 1 and m rho = 0.2, from Taylor series in tau with 30 digits.
AT_NULL_INFINITY = {
    "a": "-1",
    "c": "0.71998109953629965815888618301019",
    "e": "1.369478717162499706540697432369",
    "f": "1.2698311391743851759908916151944",
    "chi1": "0.4400147003606558214319774132143",
    "L0": "0.94067916777496103488507310236546",
    "L1": "-0.23083332823992003746220407395673",
    "phi": "-2.5684189294193602138676724247638",
    "mass": "1",
}


@pytest.mark.parametrize(
    ("settings", "bound"),
    [({}, 1e-11), ({"accuracy__tolerance": 1e-29, "space__end": 0.2}, 1e-28)],
)
def test_schwarzschild_at_null_infinity(settings, bound):
    values = solve(SCHWARZSCHILD, **settings).probe(1, 0.2)["values"]
    for name, exact in AT_NULL_INFINITY.items():
        assert abs(values[name] - Decimal(exact)) < bound


@pytest.mark.parametrize("mass", [1, 4])
def test_the_mass_is_recovered_everywhere(mass):
    solution = solve(SCHWARZSCHILD, equation__m=mass, space__end=0.4 / mass, output__probes=[])
    assert abs(solution["mass"](UNIT[:, None], 0.4 / mass * UNIT) / mass - 1).max() < 1e-11
    assert solution.summary["constraint_max"] < 1e-9


def test_curves_that_fall_in_are_refused():
    with pytest.raises(spinfinity.InputError, match="never reach"):
        solve(SCHWARZSCHILD, space__end="2/3")


@pytest.mark.parametrize(("s", "ell"), [(1, 1), (2, 2), (2, 3)])
def test_static_multipoles(s, ell):
    """One formula serves NumPy and the run file. H is a hypergeometric series."""
    weights = np.cumprod(
        [1] + [(ell + 1 + k) * (ell + s + 1 + k) / (2 * ell + 2 + k) / (k + 1) for k in range(44)]
    )
    g, n = "(e*(1 - tau**2)/w**2)", "((1 + tau)*(2 + (chi2 - e)*(1 - tau))/w**2)"
    z = f"(2*rho*{g})"
    h, z_slope = (
        "(" + " + ".join(f"{float(c * k**p)}*{z}**{k}" for k, c in enumerate(weights)) + ")"
        for p in (0, 1)
    )
    exact = {
        "u": f"e**{s + 1}*{n}**{s}*{g}**{ell - s}*{h}",
        "v": f"e**{s + 1}*{n}**{s - 1}*{g}**{ell - s + 1}"
        f"*((1 - {z})*({ell + s}*{h} + {z_slope}) - {s}*{z}*{h})",
    }
    data = {
        name: text.replace("e-", "E-").replace("e", "w").replace("chi2", "0")
        for name, text in exact.items()
    }
    equation = {"plugin": "einstein-multipole", "spin": s, "ell": ell}
    solution = solve({"equation": equation, "data": data})
    tau = UNIT[:, None]
    rho = 0.2 * UNIT / (1 + tau)
    names = solve(SCHWARZSCHILD)(tau, rho) | {"tau": tau, "rho": rho, "w": 1 / (1 - rho / 2)}
    for name, text in exact.items():
        assert abs(solution[name](tau, rho) - eval(text, names)).max() < 1e-11


def test_two_black_holes():
    # From power series in rho, whose terms were integrated by Runge-Kutta steps.
    values = solve(EXAMPLES / "two-black-holes.toml")(1, 0.1)
    assert (values["u"], values["v"]) == pytest.approx((19.9611297025, -0.123545989027), abs=1e-9)


def test_the_logarithm_is_measured():
    example = [sys.executable, "-B", str(ROOT / "python/examples/logarithm.py")]
    lines = subprocess.run(example, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [float(line.split()[-1]) for line in lines] == pytest.approx([-199, -249], abs=2e-4)


def test_a_scalar_field_loses_mass():
    derived = {"loss": "du(mass) + 4*pi*Phi_u^2", "constant": "Phi + dx(Phi)"}
    solution = solve(EXAMPLES / "einstein-scalar.toml", output__derived=derived)
    at_infinity = solution(2 * UNIT, 1)
    # From the method of lines on the integral form of the equations.
    masses = [0.474648903037, 0.183351270769, 0.0744330829439]
    assert at_infinity["mass"][::5] == pytest.approx(masses, abs=1e-9)
    assert at_infinity["Phi"][-1] == pytest.approx(0.25682382846, abs=1e-9)
    assert abs(at_infinity["loss"]).max() < 1e-11
    assert abs(at_infinity["constant"] - 0.5).max() < 1e-11
    check(solution, [0, 0], "beta", -math.pi / 12, 1e-11)
