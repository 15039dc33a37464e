"""The split sums against direct summation, at wavevectors small enough that both halves count."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._hydrodynamics.reduced.expansions import Expansion
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._hydrodynamics.sums.table import coupling_sum
from ciliasym._model.carpet import neighbourhood_of
from ciliasym._model.stroke.kind import stroke_of
from tests import strategies
from tests.reference import direct


def small_wavevectors(rng):
    direction = rng.normal(size=2)
    return np.zeros(2), rng.uniform(0.6, 1.2) * direction / np.linalg.norm(direction)


def assert_table_matches(carpet, p, angles):
    cilium = carpet.cilium
    table = coupling_sum(stroke_of(cilium).geometry, neighbourhood_of(carpet), TOLERANCE)
    n = np.arange(1, 2 * table.modes + 2) // 2
    first, second = (np.where(np.arange(len(n)) % 2, np.cos(n * a), np.sin(n * a)) for a in angles)
    first[0] = second[0] = 1
    (here, there), (along, pushing), speeds = direct.geometry(cilium, angles)
    sites, weights = direct.phased_sites(carpet.lattice.basis, p)
    expected = (
        along @ np.tensordot(weights, direct.blake(here + direct.lift(sites), there), 1) @ pushing
    )
    found = first @ table.at(p) @ second / speeds.prod()
    assert found == pytest.approx(expected, abs=1e-10 / carpet.lattice.spacing)


@given(strategies.carpets(circular=False), strategies.rngs)
def test_the_coupling_table_equals_direct_summation(carpet, rng):
    for p in small_wavevectors(rng):
        assert_table_matches(carpet, p, rng.uniform(0, 7, 2))


@pytest.mark.parametrize(
    "changes",
    [
        {"radius": 0.46, "theta": 0},
        {"radius": 0.001, "size": 1e-4},
        {"height": 30},
        {"lattice": cs.Lattice.rectangular(5, 0.8)},
        {"lattice": cs.Lattice((7, 3), (9, 4))},
    ],
    ids=["beads nearly touch", "tiny orbit", "high orbit", "rows far apart", "skewed basis"],
)
def test_the_coupling_table_holds_for_extreme_geometry(changes):
    carpet = cs.preset("fig2e").replace(**changes)
    assert_table_matches(carpet, np.array([0.3, 0.5]), np.array([0.1, 3.0]))


@pytest.mark.parametrize("theory", ["leading", "quadratic"])
@given(strategies.carpets(), strategies.rngs)
def test_closed_form_sums_equal_the_direct_sum_of_their_terms(theory, carpet, rng):
    sums = harmonic_sums(carpet, theory)
    for p in small_wavevectors(rng):
        sites, weights = direct.phased_sites(carpet.lattice.basis, p)
        expected = weights @ Expansion(theory, carpet.cilium).real_space(sites)
        found = sums.at(np.broadcast_to(p, (sums.count, 1, 2)))[:, 0]
        assert_allclose(found, expected, rtol=0, atol=1e-9 * carpet.cilium.size)


@pytest.mark.parametrize("theory", ["published", "leading", "averaged"])
def test_a_whole_zone_equals_its_points(theory):
    carpet = cs.preset("fig2e").replace(lattice=cs.Lattice((1, 0.1), (3.2, 1.4)))
    sums, points = harmonic_sums(carpet, theory), carpet.lattice.wavevectors((7, 4))
    expected = sums.at(np.array([points.reshape(-1, 2)] * sums.count)).T.reshape(7, 4, -1)
    assert_allclose(sums.on_grid((7, 4)), expected, rtol=0, atol=1e-14)
