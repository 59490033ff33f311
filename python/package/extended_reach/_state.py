"""The kernel level, for a search of your own."""

from typing import Any, NamedTuple, Self, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._instance import Instance
from ._numbers import as_count
from ._result import Counters
from ._solve import Method, checked


class Move(NamedTuple):
    """Two positions, and how much their move improves the objective."""

    i: int
    j: int
    gain: int | float


class State:
    """A permutation, with the tables that make its moves cheap to evaluate.

    A move (i, j) takes out position i and puts it back at j (LOP), reverses positions i to j (TSP),
    or swaps them (QAP). Moves rank by gain, and ties go to the smallest (i, j). A state begins at
    `permutation`, or else at the identity as far as the constraints allow. It runs on the CPU, and
    `descend`, `reach` and `walk` follow the keywords. Ctrl-C ends them at the best that they have
    reached.
    """

    def __init__(
        self, instance: Instance, permutation: Any = None, **keywords: Unpack[Method]
    ) -> None:
        if not isinstance(instance, Instance):
            raise TypeError(f"expected an Instance, found {type(instance).__name__}")
        self._instance = instance
        self._native = _native.State(
            instance._native, checked(dict(keywords), Method.__optional_keys__)
        )
        if permutation is not None:
            self.permutation = permutation

    def copy(self) -> Self:
        """A state that goes on from here on its own, as this one would. `copy.copy` works too."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _native=self._native.copy())
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()

    @property
    def permutation(self) -> NDArray[np.intp]:
        """A copy of where it stands. Setting it builds the tables anew."""
        return np.frombuffer(self._native.permutation(), np.intp)

    @permutation.setter
    def permutation(self, order: Any) -> None:
        self._native.set_permutation(self._instance._permutation(order, "the permutation"))

    @property
    def objective(self) -> int | float:
        """That of the permutation."""
        return self._instance._in_units(self._native.objective())

    @property
    def backend(self) -> str:
        """The code that evaluates its moves, such as `avx2`."""
        return self._native.backend()

    def gain(self, i: int, j: int) -> int | float:
        """The gain of a move."""
        return self._instance._in_units(self._native.gain(as_count(i, "i"), as_count(j, "j")))

    def apply(self, i: int, j: int) -> int | float:
        """Makes a move, improving or not, and returns its gain."""
        return self._instance._in_units(self._native.apply(as_count(i, "i"), as_count(j, "j")))

    def best_move(self) -> Move | None:
        """The top-ranked move, improving or not. None if there are no moves."""
        found = self._native.best_move()
        return None if found is None else self._move(*found)

    def best_moves(self, k: int) -> list[Move]:
        """The k top-ranked moves, best first."""
        return [self._move(*found) for found in self._native.best_moves(as_count(k, "k"))]

    def best_second_move(self, i: int, j: int) -> Move | None:
        """The best move after (i, j), if the two together improve. The state stays where it is."""
        found = self._native.best_second_move(as_count(i, "i"), as_count(j, "j"))
        return None if found is None else self._move(*found)

    def gain_matrix(self) -> NDArray[np.int64] | NDArray[np.float64]:
        """The gain of each move at [i, j], and 0 where that is no move."""
        gains, unit = np.empty((self._instance.n,) * 2, np.int64), self._instance._unit
        self._native.gain_matrix(gains)
        return gains if unit == 1 else gains / float(unit)

    def descend(self) -> Counters:
        """Descends to a local optimum."""
        return Counters(*self._native.descend())

    def reach(self) -> Counters:
        """Descends, and jumps from each local optimum, until no pair of moves is found."""
        return Counters(*self._native.reach())

    def walk(self, steps: int) -> Counters:
        """Makes a tabu walk, and ends at the best permutation that it has seen."""
        return Counters(*self._native.walk(as_count(steps, "steps")))

    def _move(self, i: int, j: int, gain: int) -> Move:
        return Move(i, j, self._instance._in_units(gain))

    def __repr__(self) -> str:
        return f"<State of {self._instance!r} at {self.objective}>"
