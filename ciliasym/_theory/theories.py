"""The five theories by name."""

from functools import lru_cache

from ciliasym._base import checks
from ciliasym._hydrodynamics.reductions import THEORIES, harmonic_sums
from ciliasym._model.carpet import Carpet
from ciliasym._theory.exact_waves import ExactWaves
from ciliasym._theory.interface import Waves
from ciliasym._theory.phase_waves import AveragedWaves, PhaseWaves


def waves_of(carpet: Carpet, theory: str) -> Waves:
    checks.instance("carpet", carpet, Carpet)
    if checks.choice("theory", theory, THEORIES) == "exact":
        return _exact_waves(carpet)
    kind = AveragedWaves if theory == "averaged" else PhaseWaves
    return kind(carpet, harmonic_sums(carpet, theory))


_exact_waves = lru_cache(maxsize=2)(ExactWaves)
