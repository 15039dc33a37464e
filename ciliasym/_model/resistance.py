"""How a cilium's own forces change in the flow of the others, when all are solved together.

A body whose points have the mobility M and the velocities K·dφ/dt pushes with
F = M⁻¹(K·dφ/dt − u). If its pace is imposed, a flow u therefore adds −M⁻¹u to the force that it
would have alone. If it is free, it gives way along K, and with M⁻¹ = CCᵀ the flow adds

    −C (1 − ggᵀ) Cᵀu,      g = CᵀK / √(all the friction that resists a change of pace).

Its rate is that of its `Body`, in the flow of these forces. All is at unit viscosity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.body import Body
from ciliasym._model.stroke.functions import OfAngle, StrokeFunctions
from ciliasym._model.trig import trig_basis, trig_projector

# From N angles to C, (N, 3M, 3M), and g, (N, 3M). Rows run over the points, and then x, y and z.
Resistance: TypeAlias = Callable[[Reals], tuple[Reals, Reals]]

_NEGLIGIBLE = 1e-11  # of the largest entry of C


class Meeting(Enum):
    """What becomes of collective cilia whose beats overlap."""

    CROSS = auto()  # they pass through each other, with a warning
    END_THE_RUN = auto()  # if and when they touch
    REFUSED = auto()


class CollectiveBody(NamedTuple):
    """A cilium as a collective array takes it. Without `resistance`, no flow changes its forces."""

    stroke: StrokeFunctions  # with the points of `body`
    body: Body
    resistance: Resistance | None


@dataclass(frozen=True, eq=False)
class TabulatedResistance:
    """A `Resistance` as a Fourier series. `gain` is one over all the friction."""

    coefficients: Reals  # [basis function, row, column]: C, and CᵀK in a last column
    gain: OfAngle

    @classmethod
    def through(cls, resistance: Reals, forces: Reals, gain: OfAngle) -> "TabulatedResistance":
        """From M⁻¹ and the forces M⁻¹K, each at `uniform_angles`."""
        factor = np.linalg.cholesky(resistance)
        along = np.linalg.solve(factor, forces.reshape(len(factor), -1, 1))
        projector = trig_projector(len(factor), (len(factor) - 1) // 2)
        series = np.tensordot(projector, np.concatenate([factor, along], axis=2), 1)
        sizes = np.abs(series).max(axis=1)
        shares = np.maximum(*(s / s.max() for s in (sizes[:, :-1].max(axis=1), sizes[:, -1])))
        modes = (np.flatnonzero(shares > _NEGLIGIBLE).max() + 1) // 2
        return cls(series[: 2 * modes + 1].copy(), gain)

    def __call__(self, angles: Reals) -> tuple[Reals, Reals]:
        basis = trig_basis(angles, len(self.coefficients) // 2)
        values = np.tensordot(basis, self.coefficients, 1)
        return values[..., :-1], values[..., -1] * np.sqrt(self.gain(angles))[:, None]
