"""An evolution that goes on from another's slice."""

import shutil
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from conftest import Settings, command
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity

X = np.linspace(0, 1, 101)
FIXED = [{"at": "start", "equation": "u = 0"}, {"at": "end", "equation": "u = 0"}]


def formula(equation: str, data: Settings, **options: object) -> Settings:
    own = {"coordinates": ["t", "x"], "fields": ["u"], "equations": [equation], **options}
    return {"equation": {"plugin": "formula", **own}, "data": data}


STRING = formula("dt(dt(u)) = dx(dx(u))", {"u": "sin(pi*x)", "u_t": 0}, boundary=FIXED)
CASES = {
    "ringdown": {
        "equation": {"plugin": "regge-wheeler", "spin": 2, "ell": 2},
        "data": {"psi": "cos(sigma)", "psi_tau": "sigma"},
    },
    "string": STRING,
    "complex": formula("dt(u) = i*x*t*u", {"u": "exp(x)"}),
    "non-linear": formula("dt(u) = -x*u^2", {"u": "1 + x"}),
    "periodic": {
        **formula("dt(u) + dx(u)/3 = 0", {"u": "exp(sin(2*pi*x))/3"}),
        "space": {"periodic": True},
    },
    "two materials": formula(
        "dt(u) = dx((1 + 3*heaviside(x - 1/3))*dx(u))/200",
        {"u": "sin(3*pi*x) + heaviside(x - 1/3)*(-sin(3*pi*(1 - x)/2)/2 - sin(3*pi*x))"},
        boundary=FIXED,
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_two_halves_agree_with_the_whole(name: str) -> None:
    whole = spinfinity.run(CASES[name], time__end=4)
    first = spinfinity.run(CASES[name], time__end=2)
    time = first.coordinates[0]
    later = spinfinity.run(CASES[name], data=first.at(**{time: 2}), time={"start": 2, "end": 4})
    t, output = np.linspace(2, 4, 9)[:, None], whole.outputs[0]
    assert_allclose(later[output](t, X), whole[output](t, X), rtol=0, atol=1e-12)


@pytest.mark.filterwarnings("error::spinfinity.SpinfinityWarning")
def test_a_run_file_restarts_and_its_result_stands_alone() -> None:
    spinfinity.run(STRING, time__end=0.5, out="first")
    text = Path("first/run.toml").read_text().split("[data]")[0]
    Path("next.toml").write_text(f'{text}[data]\nrestart = "first"\n[time]\nstart = 0.5\n')
    assert command("run", "next.toml", "--out", "next").returncode == 0
    assert_allclose(spinfinity.load("next")["u"](1, X), -np.sin(np.pi * X), rtol=0, atol=1e-12)
    with pytest.warns(spinfinity.SpinfinityWarning, match="that it restarts from"):
        turned = spinfinity.run("next.toml", data__u_t={"result": "first", "output": "-dt(u)"})
    assert_allclose(turned["u"](1, X), np.sin(np.pi * X), rtol=0, atol=1e-11)
    for overrides, message in [
        ({"time__start": 0.75}, "t = 0.75 is outside"),
        ({"space__end": 2}, "does not cover"),
        ({"data__restart": "nowhere"}, "no result at"),
        ({"data": {"u": 0, "u_t": 0}}, "none would come"),
    ]:
        with pytest.raises(spinfinity.InputError, match=message):
            spinfinity.run("next.toml", **overrides)
    shutil.rmtree("first")
    again = spinfinity.run("next/run.toml")
    assert_array_equal(again["u"](1, X), spinfinity.load("next")["u"](1, X))


@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_the_earlier_error_enters_the_estimate() -> None:
    time = {"start": 0.75, "end": 2}
    for tolerance in (1e-5, 1e-10):
        first = spinfinity.run(STRING, accuracy__tolerance=tolerance)
        later = spinfinity.run(STRING, data=first, time=time, accuracy__tolerance=tolerance)
        error = abs(later["u"](2, X) - np.sin(np.pi * X)).max()
        assert error <= later.summary["error_estimate"] * np.pi < 10 * tolerance
    coarse = spinfinity.run(STRING, time__n=8, space__n=8)
    with pytest.raises(spinfinity.NumericalError):
        spinfinity.run(STRING, data=coarse, time=time, accuracy__tolerance=1e-10)


def test_a_restart_keeps_every_digit() -> None:
    settings = {**formula("dt(u) = -x*u", {"u": 1}), "accuracy": {"digits": 30}}
    first = spinfinity.run(settings)
    later = spinfinity.run(settings, data=first.at(t="1/3"), time={"start": "1/3"})
    with localcontext() as context:
        context.prec = 40
        assert abs(later.probe(1, "0.7")["values"]["u"] - Decimal("-0.7").exp()) < 1e-26


def test_a_small_field_keeps_its_own_accuracy() -> None:
    settings = formula("dt(u) = -u", {"u": "cos(x)", "v": "1e-25*exp(x)"}, fields=["u", "v"])
    settings["equation"]["equations"].append("dt(v) = x*v")
    later = spinfinity.run(settings, data=spinfinity.run(settings), time={"start": 1, "end": 2})
    assert_allclose(later["v"](2, X), 1e-25 * np.exp(3 * X), rtol=1e-11)


def test_an_equation_in_time_alone(decay: Settings) -> None:
    later = spinfinity.run(decay, data=spinfinity.run(decay), time={"start": 1, "end": 2})
    assert later["u"](2) == pytest.approx(np.exp(-2), abs=1e-13)


def test_a_sweep_sees_that_the_earlier_result_has_changed(decay: Settings) -> None:
    settings = {**decay, "data": {"restart": "first"}, "output": {"probes": [{"t": 0}]}}
    for size in (1, 2):
        spinfinity.run(decay, data__u=size, out="first", force=True)
        table = spinfinity.sweep(settings, {"time.n": [20]}, out="scan").to_xarray()
        assert table["probes.0.values.u"].item() == pytest.approx(size)


@pytest.mark.parametrize("n, estimate", [(16, False), (24, True)])
@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_a_coarse_slice_is_taken_as_it_is(n: int, estimate: bool) -> None:
    grid = {"space": {"n": n}, "time": {"n": 16}, "accuracy": {"estimate": estimate}}
    settings = {**CASES["ringdown"], **grid}
    pulse = {"psi": "exp(-60*(sigma - 0.5)^2)", "psi_tau": 0}
    first = spinfinity.run(settings, data=pulse, time__end=0.2)
    later = spinfinity.run(settings, data=first.at(tau=0.2), time={"start": 0.2, "end": 0.4})
    assert_allclose(later["psi"](0.2, X), first["psi"](0.2, X), rtol=0, atol=1e-13)
    assert later.summary["warnings"]


def test_an_inherited_error_above_the_goal_is_named() -> None:
    still = formula("dt(u) = 0", {"u": "cos(9*x)"})
    first = spinfinity.run(still, space__n=16, time__n=4, accuracy__estimate=False)
    with pytest.warns(spinfinity.SpinfinityWarning, match="that it restarts from"):
        spinfinity.run(still, data=first, time={"start": 1, "end": 2})


@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_a_domain_that_has_shrunk_needs_its_end() -> None:
    settings = {"equation": {"plugin": "conformal-wave", "ell": 2}}
    whole = spinfinity.run(settings, data={"f": "exp(rho)", "f_tau": "cos(1 + 2*rho)"})
    state = whole.at(tau=0.5)
    with pytest.raises(spinfinity.InputError, match="data.f.* to 0.666.*space.end"):
        spinfinity.run(settings, data=state, time__start=0.5)
    later = spinfinity.run(settings, data=state, time__start=0.5, space__end="2/3")
    assert_allclose(later["f"](0.9, X / 4), whole["f"](0.9, X / 4), rtol=0, atol=1e-11)
