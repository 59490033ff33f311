"""Labels, weights and ballots mean what the caller meant, or a warning says what was guessed."""

import copy
import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import extended_reach as er

WINS = np.array([[0, 1, 0], [4, 0, 2], [5, 3, 0]])
NAMES = ["Ash", "Elm", "Oak"]
CYCLE = [("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]
LINE = abs(np.subtract.outer(range(8), range(8)))


def warned(words):
    return pytest.warns(er.ReachWarning, match=words)


def test_a_proof_for_coarsely_rounded_weights_comes_with_a_warning():
    with warned("were rounded"):
        instance = er.Instance.arcs([("a", "b", 0.1), ("b", "c", 0.4), ("c", "a", 1e15)])
    with warned("optimal for the rounded weights"):
        assert er.solve(instance).scale == instance.scale == (0, False)
    assert er.solve_lop(WINS / 4).scale == er.Scale(decimals=2, exact=True)
    assert not er.solve_lop(WINS / 7).scale.exact


def test_a_symmetric_array_keeps_the_moves_of_a_route():
    assert er.State(er.Instance.tsp(LINE)).gain(0, 2) == 0


def test_missing_is_found_among_float32_and_may_be_nan():
    assert er.solve_tsp(np.where(LINE == 3, np.nan, LINE), missing=np.nan).objective == 14
    roads = np.where(LINE == 2, 0.1, LINE).astype(np.float32)
    for holder in [roads, pd.DataFrame(roads, list("abcdefgh"), list("abcdefgh"))]:
        assert er.solve_tsp(holder, missing=0.1, path=True).objective == 7


def test_the_columns_of_arcs_have_their_roles():
    games = {"loser_name": ["Elm", "Oak"], "winner_name": ["Ash", "Elm"]}
    for frame in [pd.DataFrame(games), pl.DataFrame(games)]:
        assert er.feedback_arc_set(frame).labels == er.solve_lop(frame).labels == NAMES
    frame = pd.DataFrame({"weight": [3, 2, 1], "u": [10, 20, 30], "v": [20, 30, 10]})
    assert er.feedback_arc_set(frame).cut == [(30, 10, 1)]
    assert er.feedback_arc_set(frame, columns={"from": "v", "to": 2}).cut == [(10, 30, 1)]
    with warned(r"columns=\{'from': 'COLUMN'"):
        unknown = pd.DataFrame([(("x", 1), "NA"), ("NA", "# y")], columns=["p", "q"])
        assert er.feedback_arc_set(unknown).labels == [("x", 1), "NA", "# y"]


def test_a_square_array_of_arcs():
    with warned("adjacency matrix"):
        assert er.feedback_arc_set(WINS).cut == [(0, 1, 1), (1, 2, 2)]
    assert er.feedback_arc_set(pd.DataFrame(WINS, NAMES, NAMES)).labels == NAMES[::-1]
    with warned("adjacency matrix"):
        assert er.feedback_arc_set(WINS.tolist()).against == 3
    square = pd.DataFrame({"p": [1, 2, 3, 4], "q": [2, 3, 4, 1], "w": [3, 2, 1, 5], "year": 1})
    assert er.feedback_arc_set(square, columns={"from": "p", "to": "q"}).cut == [(3, 4, 1)]
    assert er.feedback_arc_set(LINE, weight=None).against == 28


def test_the_columns_of_points_have_their_roles():
    frame = pd.DataFrame({"id": [7, 8, 9], "easting": [0, 3, 3], "northing": [0, 4, 0]})
    result = er.solve_tsp(points=frame, start=7)
    assert (result.labels, result.objective) == ([7, 9, 8], 7)
    assert er.Instance.tsp(points=frame).evaluate([7, 9, 8]) == 12
    assert er.solve_tsp(points=frame.assign(id=1)).objective == 12
    both = frame.assign(lat=0, lon=[0, 1, 2])
    with pytest.raises(ValueError, match="could both give the points"):
        er.solve_tsp(points=both)
    assert er.solve_tsp(points=both, metric="euclidean").objective == 12
    assert round(er.solve_tsp(points=both, metric="great-circle").objective) == 445
    with warned("in space"):
        space = pd.DataFrame([[0, 0, 0], [1.5, 3, 3]], columns=["pc1", "pc2", "pc3"])
        assert er.solve_tsp(points=space).objective == 9
    with pytest.raises(ValueError, match="the points, 2nd row"):
        er.solve_tsp(points=pd.DataFrame({"x": [0, None, 1], "y": [0, None, 1]}))


def test_rows_and_columns_are_paired_by_label():
    turned = pd.DataFrame(WINS, [1, 2, 3], [1.0, 2.0, 3.0]).iloc[:, ::-1]
    assert er.solve_lop(turned).labels == [3, 2, 1]
    long = pd.DataFrame(WINS, NAMES, NAMES).stack().rename_axis(["a", "b"]).reset_index(name="n")
    pivot = long.pivot_table(index="a", columns="b").iloc[:, ::-1]
    assert (er.solve_lop(pivot).labels, er.solve_lop(pivot).objective) == (NAMES[::-1], 12)
    games = pd.Series([0, 0, 1, 1, 2, 3, 3]), pd.Series([1, 2, 2, 3, 3, 0, 2])
    with warned("sums"):
        summed = er.solve_lop(pd.crosstab(*games, margins=True))
    assert summed.labels == er.solve_lop(pd.crosstab(*games)).labels


def test_linear_costs_may_be_turned():
    flows, places = pd.DataFrame(0, list("abc"), list("abc")), pd.DataFrame(0, NAMES, NAMES)
    rent = pd.DataFrame([[9, 0, 9], [9, 9, 0], [0, 9, 9]], list("abc"), NAMES)
    for linear in [rent, rent.T, rent.T.iloc[::-1]]:
        assert er.solve_qap(flows, places, linear=linear).labels == ["Elm", "Oak", "Ash"]


def test_a_later_constraint_keeps_the_earlier():
    instance = er.Instance.tsp(LINE).constrained(start=3)
    assert er.solve(instance, end=5).permutation[[0, -1]].tolist() == [3, 5]
    assert er.solve(instance, path=True).permutation[0] == 3


def test_a_result_is_matched_by_label():
    labels = [5, 3, 7, 1, 0, 2, 6, 4]
    random = np.random.default_rng(1)
    a, b = (pd.DataFrame(it, labels, labels) for it in random.integers(1, 99, (2, 8, 8)))
    a, shuffled = a.iloc[:6, :6], b.sort_index()
    for one, other in [
        (er.Instance.lop(b), er.Instance.lop(shuffled)),
        (er.Instance.qap(a, b), er.Instance.qap(a.sort_index(), shuffled)),
        (er.Instance.qap(b, a), er.Instance.qap(shuffled, a.sort_index())),
    ]:
        best = er.solve(one)
        assert one.evaluate(best.labels) == one.evaluate(labels=[*best.labels]) == best.objective
        assert other.evaluate(best) == er.State(other, best).objective == best.objective
        warm = er.solve(other, initial=best, algorithm="ms", starts=1)
        assert (warm.objective, warm.counters.steps) == (best.objective, 0)
    with pytest.raises(ValueError, match="no label here"):
        er.solve_lop(pd.DataFrame(WINS, NAMES, NAMES), initial=er.feedback_arc_set(CYCLE))


def test_no_weight_counts_each_arc_once():
    rows = [(0, 1, 9), (1, 0, 1), (1, 0, 1)]
    for arcs in [rows, np.array(rows), pd.DataFrame(rows, columns=["from", "to", "weight"])]:
        assert er.feedback_arc_set(arcs, weight=None).cut == [(0, 1, 1)]
    assert er.feedback_arc_set(sparse.coo_array(WINS), weight=None).against == 2
    assert er.Instance.tsp(pd.DataFrame(WINS + 1, NAMES, NAMES), weight=None).problem == "tsp"
    with warned("no effect"):
        er.solve_lop(WINS, weight=None)


def test_weights_that_are_not_there_are_not_used():
    with pytest.raises(ValueError, match="2nd row"):
        er.feedback_arc_set(np.ma.array([[0, 1, 5], [1, 0, 7]], mask=[[0, 0, 0], [0, 0, 1]]))
    with pytest.raises(ValueError, match="both ends"):
        er.feedback_arc_set([("a", None)])
    roads = nx.Graph([(0, 1, {"km": 2}), (1, 2, {"km": 3}), (2, 0, {"km": 4})])
    with pytest.raises(ValueError, match=r"'miles': give one of \['km'\]"):
        er.solve_tsp(roads, weight="miles")
    with warned("each counts 1"):
        assert er.solve_tsp(roads).objective == 3
    roads.add_edge(2, 3)
    with warned("1 of 4 edges"):
        assert er.solve_tsp(roads, weight="km", path=True).objective == 6


def test_a_loop_and_a_slip_in_a_name_get_their_warnings():
    with warned("to itself"):
        assert er.feedback_arc_set([*CYCLE, ("b", "b", 5)]).against == 1
    with warned("`a` and `A`"):
        er.feedback_arc_set([*CYCLE, ("b", "A", 5)])


def test_igraph_and_views_of_edges():
    graph = nx.DiGraph((tail, head, {"weight": it}) for tail, head, it in CYCLE)
    for arcs in [
        igraph.Graph.TupleList(CYCLE, directed=True, weights=True),
        graph.edges,
        graph.edges(data=True),
        graph.edges(data="weight"),
        nx.MultiDiGraph(graph).edges,
        list(graph.edges(data=True)),
    ]:
        assert er.feedback_arc_set(arcs).cut == [("c", "a", 1)]
    assert er.solve_tsp(igraph.Graph.Ring(5)).objective == 5
    assert er.solve_tsp(graph.to_undirected().edges).objective == 6
    with pytest.raises(TypeError, match="directed"):
        er.feedback_arc_set(nx.path_graph(3).edges)


@pytest.mark.parametrize(
    "rankings",
    [
        [["Ash", {"Elm", "Oak"}, None], ["Elm", np.nan, "Oak"]],
        [["Ash", ("Elm", "Oak")], ["Elm", "Oak"]],
        [(("Ash",), ("Elm", "Oak")), (("Elm",), ("Oak",))],
        ["Ash > Elm = Oak", "Elm>Oak"],
    ],
)
def test_every_way_to_write_a_ballot(rankings):
    result = er.kemeny(rankings, voters=[2, 1])
    assert (result.labels, result.objective, result.against) == (NAMES, 5, 0)


def test_ballots_in_doubt():
    with warned("taken for ranks"):
        assert er.kemeny([{"Ash": 3, "Oak": 1, "Yew": None}]).labels == ["Oak", "Ash"]
    with warned("one candidate"):
        assert er.kemeny([[("Ada", "Byron"), ("Alan", "Kay")]]).labels[0] == ("Ada", "Byron")
    with warned("taken for ranks"):
        assert er.kemeny([pd.Series({"Ash": 3, "Oak": 1})]).labels == ["Oak", "Ash"]
    with warned("shares no name"):
        er.kemeny(["New York", "San Jose"])
    with warned("letters"):
        er.kemeny(["Ash", "Oak"])
    assert er.kemeny(["cab", "cba", "acb"]).labels == list("cab")
    assert er.kemeny([[(0, 1), (0, 0)]]).labels == [(0, 1), (0, 0)]
    with pytest.raises(TypeError, match="in their order"):
        er.kemeny([{"Ash", "Oak"}])


def instances():
    layout = er.Instance.qap(pd.DataFrame(WINS / 4, NAMES, NAMES), LINE)
    return [
        er.Instance.lop(WINS / 4),
        er.Instance.arcs(CYCLE),
        er.Instance.tsp(LINE),
        er.Instance.tsp(np.where(LINE == 2, np.inf, LINE)).constrained(end=3, fixed_edges=[(0, 1)]),
        er.Instance.tsp(points={(0, 0): (0, 0), "mill": (3, 4), 7: (3, 0), "inn": (1, 9)}),
        layout.constrained(pins={"Elm": 4}, linear=LINE[:3] / 8, maximize=True),
    ]


def test_an_instance_pickles_and_the_first_format_still_loads():
    first_format = pickle.loads((Path(__file__).parent / "instances.pickle").read_bytes())
    for instance, old in zip(instances(), first_format, strict=True):
        copies = [instance, old, pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance)]
        results = [er.solve(it, algorithm="ms-er", starts=2) for it in copies]
        assert len({repr((it.objective, it.labels, [*it.permutation])) for it in results}) == 1


def test_a_copy_of_a_state_goes_on_as_the_state_would():
    state = er.State(er.Instance.qap(*np.random.default_rng(1).integers(0, 99, (2, 20, 20))))
    state.walk(30)
    before, twins = (
        state.permutation.tolist(),
        [state.copy(), copy.copy(state), copy.deepcopy(state)],
    )
    walks = [(twin.walk(300), twin.permutation.tolist()) for twin in twins]
    assert state.permutation.tolist() == before
    assert walks == [(state.walk(300), state.permutation.tolist())] * 3
