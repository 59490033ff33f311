"""Square tables, distances and points from whatever holds them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._arcs import Arcs, as_arcs, is_graph
from ._labels import Labels, matched, of_index
from ._numbers import Array, Numbers, as_numbers, flat, is_frame
from ._warnings import warn

# The library calls TSPLIB's rounded distances by the plain names, which would mislead here.
METRICS = {
    "euclidean": "exact",
    "great-circle": "great-circle",
    "tsplib-euc": "euclidean",
    "tsplib-ceil": "ceiling",
    "tsplib-man": "manhattan",
    "tsplib-max": "maximum",
    "tsplib-att": "att",
    "tsplib-geo": "geographic",
}

NAMES = ["name", "label", "stop", "city"]
LATITUDES = ["lat", "latitude"]
LONGITUDES = ["lon", "lng", "long", "longitude"]


def square(data: Any, what: str, weight: str | None) -> tuple[Numbers, Labels]:
    """A table in which no arc means 0, and parallel ones add up."""
    if is_graph(data):
        arcs = as_arcs(data, weight)
        rows, columns, weights = entries(arcs, arcs.weights.whole())
        values = np.zeros((arcs.n, arcs.n), weights.dtype)
        if np.abs(weights.astype(float)).sum() >= 2**63:
            values, weights = values.astype(object), weights.astype(object)
        np.add.at(values, (rows, columns), weights)
        return as_numbers(values, what), arcs.labels
    labels = None
    if is_frame(data):
        labels, top = of_index(data.index), of_index(data.columns)
        # One side may have lost its labels, or have numbers from 0 for them.
        both = (labels or data.index.tolist(), top or data.columns.tolist())
        is_alike = {str(it) for it in both[0]} == {str(it) for it in both[1]}
        order = matched(both[1], both[0], what) if is_alike else matched(top, labels, what)
        data = data if order is None else data.iloc[:, order]
        labels = labels if is_alike else labels or top
    numbers = as_numbers(data, what)
    shape = numbers.values.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"expected {what} to be square, found the shape {shape}")
    return numbers, labels


def entries(arcs: Arcs, weights: Array) -> tuple[Array, Array, Array]:
    """The row, column and weight of each entry that `arcs` have in a matrix."""
    if arcs.n > _native.MAX_MATRIX_SIZE:
        raise ValueError(f"n = {arcs.n} is too large: a matrix takes {_native.MAX_MATRIX_SIZE}")
    ends = arcs.ends
    if not arcs.is_directed:
        is_edge = ends[:, 0] != ends[:, 1]
        ends, weights = (
            np.concatenate([ends, ends[is_edge, ::-1]]),
            np.append(weights, weights[is_edge]),
        )
    return ends[:, 0], ends[:, 1], weights


def off_diagonal(numbers: Numbers) -> Numbers:
    """Forgets what was no number on the diagonal, where that never counts."""
    for mask in [numbers.empty, numbers.infinite]:
        if mask is not None:
            np.fill_diagonal(mask, False)
    return numbers


def distances(data: Any, missing: float | None, weight: str | None) -> tuple[Array, Labels]:
    """A matrix with the library's own value for each missing road."""
    if is_graph(data):
        arcs = as_arcs(data, weight)
        rows, columns, lengths = entries(arcs, with_no_road(arcs.weights, missing))
        values, labels = np.full((arcs.n, arcs.n), no_road(lengths)), arcs.labels
        np.minimum.at(values, (rows, columns), lengths)
        has_gaps, unused = False, [] if hasattr(data, "is_multigraph") else [no_road(values)]
    else:
        numbers, labels = square(data, "the matrix", weight)
        values = with_no_road(off_diagonal(numbers), missing)
        has_gaps = numbers.empty is not None and bool(numbers.empty.any())
        unused = [0, no_road(values)] if has_gaps else [0]
    if (filled := mirrored(values, unused)) is not None:
        warn("one triangle of the matrix is unused, so each distance was taken to hold both ways")
        return filled, labels
    if has_gaps:
        warn("NaN or None was taken for a missing road: use inf to say so")
    return values, labels


def no_road(values: Array) -> Any:
    return np.inf if values.dtype.kind == "f" else np.int64(_native.MISSING)


def with_no_road(numbers: Numbers, missing: float | None) -> Array:
    values = numbers.values
    told = None if missing is None else values == missing
    for mask in [told, numbers.empty, numbers.infinite]:
        if mask is not None:
            values = np.where(mask, no_road(values), values)
    return flat(values)


def mirrored(values: Array, marks: list[Any]) -> Array | None:
    """The symmetric matrix, if just one triangle has nothing but one of `marks`."""
    for unused in marks if len(values) > 1 else []:
        if unused not in (values[0, 1], values[1, 0]):
            continue
        upper = ~np.tri(len(values), dtype=bool)
        above, below = ((side[upper] == unused).all() for side in (values, values.T))
        if above != below:
            return flat(np.where(upper == above, values.T, values))
    return None


def coordinates(data: Any, metric: str | None) -> tuple[Array, str, Labels]:
    """The points, the library's name of their metric, and their labels."""
    labels: Labels = None
    if is_frame(data):
        labels, columns = of_index(data.index), {str(it).lower(): it for it in data.columns}
        name = next((columns[it] for it in NAMES if it in columns), None)
        labels = data[name].tolist() if labels is None and name is not None else labels
        sphere = [columns[it] for names in (LATITUDES, LONGITUDES) for it in names if it in columns]
        plane = [columns[it] for it in "xyz" if it in columns]
        if len(sphere) == 2 and (len(plane) < 2 or metric == "great-circle"):
            data, metric = data[sphere], metric or "great-circle"
        elif len(sphere) == 2 and metric is None:
            raise ValueError("the frame has both x, y and degrees: give `metric` to say which")
        elif len(plane) >= 2:
            data = data[plane]
    elif isinstance(data, Mapping):
        labels, data = list(data), list(data.values())
    if (metric := metric or "euclidean") not in METRICS:
        raise ValueError(f"unknown metric `{metric}`: expected one of {', '.join(METRICS)}")
    points = flat(as_numbers(data, "the points").whole(), np.float64)
    if points.shape[1:] not in ([(2,)] if metric == "great-circle" else [(2,), (3,)]):
        raise ValueError(
            f"expected a row of coordinates for each point, found the shape {points.shape}"
        )
    if metric == "great-circle" and (beyond := np.abs(points) > [90, 360]).any():
        at = int(beyond.any(axis=1).argmax())
        raise ValueError(f"expected a latitude and a longitude as point {at}, found {points[at]}")
    return points, METRICS[metric], labels


def linear_costs(data: Any, labels: tuple[Labels, Labels], sizes: list[int]) -> Array:
    if is_frame(data):
        for axis, own in enumerate([data.index, data.columns]):
            order = matched(of_index(own), labels[axis], "`linear` and the tables")
            data = data if order is None else data.take(order, axis=axis)
    costs = as_numbers(data.toarray() if is_graph(data) else data, "`linear`").whole()
    if list(costs.shape) != sizes:
        raise ValueError(f"expected the shape {tuple(sizes)} for `linear`, found {costs.shape}")
    return costs
