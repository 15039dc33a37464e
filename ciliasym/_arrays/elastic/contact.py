"""What a bead has run into, when the equation of motion cannot be followed any further."""

import numpy as np
from scipy.spatial import KDTree

from ciliasym._arrays.elastic.beads import NEAREST_AXIS, Beads
from ciliasym._base.arrays import Integers, Reals
from ciliasym._model import plane
from ciliasym._model.stroke.kind import stroke_of


def pairs_within(points: Reals, periods: Reals, reach: float) -> tuple[Integers, Integers, Reals]:
    """Each i, j and shift by whole `periods` for which points[i] + shift is near points[j]."""
    shifts = np.zeros((1, 2))
    span = reach + float(np.linalg.norm(np.ptp(points[:, :2], axis=0)))
    if len(periods) == 2:
        shifts = np.vstack(
            [shifts, plane.one_of_each_pair(plane.cells_within(periods, span)) @ periods]
        )
    elif len(periods):
        shifts = np.arange(span // np.linalg.norm(periods) + 1)[:, None] * periods
    tree, found = KDTree(points), []
    for shift in np.pad(shifts, ((0, 0), (0, 1))):
        near = KDTree(points + shift).sparse_distance_matrix(tree, reach, output_type="ndarray")
        near = near if shift.any() else near[near["i"] < near["j"]]
        found.append((near["i"], near["j"], np.tile(shift, (len(near), 1))))
    first, second, moved = map(np.concatenate, zip(*found, strict=True))
    return first, second, moved


def nearest_contact(
    beads: Beads, places: Reals, stretch: Reals, periods: Reals
) -> tuple[float, str]:
    """The least gap, as a share of the distance at contact, and what it means that it closes."""
    shape, places = beads.radii.shape, places.reshape(-1, 3)
    thickness = beads.each(lambda cilium: stroke_of(cilium).thickness).ravel()

    def name(number: np.integer) -> str:
        index = [int(each) for each in np.unravel_index(number, shape)]
        return str(index if len(index) > 1 else index[0])

    axis = (1 + stretch / beads.radii).ravel() / NEAREST_AXIS
    found = [(axis.min(), f"bead {name(axis.argmin())} reaches the axis of its orbit")]
    if stroke_of(beads.members.cilia[0]).geometry.green.bounded:
        wall = places[:, 2] / thickness
        found.append((wall.min(), f"bead {name(wall.argmin())} meets the wall"))
    i, j, shifts = pairs_within(places, periods, 8 * thickness.max())
    if len(i):
        apart = np.linalg.norm(places[i] + shifts - places[j], axis=1) / (
            thickness[i] + thickness[j]
        )
        n = apart.argmin()
        found.append((apart[n], f"beads {name(i[n])} and {name(j[n])} meet"))
    ratio, event = min(found)
    return float(ratio - 1), event
