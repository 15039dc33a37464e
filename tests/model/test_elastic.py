import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._model.bead.cilium import on_springs
from ciliasym._model.description import from_json, to_json
from ciliasym._model.stroke.kind import stroke_of
from tests import strategies
from tests.reference import springs
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium

VOLVOX_LIKE = {"radius": 0.5, "height": 1, "size": 0.015, "wall_friction": True}


def test_averaged_meets_the_reference():
    expected = GENERAL["elastic"]["averaged"]
    cilium = common_cilium(stiffness=GENERAL["elastic"]["stiffness"])
    carpet, k = cs.Carpet(cilium, COMMON_LATTICE), np.array(COMMON["k"])
    close = {"rtol": 0, "atol": 1e-7 * cilium.free_frequency}
    assert_allclose(cs.dispersion(carpet, k, theory="averaged"), expected["frequency"], **close)
    found = cs.growth_exponent(carpet, k[:, None], COMMON["q"], theory="averaged")
    assert_allclose(found.real, expected["exponent_real"], **close)
    assert_allclose(found.imag, expected["exponent_imag"], **close)


@strategies.costly
@given(strategies.cilia(heights=(0.3, 1.0)), st.floats(1.3, 3), st.floats(1.3, 3), st.floats(0, 6))
def test_the_stroke_is_the_full_motions_orbit_and_its_answer_to_a_kick(
    rigid, radial, normal, angle
):
    stiffness = np.array([radial, normal]) * rigid.force_scale / rigid.radius
    cilium = rigid.replace(stiffness=stiffness, wall_friction=True)
    stroke, start, frame = stroke_of(cilium), cilium.position(angle), springs.axes(cilium)
    period = 2 * np.pi / cilium.free_frequency
    assert_allclose(springs.motion(cilium, start, period), start, atol=1e-9)
    force = springs.force_and_velocity(cilium, start, frame)[0]
    assert_allclose(stroke.forces(np.array(angle))[0], force, atol=1e-9)

    kick = 1e-4 * cilium.radius * np.array([0.6, -0.5, 0.8])
    ends = [springs.motion(cilium, start + sign * kick, 2 * period) for sign in (1, -1)]
    ahead, behind = (springs.force_and_velocity(cilium, end, frame)[2] for end in ends)
    response = stroke.responses(np.array(angle))[0]
    assert np.sin(ahead - behind) / 2 == pytest.approx(response @ kick, abs=1e-9)


def test_rigid_results_return_at_first_order_in_the_compliance():
    def exponent(stiffness):
        carpet = cs.Carpet(common_cilium(stiffness=stiffness), COMMON_LATTICE, neighbours=1.1)
        return cs.growth_exponent(carpet, COMMON["k"][1], COMMON["q"][0], theory="averaged")

    errors = np.abs([exponent(stiffness) - exponent(None) for stiffness in (1e4, 1e5, 1e14)])
    assert errors[0] / errors[1] == pytest.approx(10, rel=1e-2)
    assert errors[2] < 1e-9


def test_two_rotors_lock_at_the_known_rate():
    cilium = cs.Cilium(0.01, 1, 0.003, chi=np.pi / 2, stiffness=30, fluid=cs.Unbounded())
    bead_radius, distance, omega = 0.002, 5.0, cilium.free_frequency
    expected = 9 * bead_radius / (4 * distance) * omega**2 * cilium.relaxation_time
    drift = cs.pair(cilium, (distance, 0), theory="averaged").drift(np.array([0.3, 2.0]))
    assert_allclose(drift, -expected * np.sin([0.3, 2.0]), rtol=1e-4)


def test_a_new_period_keeps_the_beat():
    cilium, angles = cs.Cilium(**VOLVOX_LIKE, stiffness=(0.1, 0.3)), np.arange(6.0)
    faster = cilium.with_period(0.01)
    assert faster.free_frequency == pytest.approx(200 * np.pi, rel=1e-11)
    assert_allclose(faster.position(angles), cilium.position(angles), atol=1e-10)
    assert np.abs(cilium.position(angles) - cs.Cilium(**VOLVOX_LIKE).position(angles)).max() > 1e-4


@pytest.mark.parametrize("stiffness", [1e-5, 1e-9, 1e-12])
def test_very_soft_springs_give_the_right_orbit_or_a_refusal(stiffness):
    expected = cs.Cilium(**VOLVOX_LIKE, chi=0.3, stiffness=1e-3).free_frequency
    with suppress(cs.InputError if stiffness < 1e-6 else ()):
        found = cs.Cilium(**VOLVOX_LIKE, chi=0.3, stiffness=stiffness).free_frequency
        assert found == pytest.approx(expected, rel=1e-9)


def test_springs_can_be_added_at_a_fixed_period():
    cilium = on_springs(cs.Cilium(**VOLVOX_LIKE).with_period(2), 0.05)
    assert (cilium.stiffness, cilium.free_frequency) == (0.05, pytest.approx(np.pi, rel=1e-11))


def test_the_stroke_is_the_same_in_any_units():
    plain = cs.Cilium(**VOLVOX_LIKE, chi=0.4, stiffness=0.1)
    tiny = plain.replace(
        radius=5e-6, height=1e-5, size=1.5e-7, force_scale=1e-12, viscosity=1e-3, stiffness=1e-8
    )
    responses = [stroke_of(each).responses(np.arange(6.0)) for each in (plain, tiny)]
    assert_allclose(1e-5 * responses[1], responses[0], atol=1e-8)


@pytest.mark.parametrize("stiffness", [3, (3, 5)])
def test_stiffness_survives_storage(stiffness):
    cilium = common_cilium(stiffness=stiffness)
    assert from_json(to_json(cilium)) == pickle.loads(pickle.dumps(cilium)) == cilium
    assert "stiffness 3 radial" in str(cilium)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stiffness": 0}, "not positive"),
        ({"stiffness": (1, 2, 3)}, "neither one number nor two"),
        ({"stiffness": (1, 1e308)}, "normal stiffness = 1e\\+308 is too large"),
        ({"stiffness": 1, "orbit": cs.Orbit.ellipse(0.5)}, "this orbit is not one"),
        ({"stiffness": 1e-4, "wall_friction": True, "height": 0.25}, "raise stiffness"),
    ],
)
def test_springs_that_cannot_hold_a_bead_are_refused(changes, message):
    with pytest.raises(cs.InputError, match=message):
        common_cilium(**changes)
