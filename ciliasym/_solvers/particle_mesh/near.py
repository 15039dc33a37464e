"""The compiled sum of G·(1 − s) over near pairs."""

from functools import cache
from typing import Any

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import inner, kernel, specialised
from ciliasym._jit.lanes import LANES, filled, load_three, store, traced
from ciliasym._model.fluid import Green
from ciliasym._solvers.particle_mesh.strips import Strips

X, Y, Z, FX, FY, FZ = range(6)  # rows of the slots

# `band_kernel` sets these for each fluid.
_tensor: Any = None
_RECIPROCAL = True


@kernel
def place(
    strips: Strips, points: Reals, forces: Reals, bounds: tuple[float, float, float], slots: Reals
) -> bool:
    """Fill the slots that are not idle, and say whether all points are within `bounds`."""
    reach, low, high = bounds
    inside = True
    for slot, owner in enumerate(strips.owners):
        if owner >= 0:
            x, y, z = points[owner, 0], points[owner, 1], points[owner, 2]
            inside &= x * x + y * y <= reach * reach and low <= z <= high
            slots[X, slot], slots[Y, slot] = strips.roots[slot, 0] + x, strips.roots[slot, 1] + y
            slots[Z, slot] = z
            for axis in range(3):
                slots[FX + axis, slot] = forces[owner, axis]
    return inside


@kernel
def collect(owners: Integers, band_flow: Reals, flow: Reals) -> None:
    """Hand the flow in some slots to the points that own them."""
    for slot in range(band_flow.shape[1]):
        if owners[slot] >= 0:
            for axis in range(3):
                flow[owners[slot], axis] += band_flow[axis, slot]


@inner
def _near_share(distance: Any, middle: float, steepness: float, coefficients: Reals) -> Any:
    """1 − s, as `Step` defines it."""
    t = np.minimum(np.maximum((distance - middle) * steepness, -1.0), 1.0)
    square, total = 2.0 * t * t - 1.0, filled(coefficients[0])
    for power in range(1, len(coefficients)):
        total = total * square + coefficients[power]
    return 0.5 - t * total


@inner
def _transposed(g: Any) -> Any:
    return g[0], g[3], g[6], g[1], g[4], g[7], g[2], g[5], g[8]


@inner
def _added(flow: Any, share: Any, g: Any, force: Any) -> Any:
    x, y, z = force
    return (
        flow[0] + share * (g[0] * x + g[1] * y + g[2] * z),
        flow[1] + share * (g[3] * x + g[4] * y + g[5] * z),
        flow[2] + share * (g[6] * x + g[7] * y + g[8] * z),
    )


@inner
def _store_rows(vector: Any, array: Reals, slot: int) -> None:
    store(vector[0], array, 0, slot)
    store(vector[1], array, 1, slot)
    store(vector[2], array, 2, slot)


def _band_flow(
    strips: Strips, band: int, points: int, slots: Reals, step: Any, fluid: Any, flow: Reals
) -> None:
    """Add what the pairs of one band make to `flow`, (3, its slots)."""
    firsts, runs = strips.firsts, strips.runs
    middle, steepness, coefficients = step
    low, sums = firsts[strips.bands[band, 0]], np.empty((3, LANES))
    for cilium in range(strips.bands[band, 0], strips.bands[band, 1]):
        for i in range(firsts[cilium], firsts[cilium] + points):
            x, y, z = slots[X, i], slots[Y, i], filled(slots[Z, i])
            force = slots[FX, i], slots[FY, i], slots[FZ, i]
            felt = filled(0.0), filled(0.0), filled(0.0)
            for run in range(runs.shape[1]):
                # Lanes past the end of a run are idle, or too far away to count.
                for j in range(runs[cilium, run, 0], runs[cilium, run, 1], LANES):
                    x0, y0, z0 = load_three(slots, X, j)
                    dx, dy = x - x0, y - y0
                    share = _near_share(np.sqrt(dx**2 + dy**2), middle, steepness, coefficients)
                    g = _tensor(dx, dy, z, z0, *fluid)
                    back = _transposed(g) if _RECIPROCAL else _tensor(-dx, -dy, z0, z, *fluid)
                    felt = _added(felt, share, g, load_three(slots, FX, j))
                    caused = _added(load_three(flow, 0, j - low), share, back, force)
                    _store_rows(caused, flow, j - low)
            _store_rows(felt, sums, 0)
            for axis in range(3):
                for lane in range(LANES):
                    flow[axis, i - low] += sums[axis, lane]


def band_kernel(green: Green) -> Any:
    """`_band_flow`, compiled for one fluid. It takes the fluid's `parameters`."""
    return _compiled_for(green.tensor_scalar, green.formulas_key, green.reciprocal)


@cache
def _compiled_for(tensor: Any, key: str, reciprocal: bool) -> Any:
    names = {"_tensor": traced(tensor, 9), "_RECIPROCAL": reciprocal}
    return kernel(specialised(_band_flow, (key, reciprocal), **names))
