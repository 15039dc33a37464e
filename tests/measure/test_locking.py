"""A run is called locked only on evidence."""

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._measure.coupling import weakest_coupling
from ciliasym._measure.frames import Frames
from tests.measure.made_runs import BEAT, CARPET, made_run, travelling

CILIUM = CARPET.cilium
SQUARE = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])


def measured(array, initial="random", **options):
    return cs.measure_wave(cs.simulate(array, initial, **options), samples=1)


@pytest.mark.parametrize("noise", [0, 1e-5])
@pytest.mark.parametrize("distance", [1e6, 30])
def test_cilia_too_far_apart_to_act_are_never_locked(distance, noise):
    array = cs.FiniteArray(CILIUM, distance * SQUARE)
    starts = [("random", seed) for seed in range(4)] + [(np.zeros(4), 0)]
    waves = [measured(array, start, beats=20, rng=seed, noise=noise) for start, seed in starts]
    assert all(wave.state != "locked" for wave in waves)
    assert ("barely" if distance > 30 else "too short") in waves[-1].reason


def test_two_locked_pairs_far_apart_are_not_one_locked_array():
    array = cs.FiniteArray(CILIUM, SQUARE * (1e6, 1))
    run = cs.simulate(array, [0, 0.3, 0, 0.3], beats=80)
    assert cs.measure_wave(run, samples=1).state == "modulated"
    assert measured(cs.FiniteArray(CILIUM, SQUARE[:2]), [0, 0.3], beats=80).state == "locked"


def test_rows_that_do_not_feel_each_other_are_not_locked():
    rows = cs.Carpet(CILIUM, CARPET.lattice, neighbours=[(0, 1), (0, -1)])
    for shape, state in [((3, 4), "modulated"), ((1, 4), "locked")]:
        run = made_run(rows.lattice.sites(shape), travelling((0, np.pi / 2)), model=rows)
        assert cs.measure_wave(run, samples=1).state == state


def test_a_slow_drift_is_locked_only_near_its_end():
    """The lag obeys Adler's equation, at the rate of a pair eight spacings apart."""
    rate = np.ptp(cs.pair(CILIUM, (0, 8), theory="averaged").drift(np.linspace(0, 7, 99))) / 2

    def state(first_lag, beats):
        def lags(t, r):
            return 2 * np.arctan(np.tan(first_lag / 2) * np.exp(-rate * t)) * r[:, 1] / 8

        run = made_run([(0, 0), (0, 8)], travelling((0, 0), lags, wobble=1e-4), beats=beats)
        return cs.measure_wave(run, samples=1).state

    assert rate * BEAT < 2e-3 * 2 * np.pi
    assert {state(lag, beats) for lag in (0.5, 1.5, 3.1) for beats in (4, 100)} == {"modulated"}
    assert state(1.5, 5 / (rate * BEAT)) == "locked"


@pytest.mark.parametrize("separation", [(0, 1), (3, 2)])
def test_the_pull_on_a_pair_is_its_drift(separation):
    drift = cs.pair(CILIUM, separation, theory="averaged").drift(np.linspace(0, 7, 200))
    run = made_run([(0, 0), separation], travelling((0, 0)), beats=1)
    assert weakest_coupling(Frames(run)).drift == pytest.approx(np.ptp(drift) / 2, rel=0.01)


@pytest.mark.parametrize("pace", [0.875, 0.9, 1.125, 1.35, 2.67, 4.97])
def test_a_strong_wobble_at_eight_frames_a_beat_is_no_modulation(pace):
    strong = CARPET.replace(size=0.2)
    frequency = pace * strong.cilium.free_frequency

    def state(breath):
        def phase_at(t, r):
            even = frequency * t + r[..., 1] * np.pi / 2 + breath * np.sin(t / 9 + r[..., 0])
            return even + sum(0.4 * 0.65**n * np.sin((n + 1) * even + n) for n in range(19))

        run = made_run(strong.lattice.sites((4, 4)), phase_at, beats=120, model=strong)
        return cs.measure_wave(run, samples=1).state

    assert (state(0), state(0.25)) == ("locked", "modulated")


def test_unlike_cilia_lock_or_slip_as_their_pair_does():
    for period, locks in [(1.002, True), (1.03, False)]:
        cilia = [CILIUM, CILIUM.with_period(period * BEAT)]
        pair = cs.pair(cilia, (0, 1.5), theory="averaged")
        run = cs.simulate(cs.FiniteArray(cilia, [(0, 0), (0, 1.5)]), beats=400)
        wave = cs.measure_wave(run, last=200, samples=1)
        assert (wave.state == "locked") is locks
        turns = abs(pair.slip_rate) * 200 * BEAT / (2 * np.pi)
        assert wave.slips == pytest.approx(turns, abs=1)
        assert ("slip" in wave.reason) is not locks
        spread = np.ptp(cs.frequency_map(run, last=200).values)
        assert spread == pytest.approx(abs(pair.slip_rate), rel=0.15, abs=1e-5)


def test_the_pause_before_a_slip_is_not_locking():
    """Just past the limit of locking, the lag creeps towards π/2 for most of the time."""

    def creeping(t, r):
        return 2 * np.arctan(0.2 * np.tan(0.2 * 0.05 * t - 1.4)) * r[:, 1]

    run = made_run(SQUARE[:2], travelling((0, 0), creeping), beats=100)
    run["strength"] = "cilium", [1, 1.02]
    assert cs.measure_wave(run, samples=1).state == "modulated"


@pytest.mark.parametrize("slight", [1e-6, 1e-3])
def test_a_slight_turn_or_tilt_does_not_make_even_beats_lock(slight):
    even, roots = cs.Cilium(5, 10, 0.75), [(0, 0), (20, 0), (0, 20), (20, 20)]
    turned = cs.FiniteArray(even, roots, [0, slight, 0, 0])
    tilted = cs.FiniteArray([even.replace(chi=slight), even, even, even], roots)
    for array in (turned, tilted):
        run = cs.simulate(array, array.wave((0.05, 0)), beats=10)
        assert cs.measure_wave(run, samples=1).state == "modulated"
