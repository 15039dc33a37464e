"""The phase-averaged theories by name."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.averaged import averaged_pair, averaged_sums
from ciliasym._hydrodynamics.expansions import expansion_pair, expansion_sums
from ciliasym._hydrodynamics.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.published import PublishedSums, published_pair
from ciliasym._model.carpet import Carpet
from ciliasym._model.cilium import Cilium
from ciliasym.generated import leading, quadratic


class Reduction(NamedTuple):
    sums: Callable[[Carpet], HarmonicSums]
    pair: Callable[[Cilium, Reals], tuple[float, Complexes]]


REDUCTIONS = {
    "published": Reduction(PublishedSums, published_pair),
    "leading": Reduction(partial(expansion_sums, leading), partial(expansion_pair, leading)),
    "quadratic": Reduction(partial(expansion_sums, quadratic), partial(expansion_pair, quadratic)),
    "averaged": Reduction(averaged_sums, averaged_pair),
}
THEORIES = (*REDUCTIONS, "exact")


@lru_cache(maxsize=16)
def harmonic_sums(carpet: Carpet, theory: str) -> HarmonicSums:
    return REDUCTIONS[theory].sums(carpet)
