"""The few functions of the angle that carry the coupling of distant cilia.

K(r; φ, φ′) ≈ Σ felt_a(φ) C_ab(r) driven_b(φ′), where the functions are the leading singular
vectors of K over all far sites. They need fewer terms than a Fourier series does, and far fewer
for a beat with many harmonics.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._model.trig import trig_basis
from ciliasym._solvers.error_weights import ErrorWeights


class AngleFunctions(NamedTuple):
    """Functions of one cilium's angle, as rows in `trig_basis`."""

    functions: Reals
    projector: Reals  # takes a Fourier series to its share of each function

    def __call__(self, angles: Reals) -> Reals:
        return trig_basis(angles, self.functions.shape[1] // 2) @ self.functions.T


class Basis(NamedTuple):
    felt: AngleFunctions
    driven: AngleFunctions

    @property
    def rank(self) -> int:
        return len(self.felt.functions)

    @property
    def modes(self) -> int:
        return self.felt.functions.shape[1] // 2

    def first(self, rank: int) -> "Basis":
        return Basis(
            *(AngleFunctions(each.functions[:rank], each.projector[:rank]) for each in self)
        )

    def project(self, tables: Reals) -> Reals:
        """C, from tables of K in `trig_basis` on the last two axes."""
        return self.felt.projector @ tables @ self.driven.projector.T


@dataclass(frozen=True, eq=False)
class FarSites:
    """Tables of K at separations that stand for all the far sites, each for `counts` of them."""

    tables: Reals
    counts: Reals
    distances: Reals
    weights: ErrorWeights

    @cached_property
    def _sampled(self) -> tuple[Reals, Reals]:
        """`trig_basis` at sample angles, times the weight of each side."""
        modes = self.tables.shape[1] // 2
        angles = self.weights.samples(modes)
        felt, driven = (trig_basis(angles, modes) * w[:, None] for w in self.weights.at(angles))
        return felt, driven

    @cached_property
    def basis(self) -> Basis:
        # The sum of errors is what counts, so many small ones must weigh more than their squares.
        tables = self.tables * (np.sqrt(self.counts) * self.distances**1.5)[:, None, None]
        felt, driven = self._sampled
        if self.weights.stroke.geometry.reciprocal:  # one basis for both keeps C reciprocal
            mean = _triangle(np.sqrt(felt[:, :1] / driven[:, :1]) * driven)
            return Basis(*[_leading(mean @ tables @ mean.T, mean)] * 2)
        left, right = _triangle(felt), _triangle(driven)
        weighted = left @ tables @ right.T
        return Basis(_leading(weighted, left), _leading(weighted.swapaxes(1, 2), right))

    def error(self, rank: int) -> float:
        """The most by which a rate errs with so many functions, whatever the angles."""
        basis, (felt, driven) = self.basis.first(rank), self._sampled
        kept = basis.felt.functions.T @ basis.project(self.tables) @ basis.driven.functions
        # A few digits are enough here, and this is most of the work of planning.
        parts = driven, (self.tables - kept).transpose(2, 0, 1), felt
        scales = [np.abs(part).max() or 1.0 for part in parts]
        driven, missing, felt = (
            (part / scale).astype(np.float32, order="C")
            for part, scale in zip(parts, scales, strict=True)
        )
        lines = (missing.reshape(-1, len(missing)) @ felt.T).reshape(len(missing), -1)
        worst = np.zeros(lines.shape[1], np.float32)
        for some in blocks(len(worst), len(driven), 2**16):
            worst[some] = np.abs(driven @ lines[:, some]).max(axis=0)
        return float((self.counts @ worst.reshape(len(self.counts), -1)).max() * prod(scales))


def _triangle(tall: Reals) -> Reals:
    """A square matrix that gives every vector the same length as `tall` does."""
    return np.asarray(np.linalg.qr(tall, "r"))


def _leading(weighted: Reals, metric: Reals) -> AngleFunctions:
    """The left singular vectors of all the tables side by side, with the weights taken out."""
    stacked = weighted.swapaxes(1, 2).reshape(-1, len(metric))
    _, sizes, vectors = np.linalg.svd(_triangle(stacked))
    # Each function is as small as its part in K, so that the lesser ones need fewer digits.
    scales = np.sqrt(sizes / (sizes[0] or 1) + 1e-12)[:, None] * np.abs(metric[0, 0])
    return AngleFunctions(scales * solve_triangular(metric, vectors.T).T, vectors @ metric / scales)
