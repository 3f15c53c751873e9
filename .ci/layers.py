"""Checks that the includes of the tree in the current folder point one way."""

import os
import re
import sys
from pathlib import Path
from typing import Iterator

# A folder under core may include itself, the SDK, and the folders on earlier lines.
LAYERS = [
    "foundation/support",
    "foundation/numeric",
    "foundation/expression",
    "input/settings",
    "input/registry",
    "input/model",
    "engine/mesh",
    "engine/solution",
    "engine/lowering",
    "engine/discrete",
    "engine/linear",
    "engine/methods",
    "engine/accuracy",
    "engine/spectrum",
    "engine/run",
    "output/report",
    "output/results",
    "commands/study",
    "commands/authoring",
    "commands/cli",
]
RANK = {folder: rank for rank, folder in enumerate(LAYERS)}
SEARCHED = ["sdk/include", "core", "plugins", "tests", "."]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def includes(source: Path) -> Iterator[tuple[int, Path]]:
    """The files of ours that a source includes, with the line of each."""
    for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
        if match := INCLUDE.match(line):
            places = (Path(folder, match[1]) for folder in [str(source.parent), *SEARCHED])
            if found := next((place for place in places if place.is_file()), None):
                yield number, Path(os.path.relpath(found))


def allowed(source: Path, header: Path) -> bool:
    if header.parts[:2] == ("sdk", "include"):
        return True
    if source.parts[0] != header.parts[0]:
        return False
    if source.parts[0] != "core":
        return True
    own, other = "/".join(source.parts[1:3]), "/".join(header.parts[1:3])
    return own == other or RANK.get(other, len(LAYERS)) < RANK.get(own, 0)


def faults() -> Iterator[str]:
    for folder in sorted(Path("core").glob("*/*")):
        if "/".join(folder.parts[1:]) not in RANK:
            yield f"{folder} has no place among the layers in .ci/layers.py"
    for top in ("sdk", "core", "plugins"):
        for source in sorted(Path(top).rglob("*")):
            if source.suffix in (".c", ".h", ".cpp", ".hpp"):
                for number, header in includes(source):
                    if not allowed(source, header):
                        yield f"{source}:{number}: must not include {header}"


if __name__ == "__main__":
    found = list(faults())
    print("\n".join(found) or "Every include points down the layers.")
    sys.exit(1 if found else 0)
