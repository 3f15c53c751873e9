"""What can be done with a solution or a study, and the process that holds them."""

import base64
import copy
import json
import multiprocessing
import pickle
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import h5py
import matplotlib
import numpy as np
import pytest
from conftest import BETA, Settings, command
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity

matplotlib.use("Agg")
X = np.linspace(0, 1, 11)


def python(program: str) -> subprocess.CompletedProcess[str]:
    arguments = [sys.executable, "-B", "-c", program]
    return subprocess.run(arguments, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes(decay: Settings, method: str) -> None:
    spinfinity.run(decay, solver="lu")
    settings = [{**decay, "data": {"u": k}} for k in (1, 2, 3)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        found = [solution["u"](1) for solution in pool.map(spinfinity.run, settings)]
        with pytest.raises(spinfinity.InputError, match="data.u"):
            pool.map(spinfinity.run, [{**decay, "data": {"u": "nonsense"}}])
    assert_allclose(found, np.array([1, 2, 3]) / np.e, rtol=1e-13)


def test_copies_and_saved_results_are_whole(field: Settings) -> None:
    solution = spinfinity.run(field, out="first")
    loaded = spinfinity.load("first")
    with h5py.File("first/waveform.h5") as file:
        waves, attributes = {name: file[name][()] for name in file}, dict(file.attrs)
    shutil.rmtree("first")
    point = (0.5, 0.25, 1.0, 2.0)
    copies = [pickle.loads(pickle.dumps(solution)), copy.deepcopy(solution), loaded]
    for k, other in enumerate(copies):
        assert other(*point) == pytest.approx(solution(*point), rel=1e-14)
        assert (other.summary, other.settings) == (solution.summary, solution.settings)
    for k, other in enumerate(copies):
        other.save(f"{k}")
        assert spinfinity.load(f"{k}").summary == other.summary
        with h5py.File(f"{k}/waveform.h5") as file:
            assert dict(file.attrs) == attributes and set(file) == set(waves)
            assert_array_equal(file["Y_l2_m2.dat"], waves["Y_l2_m2.dat"])
    with pytest.raises(spinfinity.InputError, match="replace it with force=True") as caught:
        solution.save("0")
    assert "--" not in str(caught.value)
    shutil.copy("0/solution.h5", "bare.h5")
    spinfinity.load("bare.h5").save("0", force=True)
    assert spinfinity.load("0")(*point) == pytest.approx(solution(*point), rel=1e-14)


def test_derivatives_and_slices(wave: Settings, field: Settings) -> None:
    u = spinfinity.run(wave)["u"]
    sine, cosine = np.sin(np.pi * X), np.cos(np.pi * X)
    assert_allclose(u.diff("t")(t=0.5, x=X), -np.pi * sine, rtol=0, atol=1e-9)
    assert_allclose(u.diff("t", "x").at(t="1/2")(X), -(np.pi**2) * cosine, rtol=0, atol=1e-8)
    assert_allclose(u.diff("x", 2)(1, X), np.pi**2 * sine, rtol=0, atol=1e-8)
    assert_allclose(pickle.loads(pickle.dumps(u.at(x=0.5)))(X), cosine, rtol=0, atol=1e-11)
    with pytest.raises(spinfinity.InputError, match="t, x"):
        u.diff("y")
    line = u.solution.to_xarray(x=0.5)
    assert line.u.dims == ("t",) and abs(line.u - np.cos(np.pi * line.t)).max() < 1e-11
    psi4 = spinfinity.run(field)["psi4"]
    assert psi4.diff("phi")(0.5, 0.25, 1, 2) == pytest.approx(2j * psi4(0.5, 0.25, 1, 2))


def test_a_grid_that_leaves_a_moving_domain() -> None:
    solution = spinfinity.run(BETA)
    inside = X <= 1 / (1 + X[:, None])
    assert_array_equal(solution.contains(X[:, None], X), inside)
    masked = solution.to_xarray(tau=X, rho=X, mask=True).beta0.values
    assert_array_equal(np.isfinite(masked), inside)
    assert masked[10, 5] == pytest.approx(solution["beta0"](1, 0.5), rel=1e-14)
    with pytest.raises(spinfinity.InputError, match="outside"):
        solution.to_xarray(tau=X, rho=X)
    last = solution.to_xarray(tau=1)
    assert_allclose(last.rho, solution.to_xarray().rho[-1], rtol=0, atol=1e-15)
    assert solution.to_xarray(tau=[0, 1]).rho.shape == (2, len(last.rho))
    assert_array_equal(np.isnan(solution["beta0"](t=0, r=[0.5, 4], mask=True)), [True, False])


def test_plots(wave: Settings) -> None:
    solution = spinfinity.run(wave)
    line = solution["u"].plot(t=1, color="red").lines[0]
    assert_allclose(line.get_ydata(), -np.sin(np.pi * line.get_xdata()), rtol=0, atol=1e-11)
    maps = spinfinity.run(BETA).plot()
    assert [(ax.get_xlabel(), ax.get_ylabel()) for ax in maps] == [("rho", "tau")] * 5
    maps[0].figure.savefig("maps.png")
    with pytest.raises(spinfinity.InputError, match="one or two"):
        solution.plot(t=0, x=0)


def test_a_notebook_shows_text_as_text(wave: Settings) -> None:
    solution = spinfinity.run(wave, title="<script>\ufffe", out="out")
    page = solution._repr_html_()
    assert "<script>" not in page and "t from 0 to 1" in page and "slabs 3" in page
    images = re.findall(r'base64,([^"]*)"', page)
    assert len(images) == len(list(Path("out/figures").glob("*.svg")))
    assert all(ElementTree.fromstring(base64.b64decode(k)).tag.endswith("svg") for k in images)
    assert "\ufffe" not in Path("out/report.html").read_text()
    assert solution._ipython_key_completions_() == ["u", "v"]


def test_studies_become_datasets(decay: Settings) -> None:
    vary = {"equation.parameters.k": [1, 2, "k"], "data.u": [1, 1j]}
    with pytest.warns(spinfinity.SpinfinityWarning, match="2 of 6"):
        study = spinfinity.sweep(decay, vary, output__probes=[{"t": 1}])
    assert json.loads(json.dumps(study)) == study == pickle.loads(pickle.dumps(study))
    table = study.to_xarray()
    exact = np.exp([[-1], [-2], [np.nan]]) * [1, 1j]
    assert_allclose(table["probes.0.values.u"], exact, rtol=1e-12)
    assert table.status.sel({"equation.parameters.k": "k", "data.u": 1}) == "failed"
    errors = spinfinity.compare(decay, {"time.n": [4, 8]}, data__u=lambda t: 1).to_xarray().error
    assert errors.sel({"time.n": 4}) > 1e3 * errors.sel({"time.n": 8})


def test_numbers_beyond_double_are_read_back(decay: Settings) -> None:
    settings = {**decay, "accuracy": {"digits": 30}, "time": {"n": 30}}
    settings["output"] = {"probes": [{"t": 0}], "derived": {"big": "u*exp(1000)"}}
    for _ in range(2):
        spinfinity.run(settings, equation__parameters__unused=10**400, out="out", force=True)
        spinfinity.sweep(settings, {"data.u": [1, 2]}, out="scan")
    text = command("eval", "out", "--at", "t=0", "--json").stdout
    printed = json.loads(text, parse_float=Decimal)
    assert abs(printed["probes"][0]["values"]["big"] / Decimal(1000).exp() - 1) < 1e-25


@pytest.mark.parametrize("damage", ["", "open('out/solution.h5', 'r+b').truncate(999)"])
def test_the_users_own_files_are_flushed_at_exit(decay: Settings, damage: str) -> None:
    spinfinity.run(decay, out="out")
    program = f"""
import contextlib, ctypes, spinfinity
{damage}
with contextlib.suppress(spinfinity.InputError):
    spinfinity.load("out")
import h5py
file = h5py.File("mine.h5", "w")
file["numbers"] = [1, 2, 3]
ctypes.pythonapi.Py_IncRef(ctypes.py_object(file))
"""
    assert python(program).returncode == 0
    with h5py.File("mine.h5") as file:
        assert list(file["numbers"]) == [1, 2, 3]


@pytest.mark.parametrize("threads", [1, 2])
def test_python_exits_while_daemon_threads_work(decay: Settings, threads: int) -> None:
    program = f"""
import threading, numpy, spinfinity
started = threading.Barrier(3)
def repeat(work):
    work()
    started.wait()
    while True:
        work()
solution = spinfinity.run({decay!r})
solve = lambda: spinfinity.run({decay!r}, time__slabs=50, data__u=lambda t: 1, threads={threads})
for work in (solve, lambda: solution(numpy.zeros(10000))):
    threading.Thread(target=repeat, args=[work], daemon=True).start()
started.wait()
solve()
"""
    finished = python(program)
    assert (finished.returncode, finished.stderr) == (0, "")


def test_a_prepared_problem_forgets_each_override():
    file = {
        "equation": {
            "plugin": "formula",
            "coordinates": ["t"],
            "fields": ["u"],
            "parameters": {"rate": 1},
            "equations": ["dt(u) = rate*u"],
        },
        "data": {"u": 1},
    }
    problem = spinfinity.prepare(file, time__end=2)
    assert problem.solve(equation__parameters__rate=-1)["u"](2) == pytest.approx(np.exp(-2), 1e-12)
    varying = problem.solve(equation__parameters__rate=lambda t: t / 2, data={"u": 3})
    assert varying["u"](2) == pytest.approx(3 * np.e, 1e-12)
    assert problem.solve()["u"](2) == pytest.approx(np.exp(2), 1e-12)


def slope_of(source, **keys):
    equation = {
        "plugin": "formula",
        "coordinates": {"space": "x"},
        "fields": ["u"],
        "parameters": {"f": source, "a": 1},
        "equations": ["dx(u) = a*f"],
        "boundary": [{"at": "start", "equation": "u = 0"}],
    }
    return spinfinity.prepare({"equation": equation}, **keys)


def test_a_prepared_problem_follows_a_function_that_changes():
    height = 0

    def source(x):
        return np.cos(x) + height * np.exp(-(((x - 0.3) / 0.01) ** 2))

    problem = slope_of(source)
    for height in (0, 0, 1, 1, 1j, 1j, 0):
        right = np.sin(1) + height * 0.01 * np.sqrt(np.pi)
        assert problem.solve()["u"](1) == pytest.approx(right, abs=1e-11)
    assert problem.solve(space__end=3)["u"](3) == pytest.approx(np.sin(3), abs=1e-12)


def test_a_prepared_problem_follows_a_table_that_changes(tmp_path):
    x, path = np.linspace(0, 2, 81), tmp_path / "source.txt"
    problem = slope_of({"file": path, "column": "f"})
    for k in (1, 1, 2):
        np.savetxt(path, np.c_[x, k * np.cos(k * x), np.exp(x)], header="x f g")
        found = problem.solve(equation__parameters__a=k)["u"](1)
        assert found == pytest.approx(k * np.sin(k), abs=1e-11)
    assert problem.solve(space__end=2)["u"](2) == pytest.approx(np.sin(4), abs=1e-11)
    other = problem.solve(equation__parameters__f__column="g")
    assert other["u"](1) == pytest.approx(np.e - 1, abs=1e-11)


def test_the_coefficients_of_a_spectrum() -> None:
    equation = {
        "plugin": "formula",
        "coordinates": {"space": "x"},
        "fields": ["u"],
        "eigenvalue": "E",
        "equations": ["-dx(dx(u)) = E*u"],
        "boundary": [{"at": end, "equation": "u = 0"} for end in ("start", "end")],
    }
    solution = spinfinity.run({"equation": equation, "spectrum": {"count": 3}})
    assert list(solution.coefficients) == ["u_0", "u_1", "u_2"]
    for name, series in solution.coefficients.items():
        assert_allclose(np.polynomial.Chebyshev(series, [0, 1])(0.3), solution[name](0.3))
