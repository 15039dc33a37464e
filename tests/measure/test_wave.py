"""measure_wave on runs made from formulas."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given

import ciliasym as cs
from tests.measure.made_runs import BEAT, CARPET, FREQUENCY, made_run, travelling
from tests.strategies import carpets, random_lattice, rngs

LATTICE = CARPET.lattice
SITES = LATTICE.sites((11, 11))
K = 2 * np.pi / 11 * np.array([-1, -3])
Q = 2 * np.pi / 11 * np.array([1, 0])


def measured(sites, phase_at, **options):
    return cs.measure_wave(made_run(sites, phase_at, **options), samples=3)


@given(carpets(), rngs)
def test_any_wave_of_any_periodic_array_is_recovered(carpet, rng):
    shape = tuple(rng.integers(1, 9, 2))
    k = carpet.lattice.wavevectors(shape)[tuple(rng.integers(shape))]
    frequency = carpet.cilium.free_frequency * rng.uniform(0.85, 1.3)
    phase_at = travelling(k, frequency=frequency)
    wave = measured(carpet.lattice.sites(shape), phase_at, model=carpet, frames_per_beat=16)
    assert wave.k == pytest.approx(k, abs=1e-12)
    assert wave.frequency == pytest.approx(frequency, rel=1e-7)
    assert (wave.state, wave.defects, wave.kind) == ("locked", 0, cs.wave_kind(carpet, k))
    assert wave.decay_rate is None


@pytest.mark.parametrize(
    ("beats", "frames_per_beat", "error"),
    [(1, 16, 1e-5), (2, 16, 1e-10), (4, 8, 1e-7), (20, 4, 1e-8), (100, 2, 1e-8), (1000, 1, 1e-9)],
)
def test_the_wobble_of_synchronous_cilia_does_not_reach_the_frequency(
    beats, frames_per_beat, error
):
    wave = measured(SITES[:2, :2], travelling((0, 0)), beats=beats, frames_per_beat=frames_per_beat)
    assert wave.frequency == pytest.approx(FREQUENCY, rel=error)
    assert wave.kind == "synchronous"


@given(rngs)
def test_a_patch_with_holes_has_any_k_folded_into_its_zone(rng):
    lattice = random_lattice(rng)
    sites = rng.permutation(lattice.sites((7, 9))[rng.random((7, 9)) < 0.8])
    k = rng.uniform(-8, 8, 2)
    wave = measured(sites, travelling(k))
    assert wave.k == pytest.approx(lattice.fold(k), abs=1e-6)
    assert (wave.state, wave.defects) == ("locked", 0)


@given(rngs)
def test_scattered_cilia_have_any_k(rng):
    k = rng.uniform(-2.5, 2.5, 2)
    wave = measured(rng.uniform(0, 9, (80, 2)) + 1000, travelling(k))
    assert wave.k == pytest.approx(k, abs=1e-6)
    assert (wave.state, wave.defects) == ("locked", 0)


def test_a_slightly_jittered_lattice_gives_the_longest_of_its_near_aliases():
    rng = np.random.default_rng(0)
    sites = SITES.reshape(-1, 2) + rng.normal(0, 0.005, (121, 2))
    wave = measured(sites, travelling((2.6 - 2 * np.pi, 0.4)))
    assert wave.k == pytest.approx((2.6, 0.4), abs=0.01)


@pytest.mark.parametrize("places", [[0, 1], [0, 1, 2, 3, 4], [0, 1.1, 1.9, 3.2, 4, 5.3, 6.1]])
def test_a_chain_has_k_along_itself(places):
    along = np.array([0.6, 0.8])
    wave = measured(np.outer(places, along), travelling((1, 2)))
    assert wave.k == pytest.approx(2.2 * along, abs=1e-6)
    assert wave.state == "locked"


def test_one_cilium():
    wave = measured([(3, 4)], travelling(K))
    assert (wave.state, wave.kind, wave.order) == ("locked", "synchronous", pytest.approx(1))


@pytest.mark.parametrize("sign", [1, -1])
def test_an_open_array_names_its_wave(sign):
    wave = measured(SITES.reshape(-1, 2), travelling(sign * CARPET.cilium.effective_stroke))
    assert wave.kind == ("symplectic" if sign > 0 else "antiplectic")


@pytest.mark.parametrize("periodic", [True, False])
def test_a_rough_wave_at_the_zone_corner_has_no_defects(periodic):
    sites = LATTICE.sites((8, 8)) if periodic else LATTICE.sites((8, 8)).reshape(-1, 2)
    rough = np.random.default_rng(1).normal(0, 0.2, sites.shape[:-1])
    wave = measured(sites, travelling((np.pi, np.pi), lambda t, r: rough))
    assert (wave.state, wave.defects) == ("locked", 0)


@pytest.mark.parametrize("layout", ["periodic", "skew basis", "patch", "scattered"])
def test_a_pair_of_vortices_is_two_defects(layout):
    def vortices(t, r):
        z = r[..., 0] % 16 + 1j * r[..., 1]
        return np.angle((z - (6.4 + 7.6j)) / (z - (9.4 + 7.6j)))

    lattice = cs.Lattice((1, 0), (3, 1)) if layout == "skew basis" else LATTICE
    sites = lattice.sites((16, 16))
    if layout in ("patch", "scattered"):
        sites = sites.reshape(-1, 2)
    if layout == "scattered":
        sites = sites + np.random.default_rng(0).uniform(0, 0.3, sites.shape)
    phase_at = travelling(2 * np.pi / 16 * np.array([7, -3]), vortices)
    wave = measured(sites, phase_at, model=cs.Carpet(CARPET.cilium, lattice))
    assert (wave.state, wave.defects) == ("modulated", 2)


@pytest.mark.parametrize("sites", [SITES, SITES.reshape(-1, 2), SITES[:4, :4], SITES[0]])
def test_random_phases_are_never_called_a_wave(sites):
    frozen = np.random.default_rng(2).uniform(0, 2 * np.pi, sites.shape[:-1])
    wave = measured(sites, travelling(K, lambda t, r: frozen))
    assert (wave.state, wave.kind, wave.decay_rate) == ("disordered", None, None)
    for text in (str(wave), repr(wave), wave._repr_html_()):
        assert "No wave" in text
        assert "Wave" not in text


def test_two_cilia_that_drift_apart_are_not_locked():
    wave = measured([(0, 0), (1, 0)], travelling(K, lambda t, r: 0.01 * t * r[:, 0]), beats=60)
    assert wave.state == "modulated"


def test_two_cilia_that_are_coming_to_rest_are_locked():
    settling = travelling(K, lambda t, r: np.exp(-0.03 * t) * r[:, 0])
    assert measured([(0, 0), (1, 0)], settling, beats=60).state == "locked"


def test_a_breathing_wave_is_modulated():
    breath = travelling(K, lambda t, r: 0.4 * np.sin(r @ Q - 0.2 * t / BEAT))
    wave = measured(SITES, breath, beats=200)
    assert wave.k == pytest.approx(K)
    assert wave.order > 0.9
    assert wave.state == "modulated"


def test_one_cilium_that_slips_unlocks_a_noisy_wave():
    lone = (SITES == (5, 5)).all(axis=-1)
    assert measured(SITES, travelling(K), noise=1e-3).state == "locked"
    slipping = travelling(K, lambda t, r: lone * 2 * np.pi * t / (10 * BEAT))
    assert measured(SITES, slipping, noise=1e-3).state == "modulated"


@pytest.mark.parametrize("sites", [SITES, SITES.reshape(-1, 2)])
@pytest.mark.parametrize("beats", [400, 3000])
def test_the_slowest_decay_is_found_even_if_it_ends_in_noise(sites, beats):
    def fading(t, r):
        slow = np.exp(-0.01 * t) * np.cos(r @ Q + 0.03 * t)
        floor = np.random.default_rng(0).normal(0, 1e-9, slow.shape)
        return 1e-2 * (slow + 3 * np.exp(-0.02 * t) * np.cos(2 * r @ Q)) + floor

    wave = measured(sites, travelling(K, fading), beats=beats)
    assert wave.decay_rate == pytest.approx(0.01, rel=5e-3)
    assert "slowest decay" in str(wave)


def test_a_wave_that_is_being_left_is_not_locked():
    growing = travelling(K, lambda t, r: 1e-5 * np.exp(0.01 * t) * np.cos(r @ Q))
    wave = measured(SITES, growing, beats=200)
    assert (wave.state, wave.decay_rate) == ("modulated", pytest.approx(-0.01, rel=1e-3))


def test_a_power_law_is_given_no_decay_rate():
    fading = travelling(K, lambda t, r: 0.05 / (1 + t) * np.cos(r @ Q))
    assert measured(SITES, fading, beats=400).decay_rate is None


def test_history_and_window_follow_a_change_of_wave():
    def switching(t, r):
        late = t > 50 * BEAT
        return (
            FREQUENCY * t + 0.1 * late * (t - 50 * BEAT) - np.where(late, (r - 5) @ K, (r - 5) @ Q)
        )

    run = made_run(SITES, switching, beats=100)
    wave = cs.measure_wave(run, last=10, samples=11)
    assert np.divide(wave.window, BEAT) == pytest.approx((90, 100))
    assert wave.history["time"].values / BEAT == pytest.approx(np.arange(0, 101, 10))
    assert wave.history["k"].values[[0, -1]] == pytest.approx(np.array([Q, K]))
    assert wave.history["frequency"].values[[0, -1]] - FREQUENCY == pytest.approx((0, 0.1))
    assert cs.measure_wave(run, last=80).state != "locked"


@pytest.mark.parametrize("periodic", [True, False])
def test_si_units_give_the_scaled_result(periodic):
    cilium = CARPET.cilium.replace(radius=2e-6, height=1e-5, size=5e-7, force_scale=1e-12)
    carpet, frequency = cs.Carpet(cilium, cs.Lattice.square(1e-5)), 0.73 * cilium.omega0
    sites = 1e-5 * (SITES if periodic else SITES.reshape(-1, 2))
    wave = measured(sites, travelling(1e5 * K, frequency=frequency), model=carpet)
    assert wave.k == pytest.approx(1e5 * K, rel=1e-6)
    assert wave.frequency == pytest.approx(frequency, rel=1e-9)
    assert (wave.state, wave.kind) == ("locked", "symplectic")


def test_a_run_on_disk_is_never_loaded_whole(tmp_path):
    k = 2 * np.pi / 48 * np.array([5, 1])
    run = made_run(LATTICE.sites((48, 48)), travelling(k, wobble=0), beats=500)
    cs.save(run, tmp_path / "run.nc")
    tracemalloc.start()
    try:
        wave = cs.measure_wave(cs.load(tmp_path / "run.nc", lazy=True), samples=3)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert wave.k == pytest.approx(k)
    assert peak < run["phase"].nbytes / 3


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda run: run["phase"], {}, "give a Dataset"),
        (lambda run: run.drop_vars("phase"), {}, "not a run"),
        (lambda run: run.isel(time=-1), {}, "one frame"),
        (lambda run: run, {"last": 0.01}, "longer"),
        (lambda run: run, {"last": -1}, "not positive"),
        (lambda run: run, {"samples": 0}, "whole number"),
    ],
)
def test_bad_input(spoil, options, message):
    with pytest.raises(cs.InputError, match=message):
        cs.measure_wave(spoil(made_run(SITES, travelling(K), beats=2)), **options)
