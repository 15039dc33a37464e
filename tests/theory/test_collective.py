"""Exact and imposed waves of cilia whose forces are solved together."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._theory.collective.cells import Lags, WaveOnArray
from tests.arrays.test_collective import crossings, dense_beads, flat
from tests.reference import direct
from tests.reference.collective import DENSE
from tests.reference.floquet import floquet
from tests.reference.models import COMMON, COMMON_LATTICE, common_cilium
from tests.strategies import costly, rngs

BEADS = cs.Carpet(common_cilium(), COMMON_LATTICE, collective=True)
LONE = DENSE["lone"]


def test_beads_have_their_known_frequencies_and_growth_rates():
    known, q = DENSE["collective"]["exact"], COMMON_LATTICE.wavevectors((3, 2)).reshape(-1, 2)
    assert_allclose(
        cs.dispersion(BEADS, COMMON["k"], theory="exact"), known["frequency"], rtol=1e-8
    )
    sigma = cs.growth_exponent(BEADS, np.array(COMMON["k"])[:, None], q, theory="exact")
    assert_allclose(np.sort(sigma.real), known["sorted_growth_rates"], rtol=0, atol=2e-7)


def test_each_ripple_has_the_exponent_that_lone_forces_give_it():
    """With weak coupling the two models agree, ripple by ripple and in the imaginary part too."""
    lone = BEADS.replace(size=4e-4, neighbours=1.0, collective=False)
    k, q = COMMON["k"][1], COMMON["q"]
    first, second = (
        cs.growth_exponent(lone.replace(collective=c), k, q, theory="exact") for c in (False, True)
    )
    assert_allclose(second, first, rtol=0, atol=2e-3 * np.abs(first).max())


def test_distant_filaments_get_the_verdicts_that_lone_forces_give():
    lone = cs.Carpet(flat(tol=0.02), cs.Lattice.chain(30), 30)
    maps = (
        cs.stability(lone.replace(collective=c), theory="exact", shape=(2, 1))
        for c in (False, True)
    )
    first, second = maps
    assert not second["marginal"].any()
    assert_allclose(second["growth"], first["growth"], rtol=0.07)


def test_a_map_of_overlapping_beads_has_the_exponents_of_the_monodromy_and_marks_contact():
    cilium = cs.Cilium(radius=0.3, height=0.6, size=0.06, force={2: (0.2, 0.2)})
    carpet = cs.Carpet(cilium, cs.Lattice.chain(0.6), 0.6, collective=True)
    waves = cs.stability(carpet, theory="exact", shape=(4, 1))
    assert waves["clear"].values.ravel().tolist() == [True, True, False, True]
    assert (waves["converged"] == waves["clear"]).all() and not waves["stable"][2, 0]
    array = cs.PeriodicArray(carpet, (4, 1), 1e-12)
    period = 2 * np.pi / float(waves["omega"][0, 0])
    end, exponents = floquet(lambda angles: array.rate(angles[:, None])[:, 0], np.zeros(4), period)
    assert_allclose(end, 2 * np.pi, rtol=1e-7)
    others = np.delete(exponents.real, np.abs(exponents).argmin())
    assert float(waves["growth"][0, 0]) == pytest.approx(others.max(), abs=1e-6)


@given(st.integers(-40, 40), st.integers(-40, 40), st.integers(1, 24))
def test_the_least_array_of_a_wave_repeats_it_and_holds_each_phase_once(i, j, count):
    k = np.array([i, j]) / count @ COMMON_LATTICE.reciprocal
    lags, miss = Lags.near(COMMON_LATTICE, k, 64, 1e-4)
    wave = WaveOnArray.least(BEADS.replace(neighbours=1.0), lags, "imposed", 0.1)
    box = wave.array.lattice.basis * np.array(wave.array.shape)[:, None]
    assert miss <= 1e-4 and wave.array.lattice.area == pytest.approx(COMMON_LATTICE.area)
    assert_allclose(np.exp(1j * box @ k), 1, atol=1e-9)
    assert sorted(wave.behind.ravel()) == list(range(count // np.gcd.reduce([i, j, count])))


@costly
@given(rngs, st.integers(0, 5))
def test_an_imposed_wave_pumps_as_dense_solves_of_a_whole_array_do(rng, number):
    cilium = common_cilium(theta=rng.uniform(0, 6), size=rng.uniform(0.02, 0.1), viscosity=2.0)
    lattice, k = COMMON_LATTICE, COMMON_LATTICE.wavevectors((3, 2)).reshape(-1, 2)[number]
    roots, images = (
        lattice.sites((3, 2)).reshape(-1, 2),
        direct.weighted_sites(lattice.basis * [[3], [2]]),
    )
    sums, count = 0, 6 // np.gcd(6, 2 * (number // 2) + 3 * (number % 2)) if number else 1
    instants = 2 * np.pi * np.arange(48 // count) / 48
    for angles in cilium.angle(instants[:, None] - roots @ k):
        dense = dense_beads(cilium, roots, angles, images=images, imposed=True)
        heights = direct.geometry(cilium, angles)[0][:, 2]
        sums += np.append(heights @ np.concatenate(dense.forces)[:, :2], dense.power.sum())
    moment, power = np.split(sums / (6 * len(instants)), [2])
    found = cs.transport(cs.Carpet(cilium, lattice), k, theory="imposed")
    assert_allclose(found.pumping_per_cilium, moment / (2 * np.pi), rtol=0, atol=1e-6)
    assert_allclose(found.pumping, moment / (2 * lattice.area), rtol=0, atol=3e-6)
    assert found.power == pytest.approx(power[0], rel=1e-6)


def test_a_flat_beat_has_its_known_imposed_waves():
    known, carpet = DENSE["imposed"], cs.Carpet(flat(tol=0.02), cs.Lattice.square(3), None, True)
    with warnings.catch_warnings(action="error"):
        found = cs.transport(carpet, known["k"], theory="imposed")
    assert_allclose(found.power / LONE["power"], known["power"], rtol=0.05)
    assert_allclose(
        np.pi * found.pumping_per_cilium[:, 0] / LONE["moment"], known["pumping"], rtol=0.05
    )


def test_a_flat_beat_in_step_has_its_known_frequency_power_and_pumping():
    known = {name: values[0] for name, values in DENSE["in_step"].items()}
    carpet = cs.Carpet(flat(tol=0.02), cs.Lattice.triangular(known["spacing"]), collective=True)
    found = cs.transport(carpet, (0, 0), theory="exact")
    assert cs.dispersion(carpet, (0, 0), theory="exact") == pytest.approx(
        known["frequency"], rel=0.05
    )
    assert found.power / LONE["power"] == pytest.approx(known["power"], rel=0.05)
    assert np.pi * found.pumping_per_cilium[0] / LONE["moment"] == pytest.approx(
        known["pumping"], rel=0.05
    )


@pytest.mark.parametrize("theory", ["exact", "imposed"])
@pytest.mark.parametrize("fluid", [cs.Wall(), cs.Channel(1.6, ends="closed")])
def test_a_run_pumps_what_the_theory_says(theory, fluid):
    carpet = BEADS.replace(fluid=fluid, neighbours=1.0)
    k = (0, 0) if theory == "exact" else COMMON["k"][1]
    array = cs.PeriodicArray(carpet, (3, 1), theory=theory)
    run = cs.simulate(array, array.wave(k), 7, frames_per_beat=24)
    measured, found = cs.measure_transport(run, last=7), cs.transport(carpet, k, theory=theory)
    name = "pumping" if fluid == cs.Wall() else "pressure_gradient"
    assert_allclose(getattr(measured, name), getattr(found, name), rtol=2e-3)
    assert measured.power == pytest.approx(found.power, rel=1e-4)


def test_a_cone_pumps_as_slender_body_theory_says():
    """Q = C·Ω·L³·sin²(opening)·sin(tilt)/6πη, with the drag C across the rod found by its power."""
    opening, tilt = np.radians(30), np.radians(35)
    cone = cs.Filament.cone(10, opening, tilt, period=2 * np.pi, radius=0.02, tol=0.08)
    found = cs.transport(cs.Carpet(cone, cs.Lattice.square(200)), (0, 0), theory="imposed")
    drag = 3 * found.power / (1000 * np.sin(opening) ** 2)
    expected = drag * 1000 * np.sin(opening) ** 2 * np.sin(tilt) / (6 * np.pi)
    assert_allclose(found.pumping_per_cilium, (expected, 0), rtol=0.1, atol=1e-3 * expected)
    with pytest.raises(cs.InputError, match="no cone above the wall"):
        cs.Filament.cone(10, 1.0, 0.7)


def test_a_map_of_imposed_waves_in_a_channel_says_which_are_clear_with_one_warning():
    cone = cs.Filament.cone(10, 0.5, 0.5, radius=0.3, tol=0.4, fluid=cs.Channel(14))
    carpet, maps = cs.Carpet(cone, cs.Lattice.square(6), collective=True), []
    warned = crossings(
        lambda: maps.append(cs.transport_map(carpet, theory="imposed", shape=(2, 1)))
    )
    assert warned == [cs.ValidityWarning]
    assert maps[0]["clear"].values.ravel().tolist() == [True, False]
    assert (maps[0]["flux"][..., 0] > 0).all() and (maps[0]["efficiency"] < 1).all()


def test_an_imposed_wave_may_be_any_and_says_when_it_is_rounded():
    carpet = BEADS.replace(neighbours=1.0)
    with warnings.catch_warnings(action="error"):
        typed, whole = cs.transport(
            carpet, [(2.094, -1.209), COMMON["k"][1]], theory="imposed"
        ).power
    assert typed == whole
    with pytest.warns(cs.ValidityWarning, match=r"was taken as \(0, 0\)"):
        cs.pumping(carpet, (1e-3, 0), theory="imposed")
    assert cs.dispersion(carpet, (0.3, 0.1), theory="imposed") == carpet.cilium.free_frequency


def test_beads_that_meet_in_an_imposed_wave_are_refused_and_marked_in_a_map():
    carpet = cs.Carpet(cs.Cilium(0.3, 0.6, 0.06), cs.Lattice.square(0.6), 0.6, collective=True)
    with pytest.raises(cs.InputError, match="beads meet"):
        cs.transport(carpet, (np.pi / 0.6, 0), theory="imposed")
    waves = cs.transport_map(carpet, theory="imposed", shape=(2, 1))
    assert waves["converged"].values.ravel().tolist() == [True, False]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cs.stability(BEADS, theory="imposed"), "no stability"),
        (lambda: cs.max_growth(BEADS, (0, 0), theory="imposed"), "no stability"),
        (lambda: cs.stability_margin(BEADS, (0, 0), theory="exact"), "use `stability`"),
        (lambda: cs.dispersion(BEADS, (0, 0), theory="averaged"), "no collective form"),
        (lambda: cs.dispersion(BEADS, (0.123, 0.3), theory="exact"), "the nearest is"),
        (lambda: cs.stability(BEADS, theory="exact", shape=(20, 20)), "limit of 362"),
        (lambda: cs.transport_map(BEADS, theory="imposed", shape=(33, 32)), "limit of 1,024"),
        (lambda: cs.dispersion(BEADS.replace(stiffness=8), (0, 0), theory="exact"), "springs"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_reason(call, message):
    with pytest.raises(cs.InputError, match=message):
        call()
