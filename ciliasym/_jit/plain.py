"""Lanes as numpy arrays: the meaning of each operation, and what runs when nothing is compiled."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals

LANES = 8


def traced(formula: Callable[..., Any], results: int) -> Any:
    """A formula that kernels can call on lanes, numbers and tuples of them.

    It returns a tuple of `results` lanes, and may use + − × ÷, whole powers and square roots.
    This compiles far sooner than `inner`.
    """
    return formula


def filled(number: float) -> Reals:
    """One number in every lane."""
    return np.full(LANES, number, float)


def _run(index: tuple[int, ...]) -> tuple[Any, ...]:
    return (*index[:-1], slice(index[-1], index[-1] + LANES))


def load(array: Reals, *index: int) -> Reals:
    """The `LANES` numbers from `index` on, along the last axis, which must hold them all."""
    return array[_run(index)].astype(float).reshape(LANES)


def load_three(array: Reals, row: int, column: int) -> tuple[Reals, ...]:
    """`load` from three rows in turn."""
    return tuple(load(array, row + n, column) for n in range(3))


def load_down(array: Reals, row: int, column: int) -> Reals:
    """As `load`, but down a column."""
    return array[row : row + LANES, column].astype(float)


def load_clipped(array: Reals, *index: int) -> Reals:
    """As `load`, with zeros for lanes past the end of the last axis."""
    lanes, present = np.zeros(LANES), array[_run(index)]
    lanes[: len(present)] = present
    return lanes


def store(lanes: Reals, array: Reals, *index: int) -> None:
    """The reverse of `load`."""
    array[_run(index)] = lanes


def store_clipped(lanes: Reals, array: Reals, *index: int) -> None:
    """As `store`, dropping lanes past the end of the last axis."""
    present = array[_run(index)]
    present[:] = lanes[: len(present)]


def store_down(lanes: Reals, array: Reals, row: int, column: int) -> None:
    """As `store`, but down a column."""
    array[row : row + LANES, column] = lanes
