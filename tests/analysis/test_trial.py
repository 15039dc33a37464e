import numpy as np
import pytest
from scipy import fft

import ciliasym as cs
from ciliasym._analysis.trial import beat_averages, growth_of, try_wave, white_perturbation


def course(exponents, periods=27):
    """Offsets on a ring of 7 whose modes 1, 2 and 3 have these exponents."""
    start = fft.rfft(white_perturbation((7, 1), 2e-4, np.random.default_rng(0))[:, 0])
    return fft.irfft(start * np.exp(np.outer(range(periods), [0, *exponents])), 7)[..., None]


@pytest.mark.parametrize(
    ("exponents", "verdict", "rate"),
    [
        ((-1e-6 + 1e-4j, -1e-4, -2e-4), "stable", -1e-6),
        ((1e-6 + 1e-4j, -1e-4, -2e-4), "unstable", 1e-6),
        ((-0.5, -0.7 + 1j, -0.6), "stable", -0.5),
        ((-0.01, 0.4, -0.6), "unstable", 0.4),
        ((1e-4j, -1e-4, -2e-4), "undecided", 0),
        ((-1e-8, -1e-2, -2e-2), "undecided", -1e-8),  # less than the other modes could drive
    ],
)
def test_the_slowest_mode_decides(exponents, verdict, rate):
    seen = growth_of(course(exponents))
    assert (seen.verdict, seen.rate) == (verdict, pytest.approx(rate, rel=1e-4, abs=1e-12))


def test_the_beat_is_averaged_out_even_if_its_period_is_a_little_off():
    time = np.arange(160) / 16
    wobble = sum(np.cos(2 * np.pi * 1.001 * n * time) for n in range(1, 6))
    assert np.diff(beat_averages(0.3 * time + wobble, 16)) == pytest.approx(0.3, abs=1e-10)


def test_a_decay_of_a_hundred_thousand_beats_is_measured_in_thirty():
    carpet, shape = cs.preset("fig2e").replace(size=2e-5), (4, 4)
    waves = cs.stability(carpet, theory="averaged", shape=shape)
    growth, k = waves["growth"].values.ravel(), carpet.lattice.wavevectors(shape).reshape(-1, 2)
    beat = 2 * np.pi / carpet.cilium.free_frequency
    assert -1e-4 < growth.min() * beat < 0
    for cell, verdict in ((growth.argmin(), "stable"), (growth.argmax(), "unstable")):
        trial = try_wave(carpet, k[cell], shape, growth[cell], 0, 1e-8)
        assert (trial.verdict, trial.held) == (verdict, verdict == "stable")
        assert trial.growth == pytest.approx(growth[cell], rel=0.02)
        assert trial.run["time"][-1] < 31 * beat
