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

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k : array_like, (2,)
        The wavevector, which points where the wave travels. Radians per length.

    Returns
    -------
    str
        "symplectic" within 45° of the effective stroke, and "antiplectic" within 45° of its
        opposite. Otherwise "dexioplectic" if the stroke points to the right of the wave's travel,
        and "laeoplectic" if to the left. k = 0 is "synchronous".

    Raises
    ------
    InputError
        If `k` is not two finite numbers.

    Examples
    --------
    >>> carpet = cs.preset("fig2a")  # its effective stroke is along −x
    >>> cs.wave_kind(carpet, (-1, 0)), cs.wave_kind(carpet, (0, 1))
    ('symplectic', 'laeoplectic')
    """
    lattice = checks.instance("carpet", carpet, Carpet).lattice
    travel = lattice.fold(checks.vector("k", k))
    if np.linalg.norm(travel) * lattice.spacing < 1e-12:
        return SYNCHRONOUS
    return kind_of_travel(carpet.cilium, travel)


def kind_of_travel(cilium: AnyCilium, travel: Reals) -> str:
    """The name of a wave that travels along the vector `travel`."""
    stroke, length = cilium.effective_stroke, np.linalg.norm(travel)
    along, leftward = travel @ stroke, travel[0] * stroke[1] - travel[1] * stroke[0]
    if abs(along) >= abs(leftward) - 1e-12 * length:
        return "symplectic" if along > 0 else "antiplectic"
    return "laeoplectic" if leftward > 0 else "dexioplectic"
