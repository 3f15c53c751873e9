"""The manual's links lead somewhere, and docs/method.md prints what the program does."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import spinfinity
from conftest import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
METHOD = (ROOT / "docs/method.md").read_text(encoding="utf-8")
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-?\d+)?")


def prose(page: Path) -> str:
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings. One that repeats gets -1, -2 and so on."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE):
        text = re.sub(r"\]\(.*?\)", "", heading).strip().lower()
        anchor = first = re.sub(r"[^\w\- ]", "", text).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


def broken_links(page: Path) -> list[str]:
    # Formulas, inline or indented, may look like links.
    text = re.sub(r"`[^`\n]*`|(?<=\n\n)(?: {4}.*\n)+", "", prose(page))
    broken = []
    for link in re.findall(r"\]\(([^\s)]+)[^)]*\)", text):
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page: Path) -> None:
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_found() -> None:
    page = Path("page.md")
    page.write_text("# A `b`, c\n[1](#a-b-c) [2](page.md#d) [3](no.md)\n```sh\n# d\n```\n")
    assert broken_links(page) == ["page.md#d", "no.md"]


@pytest.fixture
def blocks() -> dict[str, str]:
    """Those of docs/method.md by language, with the run file saved as the page says."""
    found = dict(FENCED.findall(METHOD))
    Path("stretch.toml").write_text(found["toml"])
    return found


def test_the_method_page_prints_the_true_output(blocks: dict[str, str]) -> None:
    for line in blocks["sh"].splitlines():
        done = command(*shlex.split(line)[1:])
        assert done.returncode == 0, done.stderr
    assert NUMBER.sub("#", done.stdout) == NUMBER.sub("#", blocks["text"])
    # The last digit depends on the processor.
    printed = [float(number) for number in NUMBER.findall(blocks["text"])]
    computed = [float(number) for number in NUMBER.findall(done.stdout)]
    assert computed == pytest.approx(printed, abs=1e-14)


@pytest.mark.usefixtures("blocks")
@pytest.mark.filterwarnings("ignore::spinfinity.SpinfinityWarning")
def test_the_method_page_has_the_true_errors() -> None:
    rows = re.findall(r"^\| (\d+) \| (\S+) \| (\S+) \|$", METHOD, re.MULTILINE)
    assert rows
    t = np.linspace(0, 1, 1001)
    for n, error, estimate in rows:
        solution = spinfinity.run("stretch.toml", time__n=int(n), space__n=2, threads=1)
        true_error = np.abs(solution["u"](t=t, x=1) - np.exp(-2 * t)).max()
        # The page rounds to two digits, and round-off adds a little to the smallest.
        assert true_error == pytest.approx(float(error), rel=0.05, abs=1e-14)
        assert solution.summary["error_estimate"] == pytest.approx(
            float(estimate), rel=0.05, abs=1e-14
        )
