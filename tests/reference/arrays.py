"""Direct summation at a few cilia of a large array of beads, each turned and driven its own way.

An `array` here is anything with `cilium`, `positions`, `strength` and `turn` as attributes.
"""

import numpy as np

from tests.reference import direct


def chain_images(period):
    """Points, origin first, and weights such that Σ weight·term is the sum along a chain.

    The sum out to ±n is a series in 1/(n + ½)², and three such sums are extrapolated.
    """
    n, ends = np.r_[0:4001, -4000:0], np.array([1000, 2000, 4000])
    shares = np.linalg.inv(np.vander((1000 / (ends + 0.5)) ** 2))[-1]
    return np.outer(n, period), (np.abs(n)[:, None] <= ends) @ shares


def rates_at(array, angles, chosen, neighbours=np.inf, images=((0.0, 0.0),), weights=(1.0,)):
    """dφ/dt at the flat indices `chosen`. With `images`, the array repeats there."""
    cilium, roots, angles = array.cilium, array.positions.reshape(-1, 2), angles.ravel()
    position, tangent, speed = direct.geometry(cilium, angles)
    for vectors in (position, tangent):
        level = (vectors[:, 0] + 1j * vectors[:, 1]) * np.exp(1j * array.turn.ravel())
        vectors[:, 0], vectors[:, 1] = level.real, level.imag
    forces = array.strength.ravel() * direct.force(cilium, angles) / cilium.viscosity
    rates = array.strength.ravel() * direct.free_rate(cilium, angles)
    for i in set(chosen):
        gaps = roots - roots[i] + np.array(images)[:, None]
        distances = np.linalg.norm(gaps, axis=-1)
        image, j = np.nonzero((distances > 0) & (distances <= neighbours))
        tensors = direct.blake(position[i], position[j] + direct.lift(gaps[image, j]))
        flows = np.einsum("a,jab,jb->j", tangent[i], tensors, tangent[j])
        rates[i] += np.sum(flows * forces[j] * np.array(weights)[image]) / speed[i]
    return rates[chosen]
