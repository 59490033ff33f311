"""Each function against brute force, with every constraint."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import extended_reach as er

SEEDS = range(5)


def random(seed, *shape):
    return np.random.default_rng(seed).integers(1, 100, shape)


@pytest.mark.parametrize("seed", SEEDS)
def test_lop(seed):
    wins = random(seed, 6, 6)

    def reward(order):
        return np.triu(wins[np.ix_(order, order)], 1).sum()

    result = er.solve_lop(wins)
    assert (
        result.objective == reward(result.permutation) == max(map(reward, permutations(range(6))))
    )
    assert result.against == wins.sum() - wins.trace() - result.objective
    assert (type(result.objective), result.stop_reason, result.labels) == (int, "optimal", None)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "keywords",
    [{}, {"path": True}, {"start": 2}, {"start": 0, "end": 4}, {"fixed_edges": [(3, 1)], "end": 0}],
)
def test_routes(seed, keywords):
    times = random(seed, 6, 6)

    def legs(order):
        return list(pairwise([*order] if keywords else [*order, order[0]]))

    def is_allowed(order):
        ends = keywords.get("start", order[0]), keywords.get("end", order[-1])
        return ends == (order[0], order[-1]) and set(keywords.get("fixed_edges", [])) <= set(
            legs(order)
        )

    def length(order):
        return sum(times[leg] for leg in legs(order))

    result = er.solve_tsp(times, **keywords)
    shortest = min(length(order) for order in permutations(range(6)) if is_allowed(order))
    assert is_allowed(result.permutation.tolist())
    assert result.objective == length(result.permutation) == shortest


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("maximize", [False, True])
def test_qap_with_spare_places_pins_and_linear_costs(seed, maximize):
    a, b, linear = random(seed, 4, 4), random(seed + 9, 6, 6) / 4, random(seed, 4, 6)

    def cost(places):
        return (a * b[np.ix_(places, places)]).sum() + linear[range(4), places].sum()

    costs = [cost(places) for places in permutations(range(6), 4) if places[1] == 5]
    result = er.solve_qap(a, b, pins={1: 5}, linear=linear, maximize=maximize)
    assert result.objective == cost(result.permutation[:4]) == (max if maximize else min)(costs)


def test_a_feedback_arc_set_has_its_arcs_by_name():
    result = er.feedback_arc_set([("a", "b", 3), ("b", "c", 2.5), ("c", "a", 1.5), ("c", "d")])
    assert (result.labels, result.cut, result.against) == (list("abcd"), [("c", "a", 1.5)], 1.5)


def test_kemeny_counts_voters_and_ties():
    result = er.kemeny([["x", "y", "z"], ["z", {"x", "y"}], ["y", "z"]], voters=[3, 2, 1])
    assert (result.labels, result.against) == (["x", "y", "z"], 4)


def test_points_in_the_plane_in_space_and_on_the_globe():
    square = er.solve_tsp(points=[(0, 0), (1, 1), (1, 0), (0, 1)])
    assert (square.objective, square.permutation[0], square.permutation[2]) == (4, 0, 1)
    assert er.solve_tsp(points=[(0, 0, 0), (1, 1, 1)]).objective == pytest.approx(2 * 3**0.5)
    assert er.solve_tsp(points=[(0, 0), (1, 1)], metric="tsplib-euc").objective == 2
    pole = er.solve_tsp(
        points={"pole": (90, 0), "equator": (0, 0)}, metric="great-circle", start="pole"
    )
    assert (pole.labels, round(pole.objective, -2)) == (["pole", "equator"], 10_000)


def test_a_seed_has_one_result_on_any_back_end_and_threads():
    tables = random(1, 20, 20), random(2, 20, 20)
    runs = [{}, {"backend": "scalar"}, {"threads": 3}, {"seed": 1}]
    *same, other = (er.solve_qap(*tables, algorithm="ms-er", starts=6, **it) for it in runs)
    assert len({(tuple(it.permutation), it.counters) for it in same}) == 1
    assert (other.counters != same[0].counters, same[1].backend) == (True, "scalar")


def test_limits_and_the_warm_start():
    instance = er.Instance.lop(random(1, 30, 30) / 10)
    first = er.solve(instance, algorithm="ms", starts=3, neighbors=None)
    for keywords in [
        {"time_limit": 0},
        {"evaluations": 1e3},
        {"no_improvement": 2},
        {"target": first.objective},
    ]:
        assert [er.solve(instance, algorithm="ms", **keywords).stop_reason] == list(keywords)
    for initial in [first, first.permutation, first.permutation.tolist()]:
        assert (
            er.solve(instance, initial=initial, algorithm="ms", starts=1).objective
            == first.objective
        )
    assert instance.evaluate(first.permutation) == first.objective


def test_an_idle_option_is_a_warning_at_the_callers_line():
    with pytest.warns(er.ReachWarning, match="`sideways` has no effect") as caught:
        er.solve_lop(random(1, 5, 5), algorithm="ms", starts=1, sideways=2)
    assert caught[0].filename == __file__


def test_the_repr_is_short():
    text = repr(er.feedback_arc_set((f"v{at}", f"v{(at + 1) % 500}") for at in range(500)))
    assert text.startswith("Result(objective=499,\n       against=1,")
    assert len(text) < 400
