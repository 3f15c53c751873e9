"""What makes a run quick must not change its answer."""

import json
import math

import numpy as np
import pytest
import spinfinity
from formulas import TX, T, check, formula, solve


def string(source="0", end="0", **tables):
    data = tables.pop("data", {"u": "sin(pi*x)", "u_t": 0})
    equation = f"dt(dt(u)) = dx(dx(u)) + {source}"
    return formula(TX, [equation], ["u = 0"], [f"u = {end}"], data=data, **tables)


def in_slabs(slabs, end=20, **more):
    return {"time": {"n": 14, "slabs": slabs, "end": end, **more}, "space": {"n": 18}}


SWING = math.cos(19.3 * math.pi) * math.sin(0.4 * math.pi)

REPEATED = {
    "few slabs": (string(**in_slabs(20)), SWING, 1e-9),
    "a propagator": (string(**in_slabs(200)), SWING, 1e-10),
    "lengths that are equal only in value": (string(**in_slabs(200, "7*pi")), SWING, 1e-10),
    "two runs of slabs": (
        string(**in_slabs([k / 8 for k in range(80)] + [10 + k / 10 for k in range(100)])),
        SWING, 1e-10),
    "a steady source and a steady wall": (
        string("-2", "1", data={"u": "sin(pi*x) + x^2", "u_t": 0}, **in_slabs(200)),
        SWING + 0.16, 1e-10),
    "a source that changes": (
        string("-2*t", "t", data={"u": "sin(pi*x)", "u_t": "x^2"}, **in_slabs(200)),
        SWING + 0.16 * 19.3, 1e-9),
    "complex data, which are two right sides": (
        string(data={"u": "(1 + 2*i)*sin(pi*x)", "u_t": 0}, **in_slabs(200)),
        (1 + 2j) * SWING, 1e-10),
    "several domains": (
        string(time={"n": 12, "slabs": 200, "end": 20}, space={"n": 12, "domains": 3}),
        SWING, 1e-9),
    "a field with no data": (
        formula(T, ["dt(v) = w", "dt(w) = -u", "u = pi^2*v"], fields="uvw",
                data={"v": "sin(0.4*pi)/pi^2", "w": 0}, time={"n": 14, "slabs": 100, "end": 20}),
        SWING, 1e-12),
}  # fmt: skip


@pytest.mark.parametrize("name", REPEATED)
def test_repeated_slabs_give_the_right_value(name):
    file, exact, bound = REPEATED[name]
    solution = solve(file)
    check(solution, [19.3, 0.4][: len(solution.coordinates)], "u", exact, bound)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9, 1e-11])
def test_a_tolerance_is_met_and_not_far_overshot(tolerance):
    data = {"u": "sin(pi*x)*exp(cos(pi*x))", "u_t": 0}
    solution = solve(string(data=data, time={"end": 20}), accuracy__tolerance=tolerance)
    t, x = np.linspace(0, 20, 173)[:, None], np.linspace(0, 1, 29)
    exact = sum(np.sin(np.pi * y) * np.exp(np.cos(np.pi * y)) for y in (x - t, x + t)) / 2
    error = abs(solution["u"](t, x) - exact).max() / abs(exact).max()
    assert tolerance / 1e5 < error <= solution.summary["error_estimate"] <= tolerance
    assert solution.coefficients["u"].ndim == 2


def test_coefficients_that_change_with_time_are_iterated_on():
    file = formula(
        TX,
        ["dt(u) = (1 + sin(3*t*x)/2)*(dx(dx(u)) + sin(x - t)) - cos(x - t)"],
        ["u = -sin(t)"],
        ["dx(u) = cos(1 - t)"],
        data={"u": "sin(x)"},
    )
    solution = solve(file, time__n=30, space__n=30)
    assert solution.summary["plugins"]["solver"] == "tensor"
    assert solution.summary["solver"]["iterations"] > 1
    check(solution, [0.9, 0.2], "u", math.sin(-0.7), 1e-11)


def test_without_an_estimate_no_error_is_claimed(tmp_path):
    file = string(**in_slabs(20))
    file["output"]["probes"] = [{"t": 19.3, "x": 0.4}]
    spinfinity.run(file, out=tmp_path / "result", accuracy__estimate=False)
    summary = json.loads((tmp_path / "result/summary.json").read_text())
    assert summary["error_estimate"] is None and summary["seconds"]["estimate"] == 0
    assert "not estimated" in (tmp_path / "result/report.html").read_text()
    for probe in (summary["probes"][0], spinfinity.load(tmp_path / "result").probe(19.3, 0.4)):
        assert probe["errors"] is None and probe["error_estimate"] is None
        assert float(probe["values"]["u"]) == pytest.approx(SWING, abs=1e-9)


def test_without_an_estimate_a_finite_limit_is_still_found():
    file = formula(T, ["dt(u) = cos(t)"], data={"u": 0}, derived={"q": "(u - sin(1))/(t - 1)"})
    solution = solve(file, time__n=10, accuracy__estimate=False)
    assert solution["q"](1) == pytest.approx(math.cos(1), abs=1e-4)


@pytest.mark.parametrize(
    "file, words",
    [
        (string(time={"n": 10}), "set space.n"),
        (string(accuracy={"tolerance": 1e-3}, **in_slabs(2)), "remove accuracy.tolerance"),
    ],
)
def test_the_estimate_is_needed_for_a_grid_and_for_a_tolerance(file, words):
    with pytest.raises(spinfinity.InputError, match=words):
        spinfinity.run(file, accuracy__estimate=False)


def test_the_seconds_add_up(tmp_path):
    seconds = spinfinity.run(string(), out=tmp_path / "result").summary["seconds"]
    stages = [seconds[key] for key in ("compute", "estimate", "output")]
    assert min(stages) > 0 and sum(stages) <= seconds["total"]
