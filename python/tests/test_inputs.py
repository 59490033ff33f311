"""Whatever holds the numbers, they mean the same, and bad ones are named."""

from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import extended_reach as er

WINS = np.array([[0, 1, 0], [4, 0, 2], [5, 3, 0]])
ROADS = np.array([[0, 1, 0, 7], [1, 0, 2, 0], [0, 2, 0, 3], [7, 0, 3, 0]])
NAMES = ["Ash", "Elm", "Oak"]


@pytest.mark.parametrize(
    "matrix",
    [
        *(WINS.astype(kind) for kind in ["u1", "i2", ">i4", "u8", "f2", "f4", "g", object]),
        WINS.tolist(),
        [[Decimal(entry) for entry in row] for row in WINS.tolist()],
        [[None, 1, 0], [4, np.nan, 2], [5, 3, np.inf]],
        np.asfortranarray(WINS),
        np.kron(WINS, np.ones((2, 2), int))[::2, ::2],
        np.ma.array(WINS, mask=np.eye(3)),
        np.frombuffer(b" " + WINS.astype(np.int64).tobytes(), np.int64, offset=1).reshape(3, 3),
        pd.DataFrame(WINS),
        pd.DataFrame(WINS, dtype="Int64"),
        sparse.csr_array(WINS),
        sparse.dok_matrix(WINS),
        nx.DiGraph(WINS),
    ],
)
def test_every_holder_of_a_matrix(matrix):
    result = er.solve_lop(matrix)
    assert (result.objective, result.permutation.tolist()) == (12, [2, 1, 0])


def test_large_integers_stay_exact():
    large = 2**55 + 1
    assert er.solve_lop([[0, large], [1, 0]]).objective == large
    assert er.solve_lop(np.array([[0, large], [1, 0]], np.uint64)).objective == large
    assert er.solve_lop(pd.DataFrame({0: [0.0, 1.0], 1: [large, 0]})).objective == large
    assert er.solve_tsp([[0, large], [np.inf, 0]], path=True, missing=-1, end=1).objective == large
    assert er.solve_qap([[large]], [[2.0]]).objective == 2 * large
    assert er.feedback_arc_set([(0, 1, large), (1, 0, large + 2)]).cut == [(0, 1, large)]


def test_a_frames_columns_are_matched_by_label():
    frame = pd.DataFrame(WINS, NAMES, NAMES)
    assert er.solve_lop(frame[["Oak", "Ash", "Elm"]]).labels == NAMES[::-1]
    numbered = pd.DataFrame(WINS, [7, 8, 9], ["7", "8", "9"])[["9", "7", "8"]]
    assert er.solve_lop(numbered).labels == [9, 8, 7]
    assert er.solve_lop(pd.DataFrame(WINS)[[2, 0, 1]]).objective == 12
    assert er.Instance.lop(frame).evaluate(NAMES[::-1]) == 12
    with pytest.warns(er.ReachWarning, match="no row for `Yew`"):
        assert er.Instance.lop(frame.rename(columns={"Oak": "Yew"})[["Yew", "Elm", "Ash"]]).n == 4
    with pytest.warns(er.ReachWarning, match="the labels differ"):
        assert er.solve_lop(frame.set_axis(list("AEO"), axis=1)).objective == 12
    with pytest.warns(er.ReachWarning, match="no row for `2`, and no column for `0`"):
        result = er.solve_lop(pd.crosstab(pd.Series([0, 0, 1]), pd.Series([1, 2, 2])))
    assert (result.labels, result.objective) == ([0, 1, 2], 3)


def test_a_layout_in_labels():
    flows = pd.DataFrame([[0, 5], [0, 0]], ["saw", "lathe"], ["saw", "lathe"])
    meters = pd.DataFrame(abs(np.subtract.outer(range(3), range(3))), NAMES, NAMES)
    rent = pd.DataFrame([[0, 0, 0], [0, 9, 0]], ["lathe", "saw"], ["Oak", "Elm", "Ash"])
    result = er.solve_qap(flows, meters, pins={"lathe": "Oak"}, linear=rent)
    assert (result.position_labels, result.labels) == (
        ["saw", "lathe", None],
        ["Ash", "Oak", "Elm"],
    )
    assert result.objective == 10


@pytest.mark.parametrize(
    ("matrix", "missing"),
    [
        (ROADS, 0),
        (np.where(ROADS, ROADS, np.inf), None),
        (sparse.coo_array(ROADS), None),
        (nx.Graph(ROADS), None),
    ],
)
def test_missing_roads(matrix, missing):
    assert er.solve_tsp(matrix, missing=missing).objective == 13
    with pytest.raises(ValueError, match="needs a road"):
        er.solve_tsp(matrix, missing=missing, start=0, end=2)


@pytest.mark.parametrize(
    ("matrix", "words", "length"),
    [
        ([[0, 3, 5], [0, 0, 4], [0, 0, 0]], "triangle", 12),
        (np.where(ROADS, ROADS, np.nan), "missing road", 13),
    ],
)
def test_a_guess_is_a_warning_and_changes_no_array(matrix, words, length):
    before = np.array(matrix, float)
    with pytest.warns(er.ReachWarning, match=words):
        assert er.solve_tsp(matrix).objective == length
    np.testing.assert_array_equal(np.array(matrix, float), before)


def test_an_empty_triangle_needs_no_guess():
    assert er.solve_tsp([[0, None, None], [3, 0, None], [5, 4, 0]]).objective == 12


