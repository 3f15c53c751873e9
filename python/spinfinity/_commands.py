"""The command line's run, eval, compare and sweep."""

import itertools
import json
import os
from typing import Any, Iterable, Mapping

from . import _engine
from ._errors import InputError, warn
from ._settings import Path, Source, run_file, to_json
from ._solution import Solution

PluginPath = Path | Iterable[Path]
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

    An override changes a key: `solver="lu"`, `time={"n": 40}`, `time__n=40` or `**{"time.n": 40}`.
    Nothing is written unless `out` names a folder; `force` replaces a result that is there.
    """
    file = run_file(source, overrides)
    solved = _engine.run(file, _context(plugin_path, threads), _folder(out), force)
    for message in json.loads(solved.warnings()):
        warn(message)
    return Solution(solved)


def load(path: Path, /, *, plugin_path: PluginPath = ()) -> Solution:
    """Opens a result's folder, or its solution.h5."""
    return Solution(_engine.load(os.fsencode(path), _context(plugin_path, None)))


def compare(
    source: Source,
    /,
    vary: Variations,
    *,
    threads: int | None = None,
    plugin_path: PluginPath = (),
    **overrides: Any,
) -> dict[str, Any]:
    """Runs the variants and ranks them. Returns what `spinfinity compare --json` prints.

    `vary` gives each key its values: `{"time.map": ["identity", "exp"], "time.n": "8..64:8"}`.
    A variant that fails raises nothing; it has the status "failed", and causes a warning.
    """
    file = run_file(source, overrides)
    return _study(_engine.compare(file, _variations(vary), _context(plugin_path, threads)))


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
) -> dict[str, Any]:
    """Runs the product of the variations. Returns what `spinfinity sweep --json` prints.

    With `out`, each run is kept there as it ends, and a repeated call resumes. `shard=(I, N)` runs
    share I of N, from 0. With `follow`, Newton's method starts from the run before, along the last
    key. Variations and failures are as in `compare`.
    """
    file, context = run_file(source, overrides), _context(plugin_path, threads)
    share = f"{shard[0]}/{shard[1]}"
    tree = _engine.sweep(file, _variations(vary), context, _folder(out), force, share, follow)
    return _study(tree)


def _context(plugin_path: PluginPath, threads: int | None) -> _engine.Context:
    if threads is not None and not 1 <= threads <= _engine.most_threads:
        raise InputError(f"threads: expected 1 to {_engine.most_threads}, but found {threads}")
    folders = [plugin_path] if isinstance(plugin_path, (str, os.PathLike)) else plugin_path
    prefix = os.fsencode(os.path.dirname(_engine.__file__))
    return _engine.Context(prefix, [os.fsencode(folder) for folder in folders], threads or 0)


def _folder(out: Path | None) -> bytes | None:
    return None if out is None else os.fsencode(out)


def _variations(vary: Variations) -> str:
    # One more than the limit is enough for the engine to refuse.
    most = _engine.most_runs + 1
    return to_json(
        {k: v if isinstance(v, str) else itertools.islice(v, most) for k, v in vary.items()}
    )


def _study(text: str) -> dict[str, Any]:
    tree: dict[str, Any] = json.loads(text)
    if failed := [entry for entry in tree["runs"] if entry["status"] == "failed"]:
        warn(f"{len(failed)} of {len(tree['runs'])} runs failed; the first: {failed[0]['message']}")
    return tree
