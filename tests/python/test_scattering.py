"""spin-s-scattering, against exact solutions and against its own equations and data."""

import math

import numpy as np
import pytest
import spinfinity
from formulas import solve

MODES = [(0.5, 0.5), (0.5, 1.5), (1, 1), (1, 3), (2, 2), (2, 4)]
POINTS = [(-0.75, 0.5), (-0.25, 0.1), (0, 0.9), (0.5, 0.3), (0.9, 0.5)]


def file_for(spin, ell, scri_minus, cone, **options):
    equation = {"plugin": "spin-s-scattering", "spin": spin, "ell": ell, **options}
    return {"equation": equation, "data": {"scri_minus": scri_minus, "cone": cone}}


def mu(spin, ell, n):
    return math.sqrt((ell + spin - n) * (ell - spin + n + 1))


def incoming(spin, ell, p, n):
    """The field n of the solution that goes as rho^p: a formula, which Python reads too."""
    top, low = round(ell + spin), round(ell - spin)
    terms = (
        f"{(-1) ** (j - n) * math.perm(j, n) * math.comb(round(ell + p), top - j)}"
        f"*{math.comb(low + j, j)}/{2**j}*(1 - tau)**{round(p - spin + j)}"
        for j in range(n, top + 1)
    )
    return f"rho**{p}*({' + '.join(terms)})/{math.prod(mu(spin, ell, k) for k in range(n))}"


@pytest.mark.parametrize("spin, ell", MODES)
def test_an_exact_wave_goes_through_the_cylinder(spin, ell):
    last = round(2 * spin)

    def field(n):
        return f"{incoming(spin, ell, ell + 1, n)} - {incoming(spin, ell, ell + 3, n)}/7"

    cone = field(last).replace("rho", "(1/(1 - tau))")
    solution = spinfinity.run(file_for(spin, ell, field(0).replace("tau", "(-1)"), cone))
    points = [*POINTS, (1, 0.25), (-1, 0.25)]
    exact = [[eval(field(n), {"tau": t, "rho": r}) for t, r in points] for n in range(last + 1)]
    found = np.array(list(solution(*np.transpose(points)).values()))
    assert abs(found - exact).max() < 1e-11 * abs(np.array(exact)).max()


@pytest.mark.parametrize("spin, ell", MODES)
def test_low_powers_obey_the_equations_and_the_data(spin, ell):
    last, lowest = round(2 * spin), spin % 1
    rows = {}
    for n in range(last):
        own, above, weight = f"phi{n}", f"phi{n + 1}", mu(spin, ell, n)
        rows[f"a{n}"] = (
            f"(1 + tau)*dtau({above}) - rho*drho({above}) + {weight}*{own}"
            f" + {n + 1 - spin}*{above}"
        )
        rows[f"b{n}"] = (
            f"(1 - tau)*dtau({own}) + rho*drho({own}) - {weight}*{above} + {n - spin}*{own}"
        )
    file = file_for(spin, ell, f"rho^{lowest}*exp(rho)", "cos(3*(1 + tau))", corner_constants=0.3)
    solution = spinfinity.run(file, output={"derived": rows})
    values = solution(*np.transpose(POINTS))
    size = max(abs(values[f"phi{n}"]).max() for n in range(last + 1))
    assert max(abs(values[name]).max() for name in rows) < 1e-10 * size
    rho, tau = np.linspace(0.05, 0.5, 7), np.linspace(-1, 0, 7)
    assert solution["phi0"](-1, rho) == pytest.approx(rho**lowest * np.exp(rho), abs=1e-11)
    on_cone = solution[f"phi{last}"](tau, 1 / (1 - tau))
    assert on_cone == pytest.approx(np.cos(3 * (1 + tau)), abs=1e-11 * size)


def test_it_says_whether_the_two_ends_match():
    file = file_for(1, 1, "3*rho + rho^3", "0")
    tables = solve(file).summary["tables"]
    assert [(row["power"], row["past"], row["match"]) for row in tables["low_powers"]] == [
        (0, 0, True), (1, pytest.approx(3), False)]
    assert tables["antipodal"] == [{"match": False}]

    matched = solve(file, equation__outgoing=[0, -3])
    assert matched.summary["tables"]["antipodal"] == [{"match": True}]
    # Then the logarithm of rho is gone, and the last field leaves with that coefficient.
    near, nearer = matched["phi1"](0.5, [1e-8, 1e-12]) / np.array([1e-8, 1e-12])
    assert near == pytest.approx(nearer, rel=1e-6)
    assert matched["phi2"](1, 1e-8) == pytest.approx(-3e-8, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "spin, scri_minus, cone, reason",
    [
        (1, "sqrt(rho)", "1", "scri_minus.*smooth function of rho"),
        (1, "rho*log(rho)", "1", "scri_minus.*smooth function of rho"),
        (0.5, "exp(rho)", "1", r"scri_minus.*times sqrt\(rho\)"),
        (1, "rho^2", "log(1 + tau)", "cone.*smooth function of tau"),
    ],
)
def test_data_that_break_a_condition_are_refused_with_it(spin, scri_minus, cone, reason):
    with pytest.raises(spinfinity.InputError, match=reason):
        solve(file_for(spin, spin, scri_minus, cone))
