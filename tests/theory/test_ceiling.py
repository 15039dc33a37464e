"""Waves and rates under a ceiling, against reference values and direct summation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from tests.model.test_boundaries import seeds, slipping
from tests.reference import arrays, averaging, boundaries, direct
from tests.reference.boundaries import VALUES
from tests.reference.models import COMMON, COMMON_LATTICE, common_cilium
from tests.within_tol import assert_within_tol, made, tols

pytestmark = pytest.mark.filterwarnings("ignore::ciliasym.ValidityWarning")
K, Q = np.array(COMMON["k"]), np.array(COMMON["q"])
OMEGA = common_cilium().omega0
ends = st.sampled_from(["open", "closed"])
depths = st.floats(-1.3, 1.5).map(lambda digits: 0.88 + 10**digits)  # the beads reach 0.87
fluids = st.builds(cs.Channel, depths, ends) | st.builds(cs.Layer, depths, st.floats(0, 10), ends)


def carpet_in(fluid, lattice=COMMON_LATTICE, **changes):
    return cs.Carpet(common_cilium(fluid=fluid, **changes), lattice)


@pytest.mark.parametrize("name", ["Channel", "Layer"])
def test_the_reference_values(name):
    values, angles = VALUES[name], np.array(COMMON["angles"])
    opened, closed = (
        carpet_in(getattr(cs, name)(**values["arguments"], ends=each))
        for each in ("open", "closed")
    )
    averaged = values["averaged"]
    sigma = cs.growth_exponent(opened, K[:, None], Q, theory="averaged")
    for found, expected in [
        (cs.FiniteArray(opened.cilium, COMMON["positions"]).rate(angles), values["finite_rate"]),
        (cs.PeriodicArray(opened, (3, 2)).rate(angles.reshape(3, 2)), values["periodic_rate"]),
        (
            cs.PeriodicArray(closed, (3, 2)).rate(angles.reshape(3, 2)),
            values["periodic_rate_with_closed_ends"],
        ),
        (cs.dispersion(opened, K, theory="averaged"), averaged["frequency"]),
        (sigma.real, averaged["exponent_real"]),
        (sigma.imag, averaged["exponent_imag"]),
    ]:
        assert_allclose(found.ravel(), np.ravel(expected), 0, 1e-8 * OMEGA)


@given(fluids, tols, seeds)
def test_a_periodic_array_equals_direct_summation(fluid, tol, rng):
    carpet, angles = carpet_in(fluid), rng.uniform(0, 7, (2, 1))
    expected = boundaries.periodic_rate(carpet.cilium, COMMON_LATTICE.basis, angles)
    found = cs.PeriodicArray(carpet, (2, 1), tol).rate(angles)
    assert_allclose(found, expected, 0, (tol + 1e-9) * OMEGA)


@given(fluids | st.builds(slipping), tols, st.sampled_from([2, 9, 400]), st.booleans(), seeds)
def test_the_table_of_the_pair_kernel_keeps_rates_within_tol(fluid, tol, count, in_ring, rng):
    """On a ring and on a lattice, many sources are equally far, so that their errors add."""
    roots = COMMON_LATTICE.sites((20, 20)).reshape(-1, 2)[:count] + rng.normal(0, 1e-3, (count, 2))
    if in_ring:
        turns = np.arange(count) * 2 * np.pi / count
        roots = (count / 9 + 0.3) * np.column_stack([np.cos(turns), np.sin(turns)])
    array = made(cs.FiniteArray, common_cilium(fluid=fluid), roots, tol=tol)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "blake", fluid.tensor)
        assert_within_tol(array, rng, extra=1e-12)


@given(st.floats(1, 10), st.floats(1.1, 5), st.floats(3, 30), tols, seeds)
def test_and_at_the_centre_of_a_ring_of_tall_cilia(height, depth, radius, tol, rng):
    cilium = common_cilium(height=height, fluid=cs.Layer(0.2 + depth * height))
    turns = np.linspace(0, 2 * np.pi, int(6 * radius), endpoint=False)
    roots = np.vstack([(0, 0), radius * np.column_stack([np.cos(turns), np.sin(turns)])])
    array, angles = cs.FiniteArray(cilium, roots, tol=tol), np.full(len(roots), rng.uniform(0, 7))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "blake", cilium.fluid.tensor)
        expected = arrays.rates_at(array, angles, [0])
    assert_allclose(array.rate(angles)[0], expected, 0, (tol + 1e-12) * OMEGA)


@pytest.mark.parametrize("kind", ["patch", "neighbours", "turned", "chain", "many"])
def test_every_solver_takes_a_ceiling(kind, monkeypatch):
    fluid, rng, summing = cs.Layer(1.3, 0.5), np.random.default_rng(0), {}
    carpet = carpet_in(fluid)
    if kind == "patch":
        array, method = cs.FiniteArray.patch(carpet, (20, 16)), "modes"
    elif kind == "neighbours":
        summing = {"neighbours": 1.1}
        array, method = cs.FiniteArray.patch(carpet.replace(**summing), (3, 2)), "directly"
    elif kind == "turned":
        array, method = (
            cs.FiniteArray.patch(carpet, (4, 3), polarity_disorder=0.3, rng=1),
            "every pair",
        )
    elif kind == "chain":
        array, method = cs.PeriodicArray(carpet_in(fluid, cs.Lattice.chain(1)), (2, 1)), "directly"
        summing = dict(zip(("images", "weights"), boundaries.chain_images((2, 0)), strict=True))
    else:
        roots = carpet.lattice.sites((70, 70)).reshape(-1, 2) + rng.uniform(-0.2, 0.2, (4900, 2))
        array, method = cs.FiniteArray(carpet.cilium, roots, tol=1e-5), "mesh"
    assert method in str(array)
    monkeypatch.setattr(direct, "blake", fluid.tensor)
    assert_within_tol(array, rng, **summing)


@pytest.mark.parametrize("fluid", [cs.Channel(1.6, "closed"), cs.Layer(1.2, 3)], ids=repr)
def test_the_mesh_of_a_periodic_array_equals_direct_summation(fluid):
    """Springs so stiff that the beads are on their orbits push as rigid beads do."""
    carpet, angles = carpet_in(fluid), np.array([[0.3], [2.0]])
    array = cs.PeriodicArray(carpet.replace(stiffness=1e3), (2, 1))
    assert "mesh" in str(array)
    start = cs.simulate(array, angles, beats=0).isel(time=0)
    start["stretch"][...] = start["offset"][...] = 0
    start["angle"][...] = angles
    expected = boundaries.periodic_rate(carpet.cilium, COMMON_LATTICE.basis, angles)
    assert_allclose(array.rate(start), expected, 0, 1e-8 * OMEGA)


@given(st.builds(cs.Channel, depths) | st.builds(cs.Layer, depths, st.floats(0, 3)), seeds)
def test_a_chain_of_cilia_equals_direct_summation(fluid, rng):
    array = cs.PeriodicArray(carpet_in(fluid, cs.Lattice.chain(1)), (2, 1))
    images, weights = boundaries.chain_images((2, 0))
    angles, k = rng.uniform(0, 7, (2, 1)), (np.pi, 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "blake", fluid.tensor)
        expected = arrays.rates_at(array, angles, [0, 1], images=images, weights=weights)
    assert_allclose(array.rate(angles).ravel(), expected, 0, 1e-8 * OMEGA)
    assert np.isfinite(cs.dispersion(array.carpet, k, theory="averaged"))


@pytest.mark.parametrize("lattice", [COMMON_LATTICE, cs.Lattice.chain(1)], ids=["plane", "chain"])
@pytest.mark.parametrize("fluid", [cs.Channel(1.3, "closed"), cs.Layer(1.6, 4)], ids=repr)
def test_an_exact_wave_keeps_the_pace_of_a_run(fluid, lattice):
    carpet = carpet_in(fluid, lattice)
    array = cs.PeriodicArray(carpet, (1, 1), tol=1e-10)
    period = np.mean([2 * np.pi / array.rate([[each]]) for each in np.arange(64) * np.pi / 32])
    assert_allclose(cs.dispersion(carpet, (0, 0), theory="exact"), 2 * np.pi / period, 1e-8)


@pytest.mark.parametrize(
    "fluid", [cs.Channel(1.3, "closed"), cs.Layer(1.6, 4, bead_radius=0.1)], ids=repr
)
def test_leading_is_averaged_for_a_small_orbit_with_small_harmonics(fluid):
    def gap(small):
        carpet = carpet_in(fluid, radius=0.01 * small, force={2: (small, 2 * small)}, friction={})
        first, whole = (
            [
                cs.dispersion(carpet, K, theory=each),
                *cs.growth_exponent(carpet, K, Q[:, None], theory=each),
            ]
            for each in ("leading", "averaged")
        )
        return np.abs(np.subtract(first, whole)).max() / carpet.cilium.omega0

    assert 3.8 < gap(0.01) / gap(0.005) < 4.2


def test_a_pair_under_leading_is_the_first_order_of_the_beat_average(monkeypatch):
    cilium, lags = common_cilium(fluid=cs.Channel(1.3)), np.array([0.4, 2.0])
    monkeypatch.setattr(direct, "blake", cilium.fluid.tensor)
    expected = averaging.drift(cilium, (0.8, 0.5), lags, "leading")
    assert_allclose(cs.pair(cilium, (0.8, 0.5), theory="leading").drift(lags), expected, 0, 1e-8)


@pytest.mark.parametrize("theory", ["leading", "averaged"])
def test_the_waves_of_a_deep_channel_tend_to_those_of_the_wall(theory):
    wall = cs.dispersion(carpet_in(cs.Wall()), K, theory=theory)
    for depth in 1e2, 1e4, 6e6:
        gap = cs.dispersion(carpet_in(cs.Channel(depth)), K, theory=theory) - wall
        # The uniform flow of cilia in step loses the share z0/depth, and other waves much less.
        assert 0.1 < -gap[0] * depth / OMEGA < 0.2
        assert np.abs(gap[1:]).max() < OMEGA * (0.02 / depth + 1e-9)


@given(st.sampled_from([cs.Channel(1.3), cs.Layer(1.6, ends="closed")]), seeds)
def test_the_flow_of_a_periodic_array_equals_direct_summation(fluid, rng):
    array, angle = cs.PeriodicArray(carpet_in(fluid), (1, 1)), rng.uniform(0, 7)
    point = np.array([0.45, 0.1, rng.choice([0, rng.uniform(0, fluid.depth), fluid.depth])])
    bead, tangent, _ = direct.geometry(array.cilium, angle)
    total = boundaries.lattice_tensor(fluid, point, bead, COMMON_LATTICE.basis)
    expected = total @ tangent * direct.force(array.cilium, angle)
    assert_allclose(cs.flow(array, [[angle]], point), expected, 0, 1e-9)


def test_the_search_finds_a_growth_that_only_the_ends_give():
    carpet, k = carpet_in(cs.Layer(1.6)), K[1]
    for chi in np.linspace(-1.2, 1.2, 3):
        tilted = carpet.replace(chi=chi)
        at_cusp = cs.growth_exponent(tilted, k, k, theory="averaged").real
        assert cs.max_growth(tilted, k, theory="averaged") >= at_cusp - 1e-8 * OMEGA


def test_small_beads_that_stand_apart_may_all_but_touch_the_ceiling(monkeypatch):
    cilium = cs.Cilium(radius=5, height=10, size=0.02, fluid=cs.Channel(15.02))
    array, angles = cs.FiniteArray(cilium, [(0, 0), (20, 0), (3, 19)]), np.array([1.5, 1.6, 1.57])
    monkeypatch.setattr(direct, "blake", cilium.fluid.tensor)
    expected = arrays.rates_at(array, angles, [0, 1, 2])
    assert_allclose(array.rate(angles), expected, 0, 1e-8 * cilium.omega0)


def test_a_new_fluid_can_come_with_its_own_parameters():
    carpet = carpet_in(cs.Wall())
    assert carpet.replace(fluid=cs.Channel(2), ends="closed").cilium.fluid.ends == "closed"
    over = {"fluid": {"channel": cs.Channel(2), "layer": cs.Layer(2)}, "depth": [3, 4]}
    found = cs.sweep(lambda each: each.cilium.fluid.depth, carpet, over, workers=0)
    assert found["result"].values.tolist() == [[3, 4], [3, 4]]
    with pytest.raises(cs.InputError, match="Wall has no depth"):
        carpet_in(cs.Channel(2)).replace(fluid=cs.Wall(), depth=3)


def test_what_has_no_sum_is_refused_with_its_reason():
    chain = cs.Lattice.chain(1)
    with pytest.raises(cs.InputError, match=r"q = k diverges as the logarithm.*neighbours"):
        cs.dispersion(carpet_in(cs.Unbounded(), chain), (1, 0), theory="averaged")
    with pytest.raises(cs.LimitError, match="use a Wall"):
        cs.dispersion(carpet_in(cs.Channel(1e6), chain), (1, 0), theory="averaged")
    with pytest.raises(cs.InputError, match="'averaged'"):
        cs.dispersion(carpet_in(cs.Channel(2)), (1, 0), theory="quadratic")
