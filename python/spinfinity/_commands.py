"""The command line's run, eval, compare and sweep."""

import itertools
import json
import os
from typing import Any, Iterable, Mapping

from . import _engine
from ._errors import in_python_terms, warn
from ._problem import Problem
from ._process import Path, PluginPath, context, plugin_folders
from ._settings import Source, run_file, to_json
from ._solution import Solution
from ._study import Study

Variations = Mapping[str, str | Iterable[Any]]


def run(
    source: Source,
    /,
    *,
    out: Path | None = None,
    force: bool = False,
    threads: int | None = None,
    plugin_path: PluginPath = (),
    **overrides: Any,
) -> Solution:
    """Solves a run file, or a dict of the same shape.

        solution = spinfinity.run("wave.toml", time={"end": 2}, data={"u": numpy.cos})
        solution["u"](t=2, x=0.5)

    An override changes a key: `solver="lu"`, `time={"n": 40}`, `time__n=40` or `**{"time.n": 40}`.
    Data, parameters and guesses may be numbers, formulas, functions of arrays, samples
    `(positions, values)`, SymPy expressions or an earlier solution's outputs.
    `data=earlier.at(t=2)` restarts an evolution.

    Nothing is written unless `out` names a folder; `force` replaces a result that is there.
    """
    return Problem(source, overrides, threads, plugin_path).solve(out=out, force=force)


def prepare(
    source: Source,
    /,
    *,
    threads: int | None = None,
    plugin_path: PluginPath = (),
    **overrides: Any,
) -> Problem:
    """Reads the settings once, for many solves, which share their plugins and fits of inputs.

        problem = spinfinity.prepare("layer.toml", space__n=40)
        solutions = [problem.solve(equation__parameters__eps=eps) for eps in (0.1, 0.2)]

    Dicts and arrays are copied, so give changed ones to `solve`.
    """
    return Problem(source, overrides, threads, plugin_path, is_reused=True)


def load(path: Path, /, *, plugin_path: PluginPath = ()) -> Solution:
    """Opens a result's folder, or its solution.h5."""
    folders = plugin_folders(plugin_path)
    return Solution(_engine.load(os.fsencode(path), context(folders), None), folders)


def compare(
    source: Source,
    /,
    vary: Variations,
    *,
    threads: int | None = None,
    plugin_path: PluginPath = (),
    **overrides: Any,
) -> Study:
    """Runs the variants and ranks them. Returns a dict, which has `to_xarray()`.

    `vary` gives each key its values: `{"time.map": ["identity", "exp"], "time.n": "8..64:8"}`.
    A variant that fails raises nothing; it has the status "failed", and causes a warning.
    """
    own = context(plugin_path, threads)
    file = run_file(source, overrides, own)
    return _study(_engine.compare(file, _variations(vary, file), own))


def sweep(
    source: Source,
    /,
    vary: Variations,
    *,
    out: Path | None = None,
    force: bool = False,
    shard: tuple[int, int] = (0, 1),
    follow: bool = False,
    threads: int | None = None,
    plugin_path: PluginPath = (),
    **overrides: Any,
) -> Study:
    """Runs the product of the variations. Returns a dict, which has `to_xarray()`.

    With `out`, each run is kept there as it ends, and a repeated call resumes. `shard=(I, N)` runs
    share I of N, from 0. With `follow`, Newton's method starts from the run before, along the last
    key. Variations and failures are as in `compare`.
    """
    own = context(plugin_path, threads)
    file = run_file(source, overrides, own)
    share = f"{shard[0]}/{shard[1]}"
    tree = _engine.sweep(file, _variations(vary, file), own, _folder(out), force, share, follow)
    return _study(tree)


def _folder(out: Path | None) -> bytes | None:
    return None if out is None else os.fsencode(out)


def _variations(vary: Variations, file: _engine.RunFile) -> str:
    def listed(key: str, values: str | Iterable[Any]) -> str:
        if isinstance(values, str):
            return json.dumps(values)
        # One more than the limit is enough for the engine to refuse.
        some = itertools.islice(values, _engine.most_runs + 1)
        return f"[{', '.join(to_json(value, key, file.objects) for value in some)}]"

    return f"{{{', '.join(f'{json.dumps(k)}: {listed(k, v)}' for k, v in vary.items())}}}"


def _study(text: str) -> Study:
    tree = Study(json.loads(text))
    for entry in tree["runs"]:
        if "message" in entry:
            entry["message"] = in_python_terms(entry["message"])
    if failed := [entry for entry in tree["runs"] if entry["status"] == "failed"]:
        warn(f"{len(failed)} of {len(tree['runs'])} runs failed; the first: {failed[0]['message']}")
    return tree
