"""The functions that search."""

import dataclasses
import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Literal, TypedDict, Unpack

import numpy as np

from . import _native
from ._instance import Columns, Instance, Pairs
from ._numbers import INT64, as_count, as_number
from ._result import Counters, Progress, Result
from ._warnings import warn

Pick = Literal["best", "first"]


class Method(TypedDict, total=False):
    """How each start searches."""

    seed: int
    backend: Literal["auto", "scalar", "portable", "avx2", "avx512", "gpu"]
    neighbors: int | Literal["all", "adaptive"] | None
    order: Literal["best-first", "worst-first", "random"]
    descent: Pick
    jump: Pick
    sideways: int


class Search(Method, total=False):
    """The keywords of every run."""

    time_limit: float | None
    evaluations: float | None
    starts: int | None
    target: float | None
    no_improvement: int | None
    threads: int
    initial: Any
    progress: Callable[[Progress], object] | None
    algorithm: Literal["memetic-er", "ms-er", "ms"]
    first_start: int
    adapter: int | str | None
    gpu_memory: int | None


class Route(Search, total=False):
    path: bool
    start: Hashable
    end: Hashable
    fixed_edges: Pairs | None


class Layout(Search, total=False):
    pins: Pairs | None
    linear: Any
    maximize: bool


class Keywords(Route, Layout, total=False):
    pass


CONSTRAINTS = Keywords.__optional_keys__ - Search.__optional_keys__
NAMES = {"algorithm", "backend", "order", "descent", "jump"}


def checked(keywords: dict[str, Any], known: frozenset[str]) -> dict[str, object]:
    """The options that are given, as the native part takes them."""
    options: dict[str, object] = {}
    for key, value in keywords.items():
        if key not in known:
            raise TypeError(f"unknown keyword `{key}`: expected one of {', '.join(sorted(known))}")
        if value is None:
            continue
        if key == "time_limit":
            value = float(as_number(value, "`time_limit`"))
            if not value >= 0:
                raise ValueError(f"`time_limit` is {value}, expected seconds from 0")
        elif key in NAMES or key == "adapter" or (key == "neighbors" and isinstance(value, str)):
            value = str(value)
        else:
            value = as_count(value, f"`{key}`")
        options[key] = value
    return options


