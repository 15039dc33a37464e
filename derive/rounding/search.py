"""Search a region for places where a tensor loses digits, so that others need no checking."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ciliasym.derive.emit.support import Array

_STRIDE = 4.0  # distances are searched in shells, each so many times as wide as the last
_STARTS, _CLIMBERS, _TRIES, _ROUNDS = 256, 4, 16, 10  # in each shell
_THINNEST = 2.0**-60  # the least ratio of two lengths that is tried


class Region(NamedTuple):
    """Limits on the distance from the source to the target, and on the size of their heights."""

    nearest: float
    farthest: float
    lowest: float
    highest: float
    below_zero: bool

    def widened(self) -> "Region":
        """The region, ending at powers of two, that stands for all that are much like this one."""
        highest = self.highest or self.nearest
        lengths = [self.nearest, self.farthest, max(self.lowest, highest * _THINNEST), highest]
        powers = np.floor(np.log2(lengths)) + np.array([0, 1, 0, 1])
        nearest, farthest, lowest, highest = (2**powers).tolist()
        return Region(nearest, farthest, lowest, highest, self.below_zero)


def distance(x: Array, y: Array, z: Array, z0: Array) -> Array:
    return np.sqrt(x**2 + y**2 + (z - z0) ** 2)


def exceeds_one(loss: Callable[..., Array], region: Region) -> bool:
    """Whether `loss(x, y, z, z0)` was found above 1.

    Random places find the losses that are near, far, or by an axis or the wall. Climbing from the
    worst of them finds those round a surface on which the formula is 0/0.
    """
    rng = np.random.default_rng(0)
    shells = math.ceil(math.log(region.farthest / region.nearest, _STRIDE))
    edges = np.geomspace(region.nearest, region.farthest, shells + 1)[:, None]
    inner, outer = edges[:-1], edges[1:]
    shape = shells, _STARTS
    gaps = rng.normal(size=(3, *shape)) * _THINNEST ** (rng.random((3, *shape)) ** 4)
    gaps *= inner * (outer / inner) ** rng.random(shape) / np.linalg.norm(gaps, axis=0)
    heights = region.lowest * (region.highest / region.lowest) ** rng.random(shape)
    heights = np.where(rng.random(shape) < 0.5, heights, inner * np.exp(2 * rng.normal(size=shape)))
    trials = np.array([*gaps, heights * rng.choice([1, 1 - 2 * region.below_zero], shape)])
    for _ in range(_ROUNDS):
        place = _place(trials, region)
        apart = distance(*place)
        inside = (apart >= inner) & (apart <= outer)
        losses = np.where(inside, loss(*(each.ravel() for each in place)).reshape(inside.shape), 0)
        if losses.max() > 1:
            return True
        worst = np.take_along_axis(trials, np.argsort(-losses)[None, :, :_CLIMBERS], axis=2)
        trials = worst.repeat(_TRIES, axis=2)
        steps = 3 * 1e-6 ** rng.random(trials.shape[1:]) * rng.normal(size=trials.shape)
        trials = np.concatenate([worst, trials * np.exp(steps)], axis=2)
    return False


def _place(trials: Array, region: Region) -> tuple[Array, ...]:
    """(x, y, z, z0) from (x, y, z − z0, z0), with both heights brought into the region."""

    def allowed(height: Array) -> Array:
        size = np.clip(np.abs(height), region.lowest, region.highest)
        return np.copysign(size, height) if region.below_zero else size

    x, y, rise, source = trials
    return x, y, allowed(allowed(source) + rise), allowed(source)
