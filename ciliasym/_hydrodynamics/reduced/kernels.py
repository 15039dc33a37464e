"""The paper's beat-averaged kernels in Fourier space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._hydrodynamics.reduced.amplitudes import amplitudes_of
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym.generated import kernels as generated


class Kernels(NamedTuple):
    """M sets the frequency and S the stability. The odd kernel g3 is not in M: use M − g3."""

    g0: Reals
    g1: Reals
    g2: Reals
    g3: Reals
    M: Reals
    S: Reals


def kernels(cilium: Cilium, q: ArrayLike, regularized: bool = True) -> Kernels:
    """The kernels at wavevectors `q`, with or without the paper's regulator e^{−2qa}.

    Regularized kernels have no limit at q = 0, and take their mean over directions there.
    """
    checks.instance("cilium", cilium, Cilium)
    wavevectors = checks.vectors("q", q)
    regulator = cilium.radius / cilium.height if checks.flag("regularized", regularized) else 0.0
    constants = (cilium.chi, regulator, *amplitudes_of(cilium, "kernels").second)
    along, across = bead_of(cilium).path.along_and_across(wavevectors)
    length = np.hypot(along, across)
    at_origin = length == 0
    divisor = np.where(at_origin, 1.0, length)
    values = generated.kernels(
        length * cilium.height, along / divisor, across / divisor, *constants
    )
    if at_origin.any():
        # At p = 0 each is a quadratic form in the direction, so two at right angles give its mean.
        on_axes = generated.kernels(0.0, [1.0, 0.0], [0.0, 1.0], *constants)
        return Kernels(
            *(np.where(at_origin, axes.mean(), g) for axes, g in zip(on_axes, values, strict=True))
        )
    return Kernels(*values)
