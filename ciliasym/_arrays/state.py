"""Where the cilia of an array are: their angles and, if they are elastic, their displacements."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site

PLACES = ("bead_x", "bead_y", "bead_z")  # the variables of a run that say where elastic beads are


class State(NamedTuple):
    angles: Any
    displacement: Reals | None = None  # on a last axis; None if rigid, or on the lone orbits

    @classmethod
    def of(cls, name: str, value: Any, roots: Reals, displacements: tuple[str, ...]) -> "State":
        """From angles, which are left unchecked, or from frames of a run, laid out like `roots`."""
        if not isinstance(value, xr.Dataset):
            return value if isinstance(value, State) else cls(by_site(value, roots))
        if "angle" not in value:
            raise InputError(f"{name} holds no 'angle'; give angles, or a frame of a simulated run")
        angles = value["angle"]
        laid_out = checks.reals(name, by_site(angles, roots))
        if not displacements or not set(displacements) <= set(value.variables):
            return cls(laid_out)
        parts = [by_site(value[each].broadcast_like(angles), roots) for each in displacements]
        return cls(laid_out, np.moveaxis(checks.reals(f"the displacement in {name}", parts), 0, -1))
