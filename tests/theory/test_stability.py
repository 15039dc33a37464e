import warnings

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import ciliasym as cs
from ciliasym._theory.reduced.sidebands import largest_sidebands
from tests import strategies


@pytest.mark.parametrize("theory", ["published", "leading", "quadratic", "averaged", "exact"])
@pytest.mark.parametrize("shape", [(4, 3), (1, 5)])
def test_a_map_holds_what_single_waves_give(theory, shape):
    carpet = cs.preset("fig2e").replace(lattice=cs.Lattice((1, 0.1), (1.3, 1.2)))
    found = cs.stability(carpet, theory=theory, shape=shape)
    k = np.stack([found.kx, found.ky], axis=-1)
    rates = cs.growth_exponent(carpet, k[:, :, None], k.reshape(-1, 2)[1:], theory=theory).real
    assert_allclose(found.omega, cs.dispersion(carpet, k, theory=theory), rtol=1e-12)
    assert_allclose(found.growth, rates.max(axis=-1), rtol=0, atol=1e-11)
    assert (found.stable == (rates.max(axis=-1) < 0)).all()
    assert found.converged.all()
    assert found.attrs["theory"] == theory


@pytest.mark.parametrize("theory", ["published", "leading", "averaged"])
def test_without_harmonics_every_wave_is_marginal_and_none_stable(theory):
    carpet = cs.preset("fig2e").replace(force={})
    found = cs.stability(carpet, theory=theory, shape=(16, 16))
    assert found.marginal.all()
    assert not found.stable.any()
    assert cs.stability_margin(carpet, (1, 2), theory=theory) == 0
    assert cs.max_growth(carpet, (1, 2), theory=theory) == 0


def test_the_published_stable_zone_of_fig2a_lies_round_the_zone_edge():
    found = cs.stability(cs.preset("fig2a"), theory="published", shape=(16, 16))
    assert found.stable[8, 0]
    assert not found.stable[0].any()


def test_a_wave_that_one_perturbation_turns_into_its_opposite_is_marginal():
    carpet, k, q = cs.preset("fig2f"), np.array([np.pi, 0]), np.array([0, 2 * np.pi / np.sqrt(3)])
    assert_allclose(carpet.lattice.basis @ (2 * k + q), 2 * np.pi, 1e-15)
    assert cs.stability_margin(carpet, k, theory="published") == 0
    assert cs.stability_margin(carpet, 0.95 * k, theory="published") > 0


def test_only_theories_past_leading_tell_k_from_minus_k():
    carpet, k = cs.preset("fig2e").replace(A1=0.2), np.array([[0.6, 1.7], [-0.6, -1.7]])
    gaps = {
        theory: np.ptp(cs.growth_exponent(carpet, k, (1, 1), theory=theory).real)
        for theory in ("leading", "quadratic", "averaged")
    }
    assert gaps["leading"] < 1e-12
    assert min(gaps["quadratic"], gaps["averaged"]) > 1e-3


@pytest.mark.parametrize("theory", ["leading", "averaged"])
@strategies.costly
@given(strategies.rngs)
def test_the_search_beats_a_dense_scan_and_no_more_than_a_scan_can_miss(theory, rng):
    cilium = strategies.random_cilium(rng, heights=(0.3, 2), amplitude=0.3)
    carpet = cs.Carpet(cilium, strategies.random_lattice(rng))
    k = rng.normal(0, 2, 2)
    cusps = np.arange(1, 6)[:, None] * k
    q = np.vstack([carpet.lattice.wavevectors((100, 100))[:51].reshape(-1, 2), cusps])
    rates = cs.growth_exponent(carpet, k, q, theory=theory).real
    # A peak is sharper than the scan's step, so scan again round the best point.
    zoom = (np.indices((41, 41)).reshape(2, -1).T - 20) / 2000 @ carpet.lattice.reciprocal
    peak = cs.growth_exponent(carpet, k, q[rates.argmax()] + zoom, theory=theory).real.max()
    found = cs.max_growth(carpet, k, theory=theory)
    assert peak - 1e-9 * cilium.omega0 <= found <= peak + 2e-3 * np.ptp(rates)
    assert (found > 0) == (cs.stability_margin(carpet, k, theory=theory) < 0)


