import pickle

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import strokes
from tests.reference.models import GENERAL

STROKE = cs.Stroke(**GENERAL["stroke"]["arguments"])


@given(strategies.strokes())
def test_a_stroke_passes_through_its_samples_and_keeps_its_own_time(stroke):
    angles, phases = np.linspace(0, 2 * np.pi, len(stroke.rate), endpoint=False), np.arange(-3, 9.0)
    frequency, angle_at = strokes.free_motion(stroke)
    assert_allclose(stroke.free_rate(angles), stroke.rate, rtol=1e-13)
    assert stroke.free_frequency == pytest.approx(frequency, rel=1e-12)
    assert_allclose(stroke.angle(phases), angle_at(phases), rtol=0, atol=1e-11)


def test_a_new_period_or_a_turn_leaves_the_coupling_as_it_was():
    before = cs.pair(STROKE, (1.5, 0), theory="averaged").coupling([0.4, 2])
    changed = STROKE.with_period(0.25).replace(theta=np.pi / 2)
    assert changed.free_frequency == pytest.approx(8 * np.pi)
    assert_allclose(cs.pair(changed, (0, 1.5), theory="averaged").coupling([0.4, 2]), before, 1e-8)


def test_strokes_are_immutable_values():
    copy = pickle.loads(pickle.dumps(STROKE))
    assert (copy, hash(copy)) == (STROKE, hash(STROKE))
    assert copy != STROKE.replace(viscosity=2)
    with pytest.raises(ValueError, match="read-only"):
        STROKE.rate[0] = 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"points": STROKE.points[0]}, r"give \(P, M, 3\)"),
        ({"forces": STROKE.forces[:, :1]}, "to match points"),
        ({"responses": 0 * STROKE.responses}, "zero throughout"),
        ({"rate": [0.01, 0.01, 3, 3, 3]}, "would stall"),
        ({"points": STROKE.points - (0, 0, 0.45)}, "behind the wall"),
        ({"forces": 1e200 * STROKE.forces}, "too large to compute with"),
    ],
)
def test_bad_strokes_are_refused(changes, message):
    with pytest.raises(cs.InputError, match=message):
        STROKE.replace(**changes)
