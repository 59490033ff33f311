"""The caller's names for rows, stops and vertices, which may be any objects."""

import numbers
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ._numbers import Array, as_number, flat, is_empty

Labels = Sequence[Hashable] | None

# The library keeps a label on one line, and with nothing that a terminal would obey.
CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], " ")


class LabelList(list[Hashable]):
    """The labels of a result. They are never taken for indices, even if they are integers."""


def text(label: Any) -> str:
    """A label or a cell as a file would have it."""
    if isinstance(label, int | np.integer | np.bool_):
        return str(int(label))
    if is_empty(label):
        return ""
    if isinstance(label, numbers.Real):
        return str(as_number(label, "a label"))
    printed = str(label)
    return (printed if printed.isprintable() else printed.translate(CONTROLS)).strip()


def distinct(names: Iterable[Hashable]) -> list[Hashable]:
    """In the order in which they first come, or sorted if all are integers."""
    found: list[Any] = [
        it.item() if isinstance(it, np.generic) else it for it in dict.fromkeys(names)
    ]
    return sorted(found) if all(isinstance(it, int) for it in found) else found


class Rows:
    """The rows that a keyword can name."""

    def __init__(self, labels: Labels, count: int) -> None:
        self.labels, self.count = labels, count

    @cached_property
    def places(self) -> dict[Hashable, int | None]:
        """None for a label that several rows have."""
        places: dict[Hashable, int | None] = {}
        for place, label in enumerate(self.labels or ()):
            places[label] = None if label in places else place
        return places

    def find(self, name: Hashable, what: str) -> int:
        """By its label or, if no label is that, by its index."""
        place = self.places.get(name, name)
        if place is None and name is not None:
            raise ValueError(f"{what}: several rows are called {name!r}, so give an index")
        if not isinstance(place, numbers.Integral) or not 0 <= int(place) < self.count:
            label = f"a label such as {self.labels[0]!r}, or " if self.labels else ""
            raise ValueError(f"{what} is {name!r}: expected {label}an index below {self.count}")
        return int(place)

    def of_labels(self, labels: Iterable[Hashable], what: str) -> list[int]:
        """The row of each label. Each None gets the next of the spare rows of a QAP."""
        rows, spare = [], self.count
        for label in labels:
            if label is None and None not in self.places:
                rows.append(spare)
                spare += 1
            elif self.labels is None or label in self.places:
                rows.append(self.find(label, f"an entry of {what}"))
            else:
                raise ValueError(f"an entry of {what} is {label!r}, which is no label here")
        return rows

    def permutation(self, order: Any, n: int, what: str) -> Array:
        """Integers below n are indices, unless they are a result's labels. All else is a label."""
        if isinstance(order, LabelList):
            order = np.array(self.of_labels(order, what), np.int64)
        elif not isinstance(order, np.ndarray) or order.dtype.kind not in "iu":
            order = list(order)
            is_index = all(isinstance(it, numbers.Integral) and int(it) < n for it in order)
            by = Rows(None if is_index else self.labels, n)
            order = np.array([by.find(it, f"an entry of {what}") for it in order], np.int64)
        if order.ndim != 1 or order.min(initial=0) < 0:
            raise ValueError(f"expected one row of indices from 0 as {what}")
        return flat(order, np.uintp)

    def label(self, place: int) -> Hashable:
        """None for the empty rows that a QAP's smaller table gets."""
        if self.labels is None:
            return place
        return self.labels[place] if place < len(self.labels) else None

    def labeled(self, places: Iterable[int]) -> LabelList | None:
        return None if self.labels is None else LabelList(map(self.label, places))
