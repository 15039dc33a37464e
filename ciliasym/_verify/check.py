"""What a check is. It takes the fluid and the cilium that it is given, or says what it takes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ciliasym._model.carpet import Carpet

POINTS = 4  # random ones in each check


class Check(NamedTuple):
    """A comparison at random points, whose `error`, in `unit`, must be within `tolerance`."""

    name: str
    unit: str
    tolerance: float
    error: Callable[[Carpet, Generator], float]
    variant: str = ""  # how it alters the cilium, if it must. None alters the fluid.
    fault: str = ""  # what a failure means, if that may be the model's fault


class InapplicableError(Exception):
    """The check has nothing to say of this model, for the reason given."""


def require_lone_forces(carpet: Carpet) -> None:
    """For a check of the model in which each cilium pushes as it would alone."""
    if carpet.collective:
        raise InapplicableError("it is for lone forces, and these are collective")


def relative_error(found: ArrayLike, expected: ArrayLike) -> float:
    """The largest error, over the largest value."""
    return np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()
