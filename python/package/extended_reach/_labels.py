"""The caller's names for rows, stops and vertices."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ._numbers import Array, flat

Labels = Sequence[Hashable] | None


def of_index(index: Any) -> Labels:
    """Those of an axis of a frame, unless they are the 0, 1, 2 that pandas makes up."""
    labels = index.tolist()
    is_made_up = hasattr(index, "step") and index.name is None
    return None if is_made_up and labels == list(range(len(labels))) else labels


def distinct(names: Iterable[Hashable]) -> list[Hashable]:
    """In the order in which they first come, or sorted if all are integers."""
    found: list[Any] = [
        it.item() if isinstance(it, np.generic) else it for it in dict.fromkeys(names)
    ]
    return sorted(found) if all(isinstance(it, int) for it in found) else found


def matched(labels: Labels, wanted: Labels, what: str) -> list[int] | None:
    """Where each of `wanted` is among `labels`. None if they have nothing to do with each other.

    They are compared as text: `read_csv` makes numbers of an index, and strings of a header.
    """
    if labels is None or wanted is None:
        return None
    own, others = [str(it) for it in labels], [str(it) for it in wanted]
    if own == others or set(own).isdisjoint(others):
        return None
    places = {label: place for place, label in enumerate(own)}
    if Counter(own) != Counter(others) or len(places) < len(own):
        odd = next(iter(Counter(own) - Counter(others) or Counter(others) - Counter(own) or own))
        raise ValueError(
            f"the labels of {what} do not pair up, as {odd!r} shows: `reindex` can add what lacks"
        )
    return [places[label] for label in others]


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

    def permutation(self, order: Any, what: str) -> Array:
        """Integers are indices, as in a result. Anything else is a label."""
        order = order if isinstance(order, np.ndarray) else list(order)
        if not isinstance(order, np.ndarray) or order.dtype.kind not in "iu":
            is_index = [isinstance(it, numbers.Integral) for it in order]
            by = Rows(None, self.count) if all(is_index) else self
            order = np.array([by.find(it, f"an entry of {what}") for it in order], np.int64)
        if order.ndim != 1 or order.min(initial=0) < 0:
            raise ValueError(f"expected one row of indices from 0 as {what}")
        return flat(order, np.uintp)

    def label(self, place: int) -> Hashable:
        """None for the empty rows that a QAP's smaller table gets."""
        if self.labels is None:
            return place
        return self.labels[place] if place < len(self.labels) else None
