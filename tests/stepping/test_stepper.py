"""A run does not depend on how it is cut into blocks, stored or extended."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym._stepping.integrator import Integrator
from ciliasym._stepping.stepper import Stepper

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
    time, angle, *_ = rest(stepper)
    assert_allclose(time / stepper.period, [0.5, 0.75, 1])
    assert_allclose(angle, cs.simulate(PAIR, beats=1, frames_per_beat=4)["angle"][2:], 0, 1e-7)
    with pytest.raises(cs.InputError, match="already run"):
        stepper.extend(0.5)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_an_interrupted_block_leaves_no_trace(monkeypatch, noise):
    expected, run = rest(Stepper(PAIR, beats=1, noise=noise)), Integrator.run

    def interrupted(*arguments):
        run(*arguments)
        raise KeyboardInterrupt

    stepper = Stepper(PAIR, beats=1, noise=noise)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Integrator, "run", interrupted)
        stepper.advance()
    assert_array_equal(rest(stepper)[1], expected[1])


@pytest.mark.parametrize("options", [{}, {"method": "dop853"}, {"noise": 0.1}, {"step": 0.1}])
def test_a_run_stops_between_sparse_frames_and_carries_on_to_the_same_bits(monkeypatch, options):
    options = options | {"beats": 8, "frames_per_beat": 0.25}
    expected = rest(Stepper(PAIR, **options))
    monkeypatch.setattr(Integrator, "affordable_evaluations", 50)
    stepper = Stepper(PAIR, **options)
    blocks = [stepper.advance(), stepper.advance()]
    assert (stepper.frames_done, 0 < stepper.beats_done < 4) == (1, True)
    shortened = stored(stepper)
    blocks.append(rest(stored(stepper)))
    assert_array_equal(np.concatenate([block[1] for block in blocks]), expected[1])

    shortened.extend(3.5)
    time, angle, *_ = rest(shortened)
    assert time / stepper.period == pytest.approx([3.5])
    if "noise" not in options and "step" not in options:
        assert_allclose(angle[0], cs.simulate(PAIR, beats=3.5)["angle"][-1], 0, 1e-6)


@pytest.mark.parametrize("method", ["adams", "dop853"])
def test_a_step_that_collapses_is_an_error(method):
    stepper = Stepper(PAIR, beats=1, method=method)
    stepper._state.integrator.drive = np.array([np.nan, 1])
    with pytest.raises(cs.ConvergenceError, match="raise tol"):
        rest(stepper)


def test_a_state_is_not_carried_on_under_another_equation(monkeypatch):
    data, arrays = Stepper(PAIR).export()
    rate = cs.FiniteArray.rate
    monkeypatch.setattr(cs.FiniteArray, "rate", lambda *a: 1.000001 * rate(*a))
    with pytest.raises(cs.FormatError, match="two different equations"):
        Stepper.restore(data, arrays)


@pytest.mark.parametrize("key", ["settings", "rng", "counts", "array"])
def test_a_damaged_state_is_refused(key):
    data, arrays = Stepper(PAIR, noise=0.1 * (key == "rng")).export()
    with pytest.raises(cs.FormatError):
        Stepper.restore(data | {key: {}}, arrays)
