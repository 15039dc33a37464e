"""Refuse cilia that stand so close that their beads can touch."""

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.cilium import Cilium
from ciliasym.generated.beat import bead_radius

_BATCH = 4096


def safe_distance(cilium: Cilium) -> float:
    """Roots further apart than this cannot bring their beads into contact."""
    return 2 * (cilium._beat.path.reach + float(bead_radius(cilium.size)))


def require_no_collision(cilium: Cilium, separations: Reals) -> None:
    """Raise if two cilia whose roots are any of `separations` (N, 2) apart can collide."""
    diameter = 2 * float(bead_radius(cilium.size))
    distances = np.linalg.norm(separations, axis=-1)
    suspects = separations[np.argsort(distances)][: np.sum(distances <= safe_distance(cilium))]
    for start in range(0, len(suspects), _BATCH):
        batch = suspects[start : start + _BATCH]
        gaps = cilium._beat.path.closest_approach(batch)
        if gaps.min() <= diameter:
            x, y = batch[gaps.argmin()]
            raise InputError(
                f"neighbouring beads can collide: cilia ({x:.4g}, {y:.4g}) apart bring beads of "
                f"diameter {diameter:.3g} within {gaps.min():.3g}; use a spacing above "
                f"{safe_distance(cilium):.3g}, or shrink radius or size"
            )
