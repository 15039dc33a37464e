"""The frequency and the stability of a wave φ̄ = ωt − k·r on the infinite lattice."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ValidityWarning, validity_warnings
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.reduced.validity import strength_of
from ciliasym._model.carpet import Carpet
from ciliasym._theory.search import Search
from ciliasym._theory.theories import vetted_waves_of


@serial_blas()
def dispersion(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The angular frequency ω of waves φ̄ = ωt − k·r.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k : array_like, (..., 2)
        Wavevectors, in radians per length.
    theory : {"exact", "averaged", "quadratic", "leading", "published"}
        The approximation, from the best to the roughest. The last three need a circular orbit.
        A collective carpet takes "exact", for waves with up to 64 distinct phases. Under "imposed",
        ω is the free frequency.

    Returns
    -------
    ndarray, (...)
        ω, in radians per time.

    Raises
    ------
    InputError
        If the theory cannot take this carpet.
    ConvergenceError
        If "exact" finds no such wave, or the beat is too sharp to resolve.

    Warns
    -----
    ValidityWarning
        If the carpet is outside the range of the theory.

    Examples
    --------
    >>> carpet = cs.preset("fig2a")
    >>> print(f"{cs.dispersion(carpet, (0, 0), theory='exact') / carpet.cilium.omega0:.4f}")
    0.8990
    """
    wavevectors = checks.vectors("k", k)
    omega = vetted_waves_of(carpet, theory).frequency(wavevectors.reshape(-1, 2))
    return omega.reshape(wavevectors.shape[:-1])[()]


@serial_blas()
def growth_exponent(carpet: Carpet, k: ArrayLike, q: ArrayLike, *, theory: str) -> Complexes:
    """The complex rate σ with which a ripple exp(iq·r + σt) on the wave `k` evolves.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k, q : array_like, (..., 2)
        The wavevectors of the wave and of the ripple, in radians per length. They broadcast.
    theory : {"exact", "averaged", "quadratic", "leading", "published"}
        The approximation, from the best to the roughest. The last three need a circular orbit.
        A collective carpet takes "exact", where a wave and its ripples fit one periodic array of up
        to 256 filaments or 1,024 beads.

    Returns
    -------
    ndarray of complex, (...)
        σ, per time. The ripple dies if its real part is negative.

    Raises
    ------
    InputError, ConvergenceError
        As for `dispersion`, which also warns in the same cases.

    Examples
    --------
    >>> sigma = cs.growth_exponent(cs.preset("fig2a"), (np.pi, 0), (1, 0), theory="leading")
    >>> bool(sigma.real < 0)
    True
    """
    waves, perturbations = checks.broadcast(k=checks.vectors("k", k), q=checks.vectors("q", q))
    flat = waves.reshape(-1, 2), perturbations.reshape(-1, 2)
    return vetted_waves_of(carpet, theory).exponent(*flat).reshape(waves.shape[:-1])[()]


def max_growth(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """The growth rate of the fastest-growing ripple on a wave, long ripples included.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k : array_like, (..., 2)
        Wavevectors, in radians per length.
    theory : {"exact", "averaged", "quadratic", "leading", "published"}
        The approximation, from the best to the roughest. The last three need a circular orbit.

    Returns
    -------
    ndarray, (...)
        The largest Re σ over all q, per time. As σ(0) = 0, it is zero for stable and marginal
        waves alike; `stability_margin` tells those apart.

    Raises
    ------
    InputError, ConvergenceError
        As for `dispersion`, which also warns in the same cases.

    Examples
    --------
    >>> cs.max_growth(cs.preset("fig2a"), [(np.pi, 0), (0, 0)], theory="leading") > 0
    array([False,  True])
    """
    return _searched(carpet, k, theory, Search.max_growth)


def stability_margin(carpet: Carpet, k: ArrayLike, *, theory: str) -> Reals:
    """A rate that is positive if a wave is stable, zero if marginal, and negative if unstable.

    It is the largest m such that Re σ(q) ≤ −m·L(q) for all q, where L is (|q|ℓ)² for long ripples
    and periodic over the zone. So m·ℓ² is the least phase diffusivity of the wave. Ripples up to
    2,000 spacings long are searched.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.
    k : array_like, (..., 2)
        Wavevectors, in radians per length.
    theory : {"exact", "averaged", "quadratic", "leading", "published"}
        The approximation, from the best to the roughest. The last three need a circular orbit.

    Returns
    -------
    ndarray, (...)
        m, per time.

    Raises
    ------
    InputError, ConvergenceError
        As for `dispersion`.

    Warns
    -----
    ValidityWarning
        As for `dispersion`. Also where Re σ grows as |q|, so that m has no bound and its size
        means nothing; use `max_growth` there. That can happen at k = 0, and for a wave that repeats
        after a few cilia.

    Examples
    --------
    >>> bool(cs.stability_margin(cs.preset("fig2a"), (np.pi, 0), theory="leading") > 0)
    True
    """
    unbounded = []

    def margin(search: Search) -> float:
        if search.is_unbounded():
            unbounded.append(search.k)
        return search.margin()

    with validity_warnings() as cautions:  # so that the caller gets one warning in all
        margins = _searched(carpet, k, theory, margin)
    if unbounded:
        first, others = unbounded[0], len(unbounded) - 1
        cautions.append(
            f"the stability margin has no bound at k = ({first[0]:.4g}, {first[1]:.4g})"
            + (f" and {others:,} more" if others else "")
            + ", as Re σ / |q|² rises without end toward long ripples. The value given only "
            "reflects the search's cut-off, at 2,000 spacings; use max_growth for such a wave"
        )
    if cautions:
        checks.warn(". Also, ".join(cautions), ValidityWarning)
    return margins


@serial_blas()
def coupling_strength(carpet: Carpet) -> float:
    """How strongly the rest of a carpet acts on one cilium.

    It is the largest share by which the beat-averaged flow of all the others can speed or slow a
    cilium, when they beat in step or in alternate rows. The reduced theories need it to be small:
    their relative error in growth rates is about as large, and above 0.5 they warn.

    Parameters
    ----------
    carpet : Carpet
        The cilia and their lattice.

    Returns
    -------
    float
        A pure number.

    Raises
    ------
    InputError
        If the sum over the lattice diverges in this fluid.

    Examples
    --------
    >>> round(cs.coupling_strength(cs.preset("fig2a")), 2)
    0.4
    """
    return strength_of(checks.instance("carpet", carpet, Carpet), "averaged")


@serial_blas()
def _searched(carpet: Carpet, k: ArrayLike, theory: str, ask: Callable[[Search], float]) -> Reals:
    """What `ask` finds in a search over all q, for each of the waves `k`."""
    wavevectors = checks.vectors("k", k)
    waves = vetted_waves_of(carpet, theory)
    answers = np.empty(wavevectors.shape[:-1])
    with progress("searching all q", answers.size) as advance:
        for index in np.ndindex(answers.shape):
            answers[index] = ask(Search(waves, carpet, wavevectors[index]))
            advance(1)
    return answers[()]
