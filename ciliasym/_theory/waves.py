"""The frequency and the stability of a wave φ̄ = ωt − k·r on the infinite lattice.

`theory` is "published", "leading", "quadratic", "averaged" or "exact". Frequencies and rates
are angular, in the model's units. Under "exact", a wave that cannot be found raises
`ConvergenceError`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._theory.search import Search
from ciliasym._theory.theories import waves_of


@serial_blas()
def dispersion(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The angular frequency ω of the waves `k`, (..., 2)."""
    wavevectors = checks.vectors("k", k)
    omega = waves_of(carpet, theory).frequency(wavevectors.reshape(-1, 2))
    return omega.reshape(wavevectors.shape[:-1])


@serial_blas()
def growth_exponent(carpet: Carpet, k: ArrayLike, q: ArrayLike, *, theory: str) -> Complexes:
    """The complex σ with which a perturbation exp(iq·r + σt) of the wave `k` evolves."""
    waves, perturbations = checks.broadcast(k=checks.vectors("k", k), q=checks.vectors("q", q))
    sigma = waves_of(carpet, theory).exponent(waves.reshape(-1, 2), perturbations.reshape(-1, 2))
    return sigma.reshape(waves.shape[:-1])


def max_growth(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The largest Re σ over all q, long waves included.

    As σ(0) = 0, it is zero for stable and marginal waves alike: see `stability_margin`.
    """
    return _searched(carpet, k, theory, Search.max_growth)


def stability_margin(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """Positive if the wave `k` is stable, zero if marginal, negative if unstable.

    It is the largest rate m such that Re σ(q) ≤ −m·L(q) for all q, where L is (|q|ℓ)² for long
    waves and periodic over the zone. So m·ℓ² is the least phase diffusivity of the wave. Where
    Re σ grows as |q|, as it can at k = 0, m is −∞ and the result is merely large and negative.
    """
    return _searched(carpet, k, theory, Search.margin)


@serial_blas()
def _searched(carpet: Carpet, k: ArrayLike, theory: str, ask: Callable[[Search], float]) -> Reals:
    wavevectors = checks.vectors("k", k)
    waves = waves_of(carpet, theory)
    answers = np.empty(wavevectors.shape[:-1])
    with progress("searching all q", answers.size) as advance:
        for index in np.ndindex(answers.shape):
            answers[index] = ask(Search(waves, carpet.lattice, wavevectors[index]))
            advance(1)
    return answers
