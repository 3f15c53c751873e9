import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import BETA, ROOT, Settings, command

import spinfinity


def test_overrides(decay: Settings) -> None:
    for overrides in ({"time": {"end": 2}}, {"time__end": np.int64(2)}, {"time.end": "1 + 1"}):
        solution = spinfinity.run(decay, solver="lu", **overrides)
        assert solution["u"](2) == pytest.approx(np.exp(-2), abs=1e-13)
        assert solution.summary["resolution"]["time"] == 20
        assert solution.summary["plugins"]["solver"] == "lu"
    assert decay["time"] == {"n": 20}
    for value in (None, float("nan"), np.exp):
        with pytest.raises(spinfinity.InputError, match="data.u"):
            spinfinity.run(decay, data={"u": value})


def test_a_table_is_named_from_the_current_folder(wave: Settings) -> None:
    x = np.linspace(0, 1, 50)
    np.savetxt("u.txt", np.c_[x, np.sin(np.pi * x)], header="x u")
    solution = spinfinity.run(wave, data={"u": {"file": "u.txt", "column": "u"}}, out="out")
    assert solution["u"](1, 0.5) == pytest.approx(-1, abs=1e-10)
    assert Path("out/u.txt").read_text() == Path("u.txt").read_text()


@pytest.mark.parametrize(
    "old, new, kind",
    [
        ("ell = 2", "elll = 2", spinfinity.InputError),
        ("[output]", "[accuracy]\ntolerance = 1e-30\n[output]", spinfinity.NumericalError),
        ('"identity"', '"broken"', spinfinity.PluginError),
    ],
)
def test_errors_are_the_commands(old: str, new: str, kind: type[spinfinity.Error]) -> None:
    Path("bad.toml").write_text(BETA.read_text().replace(old, new))
    Path("broken.so").write_text("no library")
    with pytest.raises(kind) as caught:
        spinfinity.run("bad.toml", plugin_path=".")
    printed = command("run", "bad.toml", "--plugin-path", ".")
    assert (printed.returncode, printed.stderr) == (kind.status, f"error: {caught.value}\n")


def test_warnings_point_at_the_caller(decay: Settings) -> None:
    with pytest.warns(spinfinity.SpinfinityWarning) as caught:
        spinfinity.run(decay, time__n=2)
    assert caught[0].filename == __file__


def test_plugins_come_from_the_same_path(decay: Settings, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copy(Path(spinfinity.__file__).parent / "lib/spinfinity/plugins/identity.so", ".")
    monkeypatch.setenv("SPINFINITY_PLUGIN_PATH", str(Path.cwd()))
    with pytest.warns(spinfinity.SpinfinityWarning, match="hides"):
        spinfinity.run(decay)


def test_stored_results_are_guarded(decay: Settings) -> None:
    spinfinity.run(decay, out="out")
    with pytest.raises(spinfinity.InputError, match="already holds a result"):
        spinfinity.run(decay, out="out")
    file = Path("out/solution.h5")
    file.write_bytes(file.read_bytes()[:-1])
    with pytest.raises(spinfinity.InputError, match="truncated"):
        spinfinity.load("out")
    spinfinity.run(decay, out="out", force=True, data__u=2)
    assert spinfinity.load("out")["u"](0) == pytest.approx(2)


def test_threads_may_solve_store_and_evaluate_at_once(decay: Settings) -> None:
    shared = spinfinity.run(decay)

    def ratio(k: int) -> float:
        spinfinity.run(decay, data__u=k, out=str(k))
        return float(spinfinity.load(str(k))["u"](1) / shared["u"](1))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ratio, range(1, 13))) == pytest.approx(range(1, 13))


def test_ctrl_c_stops_a_solve(decay: Settings) -> None:
    # The other thread can run only if the solve has released the GIL.
    def interrupt_once_started() -> None:
        while not Path("out").exists():
            threading.Event().wait(0.01)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_started, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        spinfinity.run(decay, time__slabs=100_000, accuracy__digits=200, out="out")
    signal.signal(signal.SIGINT, previous)
    assert not Path("out").exists()


def test_compare(decay: Settings) -> None:
    runs = spinfinity.compare(decay, {"time.n": np.array([4, 8]), "solver": ["lu"]})["runs"]
    assert [run["settings"]["time.n"] for run in runs] == [4, 8]
    assert 1e-3 > runs[0]["error"] > 1e3 * runs[1]["error"]


def test_sweep(decay: Settings) -> None:
    vary = {"equation.parameters.k": "1..3", "output.probes": [[{"t": 1}]]}
    runs = spinfinity.sweep(decay, vary, out="out")["runs"]
    values = [run["summary"]["probes"][0]["values"]["u"] for run in runs]
    assert values == pytest.approx(np.exp([-1, -2, -3]), abs=1e-13)
    # Equal times show that nothing was solved again.
    again = spinfinity.sweep(decay, vary, out="out")["runs"]
    assert [run["summary"] for run in again] == [run["summary"] for run in runs]
    assert len(spinfinity.sweep(decay, vary, shard=(1, 2))["runs"]) == 1
    with pytest.warns(spinfinity.SpinfinityWarning, match="1 of 2 runs failed"):
        spinfinity.sweep(decay, {"data.u": [1, "nonsense"]})


def test_the_worked_example_finds_leavers_frequency() -> None:
    example = [sys.executable, "-B", "-Werror", str(ROOT / "python/examples/ringdown.py")]
    frequency = complex(subprocess.check_output(example, text=True).split()[-1])
    # M omega of Schwarzschild's fundamental mode, from Leaver's continued fraction.
    assert frequency == pytest.approx(0.37367168441804 - 0.08896231568894j, abs=1e-8)
