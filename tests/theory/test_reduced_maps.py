"""The shortcuts of the reduced theories, each against the plain sum."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._theory.reduced import sidebands
from tests import strategies

shapes = st.tuples(st.integers(1, 5), st.integers(2, 5)).flatmap(st.permutations).map(tuple)


@given(st.integers(1, 30), st.tuples(st.integers(1, 7), st.integers(2, 7)), strategies.rngs)
def test_both_routes_to_the_largest_sidebands_equal_the_plain_sum(count, shape, rng):
    tables, cells = rng.normal(size=(count, *shape)), np.argwhere(np.ones(shape))
    sums = sum(
        table[tuple(np.moveaxis((n * cells[:, None] + sign * cells[1:]) % shape, -1, 0))]
        for n, table in enumerate(tables, start=1)
        for sign in (1, -1)
    )
    for route in (sidebands._by_fft, sidebands._by_shifting, sidebands.largest_sidebands):
        assert_allclose(route(tables).ravel(), sums.max(axis=1), rtol=0, atol=1e-11)


def assert_the_map_holds_single_waves(carpet, theory, shape):
    """One wave that fits no array, asked for with the rest, keeps their harmonics from merging."""
    waves = cs.stability(carpet, theory=theory, shape=shape)
    k = np.vstack([carpet.lattice.wavevectors(shape).reshape(-1, 2), (np.sqrt(2), np.e)])
    growth = cs.growth_exponent(carpet, k[:, None], k[1:-1], theory=theory).real
    omega, allowed = cs.dispersion(carpet, k, theory=theory), waves.attrs["tolerance"]
    assert_allclose(waves["growth"].values.ravel(), growth[:-1].max(axis=1), rtol=0, atol=allowed)
    assert_allclose(waves["omega"].values.ravel(), omega[:-1], rtol=0, atol=allowed)
    merged = cs.growth_exponent(carpet, k[:-1, None], k[1:-1], theory=theory).real
    assert_allclose(merged, growth[:-1], rtol=0, atol=allowed)


@given(strategies.strong_carpets(circular=False), shapes)
def test_each_cell_of_an_averaged_map_is_the_largest_growth_over_the_array(carpet, shape):
    assert_the_map_holds_single_waves(carpet, "averaged", shape)


@strategies.costly
@given(strategies.strong_carpets(), st.sampled_from(["quadratic", "leading", "published"]), shapes)
def test_each_cell_of_a_closed_form_map_is_the_largest_growth_over_the_array(carpet, theory, shape):
    assert_the_map_holds_single_waves(carpet, theory, shape)


@pytest.mark.parametrize("shape", [(2, 2), (4, 3)])
def test_the_many_harmonics_of_a_pointed_beat_merge_without_loss(shape):
    carpet = cs.preset("fig2e").replace(orbit=cs.Orbit.ellipse(0.3), neighbours=1.5)
    assert_the_map_holds_single_waves(carpet, "averaged", shape)


@strategies.costly
@given(strategies.strong_carpets(), st.sampled_from(["size", "spacing", "height", "neighbours"]))
def test_the_warning_of_strong_coupling_follows_the_carpet_at_hand(carpet, changed):
    spacing, cilium = carpet.lattice.spacing, carpet.cilium
    values = {"size": cilium.size / 3, "spacing": 2 * spacing, "height": 2 * cilium.height}
    for each in (carpet, carpet.replace(**{changed: values.get(changed, spacing)}), carpet):
        with warnings.catch_warnings(record=True, action="always") as caught:
            cs.dispersion(each, (0, 0), theory="averaged")
        strength = cs.coupling_strength(each)
        if abs(strength - 0.5) > 1e-6:
            said = [f"strength is {strength:.3g}," in str(warning.message) for warning in caught]
            assert said == [True] * (strength > 0.5)
