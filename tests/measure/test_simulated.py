"""measure_wave on runs of the full equation."""

import pickle

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._measure import monodromy
from tests.reference.floquet import floquet

CARPET = cs.preset("fig2e")
OMEGA0 = CARPET.cilium.omega0


def test_fig2e_locks_at_the_frequency_and_decay_rate_of_direct_summation():
    k = 2 * np.pi / 11 * np.array([-1, -3])
    array = cs.PeriodicArray(CARPET, (11, 11))
    wave = cs.measure_wave(cs.simulate(array, array.wave(k), beats=240, perturbation=1e-3))
    assert (wave.state, wave.kind, wave.defects) == ("locked", "symplectic", 0)
    assert wave.k == pytest.approx(k)
    assert wave.frequency / OMEGA0 == pytest.approx(0.716184, abs=5e-7)
    assert wave.decay_rate / OMEGA0 == pytest.approx(9.74e-4, abs=5e-7)


CASES = {  # the array and k/π
    "pair": (lambda: cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1)]), (0, 0.3)),
    "row": (lambda: cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1.5), (0, 3)]), (0, -0.79)),
    "4 by 4": (lambda: cs.PeriodicArray(CARPET, (4, 4), disorder=0.002), (0, -1 / 2)),
    "3 by 3": (lambda: cs.PeriodicArray(CARPET, (3, 3), disorder=0.002), (0, -2 / 3)),
    "turned patch": (
        lambda: cs.FiniteArray.patch(CARPET, (2, 2), polarity_disorder=0.05),
        (0, 0.3),
    ),
}


def locked_run(case, beats):
    make, k = CASES[case]
    array = make()
    return array, cs.simulate(
        array, array.wave(np.pi * np.array(k)), beats, perturbation=0.01, tol=1e-9
    )


@pytest.mark.parametrize("case", CASES)
def test_frequency_and_decay_are_those_of_the_monodromy_matrix(case):
    array, run = locked_run(case, 300 if " by " in case else 900)
    wave, angles = cs.measure_wave(run, samples=3), run["angle"].values[-1].ravel() % (2 * np.pi)
    period = 2 * np.pi / wave.frequency
    end, exponents = floquet(lambda at: array.rate(at.reshape(array.shape)).ravel(), angles, period)
    assert end == pytest.approx(angles + 2 * np.pi, abs=1e-7)
    assert wave.decay_rate == pytest.approx(-exponents[1].real, rel=1e-4)  # 0 is a shift in time
    if case == "4 by 4":
        assert wave.decay_rate == pytest.approx(0.0538, abs=5e-5)


def test_a_reduced_array_decays_as_its_theory_says():
    array, k = cs.PeriodicArray(CARPET, (4, 4), theory="averaged"), (0, -np.pi / 2)
    others = CARPET.lattice.wavevectors((4, 4)).reshape(-1, 2)[1:]
    slowest = cs.growth_exponent(CARPET, k, others, theory="averaged").real.max()
    wave = cs.measure_wave(cs.simulate(array, array.wave(k), 40))  # which shows no disturbance
    assert wave.decay_rate == pytest.approx(-slowest, rel=1e-5)


def test_the_decay_is_that_of_the_locked_motion_and_is_found_only_when_asked_for(monkeypatch):
    early, late = (locked_run("3 by 3", beats)[1] for beats in (60, 300))
    with monkeypatch.context() as patch:
        patch.setattr(monodromy, "array_of", None)
        wave = cs.measure_wave(early)
    copy = pickle.loads(pickle.dumps(wave))
    assert copy.decay_rate == pytest.approx(cs.measure_wave(late).decay_rate, rel=1e-4)


def test_weak_noise_leaves_a_pair_locked_and_strong_noise_does_not():
    array = cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1)])
    weak, strong = (cs.measure_wave(cs.simulate(array, beats=100, noise=d)) for d in (1e-4, 0.5))
    assert (weak.state, weak.decay_rate) == ("locked", None)
    assert strong.state == "disordered"
