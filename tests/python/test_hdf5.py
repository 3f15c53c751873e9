"""solution.h5 as other programs read it."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from conftest import BETA, Settings, command
from numpy.polynomial import chebyshev
from numpy.testing import assert_allclose, assert_array_equal

import spinfinity

pytestmark = pytest.mark.filterwarnings("error::spinfinity.SpinfinityWarning")
engines = pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])


@engines
def test_slabs_are_joined_along_time(wave: Settings, engine: str) -> None:
    spinfinity.run(wave, out="out", output__derived={"slope": "dx(u)"})
    with xarray.open_dataset("out/solution.h5", engine=engine) as data:
        assert list(data) == ["u", "v", "slope"]
        assert data.u.dims == ("t", "x")
        assert (data.t[0], data.t[-1]) == (0, 1) and np.all(np.diff(data.t) > 0)
        assert abs(data.u - np.cos(np.pi * data.t) * np.sin(np.pi * data.x)).max() < 1e-11
        assert data.slope.sel(t=1, x=0) == pytest.approx(-np.pi, abs=1e-9)


@engines
def test_a_coordinate_that_moves_has_two_dimensions(engine: str) -> None:
    solution = spinfinity.run(BETA, out="out")
    with xarray.open_dataset("out/solution.h5", engine=engine) as data:
        assert data.rho.dims == data.beta0.dims == ("tau", "rho_node")
        assert set(data.coords) == {"tau", "rho"}
        assert_allclose(data.rho[:, -1], 1 / (1 + data.tau), rtol=1e-15)
        assert_allclose(data.beta4[0], np.exp(1 - data.rho[0]), rtol=1e-13)
        xarray.testing.assert_equal(data, solution.to_xarray())


@engines
def test_complex_runs_at_many_digits(decay: Settings, engine: str) -> None:
    spinfinity.run(decay, out="out", equation__parameters__k=-1j, accuracy__digits=25)
    with xarray.open_dataset("out/solution.h5", engine=engine) as data:
        assert_allclose(data.u.sel(component="imaginary"), np.sin(data.t), atol=1e-15)
    with xarray.open_dataset("out/solution.h5", engine=engine, group="parts/0") as part:
        full = part.coefficients_full.values.astype(float)
        assert_array_equal(full, part.coefficients)
        real = part["values"].sel(field="u", component="real").squeeze()
        assert_allclose(real, np.cos(part.grid_t.squeeze()), atol=1e-14)


def test_h5py_finds_named_dimensions(wave: Settings) -> None:
    spinfinity.run(wave, out="out")
    with h5py.File("out/solution.h5") as file:
        part = file["parts/0"]
        names = [Path(dimension[0].name).name for dimension in part["coefficients"].dims]
        assert names == ["patch", "set", "component", "field", "degree_t", "degree_x"]
        t, x = 2 * part["unit_t"][1] - 1, 2 * part["unit_x"][1] - 1
        values = chebyshev.chebgrid2d(t, x, part["coefficients"][1, 0, 0, 0])
        assert_allclose(part["values"][1, 0, 0, 0], values, atol=1e-14)
        assert file["run/settings"][()].tobytes().decode() == Path("out/run.toml").read_text()


@engines
def test_a_field_and_its_waveform(field: Settings, engine: str) -> None:
    solution = spinfinity.run(field, out="out")
    with xarray.open_dataset("out/solution.h5", engine=engine) as data:
        point = data.phi2[:, 1, 1, 1, 1]
        expected = solution["phi2"](point.tau, point.rho, point.theta, point.phi)
        assert complex(*point.values) == pytest.approx(expected, rel=1e-12)
    with h5py.File("out/waveform.h5") as curves, h5py.File("out/solution.h5") as file:
        assert curves["Y_l2_m2.dat"].shape[1] == len(curves["Y_l2_m2.dat"].attrs["Legend"]) == 3
        assert_array_equal(curves["Y_l2_m2.dat"], file["waveform/Y_l2_m2.dat"])


def test_a_reader_neither_blocks_a_run_nor_is_disturbed() -> None:
    spinfinity.run(BETA, out="out")
    with h5py.File("out/solution.h5") as file:
        assert spinfinity.load("out").settings["time"]["n"] == 50
        assert command("run", BETA, "--out", "out", "--force", "--set", "time.n=9").returncode == 0
        assert file["beta0"][()].shape == (52, 26)
        assert spinfinity.load("out").settings["time"]["n"] == 9


def test_a_dimension_has_one_size_on_the_way_down(wave: Settings) -> None:
    """xarray's open_datatree needs it. Here the part is real, and the engine cuts its mesh."""
    settings = {**wave, "time": {"end": 8}, "space": {}, "output": {"derived": {"z": "i*u"}}}
    solution = spinfinity.run(settings, out="out")

    def check(group: h5py.Group, above: dict[str, int]) -> None:
        arrays = {k: v for k, v in group.items() if isinstance(v, h5py.Dataset)}
        sizes = {name: len(each) for name, each in arrays.items() if "CLASS" in each.attrs}
        assert all(above.get(name, size) == size for name, size in sizes.items())
        for name in set(group) - set(arrays):
            check(group[name], {**above, **sizes})

    with h5py.File("out/solution.h5") as file:
        assert "run/cells/0" in file
        check(file, {})
    loaded = spinfinity.load("out")
    assert loaded["z"](7, 0.5) == solution["z"](7, 0.5) == pytest.approx(-1j, abs=1e-11)
    assert_array_equal(loaded.coefficients["u"], solution.coefficients["u"])


def test_a_waveform_has_every_mode_and_says_what_it_holds(field: Settings) -> None:
    field["equation"]["modes"][0]["ell"] = 3
    for end, kind in ((1, 3), (-1, 7)):
        spinfinity.run(field, time__end=end, out="out", force=True)
        with h5py.File("out/waveform.h5") as file:
            assert set(file) == {f"Y_l{k}_m{m}.dat" for k in (2, 3) for m in range(-k, k + 1)}
            assert [name for name in file if file[name][:, 1:].any()] == ["Y_l3_m2.dat"]
            assert_array_equal(file["Y_l2_m0.dat"][:, 0], file["Y_l3_m2.dat"][:, 0])
            names = ("DataType", "FrameType", "RIsScaledOut")
            assert [file.attrs[name] for name in names] == [kind, 1, 1]
