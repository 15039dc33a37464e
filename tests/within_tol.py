"""What the properties of the simulator's shortcuts share."""

import re

import numpy as np
from hypothesis import reject
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.reference import arrays
from tests.strategies import cilia as random_cilia
from tests.strategies import strengths, strong_carpets, with_strength

tols = st.integers(2, 24).map(lambda half_digits: 10 ** (-half_digits / 2))  # all that are accepted
# Tall cilia feel the far sites most, and low ones need large beads, which pass close.
models = st.booleans().flatmap(lambda circular: strong_carpets((0.2, 12), circular=circular))


@st.composite
def strong_chains(draw, **options):
    """A chain couples so weakly that its beads may touch first. Then they stay small."""
    chain = cs.Carpet(draw(random_cilia(**options)), cs.Lattice.chain(1))
    try:
        return with_strength(chain, draw(strengths))
    except cs.InputError:
        return chain


def made(make, *arguments, **options):
    """What `make` gives, unless chance has let cilia touch."""
    try:
        return make(*arguments, **options)
    except cs.InputError as error:
        if not re.search("collide|meet|touches", str(error)):
            raise
        reject()


def trying_angles(shape, rng):
    """Random angles, and cilia in step, whose errors add."""
    return [rng.uniform(-7, 7, shape), *(np.full(shape, each) for each in rng.uniform(-7, 7, 2))]


def assert_within_tol(array, rng, extra=0.0, **summing):
    """Of direct summation, at a few cilia that are out of step with the rest."""
    for angles in trying_angles(array.shape, rng):
        chosen = rng.permutation(angles.size)[: min(6, (angles.size + 1) // 2)]
        angles.flat[chosen] = rng.uniform(-7, 7, len(chosen))
        expected = arrays.rates_at(array, angles, chosen, **summing)
        allowed = (array.tol + extra) * array.cilium.omega0
        assert_allclose(array.rate(angles).flat[chosen], expected, 0, allowed)
