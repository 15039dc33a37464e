"""The theories on strokes of several points, with neighbours, and on chains."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import averaging, strokes
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium

K, Q = np.array(COMMON["k"]), np.array(COMMON["q"])
STROKE = cs.Stroke(**GENERAL["stroke"]["arguments"])


def figures(carpet, k, q, theory="averaged"):
    omega = cs.dispersion(carpet, k, theory=theory)
    return np.append(omega, cs.growth_exponent(carpet, k, q, theory=theory))


def assert_meets(carpet, known, k, q):
    exponents = np.array(known["exponent_real"]) + 1j * np.array(known["exponent_imag"])
    expected = np.append(known["frequency"], exponents)
    tolerance = 1e-8 * carpet.cilium.free_frequency
    assert_allclose(figures(carpet, np.array(k)[:, None], q), expected, rtol=0, atol=tolerance)


def test_a_stroke_meets_the_reference_values():
    known, carpet = GENERAL["stroke"], cs.Carpet(STROKE, COMMON_LATTICE)
    assert STROKE.free_frequency == pytest.approx(known["free_frequency"], rel=1e-13)
    assert_meets(carpet, known["averaged"], K, Q)
    assert_allclose(cs.dispersion(carpet, K, theory="exact"), known["exact"]["frequency"], 1e-8)
    q = COMMON_LATTICE.wavevectors(COMMON["shape"]).reshape(-1, 2)
    rates = np.sort(cs.growth_exponent(carpet, K[:, None], q, theory="exact").real)
    assert_allclose(rates, known["exact"]["sorted_growth_rates"], rtol=0, atol=1e-7)


def test_a_chain_meets_the_reference_values():
    known = GENERAL["chain"]
    carpet = cs.Carpet(common_cilium(), cs.Lattice.chain(known["spacing"]))
    assert_meets(carpet, known["averaged"], known["k"], known["q"])


@strategies.costly
@given(strategies.strokes(), strategies.lattices(), st.sampled_from([None, 1.5, 2.7]))
def test_waves_of_strokes_equal_a_brute_force_beat_average(stroke, lattice, neighbours):
    shape = (3, 2) if neighbours else (2, 1)
    q = lattice.wavevectors(shape).reshape(-1, 2)
    expected = strokes.averaged_wave(stroke, lattice.basis, shape, q[-1], q, neighbours=neighbours)
    found = figures(cs.Carpet(stroke, lattice, neighbours), q[-1], q)
    assert_allclose(found, np.append(*expected), rtol=0, atol=1e-8 * stroke.free_frequency)


@given(strategies.strokes(), strategies.strokes(), strategies.lattices())
def test_unlike_strokes_couple_as_their_beat_average_says(first, second, lattice):
    second, lags = second.replace(viscosity=first.viscosity), np.array([-2.0, 0.3, 1.1])
    pair, gap = cs.pair([first, second], lattice.a1, theory="averaged"), np.array([lattice.a1])
    on_first = strokes.beat_average(first, -gap, [1], lags, other=second)
    on_second = strokes.beat_average(second, gap, [1], -lags, other=first)
    assert_allclose(pair.coupling(lags), on_first, rtol=0, atol=1e-9)
    rates = first.free_frequency * (1 + on_first), second.free_frequency * (1 + on_second)
    assert_allclose(pair.drift(lags), rates[0] - rates[1], rtol=0, atol=1e-8)


@pytest.mark.parametrize("theory", ["averaged", "exact"])
def test_a_bead_given_as_a_stroke_equals_the_bead(theory):
    bead = common_cilium()
    stroke = cs.Stroke(**strokes.sampled_bead(bead, 64))
    found, expected = (
        figures(cs.Carpet(c, COMMON_LATTICE), K[1], Q, theory) for c in (stroke, bead)
    )
    assert_allclose(found, expected, rtol=0, atol=1e-9 * bead.omega0)
    assert_allclose(stroke.phase([0.3, 4.0]), bead.phase([0.3, 4.0]), rtol=0, atol=1e-12)


@pytest.mark.parametrize("theory", ["leading", "quadratic"])
def test_closed_forms_honour_neighbours(theory):
    cilium, k = common_cilium(), np.array([0.7, -1.9])
    sites = np.array([(1, 0), (-1, 0), (1.5, 0.75**0.5), (-1.5, -(0.75**0.5))])
    shift = sum(averaging.coupling(cilium, r[None], np.ones(1), [-r @ k], theory) for r in sites)
    found = cs.dispersion(cs.Carpet(cilium, COMMON_LATTICE, sites.round(5)), k, theory=theory)
    assert found == pytest.approx(cilium.free_frequency * (1 + shift[0]), rel=1e-8)


@pytest.mark.parametrize("theory", ["leading", "quadratic", "averaged", "exact"])
def test_an_endless_chain_is_the_limit_of_ever_more_neighbours(theory):
    endless, k, q = cs.Carpet(common_cilium(), cs.Lattice.chain(1.1)), (0.9, 0), (2.5, 0)
    cut = figures(endless.replace(neighbours=700), k, q, theory)
    assert_allclose(figures(endless, k, q, theory), cut, rtol=0, atol=1e-8 * endless.cilium.omega0)


def test_the_closed_forms_refuse_what_they_cannot_honour():
    carpet = cs.Carpet(common_cilium(), COMMON_LATTICE)
    for changed, theory, advice in [
        (carpet.replace(neighbours=2), "published", "use 'leading'"),
        (carpet.replace(lattice=cs.Lattice.chain(1)), "published", "use 'leading'"),
        (carpet.replace(cilium=STROKE), "leading", "use theory 'averaged'"),
    ]:
        with pytest.raises(cs.InputError, match=advice):
            cs.dispersion(changed, K[0], theory=theory)


@pytest.mark.parametrize("k", [(0, 0), (2.5, 0)])
def test_the_search_along_a_chain_finds_the_extremes_of_a_fine_scan(k):
    carpet = cs.Carpet(cs.preset("fig2e").cilium, cs.Lattice.chain(1))
    lengths = np.linspace(0.003, np.pi, 400)
    rates = cs.growth_exponent(carpet, k, np.outer(lengths, (1, 0)), theory="averaged").real
    margin = np.min(-rates / (2 - 2 * np.cos(lengths)))
    assert cs.stability_margin(carpet, k, theory="averaged") == pytest.approx(margin, rel=1e-4)
    assert cs.max_growth(carpet, k, theory="averaged") == pytest.approx(max(rates.max(), 0), 1e-4)


def test_a_detuned_pair_slips_as_adlers_equation_says():
    cilium = cs.Cilium(radius=0.2, height=1, size=0.005, force={2: (0, 0.2)})
    sizes = {"locked": 1e-5, "slipping": 2e-3}
    locked, slipping = (
        cs.pair([cilium.replace(force_scale=1 + size), cilium], (0, 2), theory="averaged")
        for size in sizes.values()
    )
    assert (locked.slip_rate, len(locked.stable_lags), len(slipping.stable_lags)) == (0, 1, 0)
    assert slipping.detuning == pytest.approx(2e-3 * cilium.free_frequency)
    drift = slipping.drift(2 * np.pi * np.arange(512) / 512)
    assert slipping.slip_rate == pytest.approx(1 / np.mean(1 / drift), rel=1e-8)
