"""A fluid whose boundaries prefer a direction, such as a wall that slips along its grooves.

Its reflection has all nine entries, and each varies with the direction along the floor. It serves
where a user's tensor does: it is not compiled, and has no sum over an endless lattice.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import jv

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._model.fluid.green import Green
from ciliasym._model.fluid.hankel import HankelTable
from ciliasym._model.fluid.modal import ConditionGreen
from ciliasym._model.series import uniform_angles
from ciliasym._model.trig import trig_basis, trig_projector
from ciliasym.generated.modes import turning

_DIRECTIONS = (16, 24, 32, 48, 64, 96, 128, 192)  # tried in turn
_RESOLVED = 1e-11  # the share of the flow that the highest harmonics may have


@dataclass(frozen=True)
class DirectionalGreen(ConditionGreen):
    summable = reciprocal = isotropic = compilable = False
    why_not_summable = "its boundaries prefer a direction, which endless sums do not allow for"
    rounding = 1e-10

    def closed_forms(self, module: str, user: str) -> Any:
        raise InputError(
            f"{user} is only for boundaries that prefer no direction, unlike those of "
            f"{self.name!r}; do without it (theories 'averaged' and 'exact' take any fluid)"
        )

    def tensor(self, x: Reals, y: Reals, z: Reals, z0: Reals) -> Reals:
        entries = np.moveaxis(_table(self)(np.hypot(x, y), z, z0, np.arctan2(y, x)), 0, -1)
        blake = Green("Wall", self.radii).tensor(x, y, z, z0)
        return blake + entries.reshape(blake.shape)

    def coupling(self, x: Reals, y: Reals, z: Reals, z0: Reals, *vectors: Reals) -> Reals:
        flow = self.flow(x, y, z, z0, *vectors[3:])
        return np.sum([flow[..., axis] * vectors[axis] for axis in range(3)], axis=0)


@dataclass(frozen=True, eq=False)
class _DirectionalTable(HankelTable):
    """Its boxes hold each entry's harmonics in the direction. `factors` takes cx and cy last."""

    width, lengths, terms, at_once, most_boxes = 9, 0, (14, 12), 2**10, 100

    def _combined(self, components: Reals, direction: Reals, part: Any) -> Reals:
        harmonics = components.reshape(-1, 9, *components.shape[1:])
        return np.einsum(
            "herc,rch->erc", harmonics, trig_basis(direction[part], len(harmonics) // 2)
        )

    def _transformed(self, rho: Reals, z: Reals, z0: Reals, q: Reals, weights: Reals) -> Reals:
        for count in _DIRECTIONS:  # judged at a few heights, which is cheap
            few = self._harmonics(q, z[[0, -1]], z0[[0, -1]], count)
            sizes = np.abs(weights) @ np.abs(few).max(axis=2)
            if sizes[-4:].max() <= _RESOLVED * sizes.max():
                break
        else:
            raise ConvergenceError(
                f"the flow at z = {z.mean():.3g} of a force at z = {z0.mean():.3g} varies too "
                "sharply with the direction; make the boundary less unlike along x and y"
            )
        # A harmonic n of Ĝ gives iⁿ J_n(qρ) times the same harmonic of G.
        orders = np.arange(count // 2)
        bessels = jv(orders[:, None, None], rho[:, None] * q) * (weights * q / (2 * np.pi))
        bessels = (bessels * (-1) ** ((orders[:, None, None] + 1) // 2)).repeat(2, axis=0)[1:]
        total = sum(
            bessels[..., some] @ self._harmonics(q[some], z, z0, count).swapaxes(0, 1)
            for some in blocks(len(q), count * len(z) ** 2)
        )
        by_place = np.reshape(total, (count - 1, len(rho), len(z), 3, len(z0), 3))
        return by_place.transpose(2, 4, 1, 0, 3, 5).reshape(len(z), len(z0), len(rho), -1)

    def _harmonics(self, q: Reals, z: Reals, z0: Reals, count: int) -> Reals:
        """Those of Re Ĝ + Im Ĝ, as [q, harmonic, (z, row, z0, column)]. Only Im Ĝ has odd ones."""
        angles = uniform_angles(count)[: count // 2, None]
        direction = np.cos(angles), np.sin(angles)
        left, right = (
            (turning(*direction) @ each).reshape(len(q), count // 2, -1, each.shape[-1])
            for each in self.factors(q[:, None, None], z, z0, *direction)
        )
        half = (left @ right.conj().swapaxes(2, 3)).reshape(len(q), count // 2, -1)
        # The opposite direction gives the conjugate.
        whole = np.concatenate([half.real + half.imag, half.real - half.imag], axis=1)
        return trig_projector(count, count // 2 - 1) @ whole


@lru_cache(maxsize=4)
def _table(green: DirectionalGreen) -> HankelTable:
    angles = uniform_angles(8) / 2 + 0.1
    lengths = green.formulas().far_length(*green.own_parameters, np.cos(angles), np.sin(angles))
    return _DirectionalTable(green.factors, green.depth, green.has_floor_image, lengths.max())
