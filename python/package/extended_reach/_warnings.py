"""Warnings, which point at the caller's own line."""

import inspect
import warnings


class ReachWarning(UserWarning):
    """A guess about the input, or an option that had no effect."""


def warn(*messages: str) -> None:
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, ReachWarning, stacklevel=level)
