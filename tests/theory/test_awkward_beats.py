"""Beats with pointed ends, beads that pass close, and coupling that outweighs the driving force."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._verify.shooting import shoot_wave
from tests.reference import direct

POINTED, AIRWAY, CLOSE = (
    cs.read_model(Path(__file__).with_name("models") / f"{name}.toml")
    for name in ("pointed", "airway", "close")
)


def test_a_pointed_beat_has_its_frequency_at_any_wavevector():
    omega = cs.dispersion(POINTED, (-0.0952, 0.0916), theory="exact")
    assert omega / POINTED.cilium.free_frequency == pytest.approx(0.99986, abs=5e-6)


def test_a_needle_of_an_orbit_is_averaged_right():
    cilium = cs.preset("fig2e").cilium.replace(orbit=cs.Orbit.ellipse(0.05))
    carpet = cs.Carpet(cilium, cs.Lattice.chain(1), neighbours=1)
    # In step, the beat average is an integral over the angle, which needs no harmonics.
    angles = 2 * np.pi * np.arange(2048) / 2048
    position, tangent, speed = direct.geometry(cilium, angles)
    tensors = sum(direct.blake(position + np.array([x, 0, 0]), position) for x in (1, -1))
    added = (
        np.einsum("si,sij,sj->s", tangent, tensors, tangent) * direct.force(cilium, angles) / speed
    )
    slowness = 1 / direct.free_rate(cilium, angles)
    expected = (1 + np.mean(added * slowness**2) / slowness.mean()) / slowness.mean()
    for k in ((0, 0), (1e-9, 0)):  # with the harmonics merged, and apart
        assert cs.dispersion(carpet, k, theory="averaged") == pytest.approx(expected, rel=1e-8)


def test_an_orbit_too_sharp_to_average_is_refused():
    carpet = cs.preset("fig2e").replace(orbit=cs.Orbit.ellipse(0.01))
    with pytest.raises(cs.ConvergenceError, match=r"turns on the spot.*simulate"):
        cs.dispersion(carpet, (0, 0), theory="averaged")


def test_beads_that_pass_close_beat_as_in_the_simulator():
    q = CLOSE.lattice.wavevectors((3, 1))[:, 0]
    frequency, *rates = shoot_wave(cs.PeriodicArray(CLOSE, (3, 1), tol=1e-9), q[1])
    assert cs.dispersion(CLOSE, q[1], theory="exact") == pytest.approx(frequency, rel=1e-7)
    found = cs.growth_exponent(CLOSE, q[1], q[1:], theory="exact")
    assert_allclose(np.sort(found.real), rates, rtol=0, atol=1e-6 * frequency)
    # With more q they come from one transform, and not from the near sites one by one.
    together = cs.growth_exponent(CLOSE, q[1], q[[1, 2, 0, 1]], theory="exact")
    assert_allclose(found, together[:2], rtol=0, atol=1e-7 * frequency)


def test_dense_cilia_beat_five_times_faster_in_step():
    assert cs.dispersion(AIRWAY, (0, 0), theory="exact") / (2 * np.pi) == pytest.approx(
        74.527, abs=5e-4
    )


def test_that_wave_is_the_motion_of_the_simulator():
    array = cs.PeriodicArray(AIRWAY, (1, 1), tol=1e-10)
    slowness = [1 / array.rate([[angle]]) for angle in 2 * np.pi * np.arange(512) / 512]
    expected = 1 / np.mean(slowness)
    assert cs.dispersion(AIRWAY, (0, 0), theory="exact") == pytest.approx(expected, rel=1e-7)


def test_strongly_coupled_travelling_waves_are_those_of_the_simulator():
    q = AIRWAY.lattice.wavevectors((1, 4))[0]
    frequency, *rates = shoot_wave(cs.PeriodicArray(AIRWAY, (1, 4), tol=1e-10), q[1])
    assert cs.dispersion(AIRWAY, q[1], theory="exact") == pytest.approx(frequency, rel=1e-7)
    found = cs.growth_exponent(AIRWAY, q[1], q[1:], theory="exact").real
    # Shooting differences a map that stretches tenfold, and cannot see the most damped rate well.
    assert_allclose(np.sort(found)[1:], rates[1:], rtol=0, atol=1e-5 * frequency)


@pytest.mark.parametrize("theory", ["published", "leading", "quadratic", "averaged"])
def test_a_reduced_theory_warns_once_outside_its_range(theory):
    for ask in (cs.dispersion, cs.stability_margin):
        with pytest.warns(cs.ValidityWarning, match="coupling strength.*'exact'") as caught:
            ask(AIRWAY, (0, 0), theory=theory)
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        for panel in "abcdef":
            cs.dispersion(cs.preset(f"fig2{panel}"), (0, 0), theory=theory)
        cs.pair(cs.preset("fig2e").cilium, (1, 0), theory=theory)


def test_large_orbits_and_slow_springs_are_out_of_range():
    carpet = cs.preset("fig2e").replace(size=0.01)
    with pytest.warns(cs.ValidityWarning, match="radius is 0.4 spacings.*'averaged'"):
        cs.stability(carpet.replace(radius=0.4), theory="leading", shape=(2, 2))
    with pytest.warns(cs.ValidityWarning, match="springs relax slowly"):
        cs.pair(carpet.cilium.replace(stiffness=0.2), (1, 0), theory="averaged")
    with pytest.raises(cs.InputError, match="three coordinates"):
        cs.dispersion(carpet.replace(stiffness=5), (0, 0), theory="exact")


def test_the_coupling_strength_is_the_shift_of_dense_cilia_in_step():
    shift = cs.dispersion(AIRWAY, (0, 0), theory="averaged") / AIRWAY.cilium.free_frequency - 1
    assert shift <= cs.coupling_strength(AIRWAY) < 1.1 * shift


def test_a_pointed_beat_far_from_its_neighbours_pumps_as_it_would_alone():
    cilium = cs.Cilium(0.2, 1, 0.05, force={2: (0, 0.3)}, orbit=cs.Orbit.ellipse(0.1))
    carpet = cs.Carpet(cilium, cs.Lattice.square(1e4), neighbours=1e4)
    angles = 2 * np.pi * np.arange(4096) / 4096
    position, tangent, _ = direct.geometry(cilium, angles)
    moment = direct.force(cilium, angles) * tangent[:, 0] * position[:, 2]
    expected = np.average(moment, weights=1 / direct.free_rate(cilium, angles)) / 1e8
    assert cs.pumping(carpet, (0, 0), theory="exact")[0] == pytest.approx(expected, rel=1e-7, abs=0)
