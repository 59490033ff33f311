"""The frames of pandas and polars, as typed columns for the library's reader of tables."""

import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ._labels import Labels, text
from ._numbers import Numbers, as_numbers


class Frame(NamedTuple):
    """What the native part takes as a frame."""

    name: str
    columns: list[Numbers | list[str]]
    headings: list[str] | None
    row_labels: list[str] | None


def is_frame(data: object) -> bool:
    return hasattr(data, "columns") and (hasattr(data, "iloc") or hasattr(data, "get_column"))


def has_labels(data: Any) -> bool:
    """Whether it is a frame that says more than the array of its entries does."""
    return is_frame(data) and (index_of(data) is not None or headings_of(data) is not None)


def as_frame(data: Any, name: str) -> Frame:
    """`data` is a frame, or an array of two dimensions."""
    headings, index = (
        None if labels is None else [text(it) for it in labels]
        for labels in (headings_of(data), index_of(data))
    )
    columns = [typed(column(data, at), name) for at in range(data.shape[1])]
    return Frame(name, columns, headings, index)


def index_of(data: Any) -> Labels:
    return of_axis(data.index) if hasattr(data, "iloc") else None


def headings_of(data: Any) -> Labels:
    if not is_frame(data):
        return None
    axis = data.columns
    # A pivot table has the name of its values as a level above the labels.
    while hasattr(axis, "nlevels") and axis.nlevels > data.index.nlevels:
        constant = [it for it in range(axis.nlevels) if len(axis.unique(it)) == 1]
        if not constant:
            break
        axis = axis.droplevel(constant[0])
    return of_axis(axis)


def of_axis(axis: Any) -> Labels:
    """The labels of an axis, unless they are the 0, 1, 2 that pandas makes up."""
    is_made_up = hasattr(axis, "step") and axis.name is None and (axis.start, axis.step) == (0, 1)
    return None if is_made_up else axis if isinstance(axis, list) else axis.tolist()


def column(data: Any, at: int) -> Any:
    return data.iloc[:, at] if hasattr(data, "iloc") else data[:, at]


def cells(series: Any) -> list[Any]:
    return list(series.tolist() if hasattr(series, "tolist") else series.to_list())


def typed(series: Any, name: str) -> Numbers | list[str]:
    array = series if isinstance(series, np.ndarray) else series.to_numpy()
    # Integers with gaps come as floats, which would round the large ones.
    is_exact = array.dtype.kind != "f" or "float" in str(series.dtype).lower()
    if array.dtype.kind in "biuf" and array.ndim == 1 and is_exact:
        return as_numbers(array, name)
    return [text(cell) for cell in cells(series)]


def objects(data: Any, texts: list[str] | None, columns: list[int]) -> Labels:
    """The caller's own objects for the labels that the library took from a frame.

    Those of a list are in `columns`, and those of a matrix on its axes.
    """
    if texts is None:
        return None
    kinds = [str(column(data, at).dtype).lower() for at in columns]
    if kinds and all(re.fullmatch(r"u?int\d+", kind) for kind in kinds):
        # Millions of arcs often have integer ends, which need no search for their objects.
        return [int(it) for it in texts]
    axes = [index_of(data) or [], headings_of(data) or []]
    sources: Iterable[Any] = [cells(column(data, at)) for at in columns] or axes
    known: dict[str, Hashable] = {}
    for source in sources:
        for label in dict.fromkeys(source):
            plain = int(label) if isinstance(label, float) and label.is_integer() else label
            first = known.setdefault(text(label), plain if columns else label)
            if first != label and not isinstance(label, str | int | float | None):
                raise ValueError(f"the labels {first!r} and {label!r} read alike: give them names")
    return [known.get(it, it) for it in texts]
