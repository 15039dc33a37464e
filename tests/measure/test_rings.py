"""Rings and chains."""

import numpy as np
import pytest

import ciliasym as cs
from tests.measure.made_runs import CARPET, FREQUENCY, made_run, travelling
from tests.reference.strokes import sampled_bead


def ring_run(count, winding, *, jitter=0.0, missing=0, **options):
    rng = np.random.default_rng(0)
    bearings = rng.permutation(2 * np.pi * np.arange(count) / count + 0.3)[missing:]
    radius = count / 6
    positions = radius * np.column_stack([np.cos(bearings), np.sin(bearings)]) + (40, -7)
    positions += rng.uniform(-jitter, jitter, positions.shape)
    return made_run(positions, lambda t, r: FREQUENCY * t - winding * bearings, **options)


@pytest.mark.parametrize(
    ("count", "winding"), [(5, 2), (6, 1), (6, 3), (8, -1), (12, -5), (12, 0), (101, 37)]
)
def test_a_ring_wave_has_its_winding_number(count, winding):
    wave = cs.measure_wave(ring_run(count, winding), samples=2)
    assert (wave.state, wave.winding, wave.defects) == ("locked", winding, 0)
    assert wave.k == pytest.approx((winding / (count / 6), 0))
    assert wave.order == pytest.approx(1)
    assert f"winding {winding}" in str(wave)


def test_a_ring_may_be_uneven_and_lack_rotors():
    wave = cs.measure_wave(ring_run(24, -7, jitter=0.08, missing=2), samples=1)
    assert (wave.state, wave.winding) == ("locked", -7)


def test_a_wave_straight_across_a_circle_stays_a_plane_wave():
    run = ring_run(16, 0)
    run = made_run(np.column_stack([run["x"], run["y"]]), travelling((0.7, 1), wobble=0))
    wave = cs.measure_wave(run, samples=1)
    assert (wave.winding, wave.k) == (None, pytest.approx((0.7, 1)))


def test_a_strided_ring_is_refused():
    array = cs.FiniteArray.ring(CARPET.cilium, 12, spacing=1)
    with pytest.raises(cs.InputError, match="stride"):
        cs.measure_wave(cs.simulate(array, beats=1).isel(cilium=slice(None, None, 2)))


@pytest.mark.parametrize("count", [4, 9])
def test_turned_rotors_name_their_wave_by_their_own_stroke(count):
    cilium = CARPET.cilium.replace(theta=0)  # pumps along −x, and so clockwise on the ring
    array = cs.FiniteArray.ring(cilium, count, spacing=1)
    for winding, kind in [(-1, "symplectic"), (1, "antiplectic")]:
        start = cilium.angle(-winding * 2 * np.pi * np.arange(count) / count)
        wave = cs.measure_wave(cs.simulate(array, start, beats=3), samples=1)
        assert (wave.winding, wave.kind) == (winding, kind)
        assert wave.order > 0.99


def test_the_local_wavevector_follows_the_ring():
    k = cs.local_wavevector(ring_run(12, 2))
    tangents = np.column_stack([-(k["y"] + 7), k["x"] - 40]) / 2
    assert k.values == pytest.approx(tangents, abs=1e-6)


def test_a_periodic_chain_of_sampled_strokes():
    chain = cs.Carpet(cs.Stroke(**sampled_bead(CARPET.cilium, 32)), cs.Lattice.chain(1.0))
    k = (-np.pi / 2, 0)
    array = cs.PeriodicArray(chain, (8, 1), 1e-6)
    run = cs.simulate(array, array.wave(k), beats=20)
    for edited in (run, run.squeeze(), run.isel(i=slice(5))):
        wave = cs.measure_wave(edited, samples=1)
        assert (wave.state, wave.k) == ("locked", pytest.approx(k))
    assert wave.frequency == pytest.approx(cs.dispersion(chain, k, theory="averaged"), rel=2e-3)


@pytest.mark.parametrize(
    ("count", "turn"),
    [(3, [0, 0.02, 0]), (4, [0, 0.02, 0, 0]), (4, [0, 0, np.pi, np.pi]), (7, np.arange(7) / 50)],
)
def test_turned_cilia_on_a_circle_are_no_ring_unless_they_follow_it(count, turn):
    roots = cs.FiniteArray.ring(CARPET.cilium, count, spacing=1).positions
    array = cs.FiniteArray(CARPET.cilium, roots, turn)
    wave = cs.measure_wave(cs.simulate(array, array.wave((1, 0.3)), beats=1), samples=1)
    assert (wave.winding, wave.k) == (None, pytest.approx((1, 0.3), abs=0.15))
    assert wave.order > 0.99


def test_a_small_ring_with_polarity_disorder_is_still_a_ring():
    array = cs.FiniteArray.ring(CARPET.cilium, 4, spacing=1, polarity_disorder=0.3, turn=1.0)
    run = cs.simulate(array, array.angle(-np.pi / 2 * np.arange(4)), beats=1)
    assert cs.measure_wave(run, samples=1).winding == 1
