"""Tables in whole runs. tests/core/settings has their spellings."""

from decimal import Decimal, localcontext
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import Settings, command
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity

X = np.linspace(0, 1, 41)
STILL: Settings = {
    "equation": {
        "plugin": "formula",
        "coordinates": ["t", "x"],
        "fields": ["u"],
        "equations": ["dt(u) = 0"],
    }
}


def test_our_own_csv_is_read_at_the_start_of_time() -> None:
    turning = {"equation__equations": ["dt(u) = i*x*u"]}
    spinfinity.run(STILL, data__u=1, out="first", **turning)
    Path("all.csv").write_text(command("eval", "first", "--csv").stdout)
    table = {"file": "all.csv", "column": "u"}
    later = spinfinity.run(STILL, data__u=table, time__start=0.5, **turning)
    assert_allclose(later["u"](1, X), np.exp(1j * X), rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    "keys",
    [
        {"column": "run/u"},
        {"dataset": "run", "column": "u"},
        {"column": ["re", "im"], "coordinate": "run/x"},
        {"dataset": "matrix", "column": [2, 3], "coordinate": 1},
        {"dataset": "rows", "column": 2, "coordinate": 1},
        {"dataset": "named", "column": "u"},
        {"dataset": "records", "column": "u"},
    ],
)
def test_datasets_of_an_hdf5_file(keys: Settings) -> None:
    u = np.exp(2j * X)
    with h5py.File("data.h5", "w") as file:
        file.update({"run/x": X, "run/u": u, "re": u.real, "im": u.imag, "rows": [X, u]})
        file["matrix"] = file["named"] = np.c_[X, u.real, u.imag]
        file["named"].attrs["Legend"] = ["x", "Re(u)", "Im(u)"]
        file["records"] = np.rec.fromarrays([X, u.real, u.imag], names="x,u_re,u_im")
    solution = spinfinity.run(STILL, data__u={"file": "data.h5", **keys}, out="out")
    assert solution["u"](1, 0.33) == pytest.approx(np.exp(0.66j), abs=1e-13)
    with pytest.raises(spinfinity.InputError, match="no dataset 'v'.*run/u"):
        spinfinity.run(STILL, data__u={"file": "data.h5", "column": "v"})
    Path("data.h5").unlink()
    assert_array_equal(spinfinity.run("out/run.toml")["u"](1, X), solution["u"](1, X))


def test_a_table_keeps_its_digits() -> None:
    with localcontext() as context:
        context.prec = 40
        rows = [f"{{{k}/60, {(Decimal(k) / 60).exp()}`40.}}" for k in range(61)]
        Path("u.m").write_text("{" + ",\n ".join(rows) + "}")
        table = {"file": "u.m", "column": 2}
        solution = spinfinity.run(STILL, data__u=table, accuracy__tolerance=1e-26)
        assert abs(solution.probe(1, "1/7")["values"]["u"] - (Decimal(1) / 7).exp()) < 1e-26


def test_a_table_of_time_drives_a_boundary() -> None:
    np.savetxt("signal.dat", np.c_[X, np.sin(X)], header="t g")
    equation = {
        "equations": ["dt(u) + dx(u) = 0"],
        "boundary": [{"at": "start", "equation": "u = g"}],
        "parameters": {"g": {"file": "signal.dat", "column": "g", "coordinate": "t"}},
    }
    solution = spinfinity.run(STILL, equation=equation, data__u="-sin(x)")
    Path("signal.dat").unlink()
    solution.save("out")
    assert_allclose(spinfinity.run("out/run.toml")["u"](1, X), np.sin(1 - X), rtol=0, atol=1e-12)


@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_runges_function_from_101_even_samples() -> None:
    def runge(x: np.ndarray) -> np.ndarray:
        return 1 / (1 + 25 * (2 * x - 1) ** 2)

    x, fine = np.linspace(0, 1, 101), np.linspace(0, 1, 1234)
    np.savetxt("runge.dat", np.c_[x, runge(x)], header="x f")
    solution = spinfinity.run(STILL, data__u={"file": "runge.dat", "column": "f"})
    error = abs(solution["u"](1, fine) - runge(fine)).max()
    assert error <= solution.summary["error_estimate"] < 1e-4


def test_a_missing_table_is_named_with_its_key() -> None:
    with pytest.raises(spinfinity.InputError, match="data.u: cannot read .*none.csv"):
        spinfinity.run(STILL, data__u={"file": "none.csv", "column": "u"})


@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_packed_datasets_are_unpacked() -> None:
    with h5py.File("data.h5", "w") as file:
        file["x"] = np.arange(41, dtype="i1")
        file["x"].attrs["scale_factor"] = 0.025
        for name, kind in [("u", "i2"), ("holed", "i2"), ("unsigned", "u2")]:
            steps = np.round((np.exp(X) - 1) * (3e4 if kind == "u2" else 1e4))
            file[name] = steps.astype(kind).view("i2")
            file[name].attrs.update(scale_factor=1e-4, add_offset=1.0, _FillValue=np.int16(-1))
        file["unsigned"].attrs.update(_Unsigned="true", scale_factor=1 / 3e4)
        file["holed"][7] = -1
    for name in ("u", "unsigned"):
        solution = spinfinity.run(STILL, data__u={"file": "data.h5", "column": name})
        assert solution["u"](1, 0.33) == pytest.approx(np.exp(0.33), abs=1e-4)
    with pytest.raises(spinfinity.InputError, match="'holed' holds 'nan'"):
        spinfinity.run(STILL, data__u={"file": "data.h5", "column": "holed"})


def test_times_with_other_positions_are_not_merged() -> None:
    rows = np.r_[np.c_[0 * X, X, np.exp(X)], np.c_[0 * X + 1e-3, X + 0.01, np.exp(X)]]
    np.savetxt("levels.dat", rows, header="t x u")
    table = {"file": "levels.dat", "column": "u"}
    assert_allclose(spinfinity.run(STILL, data__u=table)["u"](1, X), np.exp(X), rtol=1e-13)
    with pytest.raises(spinfinity.InputError, match="pick one slice"):
        spinfinity.run(STILL, data__u="f", equation__parameters={"f": table})
