"""Settings that are read once, and solved many times."""

import json
import os
from typing import Any

from . import _engine
from ._errors import warn
from ._process import Path, PluginPath, context, plugin_folders
from ._settings import Source, override, run_file
from ._solution import Solution


class Problem:
    """What `prepare` returns. Several threads may solve it at once."""

    def __init__(
        self,
        source: Source,
        overrides: dict[str, Any],
        threads: int | None,
        plugin_path: PluginPath,
        is_reused: bool = False,
    ) -> None:
        self._folders = plugin_folders(plugin_path)
        self._context = context(self._folders, threads)
        self._file = run_file(source, overrides, self._context)
        if is_reused:
            self._file.keep_fits()

    def solve(self, *, out: Path | None = None, force: bool = False, **overrides: Any) -> Solution:
        """As `run`. The overrides hold for this call alone."""
        file = self._file
        if overrides:
            file = file.copy()
            file.objects = dict(self._file.objects)
            file.supply(file.objects, self._context)
            override(file, overrides)
        solved = _engine.run(file, self._context, None if out is None else os.fsencode(out), force)
        if (warnings := solved.warnings()) != "[]":
            for message in json.loads(warnings):
                warn(message)
        return Solution(solved, self._folders)
