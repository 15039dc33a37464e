"""Printed formulas of arXiv:2007.02830 that disagree with the rest of the paper."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet, bead_in
from ciliasym._paper.claims import SAMPLE_K, SAMPLE_Q
from ciliasym._paper.panels import Paper
from ciliasym._theory.theories import waves_of


class Misprint(NamedTuple):
    """A formula as it is printed, what was meant, and the numbers that show it."""

    printed: str
    meant: str
    evidence: str


def misprints(paper: Paper) -> Iterator[Misprint]:
    carpet, pair = paper.panels["fig2a"].carpet, paper.pairs["published"]
    cilium = bead_in(carpet)
    slope = np.diff(cilium.phase([-1e-6, 1e-6]))[0] / 2e-6
    yield Misprint(
        "dφ̄/dφ = Ω/Ω0",
        "the inverse, with which the printed series for φ(φ̄) agrees",
        f"at φ = 0 it is {slope:.3f}, while Ω/Ω0 = {cilium.free_rate(0) / cilium.omega0:.3f}",
    )
    high = carpet.replace(height=2)
    (sigma,) = waves_of(high, "published").exponent(SAMPLE_K[None], SAMPLE_Q[None])
    ratio = sigma.real / _printed_growth(high)
    yield Misprint(
        "Γ has the prefactor π b Ω0 / 8ℓ²",
        "a further factor h, as its units show; the figures have h = ℓ",
        f"at h = 2ℓ the rates are {ratio:.3f} times the printed ones",
    )
    yield Misprint(
        "two cilia drift at sin²Θ B2 sin Δ / ℓ",
        "a prefactor Ω0 b/2",
        f"at Δ = π/2 the drift is {pair.drift(np.pi / 2) / cilium.force[2][1]:.4f} times that",
    )
    yield Misprint(
        "their potential goes as cos(Δ − 1)",
        "cos Δ − 1, as the rest of that equation has it",
        f"U(π) / U(π/2) = {pair.potential(np.pi) / pair.potential(np.pi / 2):.3f}",
    )


def _printed_growth(carpet: Carpet) -> float:
    """The growth rate of the sample ripple, by the formula as it is printed."""
    cilium, reciprocal = bead_in(carpet), carpet.lattice.reciprocal
    vectors = plane.cells_within(reciprocal, 15 / cilium.radius) @ reciprocal
    at_zero, at_q = (
        kernels(cilium, np.array([q + SAMPLE_K, q - SAMPLE_K])[:, None] - vectors).S.sum()
        for q in (0, SAMPLE_Q)
    )
    return np.pi * cilium.size * cilium.omega0 / (8 * carpet.lattice.area) * (at_zero - at_q)
