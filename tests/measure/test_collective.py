"""Measures of runs whose forces are solved together, or whose wave is imposed."""

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._measure.coupling import _pair_rates

CARPET = cs.preset("fig2e")


def test_the_solved_coupling_of_a_distant_pair_is_that_of_first_order():
    link = np.array([0.0, 2.0]).tobytes()
    solved = _pair_rates(CARPET.cilium, link, collective=True)
    np.testing.assert_allclose(solved, _pair_rates(CARPET.cilium, link), rtol=0.2)


def test_the_coupling_of_beads_whose_orbits_cross_is_below_their_pace():
    bead = cs.Cilium(radius=0.2, height=1, size=0.05)
    rates = _pair_rates(bead, np.array([0.2, 0.0]).tobytes(), collective=True)
    assert (rates > 0).all()
    assert (rates < bead.free_frequency).all()


@pytest.mark.parametrize(
    ("differences", "noise", "reason"),
    [({}, 0, ""), ({}, 1e-6, "noise will scatter"), ({"disorder": 1e-6}, 0, "paces differ")],
)
def test_an_imposed_wave_is_locked_just_if_its_drivers_keep_one_pace(differences, noise, reason):
    array = cs.PeriodicArray(CARPET, (4, 3), theory="imposed", **differences)
    run = cs.simulate(array, array.wave((np.pi / 2, 0)), beats=3, noise=noise)
    wave = cs.measure_wave(run)
    assert (wave.state, wave.decay_rate) == ("modulated" if reason else "locked", None)
    assert reason in wave.reason
    assert wave.frequency == pytest.approx(CARPET.cilium.free_frequency, rel=1e-3)
