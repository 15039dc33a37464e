"""What the fit skips for speed, against the fit that skips nothing."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings

import ciliasym as cs
from ciliasym._fit import mean_beat
from tests.reference import tracks
from tests.strategies import random_cilium, rngs

FEW = settings(max_examples=max(2, settings().max_examples // 10))


@FEW
@given(rngs)
def test_a_long_track_fits_as_with_all_of_its_samples(rng):
    true = random_cilium(rng)
    track = tracks.noisy_track(
        true, rng, beats=rng.uniform(3, 60), samples=rng.integers(4001, 9000)
    )
    options = {"size": true.size, "friction": true.friction, "circle": True, "force_order": 4}
    quick = cs.fit(*track, **options)
    with patch.object(mean_beat, "_ENOUGH_SAMPLES", np.iinfo(int).max):
        plain = cs.fit(*track, **options)
    assert quick.period == pytest.approx(plain.period, rel=2e-4)
    assert quick.cilium.radius == pytest.approx(plain.cilium.radius, rel=2e-3)
    assert tracks.force_error(quick.cilium, plain.cilium) < 0.02


@FEW
@given(rngs)
def test_the_walk_through_orders_fits_as_well_as_the_highest(rng):
    true = random_cilium(rng, circular=bool(rng.integers(2)))
    track = tracks.noisy_track(true, rng, beats=rng.uniform(3, 12), samples=200)
    options = {"size": true.size, "friction": true.friction}
    highest = cs.fit(*track, **options, orbit_order=8, force_order=16)
    # The highest orders also fit the noise in about 80 of the 600 numbers, which gains 7%.
    assert cs.fit(*track, **options).residual < 1.15 * highest.residual
