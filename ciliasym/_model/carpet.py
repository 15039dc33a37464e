"""An infinite lattice of identical cilia."""

import re
from dataclasses import dataclass
from typing import Any

from ciliasym._base import checks
from ciliasym._base.display import Described
from ciliasym._model import plane
from ciliasym._model.cilium import CILIUM_FIELDS, Cilium
from ciliasym._model.collisions import require_no_collision, safe_distance
from ciliasym._model.harmonics import Harmonics
from ciliasym._model.lattice import Lattice

PARAMETERS = (*CILIUM_FIELDS, "spacing", "cilium", "lattice", "A2", "B2", "C2", "D2")
_AMPLITUDE = re.compile(r"([ABCD])([1-9][0-9]*)")
_AMPLITUDE_SLOTS = {
    "A": ("force", 0),
    "B": ("force", 1),
    "C": ("friction", 0),
    "D": ("friction", 1),
}
_NEAREST_FIRST = 8  # spacings checked before a wide orbit makes us list all sites in its reach


@dataclass(frozen=True)
class Carpet(Described):
    """One `cilium` at every site of `lattice`."""

    cilium: Cilium
    lattice: Lattice

    def __post_init__(self) -> None:
        checks.instance("cilium", self.cilium, Cilium)
        basis = checks.instance("lattice", self.lattice, Lattice).basis
        reach = safe_distance(self.cilium)
        for radius in sorted({min(reach, _NEAREST_FIRST * self.lattice.spacing), reach}):
            cells = plane.one_of_each_pair(plane.cells_within(basis, radius))
            require_no_collision(self.cilium, cells @ basis)

    def replace(self, **changes: Any) -> "Carpet":
        """A copy with some parameters changed.

        A name is an argument of `Cilium`; `cilium` or `lattice`; `spacing`, which scales the
        lattice; or one amplitude: `A2` and `B2` of the force, `C2` and `D2` of the friction, and
        likewise for any harmonic.
        """
        for name in changes:
            require_parameter(name)
        cilium = checks.instance("cilium", changes.pop("cilium", self.cilium), Cilium)
        lattice = checks.instance("lattice", changes.pop("lattice", self.lattice), Lattice)
        if "spacing" in changes:
            stretch = checks.positive("spacing", changes.pop("spacing")) / lattice.spacing
            lattice = Lattice(*(stretch * lattice.basis))
        for name in list(changes):
            if amplitude := _AMPLITUDE.fullmatch(name):
                (profile, slot), n = _AMPLITUDE_SLOTS[amplitude[1]], int(amplitude[2])
                table = dict(Harmonics(profile, changes.get(profile, getattr(cilium, profile))))
                pair = list(table.get(n, (0, 0)))
                pair[slot] = changes.pop(name)
                changes[profile] = table | {n: pair}
        return Carpet(cilium.replace(**changes), lattice)

    def _facts(self) -> dict[str, str]:
        return self.cilium._facts() | self.lattice._facts()


def require_parameter(name: str) -> None:
    """Raise unless `Carpet.replace` takes this name."""
    if not _AMPLITUDE.fullmatch(name):
        checks.choice("parameter", name, PARAMETERS)
