"""Follows README.md and each page of docs/gallery as a reader would, in an empty folder.

The fenced blocks of a page are taken in order:

- A block of `sh` is run, unless it calls scripts/, which would build the project.
- A block of `text` shows some lines that the commands have printed. A line that begins with
  "computed" must also agree with the next one, which has a value that is known in another way.
- Any other block is a file. The paragraph before it ends with the file's name, as in `run.toml`:

The commands must draw each picture that the page shows. With REDRAW_GALLERY=1 in the environment,
those drawings replace the pictures in docs/gallery.
"""

import os
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT

GALLERY = ROOT / "docs/gallery"
PROBLEMS = sorted(set(GALLERY.glob("*.md")) - {GALLERY / "README.md"})
LARGEST_PICTURE_BYTES = 60_000

BLOCK = re.compile(r"(?:`(?P<name>\S+)`:\n\n)?^```(?P<kind>\w+)\n(?P<body>.*?)^```$", re.M | re.S)
PICTURE = re.compile(r"!\[[^]]*\]\((.*?)\)")
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def script_of(text):
    """One shell script for the whole page, so that a `cd` lasts."""
    steps = []
    for block in BLOCK.finditer(text):
        if block["kind"] == "sh":
            steps += [] if "scripts/" in block["body"] else [block["body"]]
        elif block["kind"] != "text":
            assert block["name"], f"the page does not name this file:\n{block['body']}"
            steps.append(f"cat > {block['name']} << 'END_OF_FILE'\n{block['body']}END_OF_FILE\n")
    return "".join(steps)


def output_of(script):
    folders = [Path(os.environ["SPINFINITY_COMMAND"]).parent, Path(sys.executable).parent]
    # These settings make Matplotlib write the same file for the same picture.
    Path("settings.rc").write_text("backend: svg\nsvg.hashsalt: gallery\n")
    environment = os.environ | {
        "PATH": os.pathsep.join([*map(str, folders), os.environ["PATH"]]),
        "PYTHONDONTWRITEBYTECODE": "1",
        "MATPLOTLIBRC": str(Path("settings.rc").resolve()),
        "SOURCE_DATE_EPOCH": "0",
    }
    done = subprocess.run(
        ["sh", "-ec", script], env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.splitlines()


def shown_lines(text):
    blocks = (block for block in BLOCK.finditer(text) if block["kind"] == "text")
    return [line for block in blocks for line in block["body"].splitlines()]


def last_digit(number):
    """One unit of the last decimal place, or 0 for a whole number."""
    exponent = number.as_tuple().exponent
    return Decimal(10) ** exponent if exponent < 0 else 0


def have_same_numbers(shown, other, margin=0):
    ours, theirs = ([*map(Decimal, NUMBER.findall(line))] for line in (shown, other))
    return len(ours) == len(theirs) and all(
        abs(a - b) <= last_digit(a) + margin for a, b in zip(ours, theirs)
    )


def is_same_line(shown, printed):
    """The error after a ±, and so the number of digits before it, depends on the processor."""
    shown, _, error = shown.partition("±")
    printed = printed.partition("±")[0]
    have_same_words = NUMBER.sub("", shown).split() == NUMBER.sub("", printed).split()
    return have_same_words and have_same_numbers(shown, printed, 100 * Decimal(error or 0))


@pytest.mark.parametrize("page", [ROOT / "README.md", *PROBLEMS], ids=lambda page: page.stem)
def test_a_page_does_what_it_says(page):
    text = page.read_text(encoding="utf-8")
    printed = output_of(script_of(text))

    shown = shown_lines(text)
    assert shown, "the page shows no output"
    remaining = iter(printed)
    for line in shown:
        assert any(is_same_line(line, other) for other in remaining), "\n".join([line, *printed])

    pictures = [page.parent / link for link in PICTURE.findall(text)]
    assert pictures, "the page shows no picture"
    for picture in pictures:
        (drawn,) = Path().rglob(picture.name)
        assert ElementTree.parse(drawn).getroot().tag.endswith("svg")
        if os.environ.get("REDRAW_GALLERY") == "1":
            shutil.copyfile(drawn, picture)
        assert picture.stat().st_size <= LARGEST_PICTURE_BYTES


@pytest.mark.parametrize("page", PROBLEMS, ids=lambda page: page.stem)
def test_a_page_agrees_with_an_independent_value(page):
    shown = shown_lines(page.read_text(encoding="utf-8"))
    pairs = [pair for pair in zip(shown, shown[1:]) if pair[0].startswith("computed")]
    assert pairs, "the page checks no number"
    for computed, known in pairs:
        assert have_same_numbers(computed, known)


def test_the_index_lists_every_page():
    links = re.findall(r"\]\(([\w-]+\.md)\)", (GALLERY / "README.md").read_text(encoding="utf-8"))
    assert PROBLEMS and {GALLERY / link for link in links} == set(PROBLEMS)
