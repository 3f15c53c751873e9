"""spin2-global, against the exact multipoles of whole_space.py."""

import math
from decimal import Decimal
from fractions import Fraction

import h5py
import numpy as np
import pytest
import spinfinity
from formulas import solve
from whole_space import Multipole

POINTS = [("0", "1.5"), ("0.5", "1.25"), ("1.5", "0.5"), ("2", "2.5"), ("1", "0.125"), ("9", "8")]
TIMES = ["-8", "-2", "-0.25", "0", "0.75", "5"]
NAMES = [f"psi{n}" for n in range(5)]


def file_for(ell, data, **options):
    return {"equation": {"plugin": "spin2-global", "ell": ell, **options}, "data": data}


def relative_error(pairs):
    found, exact = zip(*pairs)
    found = [value[0] if isinstance(value, list) else value for value in found]
    return max(abs(a - b) for a, b in zip(found, exact)) / max(map(abs, exact))


def errors_of(solution, exact):
    inside = [
        (solution.probe(t=t, r=r)["values"][name], exact.psi(n, t, r))
        for t, r in POINTS for n, name in enumerate(NAMES)
    ]
    outside = [(solution.probe(u=u)["values"]["waveform"], exact.waveform(u)) for u in TIMES]
    return relative_error(inside), relative_error(outside)


@pytest.mark.parametrize("ell", [2, 3, 8])
@pytest.mark.parametrize("log", [0, 1])
def test_a_multipole_reaches_all_of_null_infinity(ell, log):
    exact = Multipole(ell, log=log)
    solution = spinfinity.run(file_for(ell, exact.data()))
    assert max(errors_of(solution, exact)) < 1e-11
    # The coefficient of delta^(ell - 2) ln(delta) in the sum for Psi0, from F(v) = ln v alone.
    strength = -2 * (-1) ** ell * log * math.factorial(2 * ell) / 2**ell
    strength *= math.sqrt(1 / exact.norm(0))
    assert solution.summary["scalars"]["log_strength"] == pytest.approx(strength, rel=1e-11)


def test_data_may_cancel_on_the_axis():
    exact = Multipole(2, Fraction(1, 5), log=1)
    assert max(errors_of(spinfinity.run(file_for(2, exact.data())), exact)) < 1e-11


def test_thirty_digits_come_on_request():
    exact = Multipole(2, log=0)
    solution = spinfinity.run(file_for(2, exact.data()), accuracy={"tolerance": 1e-30})
    assert max(errors_of(solution, exact)) < Decimal("1e-30")


@pytest.mark.parametrize("basis", ["chebyshev-lobatto", "chebyshev-radau"])
def test_a_basis_may_have_a_node_on_the_axis(basis):
    exact = Multipole(2)
    solution = solve(file_for(2, exact.data()), space={"basis": basis})
    assert max(errors_of(solution, exact)) < 1e-11


def test_the_length_changes_only_the_grid():
    data = {"psi2": "1/(1 + r^2/9)^3", "psi_odd": "r/(1 + r^2/9)^3"}
    first, second = (solve(file_for(2, data, length=length)) for length in (3, 2))
    for name in [*NAMES, "waveform"]:
        assert first[name](t=2, r=3) == pytest.approx(second[name](t=2, r=3), abs=1e-11)
    assert first.summary["scalars"] == pytest.approx(second.summary["scalars"], rel=1e-11)


def test_it_agrees_with_the_field_near_the_cylinder():
    # At t = 0, Psi_n is rho^5 (alpha_n + rho beta_n) with rho = 1/r. These data have alpha = 0.
    data = {"psi2": "1/(1 + r^2)^3", "psi_odd": "0"}
    whole = solve(file_for(2, data))
    psi = "(1/(1 + r^2)^3)"
    # The constraints give Psi1 = Psi3 and then Psi0 = Psi4.
    slope = "(-6*r^2/(1 + r^2)^4)"
    bend = "((36*r^4 - 12*r^2)/(1 + r^2)^5)"
    outer = f"(2*({bend} + 6*{slope} + 9*{psi})/sqrt(6) - sqrt(6)*{psi})/2*r^6"
    beta = outer.replace("r^", "(1/rho)^")
    mode = {"ell": 2, "m": 0, "beta0": beta, "beta4": beta}
    near = solve({"equation": {"plugin": "spin2-field", "modes": [mode]}, "space": {"end": 0.5}})
    harmonic = math.sqrt(15 / (32 * math.pi))
    for t, r in [(0, 3), (1, 4), (5, 8)]:
        for name in ("psi0", "psi4"):
            found = near[name](t=t, r=r, theta=math.pi / 2, phi=0)
            assert found == pytest.approx(harmonic * whole[name](t=t, r=r), rel=1e-10)


def test_the_whole_waveform_is_stored(tmp_path):
    exact = Multipole(2, log=1)
    solve(file_for(2, exact.data(), m=-1), out=tmp_path / "out")
    with h5py.File(tmp_path / "out/waveform.h5") as file:
        times, real, imaginary = file["Y_l2_m-1.dat"][()].T
    assert times[0] < -100 and times[-1] > 100 and np.all(np.diff(times) > 0)
    assert real == pytest.approx([float(exact.waveform(u)) for u in times], abs=1e-11)
    assert not imaginary.any()
    assert "null infinity" in (tmp_path / "out/figures/diagram.svg").read_text()


@pytest.mark.parametrize(
    "ell, psi2, psi_odd, reason",
    [
        (2, "r/(1 + r^2)^3", "0", "psi2.*not regular on the axis"),
        (3, "1/(1 + r^2)^3", "0", "psi2.*not regular on the axis"),
        (2, "0", "1/(1 + r^2)^3", "psi_odd.*not regular on the axis"),
        (2, "1/(1 + r^2)^2", "0", "psi2.*decay too slowly"),
        (2, "0", "r/(1 + r^2)^2", "psi_odd.*decay too slowly"),
    ],
)
def test_bad_data_are_refused_with_the_reason(ell, psi2, psi_odd, reason):
    with pytest.raises(spinfinity.InputError, match=reason):
        solve(file_for(ell, {"psi2": psi2, "psi_odd": psi_odd}))
