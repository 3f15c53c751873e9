"""Results in packages that Debian lacks. .ci/slow runs this with their own interpreter."""

import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import scri
import sxs
import xarray

EXAMPLES = Path(__file__).resolve().parents[2] / "configs/examples"
MODES = "equation.modes=[{ell=2, m=2, alpha0=1}, {ell=4, m=-1, beta0='i*cos(rho)'}]"


def run(folder: Path, example: str, *settings: str) -> Path:
    words = [os.environ["SPINFINITY_COMMAND"], "run", EXAMPLES / example, "--out", folder / "out"]
    words += [word for setting in settings for word in ("--set", setting)]
    subprocess.run(words, check=True, capture_output=True)
    return folder / "out"


@pytest.mark.filterwarnings("error:(?s).*not found in")
@pytest.mark.parametrize(
    "example, settings, mode, kind",
    [
        ("field.toml", [MODES], (4, -1), "psi4"),
        ("field.toml", [MODES, "time.end=-1", "output.probes=[]"], (4, -1), "psi0"),
        ("global.toml", ["equation.m=1"], (2, 1), "psi4"),
    ],
)
def test_scri_and_sxs_read_a_waveform(tmp_path, example, settings, mode, kind):
    path = str(run(tmp_path, example, *settings) / "waveform.h5")
    with h5py.File(path) as file:
        times, real, imaginary = file["Y_l{}_m{}.dat".format(*mode)][()].T
    first, second = scri.SpEC.read_from_h5(path), sxs.waveforms.nrar.load(path, h5_group="/")
    assert first.dataType == getattr(scri, kind) and second.data_type == kind
    assert first.frameType == scri.Inertial and first.r_is_scaled_out
    assert np.abs(real + 1j * imaginary).max() > 0
    for waveform in (first, second):
        assert np.array_equal(waveform.t, times)
        assert np.array_equal(waveform.data[:, waveform.index(*mode)], real + 1j * imaginary)
        assert not waveform.data[:, waveform.index(2, 0)].any()


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
@pytest.mark.parametrize(
    "example, settings",
    [
        *((path.name, []) for path in sorted(EXAMPLES.glob("*.toml"))),
        ("field.toml", [MODES]),
        ("string.toml", ["time.end=8", "output.derived={z='i*u'}"]),
    ],
)
def test_xarray_opens_the_whole_tree(tmp_path, example, settings, engine):
    path = run(tmp_path, example, *settings) / "solution.h5"
    with xarray.open_datatree(path, engine=engine) as tree:
        parts = json.loads(tree["run/description"].item())["parts"]
        assert len(tree["parts"].children) == len(parts)
        for part in tree["parts"].children.values():
            assert part["coefficients"].dims[:4] == ("patch", "set", "component", "field")
