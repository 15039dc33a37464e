"""The phase-averaged theories by name."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.averaged import AveragedSums, averaged_coupling
from ciliasym._hydrodynamics.reduced.expansions import expansion_coupling, expansion_sums
from ciliasym._hydrodynamics.reduced.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.reduced.published import (
    PublishedSums,
    published_coupling,
    published_frequency,
)
from ciliasym._model.carpet import Carpet
from ciliasym._model.stroke.kind import AnyCilium


class Reduction(NamedTuple):
    """What a theory gives: its lattice sums, the coupling of a pair, and a lone frequency."""

    sums: Callable[[Carpet], HarmonicSums]
    coupling: Callable[[AnyCilium, AnyCilium, Reals], Complexes]  # H_n, as `averaged_coupling`
    frequency: Callable[[AnyCilium], float] = lambda cilium: cilium.free_frequency


def _for_like_cilia(coupling: Callable[[AnyCilium, Reals], Complexes]) -> Callable[..., Complexes]:
    def checked(cilium: AnyCilium, source: AnyCilium, separation: Reals) -> Complexes:
        if cilium != source:
            raise InputError("the closed-form theories hold for like cilia only; use 'averaged'")
        return coupling(cilium, separation)

    return checked


def _expansion(theory: str) -> Reduction:
    coupling = _for_like_cilia(partial(expansion_coupling, theory))
    return Reduction(partial(expansion_sums, theory), coupling)


REDUCTIONS = {
    "published": Reduction(PublishedSums, _for_like_cilia(published_coupling), published_frequency),
    "leading": _expansion("leading"),
    "quadratic": _expansion("quadratic"),
    "averaged": Reduction(AveragedSums, averaged_coupling),
}
THEORIES = (*REDUCTIONS, "exact")  # of cilia that choose their own wave
FULL_THEORIES = ("exact", "imposed")  # which follow the motion within a beat
ALL_THEORIES = (*REDUCTIONS, *FULL_THEORIES)


@lru_cache(maxsize=16)
def harmonic_sums(carpet: Carpet, theory: str) -> HarmonicSums:
    """The lattice sums of a carpet under a phase-averaged theory."""
    if carpet.collective:
        raise InputError(
            f"theory {theory!r} is of first order in the coupling, and so has no collective form; "
            "use 'exact', or carpet.replace(collective=False) if the beats do not overlap"
        )
    return REDUCTIONS[theory].sums(carpet)
