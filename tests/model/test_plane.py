"""Waves on the edge of the zone have two or more shortest wavevectors, of unlike kinds."""

import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.strategies import lattices, rngs

REGULAR = [cs.Lattice.square(2e-5), cs.Lattice.triangular(1), cs.Lattice((1, 0), (3.5, 0.8))]


def assert_round_off_settles_no_tie(lattice, rng):
    k, allowed = lattice.wavevectors((6, 12)), 1e-12 / lattice.spacing
    nudged = cs.Lattice(*lattice.basis * (1 + 1e-15 * rng.uniform(-1, 1, (2, 2))))
    assert_allclose(nudged.wavevectors((6, 12)), k, 0, allowed)
    for edge in (k, -k, lattice.zone):
        assert_allclose(nudged.fold(edge), edge, 0, allowed)


@pytest.mark.parametrize("lattice", REGULAR)
@given(rngs)
def test_round_off_settles_no_tie_on_a_regular_lattice(lattice, rng):
    assert_round_off_settles_no_tie(lattice, rng)


@given(lattices(), rngs)
def test_round_off_settles_no_tie_on_any_lattice(lattice, rng):
    assert_round_off_settles_no_tie(lattice, rng)
