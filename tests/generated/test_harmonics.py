"""The closed-form couplings against the beat average by brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import ciliasym as cs
from ciliasym._model.fluid import green_of
from ciliasym.generated.fluids.wall import leading, quadratic
from ciliasym.generated.pair import far_from_wall
from tests.generated.references import (
    KINDS,
    assert_close,
    beat_average,
    transform,
    truncated_average,
)

FORCE, FRICTION = np.random.default_rng(1).uniform(-0.3, 0.3, (2, 5, 2))
CILIUM = (0.8, 0.3, 0.5, FORCE, FRICTION)
amplitudes = st.floats(-0.3, 0.3)
theories = pytest.mark.parametrize("theory", [leading, quadratic], ids=["leading", "quadratic"])


@given(
    st.floats(0.7, 3),
    st.floats(0, 7),
    st.floats(0.4, 5),
    st.floats(-1.5, 1.5),
    st.integers(3, 6).flatmap(lambda count: arrays(float, (2, count, 2), elements=amplitudes)),
)
def test_each_theory_is_a_taylor_polynomial_of_the_average(r, turn, height, chi, tables):
    count = tables.shape[1]
    arguments = (r * np.cos(turn), r * np.sin(turn), height, 0.3, chi, *tables)
    first = np.pad(leading.real_space(*arguments), (0, count))
    assert_close(first, truncated_average(1, *arguments), 1e-10)
    assert_close(quadratic.real_space(*arguments), truncated_average(2, *arguments), 1e-9)


def test_every_harmonic_of_quadratic_errs_at_third_order():
    def error(scale):
        arguments = (0.9, -0.6, 0.8, 0.3 * scale, 0.5, scale * FORCE, scale * FRICTION)
        return abs(quadratic.real_space(*arguments) - beat_average(*arguments))

    np.testing.assert_allclose(np.log2(error(0.004) / error(0.002)), 3, atol=0.05)


def test_high_harmonics_enter_quadratic():
    force, friction = np.zeros((2, 64, 2))
    force[63], friction[61] = (0.02, -0.01), (0.01, 0.03)
    small = (0.9, -0.6, 0.8, 0, 0.5, 1e-2 * force, 1e-2 * friction)
    expected = beat_average(*small, samples=300)
    assert_close(quadratic.real_space(*small)[2:], expected[2:], 1e-3)


def test_real_space_keeps_its_digits_far_away():
    far = leading.real_space(np.array([6e7, 6e8]), np.array([-8e7, -8e8]), *CILIUM)
    assert_close(far[0], 1e3 * far[1], 1e-7)


@theories
def test_the_smooth_part_is_the_whole_at_long_range(theory):
    x, y = np.array([2.0, -3.0, 0.3]), np.array([1.5, 0.2, -9.0])
    assert_close(theory.smooth(x, y, *CILIUM, 3), theory.real_space(x, y, *CILIUM), 1e-13)


@theories
@pytest.mark.parametrize("wavevector", [(0, 0), (1e-300, 0), (0.05, -0.07), (0.1, 0.1), (1, -2)])
def test_the_smooth_forms_are_a_transform_pair(theory, wavevector):
    def shell(function, *point):
        return function(*point, *CILIUM, 1.3) - function(*point, *CILIUM, 0.55)

    expected = transform(lambda x, y: shell(theory.smooth, x, y), wavevector, 0.15, 12)
    assert_close(shell(theory.smooth_fourier, *wavevector), expected, 1e-11)


@theories
def test_the_transform_holds_nothing_that_the_smoothing_leaves_alone(theory):
    # The pair above sees only what changes with ξ. The rest would be left when ξ is tiny.
    assert abs(theory.smooth_fourier(0.3, -0.2, *CILIUM, 0.02)).max() < 1e-25


@theories
def test_the_transform_does_not_overflow(theory):
    assert not theory.smooth_fourier(1e3, [0, 1e6], *CILIUM, 1).any()


@theories
def test_units_scale_out(theory):
    unit = 1e-5
    scaled = (unit * 0.8, unit * 0.3, *CILIUM[2:])
    assert_close(
        unit * theory.real_space(unit, -unit, *scaled), theory.real_space(1, -1, *CILIUM), 1e-13
    )
    assert_close(
        theory.smooth_fourier(0.1 / unit, 0, *scaled, 1 / unit) / unit,
        theory.smooth_fourier(0.1, 0, *CILIUM, 1),
        1e-12,
    )


def test_far_from_the_wall():
    expected = truncated_average(1, 0.9, -0.6, 1e11, 0, 0.5, FORCE, FRICTION)[1]
    assert_close(far_from_wall(0.9, -0.6, 0.5, *FORCE[1], *FRICTION[1]), expected, 1e-10)


@theories
def test_a_table_changed_in_place_gives_a_new_result(theory):
    force = FORCE.copy()
    theory.real_space(1, -1, *CILIUM[:3], force, FRICTION)
    force[1] = 0
    expected = truncated_average(1 + (theory is quadratic), 1, -1, *CILIUM[:3], force, FRICTION)
    assert_close(theory.real_space(1, -1, *CILIUM[:3], force, FRICTION)[:2], expected[:2], 1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bead_radius", [0, 0.2])
def test_every_fluid_has_both_theories(kind, bead_radius):
    green = green_of(getattr(cs, kind)(bead_radius))

    def tensor(*place):  # test_green.py holds this to its own reference
        return 8 * np.pi * np.moveaxis(green.tensor(*place), (-2, -1), (0, 1))

    for order, name in enumerate(("leading", "quadratic"), start=1):
        found = green.formulas(name).real_space(0.9, -0.6, *CILIUM, *green.like_bead_parameters)
        expected = truncated_average(order, 0.9, -0.6, *CILIUM, tensor)
        assert_close(np.pad(found, (0, len(expected) - len(found))), expected, 1e-9)


@pytest.mark.parametrize("name", ["leading", "quadratic"])
def test_between_beads_the_split_holds(name):
    theory = green_of(cs.Wall(0.2)).formulas(name)
    x, y = np.array([2.0, -3.0, 0.3]), np.array([1.5, 0.2, -9.0])
    assert_close(theory.smooth(x, y, *CILIUM, 3, 0.2), theory.real_space(x, y, *CILIUM, 0.2), 1e-13)

    def shell(function, *point):
        return function(*point, *CILIUM, 1.3, 0.2) - function(*point, *CILIUM, 0.55, 0.2)

    for wavevector in [(0, 0), (1, -2)]:
        expected = transform(lambda x, y: shell(theory.smooth, x, y), wavevector, 0.15, 12)
        assert_close(shell(theory.smooth_fourier, *wavevector), expected, 1e-11)
    assert abs(theory.smooth_fourier(0.3, -0.2, *CILIUM, 0.02, 0.2)).max() < 1e-25
