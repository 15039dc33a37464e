"""Where the cilia of an array are: their angles and, on springs, their displacements."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site

DISPLACEMENTS = ("stretch", "offset")  # the variables of a run of elastic beads
PLACES = ("bead_x", "bead_y", "bead_z")


class State(NamedTuple):
    angles: Any
    displacement: Reals | None = None  # (..., 2); None if rigid, or on the lone orbit

    @classmethod
    def of(cls, name: str, value: Any, roots: Reals) -> "State":
        """From angles, which are left unchecked, or from frames of a run, laid out like `roots`."""
        if not isinstance(value, xr.Dataset):
            return value if isinstance(value, State) else cls(by_site(value, roots))
        if "angle" not in value:
            raise InputError(f"{name} holds no 'angle'; give angles, or a frame of a simulated run")
        angles = value["angle"]
        laid_out = checks.reals(name, by_site(angles, roots))
        if not set(DISPLACEMENTS) <= set(value.variables):
            return cls(laid_out)
        parts = [by_site(value[each].broadcast_like(angles), roots) for each in DISPLACEMENTS]
        return cls(laid_out, np.moveaxis(checks.reals(f"the displacement in {name}", parts), 0, -1))
