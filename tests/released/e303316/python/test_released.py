"""A program written against the Python package of commit e303316."""

import dataclasses
import inspect
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import extended_reach as er

# A later version may warn of more.
pytestmark = pytest.mark.filterwarnings("ignore::extended_reach.ReachWarning")

FILES = Path(__file__).parent.parent / "files"
WINS = [[0, 1, 0], [4, 0, 2], [5, 3, 0]]
ROADS = [[0, 1, np.inf, 7], [2, 0, 3, 9], [8, 4, 0, 5], [6, 9, 9, 0]]
ARCS = [("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]
COUNTERS = (
    "evaluations",
    "starts",
    "steps",
    "local_optima",
    "jumps",
    "consecutive_optima",
    "sideways_moves",
)

# The parameters of each function. One with `=` has a default, and those after `*` are keywords.
SIGNATURES = {
    er.solve: "instance",
    er.solve_lop: "matrix * weight=",
    er.solve_tsp: "matrix= * points= metric= missing= weight=",
    er.solve_qap: "a b * weight=",
    er.feedback_arc_set: "arcs * weight=",
    er.kemeny: "rankings * voters=",
    er.read: "path second= * problem= format= columns= decimal_mark= missing=",
    er.Instance.lop: "matrix * weight=",
    er.Instance.arcs: "arcs * weight=",
    er.Instance.rankings: "rankings * voters=",
    er.Instance.tsp: "matrix= * points= metric= missing= weight=",
    er.Instance.qap: "a b * weight=",
    er.Instance.constrained: "self * path= start= end= fixed_edges= pins= linear= maximize=",
    er.Instance.evaluate: "self permutation",
    er.State: "instance permutation=",
    er.State.gain: "self i j",
    er.State.apply: "self i j",
    er.State.best_move: "self",
    er.State.best_moves: "self k",
    er.State.best_second_move: "self i j",
    er.State.gain_matrix: "self",
    er.State.descend: "self",
    er.State.reach: "self",
    er.State.walk: "self steps",
    er.Move: "i j gain",
    er.Counters: " ".join(COUNTERS),
    er.Progress: "objective counters seconds fraction",
}


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda it: it.__qualname__)
def test_signatures_take_what_they_took(function):
    first, _, last = SIGNATURES[function].partition("*")
    positional, released = first.split(), (first + last).split()
    signature = inspect.signature(function)
    names = [it.rstrip("=") for it in positional]
    assert list(signature.bind(*names).arguments) == names
    signature.bind(**{it.rstrip("="): None for it in released})
    signature.bind(**{it: None for it in released if not it.endswith("=")})


def test_names_are_exported():
    classes = {"Counters", "Instance", "Move", "Progress", "ReachWarning", "Result", "State"}
    solvers = {"solve", "solve_lop", "solve_qap", "solve_tsp", "feedback_arc_set", "kemeny"}
    assert classes | solvers | {"read", "__version__"} <= set(er.__all__)
    assert isinstance(er.__version__, str)
    assert issubclass(er.ReachWarning, UserWarning)


def test_results_keep_their_attributes():
    result = er.solve_lop(WINS, algorithm="ms", starts=2, backend="scalar")
    assert isinstance(result, er.Result)
    assert (result.permutation.tolist(), result.permutation.dtype) == ([2, 1, 0], np.intp)
    assert (result.objective, type(result.objective), result.against) == (12, int, 3)
    assert (result.labels, result.position_labels, result.cut) == (None, None, None)
    assert (result.strategy, result.backend, result.threads) == ("exact", "scalar", 1)
    assert (result.adapter, result.gpu_submissions, result.best_start) == (None, 0, 0)
    assert isinstance(result.seconds, float)
    assert isinstance(result.stop_reason, str)
    assert tuple(result.counters) == tuple(getattr(result.counters, it) for it in COUNTERS)
    assert dataclasses.replace(result, objective=1).objective == 1
    assert er.solve_lop(WINS).stop_reason == "optimal"


def test_each_keyword_of_a_run_is_taken():
    instance, heard = er.read(FILES / "sparse.csv"), []
    result = er.solve(
        instance,
        time_limit=600,
        evaluations=1e12,
        starts=3,
        target=10**9,
        no_improvement=9,
        seed=1,
        threads=2,
        initial=range(instance.n),
        progress=heard.append,
        algorithm="ms-er",
        first_start=2,
        backend="portable",
        neighbors="all",
        order="random",
        descent="first",
        jump="best",
        sideways=1,
        adapter=0,
        gpu_memory=1 << 26,
    )
    assert (result.stop_reason, result.counters.starts) == ("starts", 3)
    assert heard
    for progress in heard:
        assert isinstance(progress, er.Progress)
        assert progress.objective <= result.objective
        assert progress.counters.starts <= 3
        assert progress.seconds >= 0
        assert 0 <= progress.fraction <= 1
    again = er.solve(instance, algorithm="memetic-er", initial=result, starts=1, time_limit=None)
    assert again.objective >= result.objective
    stopped = er.solve(instance, algorithm="ms", time_limit=600, progress=lambda _: True)
    assert stopped.stop_reason == "cancelled"


def test_an_interrupt_carries_the_best_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        er.solve(er.read(FILES / "sparse.csv"), algorithm="ms", time_limit=600, progress=interrupt)
    assert isinstance(raised.value.result, er.Result)


def table(name):
    return pd.read_csv(FILES / name, index_col=0)


# What the command solved in runs.jsonl, from the same data in Python.
SOLVERS = {
    "imports.csv": lambda **run: er.solve(er.read(FILES / "imports.csv"), **run),
    "jury.toi": lambda **run: er.solve(er.read(str(FILES / "jury.toi")), **run),
    "one-way.csv --path": lambda **run: er.solve_tsp(table("one-way.csv"), path=True, **run),
    "one-way.csv --from s3": lambda **run: er.solve_tsp(table("one-way.csv"), start="s3", **run),
    "fixed.tsp --to 2": lambda **run: er.solve(er.read(FILES / "fixed.tsp"), end=1, **run),
    "places.csv flows.csv": lambda **run: er.solve(
        er.read(FILES / "places.csv", FILES / "flows.csv"), **run
    ),
    "flows.csv places.csv --pin m2=p7 --pin 5=1": lambda **run: er.solve_qap(
        table("flows.csv"), table("places.csv"), pins={"m2": "p7", 4: 0}, **run
    ),
    "flows.csv places.csv --linear rent.csv": lambda **run: er.solve_qap(
        table("flows.csv"), table("places.csv"), linear=table("rent.csv"), **run
    ),
}


@pytest.mark.parametrize("algorithm", ["ms", "ms-er"])
@pytest.mark.parametrize("data", SOLVERS)
def test_ms_and_ms_er_give_the_released_results(data, algorithm):
    runs = map(json.loads, (FILES / "runs.jsonl").read_text(encoding="utf-8").splitlines())
    begins = f"solve {data} --algorithm {algorithm} --seed "
    [released] = [run["json"] for run in runs if run["line"].startswith(begins)]
    result = SOLVERS[data](algorithm=algorithm, seed=released["seed"], starts=4)
    found = {"permutation": result.permutation.tolist(), "objective": result.objective}
    found |= result.counters._asdict()
    assert found == {key: released[key] for key in found}


def test_rankings_and_cuts():
    frame = pd.DataFrame(WINS, index=list("abc"), columns=list("abc"))
    assert er.solve_lop(frame[["c", "a", "b"]]).labels == ["c", "b", "a"]
    for matrix in [np.array(WINS, np.int8), np.asfortranarray(WINS), sparse.csr_array(WINS)]:
        assert er.solve_lop(matrix).objective == 12
    assert er.solve_lop(np.array(WINS) / 4).objective == 3.0

    graph = nx.DiGraph()
    graph.add_weighted_edges_from(ARCS, weight="cost")
    for arcs, weight in [
        (ARCS, "weight"),
        ({(tail, head): it for tail, head, it in ARCS}, "weight"),
        (pd.DataFrame(ARCS, columns=["from", "to", "weight"]), "weight"),
        (pd.DataFrame(ARCS, columns=["source", "target", "cost"]), "cost"),
        (graph, "cost"),
    ]:
        result = er.feedback_arc_set(arcs, weight=weight)
        assert (result.cut, result.against, result.labels) == ([("c", "a", 1)], 1, list("abc"))
    assert er.feedback_arc_set(graph, weight=None).objective == 2
    assert er.feedback_arc_set([(0, 1), (1, 0), (0, 1)]).cut == [(1, 0, 1)]
    assert er.feedback_arc_set(np.array([[0, 1, 5], [1, 0, 2]])).cut == [(1, 0, 2)]
    assert er.solve_lop(graph, weight="cost").objective == 5

    result = er.kemeny([["c", "a", "b"], [{"a", "b"}, "c"]], voters=[3, 2])
    assert (result.labels, result.against) == (["c", "a", "b"], 4)


def test_routes():
    result = er.solve_tsp(ROADS)
    assert (result.permutation.tolist(), result.objective) == ([0, 1, 2, 3], 15)
    assert er.solve_tsp(np.nan_to_num(ROADS, posinf=-1), missing=-1).objective == 15
    assert er.solve_tsp(ROADS, path=True).objective == 9
    assert er.solve_tsp(ROADS, start=3, end=0).objective == 15
    assert er.solve_tsp(ROADS, fixed_edges=[(0, 3)]).objective == 22
    assert er.solve_tsp([[0, 1, 2], [1, 0, 4], [2, 4, 0]]).objective == 7
    assert er.solve_tsp(nx.cycle_graph(5)).objective == 5
    with pytest.warns(er.ReachWarning):
        assert er.solve_tsp(np.nan_to_num(ROADS, posinf=np.nan)).objective == 15

    stops = {"depot": (0, 0), "mill": (3, 4), "farm": (3, 0)}
    result = er.solve_tsp(points=stops, start="depot")
    assert (result.labels, result.objective) == (["depot", "farm", "mill"], 7)
    frame = pd.DataFrame({"name": list(stops), "x": [0, 3, 3], "y": [0, 4, 0]})
    assert er.solve_tsp(points=frame, end="depot").labels == ["mill", "farm", "depot"]
    assert er.solve_tsp(points=[(0, 0, 0), (1, 2, 2)]).objective == 6
    degrees = pd.DataFrame({"lat": [0, 0], "lon": [0, 1]})
    assert er.solve_tsp(points=degrees).objective == pytest.approx(222.4, abs=0.1)
    lengths = {"euclidean": 10, "great-circle": 1111.6, "tsplib-euc": 10, "tsplib-ceil": 10}
    lengths |= {"tsplib-man": 14, "tsplib-max": 8, "tsplib-att": 4, "tsplib-geo": 1114}
    for metric, length in lengths.items():
        found = er.solve_tsp(points=[(0, 0), (3, 4)], metric=metric).objective
        assert found == pytest.approx(length, abs=0.1), metric


def test_layouts():
    flows, distances = [[0, 2], [1, 0]], [[0, 1, 5], [1, 0, 3], [5, 3, 0]]
    assert er.solve_qap(flows, distances).objective == 3
    assert er.solve_qap(flows, distances, maximize=True).objective == 15
    assert er.solve_qap(flows, distances, pins=[(0, 2)]).permutation.tolist() == [2, 1, 0]
    assert er.solve_qap(flows, distances, linear=[[9, 9, 0], [9, 0.5, 9]]).objective == 9.5
    assert er.solve_qap(nx.path_graph(4), nx.cycle_graph(4), maximize=True).objective == 6
    result = er.solve_qap(table("flows.csv"), table("places.csv"), starts=1)
    assert result.position_labels == [f"m{it}" for it in range(1, 10)] + [None] * 5
    assert result.labels == [f"p{it + 1}" for it in result.permutation]


def test_instances_and_files():
    instance = er.Instance.arcs(ARCS)
    assert (instance.problem, instance.n, list(instance.labels)) == ("lop", 3, list("abc"))
    assert (instance.position_labels, instance.read_as) == (None, None)
    assert (instance.evaluate([1, 2, 0]), instance.evaluate(["a", "b", "c"])) == (3, 5)
    assert er.Instance.rankings([["a", "b"]], voters=[4]).evaluate(["a", "b"]) == 4
    assert er.Instance.tsp(ROADS).constrained(start=1).evaluate([1, 2, 3, 0]) == 14
    layout = er.Instance.qap(table("flows.csv"), table("places.csv"))
    assert (layout.problem, layout.n, layout.position_labels[8]) == ("qap", 14, "m9")

    columns = {"name": "town", "lat": "north", "lon": 3}
    towns = er.read(FILES / "towns.csv", format="points", columns=columns, decimal_mark=",")
    assert (towns.problem, towns.n, towns.labels[0]) == ("tsp", 20, "t1")
    assert isinstance(towns.read_as, str)
    assert er.read(FILES / "towns.csv", columns={"name": None, "x": 2, "y": 3}).labels is None
    assert er.read(FILES / "teams.csv", problem="lop").problem == "lop"
    assert er.read(FILES / "gaps.csv", missing=-1).problem == "tsp"


def test_states():
    method = {"seed": 1, "neighbors": 2, "order": "best-first", "descent": "best", "jump": "first"}
    state = er.State(er.Instance.lop(WINS), [0, 1, 2], backend="scalar", sideways=0, **method)
    assert (state.objective, state.backend, state.gain(0, 2)) == (3, "scalar", 8)
    assert state.gain_matrix().tolist() == [[0, 3, 8], [3, 0, 1], [6, 1, 0]]
    move = state.best_move()
    assert (move.i, move.j, move.gain) == move == er.Move(0, 2, 8)
    assert state.best_moves(2) == [(0, 2, 8), (2, 0, 6)]
    assert state.best_second_move(0, 2) == (0, 1, 1)
    assert (state.apply(0, 2), state.permutation.tolist()) == (8, [1, 2, 0])
    assert (state.descend().steps, state.reach().jumps, state.objective) == (1, 0, 12)
    state.permutation = [0, 1, 2]
    assert state.objective == 3
    assert isinstance(state.walk(5), er.Counters)
    assert state.objective == 12


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (ValueError, lambda: er.solve_lop([[0, 1, 2], [3, 0, 4]])),
        (ValueError, lambda: er.solve_tsp(ROADS, start="absent")),
        (ValueError, lambda: er.Instance.tsp(ROADS).evaluate([0, 2, 1, 3])),
        (TypeError, lambda: er.solve_lop(WINS, absent=1)),
        (TypeError, lambda: er.solve(WINS)),
        (FileNotFoundError, lambda: er.read(FILES / "absent")),
    ],
)
def test_errors_keep_their_types(error, call):
    with pytest.raises(error):
        call()
