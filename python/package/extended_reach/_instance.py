"""What is to be solved, with the caller's labels and units."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from . import _frames, _native
from ._arcs import DEFAULT_WEIGHT, as_arcs, as_number_array
from ._ballots import as_ballots, is_line
from ._frames import Frame, as_frame, has_labels, is_frame
from ._labels import LabelList, Labels, Rows, distinct, text
from ._numbers import as_count, as_number, as_stored
from ._result import Result, Scale
from ._tables import Table, as_matrix, as_table, labels_of, with_texts
from ._warnings import warn

Pairs = Mapping[Any, Any] | Iterable[tuple[Hashable, Hashable]]
Path = str | os.PathLike[str]
Columns = Mapping[str, str | int | None]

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


class Settings(NamedTuple):
    """What the caller says about the data, as the native part takes it."""

    problem: str | None = None
    format: str | None = None
    decimal_mark: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    missing: float | None = None
    metric: str | None = None


class Instance:
    """A problem's data. It never changes, and any number of threads may solve it at once.

    One comes from `read`, or from a class method named as the problem. The `solve_` functions
    tell what those take. It can be pickled, and a later release loads it.
    """

    def __init__(
        self, native: _native.Instance, labels: Labels, position_labels: Labels = None
    ) -> None:
        self._native = native
        self._positions = Rows(position_labels, native.sizes[0])
        self._elements = Rows(labels, native.sizes[1])
        self._unit: int = 10**self.scale.decimals

    def __getstate__(self) -> tuple[bytes, Labels, Labels]:
        return self._native.to_bytes(), self.labels, self.position_labels

    def __setstate__(self, state: tuple[bytes, Labels, Labels]) -> None:
        Instance.__init__(self, _native.Instance.from_bytes(state[0]), *state[1:])

    @classmethod
    def _of(cls, data: Any, table: Table, settings: Settings) -> Self:
        """`table` is `data` as the native part takes it."""
        native = _native.Instance.of(with_texts(table), settings)
        warn(*native.warnings)
        return cls(native, labels_of(data, table, native, 1))

    @classmethod
    def lop(cls, matrix: Any, *, weight: str | None = "weight") -> Self:
        """See `solve_lop`."""
        table = as_table(matrix, "the matrix", weight)
        return cls._of(matrix, table, Settings("lop", columns=roles(None, weight, table)))

    @classmethod
    def arcs(
        cls, arcs: Any, *, weight: str | None = "weight", columns: Columns | None = None
    ) -> Self:
        """See `feedback_arc_set`."""
        array = as_number_array(arcs)
        arcs, is_table = arcs if array is None else array, array is not None or is_frame(arcs)
        table = as_frame(arcs, "the arcs") if is_table else as_arcs(arcs, weight)
        told = roles(columns, weight, table)
        # With no word on the weights, the library asks whether `km` or the like is one to rank by.
        problem = "lop" if "weight" in dict(told) else None
        return cls._of(arcs, table, Settings(problem, "arcs", columns=told))

    @classmethod
    def rankings(cls, rankings: Iterable[Any], *, voters: Iterable[int] | None = None) -> Self:
        """See `kemeny`."""
        if is_frame(rankings) or isinstance(rankings, Mapping | str):
            raise TypeError("expected a list of rankings, each with its candidates, best first")
        rankings = list(rankings)
        counts = (
            [1] * len(rankings) if voters is None else [as_count(it, "voters") for it in voters]
        )
        if len(counts) != len(rankings):
            raise ValueError(f"`voters` has {len(counts)} entries, expected {len(rankings)}")
        if any(map(is_line, rankings)):
            if not all(isinstance(it, str) and "<" not in it for it in rankings):
                raise TypeError("expected all rankings as strings such as 'a > b', or none")
            lines = (f"{count}: {text(it)}\n" for count, it in zip(counts, rankings, strict=True))
            native = _native.Instance.of_lines("".join(lines))
            if native.warnings:
                warn(
                    "each string was taken for a ranking, but the first shares no name with another"
                )
            return cls(native, native.labels[1])
        ballots = as_ballots(rankings)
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
        columns: Columns | None = None,
    ) -> Self:
        """See `solve_tsp`."""
        if (matrix is None) == (points is None):
            raise TypeError("give either a matrix or `points`")
        if (metric if points is None else missing) is not None:
            raise TypeError("`metric` goes with `points`, and `missing` with a matrix")
        if points is None:
            table = as_table(matrix, "the matrix", weight)
            if missing is not None:
                missing = as_stored(as_number(missing, "`missing`"), matrix)
            told = roles(columns, weight, table)
            return cls._of(matrix, table, Settings("tsp", columns=told, missing=missing))
        if metric is not None and metric not in METRICS:
            raise ValueError(f"unknown metric `{metric}`: expected one of {', '.join(METRICS)}")
        if _frames.headings_of(points) is not None:
            table = as_frame(points, "the points")
        elif isinstance(points, Mapping):
            table = as_matrix(list(points.values()), "the points")._replace(labels=list(points))
        else:
            table = as_matrix(points, "the points")
        told = roles(columns, DEFAULT_WEIGHT, table)
        made = cls._of(
            points, table, Settings("tsp", "points", None, told, None, METRICS.get(metric or ""))
        )
        index = None if "name" in dict(told) else _frames.index_of(points)
        return made if index is None else cls(made._native, index[: made.n])

    @classmethod
    def qap(cls, a: Any, b: Any, *, weight: str | None = "weight") -> Self:
        """See `solve_qap`."""
        tables = as_table(a, "`a`", weight), as_table(b, "`b`", weight)
        native = _native.Instance.qap(*map(with_texts, tables))
        warn(*native.warnings)
        return cls(native, labels_of(b, tables[1], native, 1), labels_of(a, tables[0], native, 0))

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
            linear = linear.toarray() if hasattr(linear, "tocoo") else linear
            convert = as_frame if has_labels(linear) else as_matrix
            native = native.with_linear(convert(linear, "`linear`"))
            warn(*native.warnings[len(self._native.warnings) :])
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

    @property
    def scale(self) -> Scale:
        """How its weights became the integers that are searched."""
        return Scale(*self._native.scale)

    def evaluate(self, permutation: Any = None, *, labels: Any = None) -> int | float:
        """The objective of a `Result`, or of a permutation of indices or of labels.

        Integers are indices, unless they are given as `labels` or are the `labels` of a result.
        """
        if (permutation is None) == (labels is None):
            raise TypeError("give either a permutation or `labels`")
        order = permutation if labels is None else LabelList(labels)
        return self._in_units(self._native.evaluate(self._permutation(order, "the permutation")))

    def _permutation(self, order: Any, what: str) -> Any:
        if isinstance(order, Result):
            order = self._order_of(order, what)
        return self._elements.permutation(order, self.n, what)

    def _order_of(self, result: Result, what: str) -> Any:
        """The result may be of the same data in another order, so its labels count."""
        order, elements, positions = result.permutation, self._elements, self._positions
        if len(order) != self.n:
            return order
        own = elements.labeled(order.tolist())
        if own is not None and result.labels is not None and own != result.labels:
            order = np.array(elements.of_labels(result.labels, what))
        own = positions.labeled(range(self.n))
        if own is not None and result.position_labels not in (None, own):
            order = order[np.argsort(positions.of_labels(result.position_labels or (), what))]
        return order

    def _in_units(self, scaled: int) -> int | float:
        return scaled if self._unit == 1 else scaled / self._unit

    def __repr__(self) -> str:
        return f"<Instance: {self.problem.upper()}, n = {self.n}>"


def roles(
    columns: Columns | None, weight: str | None = DEFAULT_WEIGHT, table: Table | None = None
) -> tuple[tuple[str, str], ...]:
    """The column of each role that the caller has named, if `table` has columns to choose from."""
    is_table = table is None or isinstance(table, Frame)
    if columns and not is_table:
        raise TypeError("`columns` goes with a frame that has headings")
    told = {} if weight == DEFAULT_WEIGHT or not is_table else {"weight": weight}
    told_too = {**told, **(columns or {})}
    return tuple((role, "" if it is None else str(it)) for role, it in told_too.items())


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
    columns: Columns | None = None,
    decimal_mark: Literal[".", ","] | None = None,
    missing: float | None = None,
) -> Instance:
    """Reads a file of any format, or the two tables of a QAP from two files.

    Each keyword overrules a guess, as a warning or a refusal may suggest. In
    `columns`, a role such as `name` or `lat` has a heading, a number from 1, or None for no column.
    A doubt about the file is a `ReachWarning`.
    """
    for file in [path] if second is None else [path, second]:
        os.stat(file)
    settings = Settings(problem, format, decimal_mark, roles(columns), missing)
    native = _native.Instance.read(path, second, settings)
    warn(*native.warnings)
    return Instance(native, native.labels[1], native.labels[0])
