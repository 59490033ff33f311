"""Arcs from whatever holds them. SciPy, NetworkX and igraph are known by their methods."""

import numbers
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from ._frames import is_frame
from ._labels import Labels, distinct
from ._numbers import Array, Numbers, as_numbers, flat, is_empty
from ._warnings import warn

DEFAULT_WEIGHT = "weight"

Direction = Literal["directed", "undirected", "stored"]


class Arcs(NamedTuple):
    """What the native part takes as arcs, once `labels` are texts."""

    n: int
    ends: Array
    weights: Numbers
    direction: Direction
    labels: Labels


def is_graph(data: object) -> bool:
    """Whether it is a sparse matrix or a graph, in which what is not stored is no arc."""
    marks = ["tocoo", "is_multigraph", "get_edgelist"]
    return not is_frame(data) and any(hasattr(graph_of(data), mark) for mark in marks)


def as_number_array(data: Any) -> Array | None:
    """`data` as an array, if it is one of numbers in rows, or a square of lists of numbers."""
    if isinstance(data, list) and all(isinstance(it, list) and len(it) == len(data) for it in data):
        are_numbers = all(isinstance(it, numbers.Real) for row in data for it in row)
        data = np.array(data) if are_numbers else data
    is_array = isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "biuf"
    return data if is_array else None


def graph_of(data: Any) -> Any:
    """The graph whose `edges` are `data`, or else `data` itself."""
    is_view = type(data).__name__.endswith(("EdgeView", "EdgeDataView"))
    return getattr(getattr(data, "_viewer", data), "_graph", data) if is_view else data


def as_arcs(data: Any, weight: str | None) -> Arcs:
    """`data` is no frame and no array of numbers."""
    graph = graph_of(data)
    if hasattr(graph, "is_multigraph"):
        # A view from `edges(data=...)` has chosen its edges and its attributes itself.
        edges = data if hasattr(data, "_viewer") else graph.edges(data=True)
        return of_rows(list(edges), weight, list(graph.nodes), direction_of(graph))
    if hasattr(data, "get_edgelist"):
        has_names = "name" in data.vs.attributes()
        names = data.vs["name"] if has_names else list(range(data.vcount()))
        rows = [(*edge.tuple, edge.attributes()) for edge in data.es]
        return of_rows(rows, weight, range(len(names)), direction_of(data))._replace(labels=names)
    if hasattr(data, "tocoo"):
        stored = data.tocoo(copy=True)
        if len(stored.shape) != 2 or stored.shape[0] != stored.shape[1]:
            raise ValueError(f"expected a square matrix, found the shape {stored.shape}")
        stored.sum_duplicates()
        ends = flat(np.stack([stored.row, stored.col], axis=1), np.uintp)
        weights = as_numbers(stored.data if weight else stored.data != 0, "the matrix")
        return Arcs(stored.shape[0], ends, weights, "stored", None)
    if isinstance(data, Mapping):
        return of_rows([(*row_of(ends, (2,)), value) for ends, value in data.items()], weight)
    return of_rows(data.tolist() if isinstance(data, np.ndarray) else list(data), weight)


def direction_of(graph: Any) -> Direction:
    return "directed" if graph.is_directed() else "undirected"


def row_of(arc: Any, lengths: tuple[int, ...]) -> tuple[Any, ...]:
    if isinstance(arc, str) or not hasattr(arc, "__len__") or len(arc) not in lengths:
        raise ValueError(f"expected (from, to) or (from, to, weight) as an arc, found {arc!r}")
    return tuple(arc)


def of_rows(
    rows: list[Any], weight: str | None, labels: Labels = None, direction: Direction = "directed"
) -> Arcs:
    rows = [row_of(row, (2, 3)) for row in rows]
    names = [end for row in rows for end in row[:2]]
    labels = distinct(names) if labels is None else labels
    if any(map(is_empty, labels)):
        raise ValueError("expected both ends of each arc, found None or NaN")
    places = {label: place for place, label in enumerate(labels)}
    ends = np.array([places[name] for name in names], np.uintp).reshape(-1, 2)
    weights = [row[2] if weight and len(row) > 2 else 1 for row in rows]
    if weight and any(isinstance(it, Mapping) for it in weights[:1]):
        weights = attribute(weights, weight)
    return Arcs(len(labels), ends, as_numbers(weights, "the weights"), direction, labels)


def attribute(edges: list[Any], name: str) -> list[Any]:
    """The attribute `name` of each edge, or 1 where an edge lacks it."""
    values = [edge.get(name) for edge in edges]
    lacking = sum(value is None for value in values)
    if lacking == len(edges):
        keys = {key for edge in edges for key, it in edge.items() if isinstance(it, numbers.Real)}
        fix = f"give one of {sorted(keys, key=str)} as `weight`, or None to count each edge once"
        if name != DEFAULT_WEIGHT:
            raise ValueError(f"no edge has the attribute {name!r}: {fix}")
        if keys:
            warn(f"no edge has the attribute {name!r}, so each counts 1: {fix}")
    elif lacking:
        warn(f"{lacking} of {len(edges)} edges lack the attribute {name!r}, and count 1 each")
    return [1 if value is None else value for value in values]
