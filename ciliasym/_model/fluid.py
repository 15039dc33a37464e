"""A fluid is a Green's function: the flow at one point that a force at another makes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import InputError
from ciliasym.generated import beat, fourier, split
from ciliasym.generated import blake as wall


@dataclass(frozen=True)
class Green:
    """The generated functions of one fluid, with its parameters bound. All at unit viscosity.

    (x, y) is the target less the source, z the target's height and z0 the source's.
    """

    name: str
    parameters: tuple[float, ...] = ()
    bounded: bool = True  # whether the fluid ends at z = 0
    summable: bool = True  # whether sums over an endless lattice converge; implies `isotropic`
    reciprocal: bool = True  # G(target, source) is the transpose of G(source, target)
    isotropic: bool = True  # unchanged by turns about the vertical

    def tensor(self, x: Reals, y: Reals, z: Reals, z0: Reals) -> Reals:
        """G, (..., 3, 3), with rows by velocity component."""
        return wall.blake_tensor(x, y, z, z0)

    def coupling(self, x: Reals, y: Reals, z: Reals, z0: Reals, *vectors: Reals) -> Reals:
        """t·G·s, given tx, ty, tz at the target and then sx, sy, sz at the source."""
        return wall.blake_coupling(x, y, z, z0, *vectors)

    @property
    def coupling_scalar(self) -> Callable[..., float]:
        """`coupling` in arithmetic that numba compiles. It takes `parameters` last."""
        return wall.blake_coupling_scalar

    def smooth(self, x: Reals, y: Reals, z: Reals, z0: Reals, xi: float) -> Reals:
        """The long-range part of G in an Ewald split. Only a summable fluid has it."""
        return split.smooth_blake(x, y, z, z0, xi)

    def smooth_fourier(self, qx: Any, qy: Any, z: Any, z0: Any, xi: float) -> Complexes:
        """The transform of `smooth` along the wall."""
        return split.smooth_blake_fourier(qx, qy, z, z0, xi)

    def friction(self, bulk: Reals, viscosity: float, z: Reals, rise: Reals) -> Reals:
        """The friction of a bead at height z, along a unit vector with vertical part `rise`."""
        return beat.wall_friction(bulk, viscosity, z, rise)

    def pumped_flow(self, force: Reals, z: Reals) -> Reals:
        """The flow far above one level force per unit area. Only a summable fluid has it."""
        return fourier.pumped_flow(force, z)


@dataclass(frozen=True)
class Fluid:
    """What lies round the cilia."""

    bead_radius: float = 0.0

    def tensor(self, target: ArrayLike, source: ArrayLike, viscosity: float = 1.0) -> Reals:
        """G, (..., 3, 3): a force F at `source` moves fluid at `target` at G·F."""
        viscosity = checks.positive("viscosity", viscosity)
        at, origin = checks.broadcast(
            target=in_fluid("target", target, self), source=in_fluid("source", source, self)
        )
        gap = at - origin
        distance = np.hypot.reduce(gap, axis=-1, keepdims=True)
        if (distance == 0).any():
            raise InputError(
                "target and source coincide, where the flow is infinite; move them apart"
            )
        # G goes as 1/length, so working in units of the distance keeps its powers in range.
        x, y, _ = np.moveaxis(gap / distance, -1, 0)
        tensor = green_of(self).tensor(x, y, (at / distance)[..., 2], (origin / distance)[..., 2])
        return tensor / (viscosity * distance[..., None])


@dataclass(frozen=True)
class Wall(Fluid):
    """Fluid above a flat no-slip wall."""


def green_of(fluid: Fluid) -> Green:
    return Green(type(fluid).__name__)


def describe_fluid(fluid: Fluid) -> dict[str, Any]:
    """The plain data by which files name a fluid."""
    return {"kind": type(fluid).__name__, "bead_radius": fluid.bead_radius}


def described_fluid(data: Mapping[str, Any]) -> Fluid:
    checks.choice("fluid", data["kind"], ["Wall"])
    return Wall(data["bead_radius"])


def in_fluid(name: str, points: ArrayLike, fluid: Fluid) -> Reals:
    """`points` as an array (..., 3), none of them behind the wall."""
    array = checks.vectors(name, points, 3)
    if green_of(fluid).bounded and (array[..., 2] < 0).any():
        raise InputError(
            f"{name} has z = {array[..., 2].min():g}, behind the wall; the fluid fills z ≥ 0"
        )
    return array


def blake(target: ArrayLike, source: ArrayLike, viscosity: float = 1.0) -> Reals:
    """The Blake tensor G, (..., 3, 3): a force F at `source` moves fluid at `target` at G·F."""
    return Wall().tensor(target, source, viscosity)
