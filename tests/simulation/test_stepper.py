"""A run does not depend on how it is cut into blocks, stored or extended."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym._simulation.stepping import stepper as module
from ciliasym._simulation.stepping.stepper import Stepper

FIG2E = cs.preset("fig2e")
PAIR = cs.FiniteArray(FIG2E.cilium, [(0, 0), (1, 0.2)])


def rest(stepper, most=None):
    blocks = [stepper.advance(most)]
    while not stepper.finished:
        blocks.append(stepper.advance(most))
    return [np.concatenate(part) for part in zip(*blocks, strict=True)]


def stored(stepper):
    data, arrays = stepper.export()
    return Stepper.restore(json.loads(json.dumps(data)), arrays)


@pytest.mark.parametrize("options", [{}, {"noise": 0.3}, {"noise": 0.3, "step": 0.03}])
@pytest.mark.parametrize("theory", ["exact", "leading"])
def test_blocks_stops_and_extensions_change_no_bit(theory, options):
    array = cs.PeriodicArray(FIG2E, (3, 3), 1e-4, theory=theory, disorder=0.1)
    whole = Stepper(array, beats=2.1, rng=4, frames_per_beat=7, **options)
    expected = rest(whole)

    stepper = Stepper(array, beats=1, rng=4, frames_per_beat=7, **options)
    blocks = [stepper.advance(2)]
    stepper = stored(stepper)
    blocks.append(rest(stepper, 1))
    stepper.extend(2.1)
    blocks.append(rest(stepper, 4))
    for parts, want in zip(zip(*blocks, strict=True), expected, strict=True):
        assert_array_equal(np.concatenate(parts), want)
    assert stepper.attributes == whole.attributes


def test_a_run_that_ended_between_frames_rejoins_them():
    stepper = Stepper(PAIR, beats=0.3, frames_per_beat=4)
    rest(stepper)
    stepper = stored(stepper)
    assert len(stepper.advance().time) == 0
    stepper.extend(1)
    assert stepper.frame_count == 6
    time, angle, _ = rest(stepper)
    assert_allclose(time / stepper.period, [0.5, 0.75, 1])
    assert_allclose(angle, cs.simulate(PAIR, beats=1, frames_per_beat=4)["angle"][2:], 0, 1e-7)
    with pytest.raises(cs.InputError, match="already run"):
        stepper.extend(0.5)


def test_an_interrupted_block_leaves_no_trace(monkeypatch):
    expected, integrate = rest(Stepper(PAIR, beats=1, noise=0.1)), module.integrate

    def interrupted(*arguments):
        integrate(*arguments)
        raise KeyboardInterrupt

    stepper = Stepper(PAIR, beats=1, noise=0.1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(module, "integrate", interrupted)
        stepper.advance()
    assert_array_equal(rest(stepper)[1], expected[1])


def test_a_step_that_collapses_is_an_error():
    broken = cs.FiniteArray(FIG2E.cilium, [(0, 0)])
    broken._drive[0] = np.nan
    with pytest.raises(cs.ConvergenceError, match="raise tol"):
        cs.simulate(broken, beats=1)


@pytest.mark.parametrize("key", ["settings", "rng", "counts", "array"])
def test_a_damaged_state_is_refused(key):
    data, arrays = Stepper(PAIR).export()
    with pytest.raises(cs.FormatError):
        Stepper.restore(data | {key: {}}, arrays)
