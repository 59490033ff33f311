"""Arcs from whatever holds them. SciPy, pandas and NetworkX are known by their methods."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._labels import Labels, distinct
from ._numbers import Array, Numbers, as_numbers, is_frame

# The headings of a frame that name the two ends.
ENDS = [("from", "to"), ("source", "target"), ("winner", "loser")]


@dataclass
class Arcs:
    n: int
    ends: Array
    weights: Numbers
    labels: Labels
    is_directed: bool = True


def is_graph(data: object) -> bool:
    """Whether it is a sparse matrix or a graph, in which what is not stored is no arc."""
    return not is_frame(data) and (hasattr(data, "tocoo") or hasattr(data, "is_multigraph"))


def as_arcs(data: Any, weight: str | None) -> Arcs:
    if is_frame(data):
        return of_frame(data, weight)
    if hasattr(data, "is_multigraph"):
        edges = data.edges(data=weight, default=1) if weight else data.edges()
        arcs = of_rows(list(edges), list(data.nodes))
        arcs.is_directed = data.is_directed()
        return arcs
    if hasattr(data, "tocoo"):
        stored = data.tocoo(copy=True)
        if len(stored.shape) != 2 or stored.shape[0] != stored.shape[1]:
            raise ValueError(f"expected a square matrix, found the shape {stored.shape}")
        stored.sum_duplicates()
        ends = np.stack([stored.row, stored.col], axis=1)
        return Arcs(stored.shape[0], ends, as_numbers(stored.data, "the matrix"), None)
    if isinstance(data, Mapping):
        return of_rows([(*row_of(ends, (2,)), value) for ends, value in data.items()])
    if isinstance(data, np.ndarray) and data.dtype.kind in "iuf" and data.shape[1:] in [(2,), (3,)]:
        return of_columns(
            np.asarray(data[:, :2]), np.asarray(data)[:, 2] if data.shape[1] > 2 else None
        )
    return of_rows(list(data))


def row_of(arc: Any, lengths: tuple[int, ...]) -> tuple[Any, ...]:
    if isinstance(arc, str) or not hasattr(arc, "__len__") or len(arc) not in lengths:
        raise ValueError(f"expected (from, to) or (from, to, weight) as an arc, found {arc!r}")
    return tuple(arc)


def of_rows(rows: list[Any], labels: Labels = None) -> Arcs:
    rows = [row_of(row, (2, 3)) for row in rows]
    names = [end for row in rows for end in row[:2]]
    labels = distinct(names) if labels is None else labels
    places = {label: place for place, label in enumerate(labels)}
    ends = np.array([places[name] for name in names], np.intp).reshape(-1, 2)
    weights = [row[2] if len(row) > 2 else 1 for row in rows]
    return Arcs(len(labels), ends, as_numbers(weights, "the weights"), labels)


def of_columns(names: Array, weights: Any) -> Arcs:
    weights = np.ones(len(names), np.int64) if weights is None else weights
    if names.dtype.kind == "f":
        if not (np.isfinite(names).all() and (names == np.round(names)).all()):
            raise ValueError("expected whole numbers as the ends of arcs")
        names = names.astype(np.int64)
    if names.dtype.kind in "iu":
        labels, places = np.unique(names, return_inverse=True)
        arcs = Arcs(len(labels), places.reshape(-1, 2), Numbers(weights), labels.tolist())
    else:
        arcs = of_rows(names.tolist())
    arcs.weights = as_numbers(weights, "the weights")
    return arcs


def of_frame(frame: Any, weight: str | None) -> Arcs:
    columns = {str(column).lower(): column for column in frame.columns}
    named = ([columns[end] for end in pair] for pair in ENDS if set(pair) <= set(columns))
    ends = next(named, list(frame.columns[:2]) if len(columns) in (2, 3) else None)
    if ends is None:
        raise ValueError(f"expected the columns `from` and `to`, found {list(frame.columns)}")
    if frame[ends].isna().any(axis=None):
        raise ValueError("expected both ends of each arc, found an empty cell")
    others = [column for column in frame.columns if column not in ends]
    found = columns.get(weight.lower()) if weight else None
    if weight and found is None and (others or weight != "weight"):
        raise ValueError(
            f"no column is called {weight!r}: give one of {others} as `weight`, "
            "or None to count each row once"
        )
    return of_columns(frame[ends].to_numpy(), None if found is None else frame[found].to_numpy())
