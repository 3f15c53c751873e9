"""What the engine needs of this process: where its plugins are, its threads, and a clean exit."""

import atexit
import os
import time
from typing import Iterable

from . import _engine
from ._errors import InputError

Path = str | os.PathLike[str]
PluginPath = Path | Iterable[Path]


def plugin_folders(plugin_path: PluginPath) -> tuple[str, ...]:
    folders = [plugin_path] if isinstance(plugin_path, (str, os.PathLike)) else plugin_path
    return tuple(os.fsdecode(folder) for folder in folders)


def context(plugin_path: PluginPath, threads: int | None = None) -> _engine.Context:
    if threads is not None and not 1 <= threads <= _engine.most_threads:
        raise InputError(f"threads: expected 1 to {_engine.most_threads}, but found {threads}")
    prefix = os.fsencode(os.path.dirname(_engine.__file__))
    folders = [os.fsencode(folder) for folder in plugin_folders(plugin_path)]
    return _engine.Context(prefix, folders, threads or 0)


@atexit.register
def _stop_daemon_threads() -> None:
    """They must be out of the engine before Python ends them."""
    _engine.begin_exit()
    while _engine.is_busy():
        time.sleep(0.002)


os.register_at_fork(after_in_child=_engine.forget_other_threads)
