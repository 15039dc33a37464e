"""Rates of periodic arrays, against direct summation and against their own symmetries."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym._arrays.array import equation_of
from ciliasym._hydrodynamics.reduced.reductions import REDUCTIONS
from tests.reference import averaging, direct, strokes
from tests.reference.models import VALUES, carpet
from tests.strategies import carpets, costly, rngs, strong_carpets
from tests.within_tol import models, tols, trying_angles

FIG2E = cs.preset("fig2e")


def random_angles(shape, seed=0):
    return np.random.default_rng(seed).uniform(-7, 7, shape)


def assert_rates(array, angles, expected, extra=0.0):
    assert_allclose(array.rate(angles), expected, 0, (array.tol + extra) * array.cilium.omega0)


@pytest.mark.parametrize("name", VALUES)
def test_reference_rates(name):
    known = VALUES[name]["periodic"]
    assert_rates(
        cs.PeriodicArray(carpet(name), known["shape"]), known["angles"], known["rate"], 1e-8
    )


@given(carpets(heights=(0.2, 2)) | models, tols, rngs)
def test_rates_are_within_tol_of_direct_summation(model, tol, rng):
    cilium = model.cilium
    angles = rng.uniform(-7, 7, rng.permutation([rng.integers(1, 3), 3]))
    expected = direct.periodic_rate(cilium, model.lattice.basis, angles)
    assert_rates(cs.PeriodicArray(model, angles.shape, tol), angles, expected, 1e-9)


@pytest.mark.parametrize(
    ("changes", "shape"),
    [
        ({}, (1, 1)),
        ({"radius": 0.46, "chi": 0, "theta": 0}, (2, 1)),  # beads pass within 0.08 of each other
        ({"lattice": cs.Lattice((1, 0), (3.3, 1))}, (1, 2)),
        ({"radius": 0.004}, (1, 2)),
    ],
)
def test_awkward_carpets(changes, shape):
    model, angles = FIG2E.replace(**changes), np.resize([0.02, np.pi], shape)
    expected = direct.periodic_rate(model.cilium, model.lattice.basis, angles)
    assert_rates(cs.PeriodicArray(model, shape), angles, expected, 1e-9)


@pytest.mark.parametrize("tol", [1e-2, 1e-5, 1e-8])
def test_tol_bounds_the_error_without_wasting_digits(tol):
    angles = random_angles((24, 24))
    exact, rough = (cs.PeriodicArray(FIG2E, (24, 24), t).rate(angles) for t in (1e-12, tol))
    assert tol / 1000 < np.abs(rough - exact).max() / FIG2E.cilium.omega0 < tol


def test_an_array_equals_its_rotated_self():
    turned = FIG2E.replace(theta=FIG2E.cilium.theta + np.pi / 2)
    angles = random_angles((6, 10))
    expected = np.rot90(cs.PeriodicArray(FIG2E, (6, 10)).rate(angles))
    assert_rates(cs.PeriodicArray(turned, (10, 6)), np.rot90(angles), expected, 1e-8)


@pytest.mark.parametrize("theory", ["exact", "averaged"])
@pytest.mark.parametrize(("copies", "threaded"), [((3, 6), False), ((41, 47), True)])
def test_a_tiled_array_equals_its_cell(theory, copies, threaded):
    angles, strength = random_angles((4, 3)), 1 + random_angles((4, 3), 1) / 20
    cell, tiled = (
        cs.PeriodicArray(FIG2E, (4 * m, 3 * n), theory=theory, strength=np.tile(strength, (m, n)))
        for m, n in ((1, 1), copies)
    )
    assert (equation_of(tiled).evaluator.compiled is None) == threaded
    assert_rates(tiled, np.tile(angles, copies), np.tile(cell.rate(angles), copies), 1e-8)


@pytest.mark.parametrize("theory", REDUCTIONS)
def test_reduced_equations_carry_the_waves_of_their_theory(theory):
    model = carpet("mixed")
    array, cilium = cs.PeriodicArray(model, (4, 3), theory=theory), model.cilium
    k, q = model.lattice.wavevectors((4, 3))[[1, 3], [2, 1]]

    def phase_rate(phases):
        angles = cilium.angle(phases)
        return array.rate(angles) * cilium.free_frequency / cilium.free_rate(angles)

    wave, ripple = cilium.phase(array.wave(k)), np.exp(1j * array.positions @ q)
    response = (
        phase_rate(wave + 1e-5 * ripple.real) - phase_rate(wave - 1e-5 * ripple.real)
    ) / 2e-5
    growth = cs.growth_exponent(model, k, q, theory=theory)
    assert_allclose(phase_rate(wave), cs.dispersion(model, k, theory=theory), 1e-7)
    assert_allclose(response, (growth * ripple).real, 0, 1e-7 * cilium.omega0)


@pytest.mark.parametrize("neighbours", [1.5, None])
@costly
@given(strong_carpets(circular=False), st.integers(1, 8), st.sampled_from([1, 20]), rngs)
def test_a_reduced_equation_is_within_tol_of_the_beat_average(
    neighbours, model, digits, copies, rng
):
    """With few offsets it goes pair by pair, and with many by convolution."""
    model, phases, tol = model.replace(neighbours=neighbours), rng.uniform(0, 7, 2), 10.0**-digits
    cilium, angle_at = model.cilium, averaging.free_motion(model.cilium)[1]
    cells = strokes.sites_by_cell(model.lattice.basis, (2, 1), neighbours)
    shift = sum(
        averaging.coupling(cilium, *sites, [phases[0] - phases[cell[0]]], "averaged")
        for cell, sites in cells.items()
    )
    angles = np.tile(angle_at(phases)[:, None], (copies, copies))
    found = cs.PeriodicArray(model, angles.shape, tol, theory="averaged").rate(angles)[0, 0]
    expected = direct.free_rate(cilium, angles[0, 0]) * (1 + shift[0])
    assert abs(found - expected) < (tol + 1e-9) * cilium.omega0


@pytest.mark.parametrize("shape", [(48, 60), (42, 35), (2, 1500), (53, 59)])
@settings(max_examples=settings().max_examples // 4)
@given(models, st.sampled_from([2e-6, 3e-7, 1e-6, 5e-6, 1e-4, 0.1]), rngs)
def test_single_precision_keeps_to_tol(shape, model, tol, rng):
    rough, fine = (cs.PeriodicArray(model, shape, each) for each in (tol, 1e-9))
    for angles in trying_angles(shape, rng):
        assert_rates(rough, angles, fine.rate(angles))


@pytest.mark.parametrize("theory", ["exact", "leading"])
def test_a_uniform_strength_is_a_stronger_force(theory):
    angles = random_angles((4, 3))
    expected = cs.PeriodicArray(FIG2E.replace(force_scale=3), (4, 3), theory=theory).rate(angles)
    assert_rates(cs.PeriodicArray(FIG2E, (4, 3), theory=theory, strength=3), angles, expected, 3e-8)


def test_si_units_give_scaled_rates():
    metres = FIG2E.replace(
        radius=2e-6, height=1e-5, size=5e-7, spacing=1e-5, force_scale=3e-12, viscosity=1e-3
    )
    angles = random_angles((4, 3))
    plain, scaled = (
        cs.PeriodicArray(model, (4, 3)).rate(angles) / model.cilium.omega0
        for model in (FIG2E, metres)
    )
    assert_allclose(scaled, plain, 1e-10)


def test_disorder_is_seeded_and_has_the_stated_spread():
    first, again, other = (
        cs.PeriodicArray(FIG2E, (60, 60), theory="leading", disorder=0.5, rng=seed).strength
        for seed in (1, 1, 2)
    )
    assert_array_equal(first, again)
    assert (first != other).all()
    assert first.min() > 0
    assert_allclose([first.mean(), first.std()], [1, 0.5], atol=0.03)


def test_waves_must_fit_the_box():
    array, k = cs.PeriodicArray(FIG2E, (4, 3)), np.array([np.pi / 2, -2 * np.pi / 3])
    assert_allclose(array.cilium.phase(array.wave(k.round(5))), -array.positions @ k, 0, 1e-12)
    with pytest.raises(cs.InputError, match=r"nearest that does is \(1.570796327, -2.094395102\)"):
        array.wave((1.4, -2))


def test_arrays_print_pickle_and_stay_unchanged():
    array, angles = cs.PeriodicArray(FIG2E, (4, 3), disorder=0.1), random_angles((4, 3))
    assert_array_equal(pickle.loads(pickle.dumps(array)).rate(angles), array.rate(angles))
    assert "4 × 3, periodic" in str(array)
    with pytest.raises(ValueError, match="read-only"):
        array.strength[0, 0] = 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"carpet": FIG2E.cilium}, "give a Carpet"),
        ({"shape": (0, 3)}, "whole number"),
        ({"shape": (10**6, 10**6)}, r"needs about .* GB"),
        ({"tol": 1e-16}, "out of range"),
        ({"tol": 1e-11, "theory": "averaged"}, "5.05e-10 or more"),
        ({"theory": "exakt"}, "did you mean 'exact'"),
        ({"strength": np.ones((3, 4))}, r"in shape \(4, 3\)"),
        ({"strength": 0}, "not positive"),
        ({"strength": 1, "disorder": 0.1}, "give one of them"),
        ({"disorder": -1}, "negative"),
        ({"disorder": 1e200}, "disorder"),
        ({"disorder": 0.1, "rng": -1}, "rng"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(cs.InputError, match=message):
        cs.PeriodicArray(**{"carpet": FIG2E, "shape": (4, 3)} | arguments)


@pytest.mark.parametrize("angles", [np.zeros(12), np.full((4, 3), np.nan), "random"])
def test_bad_angles(angles):
    with pytest.raises(cs.InputError, match="angles"):
        cs.PeriodicArray(FIG2E, (4, 3), theory="leading").rate(angles)


def test_a_reduced_equation_warns_outside_its_range():
    with pytest.warns(cs.ValidityWarning, match="radius"):
        cs.PeriodicArray(FIG2E.replace(radius=0.42, size=0.02), (2, 2), theory="leading")
