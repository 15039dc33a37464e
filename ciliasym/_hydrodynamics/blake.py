"""The flow of a point force above a no-slip wall."""

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym.generated.blake import blake_tensor


def blake(target: ArrayLike, source: ArrayLike, viscosity: float = 1.0) -> Reals:
    """The Blake tensor G, (..., 3, 3): a force F at `source` moves fluid at `target` at G·F."""
    viscosity = checks.positive("viscosity", viscosity)
    at, origin = checks.broadcast(
        target=in_fluid("target", target), source=in_fluid("source", source)
    )
    gap = at - origin
    distance = np.hypot.reduce(gap, axis=-1, keepdims=True)
    if (distance == 0).any():
        raise InputError("target and source coincide, where the flow is infinite; move them apart")
    # G goes as 1/length, so working in units of the distance keeps its powers in range.
    x, y, _ = np.moveaxis(gap / distance, -1, 0)
    tensor = blake_tensor(x, y, (at / distance)[..., 2], (origin / distance)[..., 2])
    return tensor / (viscosity * distance[..., None])


def in_fluid(name: str, points: ArrayLike) -> Reals:
    """`points` as an array (..., 3), none of them behind the wall."""
    array = checks.vectors(name, points, 3)
    if (array[..., 2] < 0).any():
        raise InputError(
            f"{name} has z = {array[..., 2].min():g}, behind the wall; the fluid fills z ≥ 0"
        )
    return array
