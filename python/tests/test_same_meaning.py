"""The same data gives the same result and warnings from a file, from C arrays and from Python."""

import ctypes
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import extended_reach as er

RUN = {"algorithm": "ms-er", "starts": 3, "seed": 5}
SEEDS = range(6)
ALGORITHM_MS_ER = 2

# The extension module has the whole C library in it.
C = ctypes.CDLL(er._native.__file__)
SIZE, TEXTS = ctypes.c_size_t, ctypes.POINTER(ctypes.c_char_p)


class Info(ctypes.Structure):
    _fields_ = [
        ("n", SIZE),
        ("enums_and_decimals", ctypes.c_uint32 * 4),
        ("is_exact", ctypes.c_bool),
        ("name_and_labels", ctypes.c_void_p * 3),
        ("warnings", TEXTS),
        ("warning_count", SIZE),
    ]


class Solved(ctypes.Structure):
    _fields_ = [
        ("n", SIZE),
        ("permutation", ctypes.POINTER(SIZE)),
        ("objective", ctypes.c_int64),
        ("real_objective", ctypes.c_double),
        ("objective_text_to_strategy", ctypes.c_uint64 * 27),
        ("warnings", TEXTS),
        ("warning_count", SIZE),
    ]


def meaning(permutation, objective, messages):
    """Each front end words its own remedy, which follows a colon."""
    return list(permutation), objective, sorted(it.partition(": ")[0] for it in messages)


def from_python(make):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = er.solve(make(), **RUN)
        except ValueError:
            return "refused"
    messages = [str(it.message) for it in caught]
    return meaning(result.permutation.tolist(), pytest.approx(result.objective), messages)


def from_c(function, *arguments):
    instance, options = ctypes.c_void_p(), ctypes.c_void_p()
    info, solved = ctypes.POINTER(Info)(), ctypes.POINTER(Solved)()
    arrays = [SIZE(it) if isinstance(it, int) else np.ascontiguousarray(it) for it in arguments]
    pointers = [it if isinstance(it, SIZE) else it.ctypes.data_as(ctypes.c_void_p) for it in arrays]
    assert C.er_options_new(ctypes.byref(options)) == 0
    assert C.er_options_set_algorithm(options, ALGORITHM_MS_ER) == 0
    assert C.er_options_set_starts(options, ctypes.c_uint64(RUN["starts"])) == 0
    assert C.er_options_set_seed(options, ctypes.c_uint64(RUN["seed"])) == 0
    if getattr(C, function)(*pointers, ctypes.byref(instance)) or C.er_solve(
        instance, options, ctypes.byref(solved)
    ):
        return "refused"
    assert C.er_instance_get_info(instance, ctypes.byref(info)) == 0
    messages = [
        it.decode() for at in (info[0], solved[0]) for it in at.warnings[: at.warning_count]
    ]
    return meaning(solved[0].permutation[: solved[0].n], solved[0].real_objective, messages)


def square(seed, shape, n=None):
    random = np.random.default_rng(seed)
    n = n or int(random.integers(6, 30))
    table = random.integers(1, 10_000, (n, n)) / random.choice([1, 100])
    symmetric, few = np.triu(table) + np.triu(table).T, random.random((n, n)) < 0.05
    few[1, 2] = True
    table = {
        "one-way": table,
        "symmetric": symmetric,
        "last digits": symmetric / 7 * (1 + 1e-13 * np.tri(n)),
        "endless digits": random.random((n, n)),
        "upper triangle": np.triu(table),
        "lower triangle": np.tril(table),
        "empty triangle": np.where(np.tri(n), table, np.nan),
        "infinity": np.where(few, np.inf, table),
        "empty cells": np.where(few, np.nan, table),
        "zeros": np.where(few | few.T, 0, symmetric),
        "negative": np.where(few, -1, table),
        "huge": np.where(few | few.T, 1e15, symmetric / 7),
    }[shape].copy()
    np.fill_diagonal(table, 0)
    return table


