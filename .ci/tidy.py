"""tidy.py BUILD [--OPTION...] SOURCE...: clang-tidy, but not on what has passed before.

A source is skipped if the same clang-tidy, with the same settings and flags, has passed the same
text of it and of all that it includes. The record is under ~/.cache/spinfinity. Sources that the
build compiles as one file are checked as one.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "spinfinity", "tidy")


def output(words: list[str], folder: str = ".") -> str:
    return subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(os.getcwdb(), b"")).hexdigest()


def fingerprint(entry: dict[str, str], tidy: list[str]) -> str:
    words = shlex.split(entry["command"])
    del words[words.index("-o"):words.index("-o") + 2]
    rule = output([*words, "-M", "-MT", "rule"], entry["directory"])
    inputs = shlex.split(rule.replace("\\\n", " "))[1:]
    parts = [output([*tidy, "--dump-config", entry["file"]]), digest(Path("/usr/bin/clang-tidy"))]
    parts += words + [digest(Path(entry["directory"], name)) for name in inputs]
    return hashlib.sha256("\0".join(parts).replace(os.getcwd(), "").encode()).hexdigest()


def sources_of(entry: dict[str, str]) -> list[Path]:
    file = Path(entry["file"])
    if file.parent.name != "Unity":
        return [file.resolve()]
    names = re.findall(r'#include "(.*)"', file.read_text(encoding="utf-8"))
    return [Path(name).resolve() for name in names]


def check(entry: dict[str, str], tidy: list[str]) -> str:
    record = CACHE / fingerprint(entry, tidy)
    if record.exists():
        return "unchanged"
    result = subprocess.run([*tidy, entry["file"]], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return "failed"
    record.touch()
    return "clean"


def main(build: str, *arguments: str) -> int:
    options = [word for word in arguments if word.startswith("--")]
    sources = {Path(name).resolve() for name in set(arguments) - set(options)}
    commands = json.loads(Path(build, "compile_commands.json").read_text(encoding="utf-8"))
    entries = {source: entry for entry in commands for source in sources_of(entry)}
    if strays := sources - set(entries):
        print(*strays, "belong to no CMake target, so they cannot be checked", sep="\n")
        return 1
    # The largest first, so that no core is left idle at the end.
    wanted = sorted({entries[source]["file"]: entries[source] for source in sources}.values(),
                    key=lambda entry: -sum(map(os.path.getsize, sources_of(entry))))
    tidy = ["/usr/bin/clang-tidy", "-p", build, "--quiet", "--config-file=.clang-tidy",
            "--extra-arg=-Wno-unknown-warning-option", *options]
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        outcomes = list(pool.map(lambda entry: check(entry, tidy), wanted))
    print(", ".join(f"{outcomes.count(kind)} {kind}" for kind in ("clean", "unchanged", "failed")))
    return 1 if "failed" in outcomes else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
