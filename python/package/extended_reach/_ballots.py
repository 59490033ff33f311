"""Rankings as groups of tied candidates, from the ways in which Python can write them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._numbers import as_number, is_empty
from ._warnings import warn

Ballot = list[list[Hashable]]

TIES = (set, frozenset, list, np.ndarray)

# A string with one of these marks is a line of a file of ballots. Any other is made of letters.
SEPARATORS = set(">=,;\t ")


def is_line(ranking: object) -> bool:
    return isinstance(ranking, str) and not SEPARATORS.isdisjoint(ranking)


def as_ballots(rankings: list[Any]) -> list[Ballot]:
    """The groups of each ranking, best first. None and NaN only pad a ranking."""
    # A series of numbers under the candidates' names is a dict of ranks.
    rankings = [dict(it) if has_names(it) else it for it in rankings]
    if any(isinstance(it, Mapping) for it in rankings):
        warn("the values of a dict were taken for ranks, the lowest first: negate any scores")
    if len({frozenset(it) for it in rankings if isinstance(it, str)}) > 1:
        warn("each string was taken for a ranking of letters: put `>` between longer names")
    entries = [entries_of(ranking) for ranking in rankings]
    ties = (*TIES, tuple) if are_tuples_ties(entries) else TIES
    groups = ([list(it) if isinstance(it, ties) else [it] for it in row] for row in entries)
    return [[[it for it in tie if not is_empty(it)] for tie in ballot] for ballot in groups]


def has_names(ranking: Any) -> bool:
    is_series = hasattr(ranking, "iloc") and ranking.dtype.kind in "iuf"
    return is_series and ranking.index.dtype.kind not in "iu"


def entries_of(ranking: Any) -> list[Any]:
    if isinstance(ranking, Mapping):
        by_rank: dict[float, list[Hashable]] = {}
        for candidate, rank in ranking.items():
            if not is_empty(rank):
                by_rank.setdefault(as_number(rank, "a rank"), []).append(candidate)
        return [by_rank[rank] for rank in sorted(by_rank)]
    if isinstance(ranking, set | frozenset) or not isinstance(ranking, Iterable):
        raise TypeError(f"expected candidates in their order as a ranking, found {ranking!r}")
    return list(ranking)


def are_tuples_ties(rankings: list[list[Any]]) -> bool:
    """Whether tuples are groups of tied candidates, rather than candidates such as (3, 4)."""
    if not any(isinstance(it, tuple) for ranking in rankings for it in ranking):
        return False
    groups = [
        [tuple(it) if isinstance(it, (*TIES, tuple)) else (it,) for it in ranking]
        for ranking in rankings
    ]

    def repeats(ties: Iterable[tuple[Any, ...]]) -> bool:
        names = Counter(it for tie in ties for it in tie if not is_empty(it))
        return any(count > 1 for count in names.values())

    # No ballot names a candidate twice, but candidates are tied in one ballot and not in another.
    if any(map(repeats, groups)):
        return False
    if repeats({tie for ranking in groups for tie in ranking}):
        return True
    are_ties = not all(isinstance(it, tuple) for ranking in rankings for it in ranking)
    taken = "tied candidates" if are_ties else "one candidate"
    warn(f"each tuple was taken for {taken}: write a tie as a set, and a candidate as a string")
    return are_ties
