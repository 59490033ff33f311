"""Any array of numbers as int64 or float64, with no integer rounded on the way."""

import math
import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

# From here on, a double no longer holds every integer.
EXACT_IN_A_DOUBLE = 2**53
INT64 = range(-(2**63), 2**63)

REALS: tuple[Any, ...] = (numbers.Real, Decimal, np.bool_)


class Numbers(NamedTuple):
    """What the native part takes as numbers."""

    values: Array
    """Either int64 or float64, row by row."""
    gaps: Sequence[tuple[int, float]] = ()
    """The place and the value of each NaN and infinity among integers, which have 0 there."""


def flat(array: Array, kind: DTypeLike | None = None) -> Array:
    """As the native part reads it: row by row, and aligned."""
    return np.require(array, kind, ["C", "A", "E"])


def is_empty(entry: Any) -> bool:
    """Whether it is None, NaN, or what pandas has for no value."""
    is_nan = isinstance(entry, float | np.floating) and math.isnan(entry)
    return entry is None or is_nan or type(entry).__name__ in ("NAType", "NaTType")


def as_numbers(data: Any, what: str) -> Numbers:
    """`data` is never written to."""
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"the rows of {what} differ in length") from error
    if isinstance(data, np.ma.MaskedArray) and np.ma.getmaskarray(data).any():
        array = np.where(np.ma.getmaskarray(data), np.array(None), array.astype(object))
    elif array.dtype.kind == "f" and not isinstance(data, np.ndarray) and has_rounded(array):
        array = np.array(data.astype(object) if hasattr(data, "iloc") else data, dtype=object)

    if array.dtype.kind == "O" or (array.dtype.kind == "u" and array.max(initial=0) >= 2**63):
        return of_objects(array.astype(object), what)
    if array.dtype.kind in "biu":
        return Numbers(flat(array, np.int64))
    if array.dtype.kind != "f":
        raise TypeError(f"expected real numbers in {what}, found {array.dtype}")
    return Numbers(flat(array, np.float64))


def has_rounded(array: Array) -> bool:
    """Whether NumPy may have rounded integers, as it does where they stand beside a float."""
    return bool(np.abs(array).max(initial=0, where=np.isfinite(array)) >= EXACT_IN_A_DOUBLE)


def of_objects(array: Array, what: str) -> Numbers:
    gaps: list[tuple[int, float]] = []
    values: list[int | float] = []
    for place, entry in np.ndenumerate(array):
        name = f"entry {list(place)} of {what}"
        if isinstance(entry, str):
            hint = "`read` takes a file with labels, or with marks in its empty cells"
            raise TypeError(f"expected a number as {name}, found {entry!r}: {hint}")
        value = as_number(entry, name)
        if isinstance(value, float) and not math.isfinite(value):
            gaps.append((len(values), value))
            value = 0
        values.append(value)
    kind = np.int64 if all(isinstance(value, int) for value in values) else np.float64
    return Numbers(np.array(values, kind).reshape(array.shape), gaps)


def as_number(entry: Any, what: str) -> int | float:
    """An int if it is whole, and NaN if it is empty."""
    if is_empty(entry):
        return math.nan
    if not isinstance(entry, REALS):
        raise TypeError(f"expected a number as {what}, found {entry!r}")
    if isinstance(entry, numbers.Integral) and int(entry) not in INT64:
        raise ValueError(f"{what} is {entry}, which does not fit 64 bits")
    is_whole = math.isfinite(entry) and int(entry) in INT64 and int(entry) == entry
    return int(entry) if is_whole else float(entry)


def as_stored(value: float, data: Any) -> float:
    """`value` as `data` would hold it: the 0.1 of float32 is not that of Python."""
    kinds = getattr(data, "dtypes", [getattr(data, "dtype", None)])
    for kind in {str(it).lower() for it in kinds} & {"float16", "float32"}:
        return float(np.dtype(kind).type(value))
    return value


def as_count(value: Any, what: str) -> int:
    """A whole number from 0. `5e9` is one too."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        count = operator.index(value)
    except TypeError:
        raise TypeError(f"expected a whole number as {what}, found {value!r}") from None
    if not 0 <= count < 2**64:
        raise ValueError(f"{what} is {count}, expected 0 to 2^64 - 1")
    return count
