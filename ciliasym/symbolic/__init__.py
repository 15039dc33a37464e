"""The results of the derivation, as ordinary SymPy expressions.

No symbol carries an assumption, so `subs("chi", 0)` works as well as `subs(symbolic.chi, 0)`.
Everything is at unit viscosity, and x and y lie along a cilium's c and b.
"""

from ciliasym.symbolic._beat import PhaseTransform, phase_transform
from ciliasym.symbolic._compile import to_numpy
from ciliasym.symbolic._coupling import harmonic
from ciliasym.symbolic._elastic import (
    ElasticPair,
    ElasticReduction,
    elastic_motion,
    elastic_pair,
    elastic_reduction,
)
from ciliasym.symbolic._fluid import Kernels, green, green_fourier, kernels
from ciliasym.symbolic._latex import latex
from ciliasym.symbolic._symbols import *  # noqa: F403
from ciliasym.symbolic._symbols import __all__ as _SYMBOLS
from ciliasym.symbolic._waves import Pair, Wave, pair, wave

__all__ = [
    "ElasticPair",
    "ElasticReduction",
    "Kernels",
    "Pair",
    "PhaseTransform",
    "Wave",
    "elastic_motion",
    "elastic_pair",
    "elastic_reduction",
    "green",
    "green_fourier",
    "harmonic",
    "kernels",
    "latex",
    "pair",
    "phase_transform",
    "to_numpy",
    "wave",
]
__all__ += _SYMBOLS