def test_graphs_keep_their_nodes_and_parallel_edges():
    graph = nx.MultiGraph(
        [("a", (1, 2), {"km": 5}), ("a", (1, 2), {"km": 2}), ((1, 2), 3, {"km": 4})]
    )
    route = er.solve_tsp(graph, weight="km", start=3)
    assert (route.labels, route.objective) == ([3, (1, 2), "a"], 6)
    match = er.solve_qap(nx.path_graph("abc"), nx.Graph(["yx", "yz"]), maximize=True)
    assert (match.objective, match.labels[1]) == (4, "y")


@pytest.mark.parametrize(
    "arcs",
    [
        np.array([[10, 20, 3], [20, 30, 2], [30, 10, 1]]),
        np.array([[10, 20, 3], [20, 30, 2], [30, 10, 1]], float),
        {(10, 20): 3, (20, 30): 2, (30, 10): 1},
        pd.DataFrame({"Weight": [3, 2, 1], "target": [20, 30, 10], "source": [10, 20, 30]}),
        nx.MultiDiGraph([(10, 20), (10, 20), (20, 30), (20, 30), (30, 10)]),
    ],
)
def test_every_holder_of_arcs(arcs):
    result = er.feedback_arc_set(arcs)
    assert (result.labels, result.cut) == ([10, 20, 30], [(30, 10, 1)])


def test_a_frame_of_points():
    frame = pd.DataFrame({"size": [9, 9], "Lng": [90, 0], "Lat": [0, 0]}, ["east", "west"])
    result = er.solve_tsp(points=frame, end="east")
    assert (result.labels, round(result.objective, -2)) == (["west", "east"], 10_000)
    assert er.Instance.tsp(points=frame.reset_index(names="Name")).labels == ["east", "west"]


def test_a_file_with_its_labels_warnings_and_keywords(tmp_path):
    path = tmp_path / "stops.tsv"
    path.write_text("name\teast\tnorth\nA\t0\t0\nB\t3.000\t4.000\nC\t3.000\t0\n")
    with pytest.warns(er.ReachWarning, match="taken for x and y"):
        assert er.solve(er.read(path, problem="tsp")).objective == 12
    instance = er.read(str(path), columns={"x": "east", "y": 3}, decimal_mark=",")
    assert (instance.n, instance.problem, instance.labels) == (3, "tsp", ["A", "B", "C"])
    assert instance.read_as.startswith("3 points")
    assert er.solve(instance, start="B").labels == ["B", "C", "A"]
    with pytest.raises(ValueError, match=r"stops\.tsv, line 1"):
        er.read(path, format="dimacs")
    with pytest.raises(FileNotFoundError):
        er.read(tmp_path / "absent")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: er.solve_lop([[0, 1], [2]]), ValueError, "differ in length"),
        (lambda: er.solve_lop([[0, 1]]), ValueError, "square"),
        (lambda: er.solve_lop(np.zeros((0, 0))), ValueError, "n = 0"),
        (lambda: er.solve_lop([[0, np.nan], [1, 0]]), ValueError, r"entry \[0\]\[1\]"),
        (lambda: er.solve_lop([[0, 2**64], [1, 0]]), ValueError, "64 bits"),
        (lambda: er.solve_lop([[0, 2**62], [1, 0]]), ValueError, "too large"),
        (lambda: er.solve_lop([["a", "b"], ["c", "d"]]), TypeError, "real numbers"),
        (lambda: er.solve_lop(pd.DataFrame([["-", "1"], ["2", "-"]])), TypeError, "`read` takes"),
        (lambda: er.solve_lop(WINS * 1j), TypeError, "complex"),
        (lambda: er.solve_lop(WINS, timelimit=1), TypeError, "time_limit"),
        (lambda: er.solve_lop(WINS, time_limit=-1), ValueError, "time_limit"),
        (lambda: er.solve_lop(WINS, seed=-1), ValueError, "seed"),
        (lambda: er.solve_lop(WINS, starts=1.5), TypeError, "starts"),
        (lambda: er.solve_lop(WINS, starts=0), ValueError, "at least 1"),
        (lambda: er.solve_lop(WINS, algorithm="best"), ValueError, "ms-er"),
        (lambda: er.solve_lop(WINS, neighbors="many"), ValueError, "adaptive"),
        (lambda: er.solve_lop(WINS, initial=[0, 0, 1]), ValueError, "repeated"),
        (lambda: er.solve_lop(WINS, initial=np.array([0, -1, 1])), ValueError, "from 0"),
        (lambda: er.solve_lop(WINS, path=True), ValueError, "only a TSP"),
        (lambda: er.solve_lop(WINS, progress=3), TypeError, "function"),
        (lambda: er.solve_tsp(), TypeError, "either"),
        (lambda: er.solve_tsp(ROADS + 1, start="Ash"), ValueError, "index below 4"),
        (lambda: er.solve_tsp(points=[1, 2, 3]), ValueError, "shape"),
        (lambda: er.solve_tsp(points=[(120, 5)], metric="great-circle"), ValueError, "latitude"),
        (lambda: er.solve_qap(WINS, WINS, pins=[(0, 1), (2, 1)]), ValueError, "conflict"),
        (lambda: er.solve_qap(WINS, WINS, linear=ROADS), ValueError, "shape"),
        (lambda: er.solve_qap(sparse.eye(10**6), WINS), ValueError, "from 1 to 10000"),
        (lambda: er.feedback_arc_set(["ab"]), ValueError, "'ab'"),
        (lambda: er.feedback_arc_set(nx.path_graph(3)), TypeError, "directed"),
        (
            lambda: er.feedback_arc_set(pd.DataFrame({"from": [1], "to": [2], "km": [3]})),
            ValueError,
            "km",
        ),
        (lambda: er.kemeny([[1, 2, 1]]), ValueError, "twice"),
        (lambda: er.solve(WINS), TypeError, "Instance"),
    ],
)
def test_bad_input_is_named(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
