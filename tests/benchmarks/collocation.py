"""Chebyshev collocation in NumPy, for the scripts that we race against."""

from typing import Any

import numpy as np

from tuning import Array


def barycentric_weights(n: int, kind: Any = float) -> Array:
    weights = np.ones(n + 1, kind)
    weights[1::2] = -1
    weights[::n] /= 2
    return weights


def lobatto(n: int, kind: Any = float) -> tuple[Array, Array]:
    """Nodes on [0, 1], and the matrix of the derivative."""
    nodes = np.sin(np.arange(n + 1, dtype=kind) * (np.arccos(kind(0)) / n)) ** 2
    weights = barycentric_weights(n, kind)
    gaps = np.subtract.outer(nodes, nodes)
    np.fill_diagonal(gaps, np.inf)
    slope = np.outer(1 / weights, weights) / gaps
    np.fill_diagonal(slope, -slope.sum(axis=1))
    return nodes, slope


def from_lobatto(nodes: Array, points: Array) -> Array:
    terms = barycentric_weights(len(nodes) - 1) / (np.subtract.outer(points, nodes) + 1e-100)
    return terms / terms.sum(axis=1, keepdims=True)
