"""Name a wave by its direction relative to the effective stroke."""

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._model.carpet import Carpet
from ciliasym._model.stroke.kind import AnyCilium

SYNCHRONOUS = "synchronous"


def wave_kind(carpet: Carpet, k: ArrayLike) -> str:
    """What the wave `k` is called, looking down on the carpet from the fluid.

    It is "symplectic" within 45° of the effective stroke and "antiplectic" within 45° of its
    opposite. Otherwise it is "dexioplectic" if the stroke points to the right of the wave's travel
    and "laeoplectic" if to the left. k = 0 is "synchronous".
    """
    lattice = checks.instance("carpet", carpet, Carpet).lattice
    travel = lattice.fold(checks.vector("k", k))
    if np.linalg.norm(travel) * lattice.spacing < 1e-12:
        return SYNCHRONOUS
    return kind_of_travel(carpet.cilium, travel)


def kind_of_travel(cilium: AnyCilium, travel: Reals) -> str:
    stroke, length = cilium.effective_stroke, np.linalg.norm(travel)
    along, leftward = travel @ stroke, travel[0] * stroke[1] - travel[1] * stroke[0]
    if abs(along) >= abs(leftward) - 1e-12 * length:
        return "symplectic" if along > 0 else "antiplectic"
    return "laeoplectic" if leftward > 0 else "dexioplectic"
