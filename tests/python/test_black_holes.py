"""Quasinormal modes, Kerr, and particles on circular orbits.

Frequencies come from Leaver's continued fractions, and fluxes from power series of the radial
equation, both in 60-digit arithmetic.
"""

from decimal import Decimal

import numpy as np
import pytest
import spinfinity
from conftest import ROOT
from formulas import solve

EXAMPLES = ROOT / "configs/examples"
SCHWARZSCHILD, KERR = EXAMPLES / "quasinormal-modes.toml", EXAMPLES / "kerr-modes.toml"

# The fundamental and the seventh overtone, for ell = spin.
LOWEST_MULTIPOLES = {
    0: (0.110454939080419686 - 0.104895717086880959j, 0.061621213164473515 - 1.859326830556408225j),
    1: (0.248263264178108691 - 0.092487717952942191j, 0.092323747850679281 - 1.776399233367023866j),
    2: (0.373671684418041836 - 0.088962315688935698j, 0.092822333670200945 - 1.703841172206135527j),
}


def frequencies(solution):
    return np.array([complex(*each["frequency"]) for each in solution.summary["eigenvalues"]])


def distance(solution, index, real, imaginary):
    found = solution.precise_summary["eigenvalues"][index]["frequency"]
    return abs(found[0] - Decimal(real)) + abs(found[1] - Decimal(imaginary))


@pytest.mark.parametrize("spin", LOWEST_MULTIPOLES)
def test_eight_overtones(spin):
    solution = solve(SCHWARZSCHILD, equation={"spin": spin, "ell": spin})
    found = frequencies(solution)
    assert abs(found[[0, 7]] / LOWEST_MULTIPOLES[spin] - 1).max() < 1e-12
    assert np.allclose(np.diff(found.imag), -0.23, atol=0.05)
    assert solution.summary["error_estimate"] < 1e-12


def test_forty_digits():
    solution = solve(SCHWARZSCHILD, spectrum__count=1, accuracy__tolerance=1e-40)
    real = "0.3736716844180418357934920029770482701853880471"
    assert distance(solution, 0, real, "-0.0889623156889356982804609271845225781969842237") < 1e-40


def test_both_parities_ring_alike_and_have_the_special_mode():
    odd, even = (
        solve(SCHWARZSCHILD, spectrum__count=10, equation__parity=each) for each in ("odd", "even")
    )
    assert abs(odd.eigenvalues / even.eigenvalues - 1).max() < 1e-12
    labels = [each.get("label") for each in odd.summary["eigenvalues"]]
    assert labels == [None] * 8 + ["algebraically special", None]
    assert odd.eigenvalues[8] == pytest.approx(-8, abs=1e-11)


@pytest.mark.parametrize(
    ("s", "ell", "m", "a", "n", "exact"),
    [
        (-2, 2, 2, 0.99, 1, 0.870645164148759469 - 0.088175383286735968j),
        (-2, 2, -2, 0.7, 0, 0.309808130358262072 - 0.088717191128915597j),
        (-2, 4, 4, 0.99, 0, 1.773136293589922647 - 0.029474660756067047j),
        (-1, 1, 0, 0.99, 0, 0.274311144692466448 - 0.075949182891405539j),
        (0, 0, 0, 0.7, 0, 0.113979195347511911 - 0.098631897897846614j),
    ],
)
def test_kerr_modes(s, ell, m, a, n, exact):
    solution = solve(KERR, equation={"spin": s, "ell": ell, "m": m, "a": a}, spectrum__count=n + 1)
    assert abs(frequencies(solution)[n] / exact - 1) < 1e-12


def test_a_kerr_mode_to_25_digits():
    solution = solve(KERR, spectrum__count=1, accuracy__tolerance=1e-25)
    exact = "0.5326002435510180172081539794", "-0.0807928731550076601588811574"
    assert distance(solution, 0, *exact) < 1e-25


def test_kerr_rings_at_its_frequency():
    solution = solve(EXAMPLES / "kerr.toml")
    # From a matrix exponential on a dense grid.
    assert abs(solution["U"](5, 1, 1) - (-0.152970800258523 - 0.153162318485354j)) < 1e-10
    assert abs(solution["U"](20, 0, 0.5) - (0.000027729790655 + 0.000130086192791j)) < 1e-10
    signal = solution["U"](np.arange(6, 20, 0.25), 0, 0.5)
    hankel = np.lib.stride_tricks.sliding_window_view(signal, 24)
    rows = np.linalg.svd(hankel)[2][:12].T
    rates = 4 * np.log(np.linalg.eigvals(np.linalg.pinv(rows[:-1]) @ rows[1:]))
    assert abs(rates - solve(KERR, spectrum__count=1).eigenvalues[0]).min() < 1e-4


def test_an_extremal_hole_is_refused():
    with pytest.raises(spinfinity.InputError, match="extremal"):
        solve(KERR, equation__a=1)


@pytest.mark.parametrize(
    ("options", "infinity", "horizon"),
    [
        ({"radius": 10}, 6.1503725490407935e-5, 1.2591294226039759e-8),
        ({"radius": 1e6}, 6.3999763280120338e-30, 6.4000256001572596e-54),
        ({"radius": 10, "spin": 0}, 3.1206576569471352e-5, 1.7007594103171500e-7),
        ({"radius": 6, "ell": 2, "m": 1}, 5.0413451839192396e-6, 3.8634635926703356e-7),
        ({"radius": 10, "ell": 100, "m": 100}, 2.3104930734502553e-80, 2.0264096837468736e-233),
    ],
)
def test_fluxes(options, infinity, horizon):
    summary = solve(EXAMPLES / "orbit.toml", equation=options).summary
    for name, exact in (("flux_infinity", infinity), ("flux_horizon", horizon)):
        assert abs(summary["scalars"][name] - exact) <= summary["scalar_errors"][name]
        assert summary["scalar_errors"][name] < 1e-11 * exact


@pytest.mark.parametrize("key, value", [("spin", 1), ("ell", 1), ("radius", 3)])
def test_a_mode_of_no_orbit_is_refused(key, value):
    equation = {"plugin": "circular-orbit-mode", "radius": 10, "ell": 2, "m": 1, key: value}
    with pytest.raises(spinfinity.InputError, match=f"equation.{key}"):
        solve({"equation": equation})


def test_a_total_to_25_digits():
    solution = solve(EXAMPLES / "orbit.toml", equation__radius=10**6, accuracy__tolerance=1e-25)
    found = solution.precise_summary["scalars"]["flux_horizon"]
    assert abs(found / Decimal("6.40002560015725958804403548149e-54") - 1) < 1e-25
