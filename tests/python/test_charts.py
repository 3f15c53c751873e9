"""Points in an equation's physical coordinates."""

import json
import math

import numpy as np
import pytest
import spinfinity
from conftest import BETA, command
from formulas import solve

RINGING = {
    "equation": {"plugin": "regge-wheeler", "ell": 2},
    "data": {"psi": "1 + sigma*(1 - sigma)", "psi_tau": 0},
    "time": {"end": 3},
}


def test_a_point_in_a_chart_is_the_same_point(tmp_path):
    solved = solve(BETA, out=tmp_path / "out")
    for solution in (solved, spinfinity.load(tmp_path / "out")):
        field = solution["beta4"]
        assert field(t=2, r=4) == pytest.approx(field(0.5, 1 / 3), abs=1e-14)
        assert field(u=-2, r=4) == pytest.approx(field(0.5, 1 / 3), abs=1e-14)
        assert field(u=np.array([-1, -4])) == pytest.approx(field(1, [0.5, 0.125]), abs=1e-14)


def test_the_black_holes_chart_has_the_tortoise_coordinate():
    solution = solve(RINGING, output={"derived": {"delay": "t - u", "radius": "r"}})
    values = solution(t=20, r=6)
    assert values["radius"] == pytest.approx(6)
    assert values["delay"] == pytest.approx(6 + 2 * math.log(6 / 2 - 1))
    assert solution["psi"](u=8) == pytest.approx(solution["psi"](2, 0), abs=1e-14)


def test_probes_and_eval_take_a_chart():
    probe = "output.probes=[{ t = 2, r = 4 }, { tau = 0.5, rho = '1/3' }]"
    summary = json.loads(command("run", BETA, "--out", "out", "--json", "--set", probe).stdout)
    first, second = summary["probes"]
    assert first["at"] == {"t": 2, "r": 4}
    assert first["values"] == pytest.approx(second["values"], abs=1e-14)
    printed = command("eval", "out", "--csv", "--at", "u=-4..-1", "--points", 4).stdout
    table = np.genfromtxt(printed.splitlines(), delimiter=",", names=True)
    assert list(table["u"]) == [-4, -3, -2, -1]
    assert table["beta4"] == pytest.approx(spinfinity.load("out")["beta4"](1, -0.5 / table["u"]))


def test_a_users_name_hides_that_of_a_chart():
    solution = solve(RINGING, output={"derived": {"r": "2*psi", "twice": "r"}})
    values = solution(1, 0.5)
    assert values["twice"] == values["r"] == pytest.approx(2 * values["psi"])


@pytest.mark.parametrize("point", [{"t": 5, "r": 4}, {"t": 0, "r": 0.5}, {"u": 1}, {"t": 1}])
def test_a_point_that_the_chart_does_not_cover_is_refused(point):
    with pytest.raises(spinfinity.InputError, match="outside|or by name t and r"):
        solve(BETA).probe(**point)
