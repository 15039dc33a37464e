"""The six carpets of Fig. 2 of arXiv:2007.02830."""

from math import pi

from ciliasym._base import checks
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice

_PANELS = {  # theta, chi, lattice
    "fig2a": (0, 0, Lattice.square),
    "fig2b": (pi / 6, 0, Lattice.square),
    "fig2c": (pi / 4, 0, Lattice.square),
    "fig2d": (pi / 4, pi / 36, Lattice.square),
    "fig2e": (pi / 4, pi / 6, Lattice.square),
    "fig2f": (0, 0, Lattice.triangular),
}
PRESETS = tuple(_PANELS)


def preset(name: str) -> Carpet:
    """One of the six carpets of Fig. 2 of arXiv:2007.02830.

    Parameters
    ----------
    name : str
        The panel, from "fig2a" to "fig2f".

    Returns
    -------
    Carpet
        In units where the spacing, the viscosity and the mean force are 1.

    Raises
    ------
    InputError
        If there is no such panel.

    Examples
    --------
    >>> cs.preset("fig2a").cilium.radius
    0.2
    """
    theta, chi, lattice = _PANELS[checks.choice("preset", name, PRESETS)]
    cilium = Cilium(radius=0.2, height=1, size=0.05, theta=theta, chi=chi, force={2: (0.5, 0.5)})
    return Carpet(cilium, lattice(1))