SHAPES = [
    *["one-way", "symmetric", "last digits", "endless digits", "upper triangle", "lower triangle"],
    *["empty triangle", "infinity", "empty cells", "zeros", "negative", "huge"],
]


def holders(table):
    names = [f"s{it}" for it in range(len(table))]
    frame = pd.DataFrame(table, names, names)
    beside = frame.reset_index(names="name")
    polars = pl.DataFrame({key: beside[key].tolist() for key in beside})
    return frame, [table, table.tolist(), frame, frame[names[::-1]], beside, polars]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("problem", ["lop", "tsp"])
def test_a_square(tmp_path, problem, shape, seed):
    table = square(seed, shape)
    frame, others = holders(table)
    frame.to_csv(tmp_path / "table.csv")
    expected = from_python(lambda: er.read(tmp_path / "table.csv", problem=problem))
    has_gaps = not np.isfinite(table).all()
    assert (expected == "refused") == (problem == "lop" and has_gaps)
    for holder in others:
        assert from_python(lambda: getattr(er.Instance, problem)(holder)) == expected  # noqa: B023
    # C has infinity for a missing road, and refuses NaN.
    function = "er_lop_from_f64" if problem == "lop" else "er_route_from_f64"
    assert from_c(function, len(table), table) == ("refused" if np.isnan(table).any() else expected)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_two_squares(tmp_path, shape, seed):
    a = square(seed + 100, ["one-way", "upper triangle", "symmetric"][seed % 3], 6)
    b = square(seed, shape)
    (first, firsts), (second, seconds) = holders(a), holders(b)
    first.to_csv(tmp_path / "a.csv")
    second.to_csv(tmp_path / "b.csv")
    expected = from_python(lambda: er.read(tmp_path / "a.csv", tmp_path / "b.csv"))
    for both in zip(firsts, seconds, strict=True):
        assert from_python(lambda: er.Instance.qap(*both)) == expected  # noqa: B023
    assert from_c("er_qap_with_sizes_f64", len(a), a, len(b), b) == expected


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", ["one-way", "endless digits", "negative", "huge", "empty cells"])
def test_arcs(tmp_path, shape, seed):
    table, random = square(seed, shape), np.random.default_rng(seed)
    n = len(table)
    # Each vertex has an arc, some arcs are parallel, and some are loops.
    tails = np.concatenate([[1], np.arange(n), random.integers(0, n, 3 * n)]).astype(np.uintp)
    heads = np.concatenate([[2], random.integers(0, n, 4 * n)]).astype(np.uintp)
    columns = {"from": tails, "to": heads, "weight": table[tails, heads]}
    frame = pd.DataFrame(columns)
    frame.to_csv(tmp_path / "arcs.csv", index=False)
    expected = from_python(lambda: er.read(tmp_path / "arcs.csv"))
    rows = list(zip(*columns.values(), strict=True))
    for holder in [frame, frame.iloc[:, ::-1], pl.DataFrame(columns), frame.to_numpy(), rows]:
        assert from_python(lambda: er.Instance.arcs(holder)) == expected  # noqa: B023
    assert from_c("er_graph_from_f64", n, len(frame), *columns.values()) == expected


@pytest.mark.parametrize(
    "headings",
    [
        ["name", "stop_lat", "stop_lon"],
        ["stop_id", "Longitude", "Latitude"],
        ["id", "easting", "northing"],
        ["town", "x_coord", "y_coord"],
        ["town", "p", "q"],
    ],
)
def test_points(tmp_path, headings):
    places = np.random.default_rng(1).uniform(40, 60, (2, 30))
    columns = dict(zip(headings, [np.arange(30) * 7 + 3, *places], strict=True))
    if "id" not in headings[0]:
        columns[headings[0]] = [f"t{it}" for it in range(30)]
    pd.DataFrame(columns).to_csv(tmp_path / "points.csv", index=False)
    expected = from_python(lambda: er.read(tmp_path / "points.csv", problem="tsp"))
    assert expected != "refused"
    for frame in [pd.DataFrame(columns), pl.DataFrame(columns)]:
        assert from_python(lambda: er.Instance.tsp(points=frame)) == expected  # noqa: B023
