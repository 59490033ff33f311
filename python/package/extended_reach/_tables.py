"""Whatever holds a table, as the native part takes it: a matrix, arcs, or a frame."""

from typing import Any, NamedTuple

from . import _frames, _native
from ._arcs import DEFAULT_WEIGHT, Arcs, as_arcs, is_graph
from ._frames import Frame
from ._labels import Labels, text
from ._numbers import Numbers, as_numbers
from ._warnings import warn


class Matrix(NamedTuple):
    """What the native part takes as a matrix, once `labels` are texts."""

    shape: tuple[int, ...]
    entries: Numbers
    labels: Labels = None


Table = Matrix | Arcs | Frame


def as_table(data: Any, name: str, weight: str | None) -> Table:
    if is_graph(data):
        return as_arcs(data, weight)
    if _frames.has_labels(data):
        return _frames.as_frame(data, name)
    if weight != DEFAULT_WEIGHT:
        warn(f"`weight` has no effect on {name}, whose entries are its weights")
    return as_matrix(data, name)


def as_matrix(data: Any, name: str) -> Matrix:
    entries = as_numbers(data, name)
    if entries.values.ndim != 2:
        raise ValueError(
            f"expected rows of numbers as {name}, found the shape {entries.values.shape}"
        )
    return Matrix(entries.values.shape, entries)


def with_texts(table: Table) -> Table:
    """The table with the labels that the library's messages are to use."""
    if isinstance(table, Frame) or table.labels is None:
        return table
    return table._replace(labels=[text(label) for label in table.labels])


def labels_of(data: Any, table: Table, native: _native.Instance, side: int) -> Labels:
    """The caller's own labels for the positions (`side` 0) or the elements (1) of `native`."""
    if not isinstance(table, Frame):
        return table.labels
    return _frames.objects(data, native.labels[side], native.label_columns)
