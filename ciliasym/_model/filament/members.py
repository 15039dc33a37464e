"""The forces of like filaments that beat in step, solved together at unit viscosity.

Each member is a `Chain` of spheres. Its force is a sum of a few polynomials along it, and
Galerkin's method finds them. The block that couples two members depends only on the separation of
their roots, so roots on a lattice share their blocks.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.progress import progress
from ciliasym._model.filament.chain import Chain, between_spheres
from ciliasym._model.series import Series, uniform_angles

_POLYNOMIALS = 12  # along each member
_SAME = 1e-9  # of the length: separations that differ by less share a block
_MOST_DOUBLINGS = 3  # of the number of phases


@dataclass(frozen=True, eq=False)
class Members:
    """A copy of `chain` at each of `roots`, (N, 2)."""

    chain: Chain
    roots: Reals

    def forces(self, count: int, tail: float) -> Reals:
        """(Q, N, spheres, 3) at unit rate of the phase, at `count` or more `uniform_angles`.

        They are doubled until the last harmonics are below `tail` times the largest.
        """
        forces, doublings = self._forces_at(uniform_angles(count)), 0
        while (sizes := Series.through(forces).sizes)[-2:].max() > tail * sizes.max():
            if doublings == _MOST_DOUBLINGS:
                raise ConvergenceError(
                    f"{len(forces)} phases do not resolve the forces in this bundle; raise the "
                    "filament's tol, or set the roots further apart"
                )
            between = self._forces_at(uniform_angles(2 * len(forces))[1::2])
            forces = np.stack([forces, between], axis=1).reshape(-1, *forces.shape[1:])
            doublings += 1
        return forces

    def resistance(self, angles: Reals, across: Reals, along: Reals) -> tuple[Reals, Reals]:
        """PᵀRP and the forces PᵀRK, where P is `across`, (N, A), times `along`, (Q, spheres, M)."""
        projected = []
        with progress("the resistance of a bundle", len(angles)) as advance:
            for angle, shares in zip(angles, self._basis.T @ along, strict=True):
                flows = np.kron(across, np.kron(shares, np.eye(3)))
                given = np.column_stack([flows, self._velocities(angle)])
                projected.append(flows.T @ self._solved(angle, given))
                advance(1)
        both = np.array(projected)
        return both[..., :-1], both[..., -1]

    def _forces_at(self, angles: Reals) -> Reals:
        amounts = []
        with progress("the forces in a bundle", len(angles)) as advance:
            for angle in angles:
                amounts.append(self._solved(angle, self._velocities(angle)))
                advance(1)
        return self._basis @ np.reshape(amounts, (len(angles), len(self.roots), -1, 3))

    def _velocities(self, angle: Reals) -> Reals:
        return np.tile((self._basis.T @ self.chain.velocities(angle)).ravel(), len(self.roots))

    def _solved(self, angle: Reals, velocities: Reals) -> Reals:
        from scipy.linalg import cho_factor, cho_solve

        table, count = self._blocks(angle), len(self.roots)
        mobility = np.empty((count, table.shape[1], count, table.shape[1]))
        for row, numbers in zip(mobility, self._pairs[1], strict=True):
            row[:] = table[numbers].swapaxes(0, 1)
        # LAPACK factors the transpose in place, and a large cell has no room for a copy.
        square = mobility.reshape(len(velocities), -1).T
        factor = cho_factor(square, lower=True, overwrite_a=True, check_finite=False)
        return cho_solve(factor, velocities, check_finite=False)

    def _blocks(self, angle: Reals) -> Reals:
        """The mobility between polynomials: of a member itself, at each separation, and back."""
        chain, basis, separations = self.chain, self._basis, self._pairs[0]
        centres, wide = chain.paths(angle), np.kron(basis, np.eye(3))
        table = np.empty((1 + 2 * len(separations), wide.shape[1], wide.shape[1]))
        table[0] = wide.T @ chain.mobility(np.atleast_1d(angle))[0] @ wide
        there, back = np.split(table[1:], 2)
        for rows in blocks(len(separations), 32 * len(centres) ** 2):
            targets = separations[rows, None, None] + centres[:, None]
            tensors = between_spheres(chain.green, targets, centres)
            reduced = np.einsum("smnij,mp,nq->spiqj", tensors, basis, basis, optimize=True)
            there[rows] = reduced.reshape(there[rows].shape)
        back[:] = there.swapaxes(1, 2)
        return table

    @cached_property
    def _basis(self) -> Reals:
        """Orthonormal polynomials at the spheres, as columns."""
        fractions = self.chain.fractions
        return np.linalg.qr(legvander(2 * fractions - 1, min(_POLYNOMIALS, len(fractions)) - 1))[0]

    @cached_property
    def _pairs(self) -> tuple[Reals, Integers]:
        """The distinct separations, (S, 3), and which of the `_blocks` each two members have."""
        i, j = np.triu_indices(len(self.roots), 1)
        steps = np.rint((self.roots[i] - self.roots[j]) / (_SAME * self.chain.line.length))
        backward = np.where(steps[:, 0] == 0, steps[:, 1], steps[:, 0]) < 0
        i, j, steps[backward] = np.where(backward, j, i), np.where(backward, i, j), -steps[backward]
        _, first, which = np.unique(steps + 0.0, axis=0, return_index=True, return_inverse=True)
        numbers = np.zeros((len(self.roots),) * 2, int)
        numbers[i, j], numbers[j, i] = 1 + which.ravel(), 1 + len(first) + which.ravel()
        return np.pad(self.roots[i[first]] - self.roots[j[first]], ((0, 0), (0, 1))), numbers
