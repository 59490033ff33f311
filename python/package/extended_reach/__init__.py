"""Rank, route, lay out and break cycles, by fast local search.

`solve_lop`, `solve_tsp`, `solve_qap`, `feedback_arc_set` and `kemeny` take your data, and `read`
takes a file for `solve`, whose help lists the keywords that they share. A `State` has the kernels,
for a search of your own.

>>> solve_lop([[0, 1, 0], [4, 0, 2], [5, 3, 0]]).permutation
array([2, 1, 0])
"""

from ._instance import Instance, read
from ._native import VERSION as __version__
from ._result import Counters, Progress, Result, Scale
from ._solve import feedback_arc_set, kemeny, solve, solve_lop, solve_qap, solve_tsp
from ._state import Move, State
from ._warnings import ReachWarning

__all__ = [
    "Counters",
    "Instance",
    "Move",
    "Progress",
    "ReachWarning",
    "Result",
    "Scale",
    "State",
    "__version__",
    "feedback_arc_set",
    "kemeny",
    "read",
    "solve",
    "solve_lop",
    "solve_qap",
    "solve_tsp",
]
