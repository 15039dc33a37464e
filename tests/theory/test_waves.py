import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import averaging, paper
from tests.reference.models import COMMON_LATTICE, common_cilium

THEORIES = ["published", "leading", "quadratic", "averaged", "exact"]


def figures(carpet, k, q, theory):
    """ω and σ in units of Ω0."""
    omega = cs.dispersion(carpet, k, theory=theory)
    return np.append(omega, cs.growth_exponent(carpet, k, q, theory=theory)) / carpet.cilium.omega0


def assert_equals_the_beat_average(carpet, shape, theory):
    cilium, basis, q = carpet.cilium, carpet.lattice.basis, carpet.lattice.wavevectors(shape)
    k, q = q[-1, -1], q.reshape(-1, 2)
    expected = np.append(*averaging.wave(cilium, basis, shape, k, q, theory, carpet.neighbours))
    assert_allclose(figures(carpet, k, q, theory), expected / cilium.omega0, rtol=0, atol=1e-8)


@pytest.mark.parametrize("theory", ["leading", "quadratic", "averaged"])
@given(st.data(), st.sampled_from([(3, 1), (1, 3)]), st.sampled_from([1.5, 3.2]))
def test_waves_equal_a_brute_force_beat_average(theory, data, shape, neighbours):
    carpet = data.draw(strategies.carpets(circular=theory != "averaged"))
    assert_equals_the_beat_average(carpet.replace(neighbours=neighbours), shape, theory)


@pytest.mark.parametrize("theory", ["leading", "quadratic", "averaged"])
def test_so_do_the_waves_of_an_endless_lattice(theory):
    assert_equals_the_beat_average(cs.Carpet(common_cilium(), COMMON_LATTICE), (3, 1), theory)


@given(strategies.carpets(), strategies.rngs)
def test_published_equals_the_printed_sums(carpet, rng):
    k, q = rng.normal(0, 2, (2, 2))
    expected = (
        np.array(paper.wave(carpet.cilium, carpet.lattice.basis, k, q)) / carpet.cilium.omega0
    )
    assert_allclose(figures(carpet, k, q, "published").real, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("theory", THEORIES)
@strategies.costly
@given(strategies.carpets(heights=(0.2, 1.5), amplitude=0.4), strategies.rngs)
def test_waves_do_not_depend_on_how_they_are_described(theory, carpet, rng):
    """Turn everything, change to SI units and another basis, and shift k and q by G."""
    cilium = carpet.cilium
    k, q = rng.normal(0, 1.5, (2, 2))
    turn, metre = rng.uniform(0, 7), 1e-5
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    other = carpet.replace(
        lattice=cs.Lattice(*(metre * np.array([[1, 2], [1, 1]]) @ carpet.lattice.basis @ rotation)),
        theta=cilium.theta + turn,
        force_scale=3e-12,
        viscosity=1e-3,
        **{name: metre * getattr(cilium, name) for name in ("radius", "height", "size")},
    )
    moved = (
        np.array([k, q]) @ rotation / metre + rng.integers(-2, 3, (2, 2)) @ other.lattice.reciprocal
    )
    assert_allclose(
        figures(other, *moved, theory), figures(carpet, k, q, theory), rtol=0, atol=1e-9
    )


@pytest.mark.parametrize("theory", THEORIES)
def test_leading_axes_broadcast(theory):
    carpet, k = cs.preset("fig2e"), [[[1, 2]], [[0, sympy.Rational(1, 2)]]]
    exponents = cs.growth_exponent(carpet, k, [[1, 0], [0, 0], [-1, 0]], theory=theory)
    assert (exponents.shape, exponents.dtype) == ((2, 3), complex)
    assert exponents[1, 0] == pytest.approx(
        cs.growth_exponent(carpet, (0, 0.5), (1, 0), theory=theory)
    )
    assert_allclose(exponents[:, ::-1], exponents.conj(), atol=1e-9)
    assert_allclose(exponents[:, 1], 0, atol=1e-9)
    assert cs.dispersion(carpet, k, theory=theory).shape == (2, 1)
    assert cs.dispersion(carpet, np.empty((0, 2)), theory=theory).shape == (0,)
    assert cs.growth_exponent(carpet, (0, 0), np.empty((0, 2)), theory=theory).shape == (0,)


@pytest.mark.parametrize("theory", ["averaged", "exact"])
def test_a_circle_written_as_another_curve_gives_the_same_waves(theory):
    carpet = cs.preset("fig2e").replace(chi=0)
    cos, sin = 2 * np.cos(0.5), 2 * np.sin(0.5)
    curve = cs.Orbit({1: ((2, 0, 0), (0, cos, sin))})
    other = carpet.replace(orbit=curve, radius=0.1, chi=-0.5)
    assert not curve.is_circle
    assert_allclose(other.cilium.position(1.0), carpet.cilium.position(1.0))
    expected = figures(carpet, (1, 2), (0.3, -1), theory)
    assert_allclose(2 * figures(other, (1, 2), (0.3, -1), theory), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("theory", THEORIES[:3])
def test_closed_form_theories_say_that_they_need_a_circle(theory):
    carpet = cs.preset("fig2a").replace(orbit=cs.Orbit.ellipse(0.5))
    with pytest.raises(ValueError, match=f"'{theory}' holds only for a circular orbit.*'averaged'"):
        cs.dispersion(carpet, (0, 0), theory=theory)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"theory": "avergaed"}, "did you mean 'averaged'"),
        ({"theory": ["exact"]}, "unknown theory"),
        ({"k": (1, np.nan)}, "k .* NaN"),
        ({"k": (1e18, 0)}, "round-off blurs"),
        ({"k": (1, 2, 3)}, "2 components on the last axis"),
        ({"k": np.ones((3, 2)), "q": np.ones((4, 2))}, "do not broadcast"),
        ({"carpet": cs.preset("fig2a").cilium}, "give a Carpet"),
        ({"carpet": cs.preset("fig2a").replace(height=1e3)}, "past the limit of 100"),
        ({"carpet": cs.preset("fig2a").replace(radius=1e-6), "theory": "published"}, "limit"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    good = {"carpet": cs.preset("fig2a"), "k": (1, 0), "q": (0, 1), "theory": "leading"}
    with pytest.raises(ValueError, match=message):
        cs.growth_exponent(**good | arguments)
