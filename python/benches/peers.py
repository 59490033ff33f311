"""The package beside the Python solvers that people use, at equal time and on one thread.

    pip install ./python scipy igraph fast-tsp elkai
    OMP_NUM_THREADS=1 python python/benches/peers.py $REACH_DATA

Each peer runs first, and then we get the time that it took. Both times include what it costs to
hand the data over. A gap is the mean percent above the best known, over the seeds.
"""

import csv
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import elkai
import fast_tsp
import igraph
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import quadratic_assignment

import extended_reach as er

Array = NDArray[np.int64]

SEEDS = range(1, 4)


def qap(path: Path) -> Array:
    n, *entries = map(int, path.read_text().split())
    return np.reshape(entries, (2, n, n))


def tsp(path: Path) -> Array:
    """From a TSPLIB file with EUC_2D points, or with a full matrix."""
    header, body = path.read_text().split("_SECTION")
    numbers = np.array(body.replace("EOF", "").split(), float)
    if "EUC_2D" in header:
        points = numbers.reshape(-1, 3)[:, 1:]
        numbers = np.linalg.norm(points[:, None] - points, axis=2) + 0.5
    return numbers.astype(np.int64).reshape(2 * [round(numbers.size**0.5)])


def arcs(path: Path) -> Array:
    """From a DIMACS file."""
    rows = [line.split()[1:4] for line in path.read_text().splitlines() if line.startswith("a")]
    return np.array(rows, np.int64)


def faq(tables: Array, seed: int, seconds: float = 0) -> float:
    """SciPy's default, and then its random starts for so many seconds."""
    end, options = time.perf_counter() + seconds, {"rng": np.random.default_rng(seed)}
    best = quadratic_assignment(*tables, options=options).fun
    while time.perf_counter() < end:
        best = min(best, quadratic_assignment(*tables, options=options | {"P0": "randomized"}).fun)
    return float(best)


def length(distances: Array, tour: list[int]) -> int:
    return sum(distances[leg] for leg in pairwise(tour))


def by_fast_tsp(distances: Array, _seed: int, seconds: float) -> int:
    tour = fast_tsp.find_tour(distances, duration_seconds=seconds, max_threads=1)
    return length(distances, [*tour, tour[0]])


def by_elkai(distances: Array, _seed: int) -> int:
    return length(distances, elkai.DistanceMatrix(distances.tolist()).solve_tsp(runs=1))


def by_igraph(arcs: Array, _seed: int, method: str) -> int:
    graph, weights = igraph.Graph(arcs[:, :2], directed=True), arcs[:, 2]
    return int(weights[graph.feedback_arc_set(weights.tolist(), method)].sum())


OURS: dict[Callable[[Path], Array], Callable[..., Any]] = {
    qap: lambda tables, **limits: er.solve_qap(*tables, **limits).objective,
    tsp: lambda distances, **limits: er.solve_tsp(distances, **limits).objective,
    arcs: lambda arcs, **limits: er.feedback_arc_set(arcs, **limits).against,
}

RACES: list[tuple[str, Callable[..., float], Callable[[Path], Array], str]] = [
    ("SciPy, one run", faq, qap, "tai50a sko100a tai150b"),
    ("SciPy, restarted", partial(faq, seconds=1), qap, "tai50a sko100a tai150b"),
    ("igraph, `eades`", partial(by_igraph, method="eades"), arcs, "s953 s5378 s38417"),
    ("igraph, `ip`", partial(by_igraph, method="ip"), arcs, "s953 s1423 s5378"),
    ("fast-tsp", partial(by_fast_tsp, seconds=0.02), tsp, "kroA100 rat783"),
    ("fast-tsp", partial(by_fast_tsp, seconds=1), tsp, "rat783 pr2392"),
    ("elkai, one run", by_elkai, tsp, "kroA100 ftv170 rat783"),
]


def timed(run: Callable[..., float], *data: Any, **keywords: Any) -> tuple[float, float]:
    began = time.perf_counter()
    return run(*data, **keywords), time.perf_counter() - began


def main(folder: Path) -> None:
    with (folder / "best-known.tsv").open() as table:
        known = {row["instance"]: row for row in csv.DictReader(table, delimiter="\t")}
    print(
        "| Peer | Instance | Its seconds | Its gap | Our seconds | Our gap |\n" + "|---" * 6 + "|"
    )
    for peer, run, read, names in RACES:
        for name in names.split():
            data, best = read(folder / known[name]["file"]), float(known[name]["best"])
            rounds = []
            for seed in SEEDS:
                value, seconds = timed(run, data, seed)
                rounds.append(
                    [(value, seconds), timed(OURS[read], data, seed=seed, time_limit=seconds)]
                )
            cells = [f"{took:.2g} | {100 * (it / best - 1):.2f}" for it, took in np.mean(rounds, 0)]
            print(f"| {peer} | {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
