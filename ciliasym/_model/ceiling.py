"""The refusal of a cilium that does not fit under the ceiling of its fluid."""

import math

from ciliasym._base.errors import InputError
from ciliasym._model.fluid import Fluid, green_of


def require_under_ceiling(
    fluid: Fluid, what: str, highest: float, room: float, other_fix: str
) -> None:
    """Refuse `what` if its centre rises to `highest`, and it needs `room` above that."""
    green, needed = green_of(fluid), highest + room
    if needed >= green.depth:
        step = 10.0 ** (math.floor(math.log10(needed)) - 2)
        above = f", and needs {room:.3g} above that" if room else ""
        raise InputError(
            f"{what} reaches the ceiling of the fluid {green.name}, at depth = {green.depth:g}: it "
            f"rises to z = {highest:.4g}{above}; raise depth to "
            f"{step * math.floor(needed / step + 1.01):.3g} or more, or {other_fix}"
        )
