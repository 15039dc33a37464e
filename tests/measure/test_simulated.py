"""measure_wave on runs of the full equation."""

import numpy as np
import pytest

import ciliasym as cs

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


CASES = {  # the array, k/π, and whether the run is sure to show its slowest mode
    "pair": (lambda: cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1)]), (0, 0.3), True),
    "row": (lambda: cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1.5), (0, 3)]), (0, -0.79), False),
    "4 by 4": (lambda: cs.PeriodicArray(CARPET, (4, 4), disorder=0.002), (0, -1 / 2), True),
    "3 by 3": (lambda: cs.PeriodicArray(CARPET, (3, 3), disorder=0.002), (0, -2 / 3), False),
}


@pytest.mark.parametrize("case", CASES)
def test_frequency_and_decay_are_those_of_the_monodromy_matrix(case):
    make, k, shown = CASES[case]
    array = make()
    run = cs.simulate(
        array,
        array.wave(np.pi * np.array(k)),
        900 if case == "row" else 300,
        perturbation=0.01,
        tol=1e-9,
    )
    wave, angles = cs.measure_wave(run, samples=3), run["angle"].values[-1].ravel() % (2 * np.pi)
    beats = CARPET.cilium.free_frequency / wave.frequency

    def after_a_period(start):
        period = cs.simulate(array, start.reshape(array.shape), beats, tol=1e-12)
        return period["angle"].values[-1].ravel()

    assert after_a_period(angles) == pytest.approx(angles + 2 * np.pi, abs=1e-7)
    nudges = 1e-4 * np.eye(len(angles))
    jacobian = [(after_a_period(angles + d) - after_a_period(angles - d)) / 2e-4 for d in nudges]
    second = np.sort(abs(np.linalg.eigvals(jacobian)))[-2]  # the first, 1, is a shift in time
    rate = pytest.approx(-np.log(second) * wave.frequency / (2 * np.pi), rel=0.01)
    assert wave.decay_rate in ([rate] if shown else [rate, None])


def test_weak_noise_leaves_a_pair_locked_and_strong_noise_does_not():
    array = cs.FiniteArray(CARPET.cilium, [(0, 0), (0, 1)])
    weak, strong = (cs.measure_wave(cs.simulate(array, beats=100, noise=d)) for d in (1e-4, 0.5))
    assert (weak.state, weak.decay_rate) == ("locked", None)
    assert strong.state == "disordered"
