"""What a run tells, while it goes and when it ends."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A longer list is cut short in a `repr`.
SHOWN = 12


class Counters(NamedTuple):
    """The work done. It depends on the search path alone, never on the machine."""

    evaluations: int
    starts: int
    steps: int
    local_optima: int
    jumps: int
    consecutive_optima: int
    sideways_moves: int


class Scale(NamedTuple):
    """The search ran on integers that are 10**decimals times your weights."""

    decimals: int
    exact: bool
    """False if weights were rounded. Then `optimal` and the objective hold for the rounded ones."""


UNSCALED = Scale(0, True)


@dataclass(frozen=True)
class Progress:
    """A run so far."""

    objective: int | float
    """The best so far."""
    counters: Counters
    seconds: float
    fraction: float | None
    """How much of the time, evaluations or starts is used, if any is limited."""


@dataclass(frozen=True, eq=False)
class Result:
    """The best permutation that a run found."""

    permutation: NDArray[np.intp]
    """The element at each position: the order, the route, or for each row of `a` its row of `b`."""
    objective: int | float
    """In your units. It is an exact int if all weights are whole."""
    labels: list[Hashable] | None
    """The label of each entry of `permutation`. A QAP's spare rows have None."""
    position_labels: list[Hashable] | None
    """For a QAP, the label of each position: `position_labels[i]` gets `labels[i]`."""
    against: int | float | None
    """For a LOP, the weight that the order goes against: that of `cut`, or the Kemeny distance."""
    counters: Counters
    stop_reason: str
    """`optimal` if the answer is proved, `cancelled`, or the keyword of a limit."""
    seconds: float
    best_start: int
    strategy: str
    backend: str
    adapter: str | None
    gpu_submissions: int
    threads: int
    cut: list[tuple[Hashable, Hashable, int | float]] | None = None
    """From `feedback_arc_set`, the arcs to remove, each as (from, to, weight)."""
    scale: Scale = UNSCALED
    """How the weights became the integers that were searched."""

    def __repr__(self) -> str:
        lines = [f"objective={self.objective}"]
        if self.against is not None:
            lines.append(f"against={self.against}")
        lists = [
            self.permutation[: SHOWN + 1].tolist(),
            self.position_labels,
            self.labels,
            self.cut,
        ]
        for name, items in zip(
            ["permutation", "position_labels", "labels", "cut"], lists, strict=True
        ):
            if items is not None:
                shown = [repr(item) for item in items[:SHOWN]] + ["..."] * (len(items) > SHOWN)
                lines.append(f"{name}=[{', '.join(shown)}]")
        lines.append(f"stop_reason={self.stop_reason!r}, seconds={self.seconds:.3g}")
        return "Result(" + ",\n       ".join(lines) + ")"
