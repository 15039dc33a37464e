import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import averaging, direct, models

PLAIN = {"radius": 0.2, "height": 1.0, "size": 0.05}


@pytest.mark.parametrize("name", models.VALUES)
def test_phase_and_free_frequency_meet_the_reference(name):
    cilium, expected = models.carpet(name).cilium, models.VALUES[name]
    assert cilium.free_frequency == pytest.approx(expected["free_frequency"], rel=1e-13)
    angle, phase = expected["uniform_phase"]["angle"], expected["uniform_phase"]["phase"]
    assert_allclose(cilium.phase(angle), phase, rtol=0, atol=1e-12)
    assert_allclose(cilium.angle(phase), angle, rtol=0, atol=1e-12)


@given(strategies.cilia(circular=False), strategies.rngs)
def test_a_lone_cilium_moves_as_direct_integration_says(cilium, rng):
    frequency, angle_at = averaging.free_motion(cilium)
    phase = rng.uniform(-50, 50, (2, 3))
    angle = angle_at(phase)
    assert cilium.free_frequency == pytest.approx(frequency, rel=1e-12)
    assert_allclose(cilium.angle(phase), angle, rtol=0, atol=1e-11)
    assert_allclose(cilium.phase(angle), phase, rtol=0, atol=1e-11)
    assert_allclose(cilium.free_rate(angle), direct.free_rate(cilium, angle), rtol=1e-12)
    assert_allclose(cilium.position(angle), direct.geometry(cilium, angle)[0], atol=1e-13)


@pytest.mark.parametrize(("n", "amplitude"), [(1, 0.5), (2, 0.999), (64, 0.9)])
def test_one_harmonic_slows_the_beat_as_the_closed_form_says(n, amplitude):
    cilium = cs.Cilium(**PLAIN, force={n: (0, amplitude)})
    assert cilium.omega0 == pytest.approx(1 / (4 * np.pi * 0.05 * 0.2))
    assert cilium.free_frequency / cilium.omega0 == pytest.approx(np.sqrt(1 - amplitude**2), 1e-11)
    phase = np.linspace(-7, 7, 1001)
    assert_allclose(cilium.phase(cilium.angle(phase)), phase, rtol=0, atol=1e-11)


def test_any_real_number_type_makes_the_same_cilium():
    exact = cs.Cilium(
        Fraction(1, 5),
        1,
        sympy.Rational(1, 20),
        sympy.pi / 4,
        force={np.int8(2): [0, sympy.S.Half]},
    )
    assert exact == cs.Cilium(**PLAIN, theta=np.pi / 4, force={2: (0.0, 0.5)})
    assert exact.phase(sympy.Integer(1)) == exact.phase(1) == exact.phase(1.0)


def test_a_cilium_is_an_immutable_value():
    table = {2: [0.5, 0.5]}
    cilium = cs.Cilium(**PLAIN, force=table)
    table[2][0] = 0
    assert cilium.force == {2: (0.5, 0.5)}
    assert {pickle.loads(pickle.dumps(cilium))} == {cilium}
    with pytest.raises(dataclasses.FrozenInstanceError):
        cilium.radius = 1
    with pytest.raises(TypeError):
        cilium.force[2] = (0, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height": 0.22}, "touches the wall.*raise height above 0.233"),
        ({"force": {2: (0.8, 0.8)}}, "force .* not positive.*less than 0.884"),
        ({"force": {1: (0.6, 0), 2: (-0.6, 0)}}, "force .* not positive"),
        ({"friction": {3: (0, 1)}}, "friction .* not positive"),
        ({"radius": np.nan}, "radius = nan holds NaN"),
        ({"force": {2: (np.inf, 0)}}, "NaN or infinity"),
        ({"size": 0}, "size = 0 is not positive"),
        ({"viscosity": -1}, "viscosity = -1 is not positive"),
        ({"theta": "pi/4"}, "theta .* is not real"),
        ({"theta": 1j}, "theta .* is not real"),
        ({"chi": None}, "chi .* is not real"),
        ({"chi": [1, 2]}, "several values"),
        ({"force": [0.5, 0.5]}, "not a table"),
        ({"force": {2: 0.5}}, r"not a \(cos, sin\) pair"),
        ({"force": {0: (0.1, 0)}}, "whole number, 1 or more"),
        ({"force": {10**9: (0.1, 0)}}, "past the limit of 64"),
        ({"orbit": "ellipse"}, "give a.* Orbit"),
        (
            {"height": 0.24, "friction": {1: (0, -0.9)}, "size": 0.059, "wall_friction": True},
            "stops",
        ),
    ],
)
def test_bad_cilia_are_refused_with_the_cause(change, message):
    with pytest.raises(ValueError, match=message):
        cs.Cilium(**PLAIN | change)


def test_a_tilted_orbit_may_lie_lower_than_its_radius():
    cilium = cs.Cilium(radius=0.3, height=0.1, size=0.01, chi=1.4)
    assert cilium.position(-np.pi / 2)[2] == pytest.approx(0.1 - 0.3 * np.cos(1.4))


@pytest.mark.parametrize("harmonics", [{}, {1: ((1, 0, 0), (0, 0, 0))}])
def test_an_orbit_needs_a_tangent_everywhere(harmonics):
    with pytest.raises(ValueError, match="comes to a stop"):
        cs.Orbit(harmonics)


def test_models_print_readably():
    carpet = cs.preset("fig2e")
    assert "θ = 45°, χ = 30°" in str(carpet)
    assert "1 (1 + 0.5 cos 2φ + 0.5 sin 2φ)" in carpet._repr_html_()
    assert "(0, 0.5, 0)" in str(cs.Orbit.ellipse(0.5))
    assert (
        eval(
            repr(carpet),
            {name: getattr(cs, name) for name in ("Carpet", "Cilium", "Lattice", "Orbit")},
        )
        == carpet
    )


@pytest.mark.parametrize("value", [1e308, 1e-308])
@pytest.mark.parametrize("name", [*PLAIN, "force_scale", "viscosity"])
def test_extreme_magnitudes_are_refused(name, value):
    with pytest.raises(cs.InputError, match=f"{name} = .* to compute with"):
        cs.Cilium(**PLAIN | {name: value})


@pytest.mark.parametrize(
    "make",
    [
        lambda: cs.Cilium(**PLAIN, chi=1e308),
        lambda: cs.Cilium(**PLAIN, force={1: (1e308, 1e308)}),
        lambda: cs.Cilium(**PLAIN).with_period(1e-308),
        lambda: cs.Cilium(**PLAIN).with_period(1e308),
        lambda: cs.Orbit.ellipse(1e308),
        lambda: cs.Orbit({1: ((1e-308, 0, 0), (0, 1e-308, 0))}),
    ],
)
def test_other_extreme_numbers_are_refused(make):
    with pytest.raises(cs.InputError):
        make()


@pytest.mark.parametrize("name", ["theta", "chi"])
def test_degrees_are_queried_once(name):
    with pytest.warns(UserWarning, match=f"{name} = 45 is taken as radians") as caught:
        cs.Cilium(**PLAIN, **{name: 45}).replace(size=0.01).with_period(2)
    assert len(caught) == 1


def test_the_table_speaks_in_the_models_units():
    table = str(cs.Cilium(4, 10, 1, units=cs.Units("um", "ms")).with_period(31.25))
    assert "radius 4 µm, height 10 µm" in table
    assert "32 Hz, period 31.25 ms" in table