def solve(instance: Instance, **keywords: Unpack[Keywords]) -> Result:
    """Searches for the best permutation of an instance.

    The first limit reached ends the run. With none, it lasts one second, and a small instance ends
    sooner with a proof. Other Python threads run meanwhile. Ctrl-C raises `KeyboardInterrupt`, with
    the best so far as its `result`.

    Limits:
        time_limit: Seconds.
        evaluations, starts: Counts. With these alone, a seed has one result on any machine.
        target: An objective that is good enough.
        no_improvement: Starts in a row without a new best.

    The run:
        seed: 0 by default.
        threads: 1 by default, and 0 for one on each core.
        initial: A warm start: a `Result`, which is matched by label, or a permutation.
        progress: Gets a `Progress` after a new best, and about twenty times a second. A true return
            value ends the run, and an exception comes out of this call.
        algorithm: `memetic-er`, or independent starts with reach (`ms-er`) or without (`ms`).
        backend, neighbors, order, descent, jump, sideways, first_start, adapter, gpu_memory: As the
            command's flags, but `gpu_memory` is in bytes.

    Constraints name a stop or a row by its label or, if no label is that, by its index.
        path: The route does not return. `start` and `end` fix its ends, and imply it.
        fixed_edges: Pairs of stops that follow each other.
        pins: Pairs, or a dict, of a row of the first table and the row of the second that it gets.
        linear: The cost of giving each row of the first table each row of the second.
        maximize: The QAP's largest sum wins, as in matching two graphs.
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"expected an Instance, as from `read`, found {type(instance).__name__}")
    given: dict[str, Any] = dict(keywords)
    instance = instance.constrained(**{key: given.pop(key) for key in CONSTRAINTS & given.keys()})
    initial, target, progress = (given.pop(key, None) for key in ["initial", "target", "progress"])
    options = checked(given, Keywords.__optional_keys__)
    if initial is not None:
        options["initial"] = instance._permutation(initial, "`initial`")
    if target is not None:
        options["target"] = scaled_target(instance, as_number(target, "`target`"))
    if progress is not None and not callable(progress):
        raise TypeError(f"expected a function as `progress`, found {progress!r}")

    def tell(objective: int, counters: list[int], seconds: float, fraction: float | None) -> object:
        return progress(
            Progress(instance._in_units(objective), Counters(*counters), seconds, fraction)
        )

    outcome = _native.solve(instance._native, options, None if progress is None else tell)
    result = result_of(instance, outcome)
    if (error := outcome["error"]) is not None:
        if isinstance(error, KeyboardInterrupt):
            vars(error)["result"] = result
        raise error
    warn(*outcome["warnings"])
    return result


def scaled_target(instance: Instance, target: int | float) -> int:
    if isinstance(target, int) and target * instance._unit in INT64:
        return target * instance._unit
    if math.isnan(target):
        raise ValueError("`target` is not a number")
    return instance._native.target(target)


def result_of(instance: Instance, outcome: "_native._Outcome") -> Result:
    permutation = np.frombuffer(outcome["permutation"], np.intp)
    against = instance._native.against(outcome["objective"])
    return Result(
        permutation=permutation,
        objective=instance._in_units(outcome["objective"]),
        labels=instance._elements.labeled(permutation.tolist()),
        position_labels=instance._positions.labeled(range(len(permutation))),
        against=None if against is None else instance._in_units(against),
        counters=Counters(*outcome["counters"]),
        stop_reason=outcome["stop_reason"],
        seconds=outcome["seconds"],
        best_start=outcome["best_start"],
        strategy=outcome["strategy"],
        backend=outcome["backend"],
        adapter=outcome["adapter"],
        gpu_submissions=outcome["gpu_submissions"],
        threads=outcome["threads"],
        scale=instance.scale,
    )


def solve_lop(matrix: Any, *, weight: str | None = "weight", **keywords: Unpack[Search]) -> Result:
    """Orders the rows of a square matrix so that the sum above the diagonal is the largest.

    `matrix[i][j]` is the reward for putting i before j, such as how often i beat j. It may be a
    list, an array, a frame, a sparse matrix, or a directed graph with its attribute `weight`.
    `solve` lists the other keywords.
    """
    return solve(Instance.lop(matrix, weight=weight), **keywords)


def solve_tsp(
    matrix: Any = None,
    *,
    points: Any = None,
    metric: str | None = None,
    missing: float | None = None,
    weight: str | None = "weight",
    columns: Columns | None = None,
    **keywords: Unpack[Route],
) -> Result:
    """Finds the shortest round trip through all stops, or with `path`, `start` or `end` a path.

    `matrix[i][j]` is the distance from i to j, and the way back may differ. There is no road where
    it is inf, NaN, None or `missing`, or where a sparse matrix or a graph has nothing. If even the
    best route found needs such a road, that is a `ValueError`.

    `points` have two or three coordinates each: an array, a dict by name, or a frame with `x`, `y`
    or `lat`, `lon`. `metric` is `euclidean`, `great-circle` for kilometers between latitudes and
    longitudes, or one of TSPLIB's rounded ones, such as `tsplib-euc`. A frame is read as its CSV
    file would be, and `columns` is as for `read`. `solve` lists the other keywords.
    """
    instance = Instance.tsp(
        matrix, points=points, metric=metric, missing=missing, weight=weight, columns=columns
    )
    return solve(instance, **keywords)


def solve_qap(
    a: Any, b: Any, *, weight: str | None = "weight", **keywords: Unpack[Layout]
) -> Result:
    """Finds the permutation p with the least sum of `a[i][j] * b[p[i]][p[j]]`.

    With flows as `a` and distances as `b`, machine i gets place `p[i]`. Each may be a list, an
    array, a frame, a sparse matrix or a graph. They may differ in size: the smaller gets spare rows
    at its end. `solve` lists the other keywords, among them `pins`, `linear` and `maximize`.
    """
    return solve(Instance.qap(a, b, weight=weight), **keywords)


def feedback_arc_set(
    arcs: Any,
    *,
    weight: str | None = "weight",
    columns: Columns | None = None,
    **keywords: Unpack[Search],
) -> Result:
    """Finds the lightest arcs whose removal leaves no cycles but loops, as the result's `cut`.

    `arcs` are (from, to) or (from, to, weight) in a list, an array or a frame; a dict of weights by
    (from, to); an adjacency matrix; or a directed graph. `weight` names the column or the
    attribute, and with None each arc counts once. `columns` is as for `read`. The result's `labels`
    are the vertices in an order that all other arcs follow, and `against` is the weight of the cut.
    `solve` lists the other keywords.
    """
    instance = Instance.arcs(arcs, weight=weight, columns=columns)
    result, label = solve(instance, **keywords), instance._elements.label
    backward = instance._native.backward_arcs(result.permutation.view(np.uintp))
    cut = [(label(tail), label(head), instance._in_units(it)) for tail, head, it in backward]
    return dataclasses.replace(result, cut=cut)


def kemeny(
    rankings: Iterable[Any], *, voters: Iterable[int] | None = None, **keywords: Unpack[Search]
) -> Result:
    """Finds the order that agrees most with the rankings, as the result's `labels`.

    Each ranking lists candidates, best first. It may leave some out, and has a tie as a set, a
    list or a tuple. It may also be a string such as "a > b = c", or a dict of ranks. `voters` says
    how many gave each. The result's `against` is the Kemeny distance. `solve` lists the other
    keywords.
    """
    return solve(Instance.rankings(rankings, voters=voters), **keywords)
