"""What is to be solved, with the caller's labels and units."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, Self

import numpy as np

from . import _native, _tables
from ._arcs import as_arcs, is_graph
from ._labels import Labels, Rows, distinct
from ._numbers import EXACT_IN_A_DOUBLE, as_count, flat, is_frame
from ._warnings import warn

Pairs = Mapping[Any, Any] | Iterable[tuple[Hashable, Hashable]]
Path = str | os.PathLike[str]


class Instance:
    """A problem's data. It never changes, and any number of threads may solve it at once.

    One comes from `read`, or from a class method named as the problem. The `solve_` functions
    tell what those take.
    """

    def __init__(
        self, native: _native.Instance, labels: Labels, position_labels: Labels = None
    ) -> None:
        self._native = native
        self._positions = Rows(position_labels, native.sizes[0])
        self._elements = Rows(labels, native.sizes[1])
        self._unit: int = 10**native.decimals

    @classmethod
    def lop(cls, matrix: Any, *, weight: str | None = "weight") -> Self:
        """See `solve_lop`."""
        if is_graph(matrix):
            return cls.arcs(matrix, weight=weight)
        numbers, labels = _tables.square(matrix, "the matrix", weight)
        weights = _tables.off_diagonal(numbers).whole()
        return cls(_native.Instance.lop(len(weights), weights), labels)

    @classmethod
    def arcs(cls, arcs: Any, *, weight: str | None = "weight") -> Self:
        """See `feedback_arc_set`."""
        found = as_arcs(arcs, weight)
        if not found.is_directed:
            raise TypeError("expected a directed graph: every order is as good for this one")
        ends = flat(found.ends, np.uintp)
        return cls(_native.Instance.graph(found.n, ends, found.weights.whole()), found.labels)

    @classmethod
    def rankings(cls, rankings: Iterable[Any], *, voters: Iterable[int] | None = None) -> Self:
        """See `kemeny`."""
        if is_frame(rankings) or isinstance(rankings, Mapping):
            raise TypeError("expected a list of rankings, each with its candidates, best first")
        ballots = [
            [list(it) if isinstance(it, set | frozenset | list) else [it] for it in ranking]
            for ranking in rankings
        ]
        counts = [1] * len(ballots) if voters is None else [as_count(it, "voters") for it in voters]
        if len(counts) != len(ballots):
            raise ValueError(f"`voters` has {len(counts)} entries, expected {len(ballots)}")
        # The order of a set differs from one process to the next, and the result must not.
        labels = distinct(it for ballot in ballots for tie in ballot for it in sorted(tie, key=str))
        places = {label: place for place, label in enumerate(labels)}
        numbered = [[[places[it] for it in tie] for tie in ballot] for ballot in ballots]
        return cls(
            _native.Instance.ballots(len(labels), list(zip(counts, numbered, strict=True))), labels
        )

    @classmethod
    def tsp(
        cls,
        matrix: Any = None,
        *,
        points: Any = None,
        metric: str | None = None,
        missing: float | None = None,
        weight: str | None = "weight",
    ) -> Self:
        """See `solve_tsp`."""
        if (matrix is None) == (points is None):
            raise TypeError("give either a matrix or `points`")
        if (metric if points is None else missing) is not None:
            raise TypeError("`metric` goes with `points`, and `missing` with a matrix")
        if points is not None:
            coordinates, metric, labels = _tables.coordinates(points, metric)
            return cls(
                _native.Instance.points(coordinates, coordinates.shape[1] == 3, metric), labels
            )
        distances, labels = _tables.distances(matrix, missing, weight)
        names = None if labels is None else [str(label) for label in labels]
        return cls(_native.Instance.route(len(distances), distances, names), labels)

    @classmethod
    def qap(cls, a: Any, b: Any, *, weight: str | None = "weight") -> Self:
        """See `solve_qap`."""
        (first, positions), (second, labels) = (
            _tables.square(a, "`a`", weight),
            _tables.square(b, "`b`", weight),
        )
        tables = [first.whole(), second.whole()]
        if tables[0].dtype != tables[1].dtype:
            integers, reals = sorted(tables, key=lambda table: table.dtype.kind == "f")
            if (np.abs(reals) < EXACT_IN_A_DOUBLE).all() and (reals == np.round(reals)).all():
                tables = [table.astype(np.int64) for table in tables]
            else:
                tables = [table.astype(np.float64) for table in tables]
                if np.abs(integers).max(initial=0) > EXACT_IN_A_DOUBLE:
                    warn("integers beyond 2^53 were rounded, as the other table has decimals")
        return cls(_native.Instance.qap([len(it) for it in tables], *tables), labels, positions)

    def constrained(
        self,
        *,
        path: bool = False,
        start: Hashable = None,
        end: Hashable = None,
        fixed_edges: Pairs | None = None,
        pins: Pairs | None = None,
        linear: Any = None,
        maximize: bool = False,
    ) -> Self:
        """The same data with these constraints too. `solve` tells what they mean."""
        native, rows = self._native, self._elements
        if path or start is not None or end is not None:
            native = native.path(
                None if start is None else rows.find(start, "`start`"),
                None if end is None else rows.find(end, "`end`"),
            )
        if fixed_edges is not None:
            native = native.with_fixed_edges(found(fixed_edges, rows, rows, "a fixed edge"))
        if linear is not None:
            labels = (self.position_labels, self.labels)
            native = native.with_linear(_tables.linear_costs(linear, labels, native.sizes))
        if pins is not None:
            native = native.with_pins(found(pins, self._positions, rows, "a pin"))
        native = native.maximized() if maximize else native
        return (
            self
            if native is self._native
            else type(self)(native, self.labels, self.position_labels)
        )

    @property
    def problem(self) -> str:
        """`lop`, `tsp` or `qap`."""
        return self._native.problem

    @property
    def n(self) -> int:
        """The length of a permutation."""
        return max(self._native.sizes)

    @property
    def labels(self) -> Labels:
        """Those of the elements, if they have any. For a QAP, those of the second table."""
        return self._elements.labels

    @property
    def position_labels(self) -> Labels:
        """For a QAP, those of the first table."""
        return self._positions.labels

    @property
    def read_as(self) -> str | None:
        """How its file was understood, in one line."""
        return self._native.read_as

    def evaluate(self, permutation: Any) -> int | float:
        """The objective of a permutation, given as indices or as labels."""
        return self._in_units(
            self._native.evaluate(self._permutation(permutation, "the permutation"))
        )

    def _permutation(self, order: Any, what: str) -> Any:
        return Rows(self.labels, self.n).permutation(order, what)

    def _in_units(self, scaled: int) -> int | float:
        return scaled if self._unit == 1 else scaled / self._unit

    def __repr__(self) -> str:
        return f"<Instance: {self.problem.upper()}, n = {self.n}>"


def found(pairs: Pairs, first: Rows, second: Rows, what: str) -> list[tuple[int, int]]:
    items = pairs.items() if isinstance(pairs, Mapping) else pairs
    return [
        (first.find(a, f"an end of {what}"), second.find(b, f"an end of {what}")) for a, b in items
    ]


def read(
    path: Path,
    second: Path | None = None,
    *,
    problem: Literal["lop", "tsp", "qap"] | None = None,
    format: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    decimal_mark: Literal[".", ","] | None = None,
    missing: float | None = None,
) -> Instance:
    """Reads a file of any format, or the two tables of a QAP from two files.

    Each keyword overrules a guess, as the flag of that name does which a message may mention. In
    `columns`, a role such as `name` or `lat` has a heading, a number from 1, or None for no column.
    A doubt about the file is a `ReachWarning`.
    """
    for file in [path] if second is None else [path, second]:
        os.stat(file)
    roles = [(role, "" if it is None else str(it)) for role, it in (columns or {}).items()]
    native = _native.Instance.read(path, second, [problem, format, decimal_mark], roles, missing)
    warn(*native.warnings)
    positions, labels = (
        None if names is None else names[:size]
        for names, size in zip(native.labels, native.sizes, strict=True)
    )
    return Instance(native, labels, positions)
