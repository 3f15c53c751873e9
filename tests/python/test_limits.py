"""The command on a system that is short of memory, threads or locks."""

import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from conftest import BETA, ROOT

DENSE = ["--set", "solver=lu", "--set", "time.n=14", "--set", "space.n=20"]
THREAD = "a thread was asked for"


def start(*words, lacks="", limit=None, **variables):
    """`limit` is a resource and its value."""
    variables |= {"LD_PRELOAD": os.environ["RESTRICTED_SYSTEM"], "RESTRICTIONS": lacks}
    return subprocess.Popen(
        [os.environ["SPINFINITY_COMMAND"], *map(str, words)],
        env=os.environ | variables,
        preexec_fn=limit and (lambda: resource.setrlimit(limit[0], (limit[1], limit[1]))),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(*words, **system):
    with start(*words, **system) as process:
        try:
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    return process.returncode, out, err


def in_group(megabytes="max", cores="max"):
    group = Path("groups/sys/fs/cgroup/job")
    (group / "step").mkdir(parents=True, exist_ok=True)
    (group / "memory.max").write_text("max" if megabytes == "max" else f"{megabytes}000000")
    (group / "cpu.max").write_text(f"{cores} 1")
    Path("groups/proc/self").mkdir(parents=True, exist_ok=True)
    Path("groups/proc/self/cgroup").write_text("0::/job/step\n")
    return {"GROUPS_ROOT": str(Path("groups").resolve())}


def peak_bytes(*words, **system):
    """The exit status, and the peak that is read while the command runs."""
    peak = 0
    with start(*words, "-q", **system) as process:
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                if line.startswith("RssAnon"):
                    peak = max(peak, 1024 * int(line.split()[1]))
            time.sleep(0.001)
    return process.returncode, peak


def long_wave(slabs, digits=16):
    settings = [f"time.slabs={slabs}", "time.n=20", "space.n=20", f"accuracy.digits={digits}"]
    return ["run", ROOT / "configs/examples/wave.toml", *(f"--set={each}" for each in settings)]


def probes(out):
    return [value for probe in json.loads(out)["probes"] for value in probe["values"].values()]


@pytest.fixture
def dense_values():
    return probes(finish("run", BETA, *DENSE, "--json")[1])


def test_one_thread_starts_no_other():
    assert THREAD in finish("run", BETA, *DENSE, "--threads", 2)[2]
    status, _, err = finish("run", BETA, *DENSE, "--threads", 1)
    assert status == 0 and THREAD not in err


def test_a_quota_of_one_processor_starts_no_thread():
    status, _, err = finish("run", BETA, *DENSE, **in_group(cores=1))
    assert status == 0 and THREAD not in err


@pytest.mark.parametrize(
    "system",
    [
        {"lacks": "threads"},
        {"limit": (resource.RLIMIT_AS, 150_000_000)},
        {"limit": (resource.RLIMIT_DATA, 100_000_000)},
    ],
)
def test_a_dense_solve_needs_no_room_for_openblas(system, dense_values):
    status, out, err = finish("run", BETA, *DENSE, "--threads", 4, "--json", **system)
    assert status == 0, err
    assert dense_values and probes(out) == pytest.approx(dense_values, rel=1e-9)


@pytest.mark.parametrize("solver", ["tensor", "bicgstab-sdirk"])
def test_solvers_need_no_thread(solver):
    grid = ["--set", "time.n=40", "--set", "space.n=90", "--set", f"solver={solver}"]
    status, _, err = finish("run", BETA, *grid, "--threads", 4, lacks="threads")
    assert status == 0 and THREAD in err


@pytest.mark.parametrize(
    "run", [[BETA, "--set", "accuracy.digits=60"], [ROOT / "configs/examples/ringdown.toml"]]
)
def test_a_run_under_any_cap_ends_with_a_result_or_the_reason(run):
    statuses = set()
    for megabytes in (6, 8, 11, 15, 20, 24, 28, 32, 40, 200):
        cap = (resource.RLIMIT_DATA, megabytes * 10**6)
        status, _, err = finish("run", *run, "--out", megabytes, limit=cap)
        assert status == 0 or (status == 1 and "memory" in err), err
        statuses.add(status)
    assert statuses == {0, 1}


def test_a_solve_that_its_group_cannot_hold_is_refused():
    status, _, err = finish("run", BETA, "--set", "solver=lu", **in_group(megabytes=30))
    assert status == 1 and "only 30" in err


def test_the_threads_of_a_sweep_share_its_memory():
    scan = ["sweep", BETA, *DENSE, "--set", "accuracy.estimate=false", "--threads", 4]
    scan += ["--set", "time.n=26", "--vary", "equation.ell=2..7"]
    status, peak = peak_bytes(*scan, **in_group(megabytes=220))
    # Three threads start, but only one matrix of 64 MB fits in half of the limit.
    assert status == 0 and 60e6 < peak < 110e6


def test_a_sweep_finishes_wherever_its_runs_would_fit_alone():
    scan = ["sweep", BETA, "--set", "accuracy.digits=30", "--vary", "equation.ell=2..9"]
    status, _, err = finish(*scan, "--threads", 8, **in_group(megabytes=30))
    assert status == 0, err


@pytest.mark.parametrize("megabytes", [25, 40, 55])
def test_a_result_that_outgrows_its_group_ends_with_the_reason(megabytes):
    status, peak = peak_bytes(*long_wave(1500), **in_group(megabytes))
    assert status == 1 and peak < megabytes * 1e6


@pytest.mark.parametrize("digits, slabs", [(16, 1500), (30, 150)])
def test_the_stated_memory_includes_the_stored_result(digits, slabs):
    status, peak = peak_bytes(*long_wave(slabs, digits), "--out", "long")
    stated = json.loads(Path("long/summary.json").read_text())["memory_bytes"]
    assert status == 0 and stated > Path("long/solution.h5").stat().st_size
    # The estimate leaves out the program itself, and freed memory that the allocator keeps.
    assert peak - 50e6 < stated < 2 * peak


def test_without_locks_a_run_warns_and_keeps_others_out():
    status, _, err = finish("run", BETA, "--out", "out", "-q", lacks="locks")
    assert status == 0 and "has no locks" in err
    earlier = {path.name: path.read_bytes() for path in Path("out").glob("*.*")}

    again = ["run", BETA, "--out", "out", "--force"]
    owner = Path("out/.spinfinity-lock-owner")
    with start(*again, "--set", "accuracy.digits=250", lacks="locks") as slow:
        try:
            while slow.poll() is None and not (owner.exists() and owner.read_text()):
                time.sleep(0.002)
            slow.send_signal(signal.SIGSTOP)
            status, _, err = finish(*again, lacks="locks")
        finally:
            slow.kill()
    assert status == 2 and "another run is writing" in err and owner.name in err
    assert all(Path("out", name).read_bytes() == content for name, content in earlier.items())
    assert finish(*again, lacks="locks")[0] == 0
    assert not list(Path("out").glob(".spinfinity*"))
