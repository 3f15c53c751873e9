"""Solutions in Matplotlib and in notebooks."""

from __future__ import annotations

import base64
import html
import os
import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping

import numpy as np

from ._errors import InputError
from ._grids import Array, edges, in_order
from ._sampling import evaluate

if TYPE_CHECKING:
    from ._solution import Output, Solution


def _points(solution: Solution, given: Mapping[str, Any]) -> tuple[list[str], dict[str, Array]]:
    """The coordinates that vary, and a point for each pixel."""
    own = set(given) <= set(solution.coordinates)
    names = solution.coordinates if own else tuple(in_order(solution, (), given))
    free = [name for name in names if np.ndim(given.get(name, [])) > 0]
    if len(free) not in (1, 2):
        raise InputError(
            f"a plot has one or two coordinates, but {len(free)} of {', '.join(names)} are free;"
            f" fix one as in plot({names[0]}=1)"
        )
    points: dict[str, Array] = {}
    for index, name in enumerate(names):
        shape = [-1 if other == name else 1 for other in free]
        if name in given:
            points[name] = np.reshape(np.asarray(given[name], float), shape)
            continue
        # Long evolutions need more points than a screen has.
        cells = len(solution._solved.bounds(0)) if index == 0 else 1
        count = min(max(1001, 20 * cells), 20001) if len(free) == 1 else 201
        fractions = np.linspace(0, 1, count).reshape(shape)
        low, high = (side[index] for side in edges(solution, points.get(names[0], 0.0)))
        points[name] = low * (1 - fractions) + high * fractions
    return free, dict(zip(points, np.broadcast_arrays(*points.values())))


def plot(output: Output, ax: Any, given: Mapping[str, Any], style: Mapping[str, Any]) -> Any:
    from matplotlib import pyplot

    solution = output.solution
    free, points = _points(solution, given)
    values = evaluate(solution, output.name, (), points, mask=True)[0]
    if not np.isfinite(values).any():
        evaluate(solution, output.name, (), points)
    ax = ax or pyplot.gca()
    parts = {output.name: values}
    if solution.is_complex:
        parts = {f"Re {output.name}": values.real, f"Im {output.name}": values.imag}
    if len(free) == 1:
        for label, part in parts.items():
            ax.plot(points[free[0]], part, **{"label": label, **style})
        ax.set(xlabel=free[0], ylabel=output.name)
        if len(ax.lines) > 1:
            ax.legend()
        return ax
    # Time runs upward.
    has_time = solution._solved.domain()[0][2] and free[0] == next(iter(points))
    across, up = reversed(free) if has_time else free
    label, part = next(iter(parts.items()))
    look = {"shading": "gouraud", "rasterized": True, **style}
    image = ax.pcolormesh(points[across], points[up], part, **look)
    ax.figure.colorbar(image, ax=ax, label=label)
    ax.set(xlabel=across, ylabel=up)
    return ax


def plot_all(
    solution: Solution, ax: Any, given: Mapping[str, Any], style: Mapping[str, Any]
) -> Any:
    from matplotlib import pyplot

    outputs = [solution[name] for name in solution.outputs]
    if len(_points(solution, given)[0]) == 1 or len(outputs) == 1:
        for output in outputs:
            ax = plot(output, ax, given, style)
        if len(outputs) > 1 and len(ax.lines) > 0:
            ax.set(ylabel="")
        return ax
    if ax is None:
        columns = min(len(outputs), 3)
        rows = -(-len(outputs) // columns)
        figure = pyplot.figure(figsize=(4.5 * columns, 3.5 * rows), constrained_layout=True)
        ax = [figure.add_subplot(rows, columns, k + 1) for k in range(len(outputs))]
    if np.size(ax) < len(outputs):
        raise InputError(f"ax: expected {len(outputs)} axes, one for each output")
    return [plot(output, own, given, style) for output, own in zip(outputs, np.ravel(ax))]


def facts(solution: Solution) -> dict[str, str]:
    summary = solution.summary
    domain = (f"{name} from {a:g} to {b:g}" for name, (a, b) in solution.domain.items())
    mesh = summary.get("cells") or summary.get("resolution") or {}
    error = summary.get("error_estimate")
    return {
        "outputs": ", ".join(solution.outputs),
        "domain": ", ".join(domain),
        "mesh": ", ".join(
            f"{key} {value}" if key in ("slabs", "domains") else f"n in {key} {value}"
            for key, value in mesh.items()
            if value is not None
        ),
        "error estimate": "none" if error is None else f"{error:.1e}",
        "digits": str(solution.digits),
    }


def as_html(solution: Solution) -> str:
    title = solution.summary.get("title") or solution.settings["equation"]["plugin"]
    entries = [*facts(solution).items()]
    entries += [("warning", text) for text in solution.summary.get("warnings", [])]
    cell = '<td style="text-align: left">'
    rows = "".join(f"<tr><th>{k}</th>{cell}{html.escape(text)}</td></tr>" for k, text in entries)
    return (
        f"<div><b>spinfinity.Solution: {html.escape(title)}</b><table>{rows}</table>"
        f'<div style="display: flex; flex-wrap: wrap; gap: 8px">{_figures(solution)}</div></div>'
    )


def _figures(solution: Solution) -> str:
    """As images, so that their styles and ids stay apart from the notebook's."""
    with tempfile.TemporaryDirectory() as folder:
        solution._solved.report(os.fsencode(folder))
        page = Path(folder, "report.html").read_text(encoding="utf-8")
        found = re.findall(r'<h3>(.*?)</h3>.*?<a href="([^"]*[.]svg)">', page, re.DOTALL)
        figures = [(title, Path(folder, name).read_bytes()) for title, name in found]
    return "".join(
        f'<figure style="margin: 0; width: 420px"><figcaption>{title}</figcaption>'
        f'<img style="background: white; width: 100%" alt="{title}" src="data:image/svg+xml;base64,'
        f'{base64.b64encode(drawing).decode()}"></figure>'
        for title, drawing in figures
    )