def test_max_growth_catches_a_long_wave_instability_that_a_grid_misses():
    carpet, diagonal = cs.preset("fig2c"), np.ones(2)

    def rate(k, q):
        return cs.growth_exponent(carpet, k * diagonal, q, theory="leading").real

    edge = brentq(lambda k: rate(k, 0.004 * diagonal), 2, 3)
    assert rate(edge + 5e-4, carpet.lattice.wavevectors((32, 32)).reshape(-1, 2)[1:]).max() < 0
    expected = rate(edge + 5e-4, np.linspace(0, 0.2, 2001)[:, None] * diagonal).max()
    assert expected > 0
    found = cs.max_growth(carpet, np.outer([edge + 5e-4, edge - 5e-4], diagonal), theory="leading")
    assert_allclose(found, [expected, 0], rtol=1e-2)


def test_the_exact_search_agrees_with_the_spectrum_of_a_large_array():
    carpet = cs.preset("fig2e")
    q = carpet.lattice.wavevectors((33, 33))
    stable, unstable = q[-3, -9], q[5, 5]
    rates = cs.growth_exponent(carpet, unstable, q, theory="exact").real
    found = cs.max_growth(carpet, [stable, unstable], theory="exact")
    assert found[0] == 0
    assert rates.max() - 1e-8 <= found[1] <= 1.01 * rates.max()


def test_the_margin_is_the_least_damping_relative_to_the_lattice_laplacian():
    carpet, k = cs.preset("fig2a"), (2.5, 0.2)
    q = np.vstack([carpet.lattice.wavevectors((200, 200)).reshape(-1, 2)[1:], [k]])
    rates = cs.growth_exponent(carpet, k, q, theory="leading").real
    expected = np.min(-rates / (4 - 2 * np.cos(q).sum(axis=1)))
    assert expected > 0
    assert cs.stability_margin(carpet, k, theory="leading") == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("lattice", "theory", "unbounded", "bounded"),
    [
        (cs.Lattice.square(20), "exact", 80, [78, 82]),
        (cs.Lattice.square(20), "averaged", 40, [60, 80]),
        (cs.Lattice.square(20), "leading", np.inf, [40]),
        (cs.Lattice.chain(20), "averaged", 40, [60]),
        (cs.Lattice.chain(20), "exact", 40, [60]),
    ],
)
def test_a_margin_with_no_bound_is_warned_of(lattice, theory, unbounded, bounded):
    cilium = cs.Cilium(5, 10, 0.75, force={2: (0, 0.25)}).with_period(1 / 32)
    carpet, k = (
        cs.Carpet(cilium, lattice),
        np.outer(-2 * np.pi / np.array([unbounded, *bounded]), (1, 0)),
    )
    with pytest.warns(cs.ValidityWarning, match="no bound.*cut-off.*max_growth"):
        assert cs.stability_margin(carpet, k[0], theory=theory) < 0
    q = np.outer([1e-3, 1e-5], (1 / 20, 0))
    ratios = cs.growth_exponent(carpet, k[0], q, theory=theory).real / q[:, 0] ** 2
    assert 0 < 1.5 * ratios[0] < ratios[1]
    with warnings.catch_warnings(action="error"):
        cs.stability_margin(carpet, k[1:], theory=theory)
        growth = cs.max_growth(carpet, k[0], theory=theory)
    if unbounded == 80:
        assert growth == pytest.approx(0.044, abs=5e-4)


@pytest.mark.parametrize(
    ("theory", "shape", "message"),
    [
        ("leading", (1, 1), "no perturbation"),
        ("leading", (0, 4), "whole number"),
        ("leading", 8, "two whole numbers"),
        ("leading", (10**5, 10**5), "past the limit"),
        ("exact", (128, 128), "past the limit"),
    ],
)
def test_bad_shapes_are_refused(theory, shape, message):
    with pytest.raises(ValueError, match=message):
        cs.stability(cs.preset("fig2a"), theory=theory, shape=shape)


@pytest.mark.parametrize("shape", [(2, 5, 4), (13, 5, 4), (13, 6, 6), (14, 7, 1), (13, 17, 16)])
def test_the_largest_sidebands_are_those_of_plain_loops(shape):
    tables, cells = np.random.default_rng(0).normal(size=shape), np.argwhere(np.ones(shape[1:]))
    sums = sum(
        table[*np.moveaxis((n * cells[:, None] + sign * cells[1:]) % shape[1:], -1, 0)]
        for n, table in enumerate(tables, start=1)
        for sign in (1, -1)
    )
    assert_allclose(largest_sidebands(tables).ravel(), sums.max(axis=1), rtol=0, atol=1e-12)
