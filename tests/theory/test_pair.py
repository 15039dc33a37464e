import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.integrate import quad

import ciliasym as cs
from tests import strategies
from tests.reference import averaging


@pytest.mark.parametrize("theory", ["leading", "quadratic", "averaged"])
@given(strategies.rngs)
def test_drift_potential_and_stable_lags_follow_the_brute_force_average(theory, rng):
    cilium = strategies.random_cilium(rng, circular=theory != "averaged")
    separation, lags = strategies.random_lattice(rng).a1, rng.uniform(-4, 4, 3)
    pair = cs.pair(cilium, separation, theory=theory)
    expected = averaging.drift(cilium, separation, lags, theory)
    assert_allclose(pair.drift(lags), expected, rtol=0, atol=1e-9 * cilium.omega0)
    assert pair.potential(lags[0]) == pytest.approx(-quad(pair.drift, 0, lags[0])[0], abs=1e-10)

    around = np.linspace(-np.pi, np.pi, 4001)[1:] + 1e-4
    drift = pair.drift(around)
    wells = around[(np.roll(drift, 1) > 0) & (drift <= 0)]
    assert_allclose(pair.stable_lags, wells, atol=2e-3)
    assert_allclose(pair.drift(pair.stable_lags), 0, atol=1e-12)


@pytest.mark.parametrize("b2", [0.5, -0.3])
def test_published_is_the_papers_formula_with_its_prefactor(b2):
    cilium = cs.Cilium(0.2, 1, 0.05, theta=np.pi / 2, force={2: (0.5, b2)})
    pair = cs.pair(cilium, 2 * np.array([np.cos(0.7), np.sin(0.7)]), theory="published")
    amplitude = cilium.omega0 * 0.05 / (2 * 2) * np.sin(0.7) ** 2 * b2
    assert pair.drift(1) == pytest.approx(amplitude * np.sin(1))
    assert pair.potential(1) == pytest.approx(amplitude * (np.cos(1) - 1))
    assert pair.stable_lags == pytest.approx([np.pi if b2 > 0 else 0], abs=1e-12)


@given(strategies.cilia(), strategies.rngs)
def test_published_is_leading_far_from_the_wall(cilium, rng):
    high, separation = cilium.replace(height=1e7), strategies.random_lattice(rng).a1
    limit, full = (cs.pair(high, separation, theory=t).drift(1) for t in ("published", "leading"))
    assert limit / high.omega0 == pytest.approx(full / high.free_frequency, abs=1e-8)


@pytest.mark.parametrize("theory", ["leading", "averaged"])
def test_without_harmonics_no_lag_is_stable(theory):
    pair = cs.pair(cs.Cilium(0.2, 1, 0.05, 0.3, 0.4), (1, 0.2), theory=theory)
    assert pair.stable_lags.size == 0
    assert "none" in str(pair)


@pytest.mark.parametrize(
    ("separation", "theory", "message"),
    [
        ((1, 0), "exact", "no drift"),
        ((0, 0), "leading", "collide"),
        ((0.3, 0), "averaged", "collide"),
    ],
)
def test_bad_pairs_are_refused(separation, theory, message):
    with pytest.raises(ValueError, match=message):
        cs.pair(cs.preset("fig2a").cilium, separation, theory=theory)
