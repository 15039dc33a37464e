"""The theories by name."""

from functools import lru_cache

from ciliasym._base import checks
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums
from ciliasym._hydrodynamics.reduced.reductions import ALL_THEORIES, harmonic_sums
from ciliasym._hydrodynamics.reduced.validity import warn_if_out_of_range
from ciliasym._model.carpet import Carpet
from ciliasym._theory.collective.waves import CollectiveWaves, ImposedWaves
from ciliasym._theory.exact.waves import ExactWaves
from ciliasym._theory.interface import ROUGH_TOLERANCE, LoneWaves, Waves
from ciliasym._theory.reduced.waves import AveragedWaves, PhaseWaves

_exact_waves = lru_cache(maxsize=2)(ExactWaves)
_collective_waves = lru_cache(maxsize=2)(CollectiveWaves)


def waves_of(carpet: Carpet, theory: str) -> Waves:
    """The waves of `carpet` under `theory`."""
    checks.instance("carpet", carpet, Carpet)
    return solved_waves_of(carpet, theory) or lone_waves_of(carpet, theory)


def lone_waves_of(carpet: Carpet, theory: str) -> LoneWaves:
    """`waves_of`, where `solved_waves_of` has none."""
    if theory == "exact":
        return _exact_waves(carpet)
    kind = AveragedWaves if theory == "averaged" else PhaseWaves
    return kind(carpet, harmonic_sums(carpet, theory))


def solved_waves_of(carpet: Carpet, theory: str) -> CollectiveWaves | ImposedWaves | None:
    """`waves_of`, if the forces of the cilia are solved together."""
    if checks.choice("theory", theory, ALL_THEORIES) == "imposed":
        return ImposedWaves(carpet)
    return _collective_waves(carpet) if carpet.collective and theory == "exact" else None


def vetted_waves_of(carpet: Carpet, theory: str) -> Waves:
    """`waves_of`, with a warning if the theory is out of its range. For public functions."""
    waves = waves_of(carpet, theory)
    warn_if_out_of_range(carpet, theory)
    return waves


def rough_waves_of(carpet: Carpet, theory: str) -> LoneWaves:
    """A quick stand-in with about four digits, for searching among many carpets."""
    if theory == "exact":
        return ExactWaves(carpet, ROUGH_TOLERANCE)
    if theory == "averaged":
        return AveragedWaves(
            carpet, AveragedSums(carpet, tolerance=ROUGH_TOLERANCE), ROUGH_TOLERANCE
        )
    return lone_waves_of(carpet, theory)
