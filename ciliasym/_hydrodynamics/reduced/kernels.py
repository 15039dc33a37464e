"""The paper's beat-averaged kernels in Fourier space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reduced.amplitudes import amplitudes_of, circular_bead
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.fluid import green_of
from ciliasym._model.fluid.modal import ModalGreen
from ciliasym.generated import modes


class Kernels(NamedTuple):
    """The kernels at some wavevectors, as `kernels` gives them. They have no unit.

    Attributes
    ----------
    g0, g1, g2 : ndarray
        The kernels that are even in the wavevector.
    g3 : ndarray
        The odd kernel, which a boundary causes. It is not part of M: use M − g3.
    M, S : ndarray
        M sets the frequency of a wave, and S its stability.

    Examples
    --------
    >>> cs.kernels(cs.preset("fig2a").cilium, [1.0, 0.0])._fields
    ('g0', 'g1', 'g2', 'g3', 'M', 'S')
    """

    g0: Reals
    g1: Reals
    g2: Reals
    g3: Reals
    M: Reals
    S: Reals


def kernels(cilium: Cilium, q: ArrayLike, regularized: bool = True) -> Kernels:
    """The beat-averaged coupling in Fourier space, to first order in the harmonics.

    The paper's regulator is on by default here, and off by default in `symbolic.kernels`.

    Parameters
    ----------
    cilium : Cilium
        One with a circular orbit, in any fluid that is not from a tensor.
    q : array_like, shape (..., 2)
        Wavevectors, in radians per unit of length.
    regularized : bool
        Whether to include the paper's regulator exp(−2|q|·radius). With it the kernels have no
        limit at q = 0, and take their mean over directions there.

    Returns
    -------
    Kernels
        Each of the shape of `q` without its last axis.

    Raises
    ------
    InputError
        If the orbit is not a circle, or q is zero in a fluid whose kernels diverge there.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1.0, size=0.05)
    >>> print(cs.kernels(cilium, [1.0, 0.0], regularized=False).g3.round(4))
    1.0827
    """
    checks.instance("cilium", cilium, Cilium)
    wavevectors = checks.vectors("q", q)
    regulator = cilium.radius / cilium.height if checks.flag("regularized", regularized) else 0.0
    amplitudes = amplitudes_of(circular_bead(cilium, "kernels")).second
    green = green_of(cilium.fluid)
    generated = green.closed_form.closed_forms("kernels", "kernels")
    constants = (
        cilium.chi,
        regulator,
        *amplitudes,
        cilium.height,
        *green.closed_form.like_bead_parameters,
    )
    along, across = bead_of(cilium).path.along_and_across(wavevectors)
    length = np.hypot(along, across)
    at_origin = length == 0
    if at_origin.any() and not green.summable:
        raise InputError(
            f"q holds (0, 0), where the kernels of the fluid {green.name} diverge as 1/q; "
            "leave it out"
        )
    divisor = np.where(at_origin, 1.0, length)
    values = generated.kernels(
        length * cilium.height, along / divisor, across / divisor, *constants
    )
    if at_origin.any():
        # At p = 0 each is a quadratic form in the direction, so two at right angles give its mean.
        on_axes = generated.kernels(0.0, [1.0, 0.0], [0.0, 1.0], *constants)
        values = [
            np.where(at_origin, axes.mean(), g) for axes, g in zip(on_axes, values, strict=True)
        ]
    if isinstance(green, ModalGreen):
        entries = green.reflected_entries(length, cilium.height, cilium.height)
        direction = along / divisor, across / divisor
        reflected = modes.kernels(*entries, *direction, cilium.chi, *amplitudes, cilium.height)
        values = [own + more for own, more in zip(values, reflected, strict=True)]
    return Kernels(*values)
