"""The names, arguments and stored files of tests/compatibility/v2, as users meet them."""

import csv
import inspect
import json
import math
import pickle
import re
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import xarray
from conftest import command

import spinfinity

FROZEN = Path(__file__).resolve().parents[1] / "compatibility/v2"
RESULTS = FROZEN / "results"
INTERFACE = json.loads((FROZEN / "interface.json").read_text())
LAYOUT = json.loads((FROZEN / "layout.json").read_text())


def printed(*words: object) -> str:
    done = command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", INTERFACE["plugins"])
def test_a_plugin_accepts_the_same_options(name: str) -> None:
    frozen = INTERFACE["plugins"][name]
    shown = json.loads(printed("plugin", "show", name, "--json"))
    options = {option["name"]: option for option in shown["options"]}
    for key, old in frozen.items():
        new = options[key]
        assert new["type"] in (old["type"], "tree")
        assert new.get("minimum", -math.inf) <= old.get("minimum", -math.inf)
        assert new.get("maximum", math.inf) >= old.get("maximum", math.inf)
        assert "choices" not in new or set(new["choices"]) >= set(old["choices"])
    for key, new in options.items():
        assert not new["required"] or frozen[key]["required"]


@pytest.mark.parametrize("name", INTERFACE["equations"])
def test_an_equation_takes_the_same_data_and_gives_the_same_names(name: str) -> None:
    frozen = INTERFACE["equations"][name]
    solution = spinfinity.run(FROZEN / f"equations/{name}.toml", threads=1)
    assert list(solution.coordinates) == frozen["coordinates"]
    assert set(solution.outputs) >= set(frozen["outputs"])
    assert set(solution.summary["scalars"]) >= set(frozen["scalars"])
    assert {" ".join(chart) for chart in solution.charts} >= set(frozen["charts"])


@pytest.mark.parametrize("words", INTERFACE["commands"])
def test_a_command_has_the_same_flags(words: str) -> None:
    flags = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed(*words.split(), "--help"))
    assert set(flags) >= set(INTERFACE["commands"][words])


def public(name: str) -> Any:
    found: Any = spinfinity
    for word in name.split("."):
        found = getattr(found, word)
    return found


@pytest.mark.parametrize("name", INTERFACE["functions"])
def test_a_function_accepts_the_same_calls(name: str) -> None:
    frozen = INTERFACE["functions"][name]
    signature = inspect.signature(public(name))
    by_position, required = frozen["positional"], frozen["required"]
    signature.bind(*by_position[:required])
    signature.bind(*by_position)
    assert set(signature.parameters) >= set(frozen["keywords"])
    for key in frozen["keywords"]:
        assert signature.parameters[key].kind != inspect.Parameter.POSITIONAL_ONLY
        if key in by_position:
            assert list(signature.parameters).index(key) == by_position.index(key)
    assert {p.kind.name for p in signature.parameters.values()} >= set(frozen["variadic"])


def test_objects_have_the_same_attributes() -> None:
    solution = spinfinity.load(RESULTS / "periodic")
    objects = [solution, solution["u"], solution.at(t=0), solution.parts[0], solution.cells[0]]
    available = {type(item).__name__: set(dir(item)) for item in objects}
    for name, attributes in INTERFACE["attributes"].items():
        assert available[name] >= set(attributes)
    assert set(spinfinity.__all__) >= set(INTERFACE["names"])


@pytest.mark.parametrize("name", INTERFACE["bases"])
def test_a_class_has_the_same_bases(name: str) -> None:
    assert {base.__name__ for base in public(name).__mro__} >= set(INTERFACE["bases"][name])


@pytest.mark.parametrize("name", LAYOUT)
def test_a_new_result_has_the_same_keys_and_arrays(name: str) -> None:
    spinfinity.run(RESULTS / name / "run.toml", out="again", threads=1)
    assert set(json.loads(Path("again/summary.json").read_text())) >= set(LAYOUT[name]["summary"])
    for group, arrays in LAYOUT[name]["groups"].items():
        with xarray.open_dataset("again/solution.h5", group=group) as data:
            assert {key: " ".join(data[key].dims) for key in arrays} == arrays


def test_merged_cells_open_beside_their_fit() -> None:
    solution = spinfinity.load(RESULTS / "merged")
    x = np.linspace(-1, 1, 41)
    fit = np.polynomial.chebyshev.chebval(x, solution.coefficients["u"])
    assert fit == pytest.approx(np.tanh(8 * x), abs=1e-9)
    assert len(solution.cells) > 1


@pytest.mark.parametrize("source", ["spectrum", "spectrum.toml", "spectrum/run.toml"])
def test_a_spectrum_has_its_eigenvalues_and_eigenfunctions(source: str) -> None:
    """E = k^2 and u = sin(k x), times any constant."""
    solution = (spinfinity.run if source.endswith(".toml") else spinfinity.load)(RESULTS / source)
    assert solution.eigenvalues == pytest.approx([4, 1], abs=1e-12)
    x = np.linspace(0, 3, 7)
    for name, k in [("u_0", 2), ("u_1", 1)]:
        shape = solution[name](x) / solution[name](math.pi / (2 * k))
        assert shape == pytest.approx(np.sin(k * x), abs=1e-11)


def test_a_pickled_solution_opens() -> None:
    solution = pickle.loads((RESULTS / "python.pickle").read_bytes())
    assert solution["u"](0.5) == pytest.approx(math.sin(0.5), abs=1e-13)


def test_a_stored_sweep_reads_and_continues() -> None:
    def check(rates: list[int]) -> None:
        exact = pytest.approx([math.exp(-k) for k in rates], abs=1e-12)
        with open("sweep/sweep.csv", newline="") as table:
            assert [float(row["probes.0.values.u"]) for row in csv.DictReader(table)] == exact
        runs = json.loads(Path("sweep/sweep.json").read_text())["runs"]
        assert [run["summary"]["probes"][0]["values"]["u"] for run in runs] == exact

    shutil.copytree(RESULTS / "sweep", "sweep")
    check([1, 2])
    # Another build computes the runs again, but must take the folder as its own without --force.
    vary = "equation.parameters.k=1..3"
    printed("sweep", RESULTS / "sweep.toml", "--vary", vary, "--out", "sweep")
    check([1, 2, 3])
