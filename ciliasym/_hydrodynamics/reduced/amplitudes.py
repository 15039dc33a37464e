"""A circular cilium as the closed-form theories see it: a size and tables of amplitudes."""

from dataclasses import dataclass

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.series import Series
from ciliasym._model.stroke.kind import AnyCilium, is_elastic

_LEAST_ROWS = 3  # of each table, as the closed forms read the first three harmonics


@dataclass(frozen=True)
class Amplitudes:
    """Row n − 1 of `force` and `friction` holds the (cos, sin) amplitudes of harmonic n."""

    size: float
    omega0: float
    force: Reals
    friction: Reals

    @property
    def second(self) -> tuple[float, float, float, float]:
        """A2, B2, C2 and D2."""
        return (*self.force[1], *self.friction[1])


def circular_bead(cilium: AnyCilium, user: str) -> Cilium:
    """`cilium`, which must be a rigid bead on a circle. `user` is named if it is not."""
    if not (isinstance(cilium, Cilium) and cilium.orbit.is_circle):
        raise InputError(
            f"{user} holds only for a circular orbit, and this beat is not one; "
            "use theory 'averaged' or 'exact'"
        )
    if is_elastic(cilium):
        raise InputError(
            f"{user} holds only for a rigid orbit, and this cilium has a stiffness; "
            "use theory 'averaged'"
        )
    return cilium


def amplitudes_of(cilium: Cilium) -> Amplitudes:
    """The amplitudes of a `circular_bead`. Wall friction enters its harmonics and its `size`."""
    bead = bead_of(cilium)
    friction = Series.resolving(bead.friction) if cilium.wall_friction else bead.bulk_friction
    rows = min(max(_LEAST_ROWS, bead.force.order, friction.order), limits.HARMONIC_ORDER)
    drag = float(friction.mean / bead.bulk_friction.mean)
    return Amplitudes(
        cilium.size * drag, cilium.omega0 / drag, _table(bead.force, rows), _table(friction, rows)
    )


def _table(profile: Series, rows: int) -> Reals:
    relative = profile.coefficients[1 : rows + 1] / profile.mean
    table = np.column_stack([relative.real, -relative.imag])
    return np.pad(table, ((0, rows - len(table)), (0, 0)))
