"""Where the cilia of an array are: their angles and, on springs, their displacements."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError

DISPLACEMENTS = ("stretch", "offset")  # the variables of a run of elastic beads
PLACES = ("bead_x", "bead_y", "bead_z")


class State(NamedTuple):
    angles: Any
    displacement: Reals | None = None  # (..., 2); None if rigid, or on the lone orbit

    @classmethod
    def of(cls, name: str, value: Any) -> "State":
        """From angles, which are left unchecked, or from frames of a run."""
        if not isinstance(value, xr.Dataset):
            return value if isinstance(value, State) else cls(value)
        if "angle" not in value:
            raise InputError(f"{name} holds no 'angle'; give angles, or a frame of a simulated run")
        sites = [dim for dim in ("cilium", "i", "j") if dim in value["angle"].dims]
        angles = value["angle"].transpose(..., *sites)
        if not set(DISPLACEMENTS) <= set(value.variables):
            return cls(angles.values)
        parts = [
            value[each].broadcast_like(angles).transpose(*angles.dims) for each in DISPLACEMENTS
        ]
        return cls(angles.values, checks.reals(f"the displacement in {name}", np.stack(parts, -1)))
