"""Means that a theory, a run's frames or a single beat cannot give come with a warning."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from matplotlib import pyplot
from numpy.testing import assert_allclose

import ciliasym as cs
from tests import strategies
from tests.reference import direct

pytestmark = pytest.mark.filterwarnings("error::ciliasym.ValidityWarning")

UNITS = cs.Units("um", "ms")
VOLVOX = cs.Carpet(
    cs.Cilium(5, 10, 0.75, force={2: (0, 0.25)}, viscosity=1e-3, units=UNITS).with_period(31.25),
    cs.Lattice.square(20),
)


def with_admitted_errors(function, *arguments, **options):
    """The result, and the share by which a warning says that each quantity may be off."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    pattern = r"the (\w+) (?:uncertain )?by (?:about (\d+)%|100% or more)"
    found = re.findall(pattern, " ".join(str(each.message) for each in caught))
    return result, {
        name: (int(percent) + 0.5) / 100 if percent else np.inf for name, percent in found
    }


def miss(found, exact):
    return np.linalg.norm(found - exact) / np.linalg.norm(found)


def exact_transport(carpet, k):
    try:
        return cs.transport(carpet, k, theory="exact")
    except cs.ConvergenceError:
        reject()


@pytest.mark.parametrize(("spacing", "expected"), [(11.4, -39.7), (12.8, -37.9)])
def test_averaged_pumping_of_cilia_in_step_is_exact_even_for_large_beads(spacing, expected):
    carpet = cs.Carpet(cs.Cilium(2.5, 5, 3.5).with_period(1 / 15), cs.Lattice.triangular(spacing))
    found = cs.pumping(carpet, (0, 0), theory="averaged")
    assert found[0] == pytest.approx(expected, abs=0.06)
    assert miss(found, cs.pumping(carpet, (0, 0), theory="exact")) < 1e-5
    with pytest.warns(cs.ValidityWarning, match=r"miss the power by about 1\d%.*use 'exact'"):
        cs.transport(carpet, (0, 0), theory="averaged")


@given(
    strategies.strong_carpets(heights=(0.3, 3.0)),
    st.tuples(st.integers(-6, 6), st.integers(-6, 6)).map(lambda k: np.array(k) / 2),
    st.booleans(),
)
def test_a_reduced_theory_misses_exact_by_no_more_than_it_says(carpet, k, weak):
    carpet = carpet.replace(size=carpet.cilium.size / 5) if weak else carpet
    exact = exact_transport(carpet, k)
    for theory in ("averaged", "leading"):
        found, said = with_admitted_errors(cs.transport, carpet, k, theory=theory)
        assert miss(found.pumping, exact.pumping) < 1.2 * said.get("pumping", 0.05)
        assert miss(exact.power, found.power) < 1.2 * said.get("power", 0.05)
        assert "efficiency" in said or miss(found.efficiency, exact.efficiency) < 0.06


@strategies.costly
@given(strategies.strong_carpets(circular=False))
def test_waves_looked_up_on_an_array_pump_as_they_do_alone(carpet):
    k = carpet.lattice.wavevectors((3, 2)).reshape(-1, 2)
    with warnings.catch_warnings(action="ignore"):
        together = cs.pumping(carpet, k, theory="averaged")
        alone = [cs.pumping(carpet, each, theory="averaged") for each in k]
    assert_allclose(together, alone, rtol=0, atol=1e-7 * np.abs(alone).max())
    assert miss(alone[0], exact_transport(carpet, k[0]).pumping) < 1e-4


def test_a_pointed_beat_far_from_any_other_pumps_as_a_lone_one():
    cilium = cs.Cilium(0.2, 1, 0.05, force={2: (0, 0.3)}, orbit=cs.Orbit.ellipse(0.1))
    angles = np.arange(2048) * np.pi / 1024
    position, tangent, _ = direct.geometry(cilium, angles)
    moment = direct.force(cilium, angles) * position[:, 2] * tangent[:, 0]
    expected = np.average(moment, weights=1 / direct.free_rate(cilium, angles)) / 1e8
    found = cs.pumping(cs.Carpet(cilium, cs.Lattice.square(1e4), 1e4), (0, 0), theory="averaged")
    assert found[0] == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("theory", ["averaged", "leading"])
def test_a_map_warns_once_for_its_worst_wave(theory):
    with pytest.warns(cs.ValidityWarning, match="the pumping by.*worst of these waves") as caught:
        cs.transport_map(cs.preset("fig2e"), theory=theory, shape=(9, 9))
    assert len(caught) == 1


def test_the_pull_of_springs_is_part_of_the_error():
    carpet = cs.Carpet(cs.Cilium(0.2, 1, 0.05, stiffness=10), cs.Lattice.square(1), 1.1)
    found, said = with_admitted_errors(cs.transport, carpet, (0, 0), theory="averaged")
    full, reduced = (
        cs.simulate(cs.PeriodicArray(carpet, (1, 1), theory=theory), beats=16, frames_per_beat=16)
        for theory in ("exact", "averaged")
    )
    assert 0.01 < miss(found.pumping, cs.measure_transport(full).pumping) < said["pumping"]
    with pytest.warns(cs.ValidityWarning, match="simulate the full motion"):
        assert miss(cs.measure_transport(reduced).pumping, found.pumping) < 1e-4


@pytest.mark.parametrize(("wave", "frames_per_beat"), [(0, 8), (0, 1), (np.pi / 40, 8)])
def test_a_run_of_averaged_pumps_as_its_wave_does(wave, frames_per_beat):
    array, k = cs.PeriodicArray(VOLVOX, (4, 2), theory="averaged"), (wave, 0)
    run = cs.simulate(array, array.wave(k), 20, frames_per_beat=frames_per_beat, perturbation=0)
    found, expected = cs.measure_transport(run), cs.transport(VOLVOX, k, theory="averaged")
    assert miss(found.pumping, expected.pumping) < 1e-5
    assert found.power == pytest.approx(expected.power)
    assert miss(found.pumping, cs.pumping(VOLVOX, k, theory="exact")) < 0.02


def test_one_frame_a_beat_is_refused():
    run = cs.simulate(cs.PeriodicArray(VOLVOX, (2, 2)), "synchronous", 40, frames_per_beat=1)
    with pytest.raises(cs.InputError, match=r"frames_per_beat = 1 .*frames_per_beat=32"):
        cs.measure_transport(run)


@strategies.costly
@given(
    strategies.strong_carpets(circular=False), st.sampled_from([8, 2, 4, 32]), st.integers(4, 24)
)
def test_a_run_misses_its_wave_by_no_more_than_it_says(carpet, frames_per_beat, beats):
    exact = exact_transport(carpet, (0, 0))
    array = cs.PeriodicArray(carpet, (1, 1), 1e-5)
    run = cs.simulate(array, beats=beats, frames_per_beat=frames_per_beat)
    try:
        found, said = with_admitted_errors(cs.measure_transport, run)
    except cs.InputError as error:
        assert re.search("frames_per_beat = 2|8 frames", str(error))
    else:
        assert miss(found.pumping, exact.pumping) < 2 * said.get("pumping", 0.01)
        assert said or found.power == pytest.approx(exact.power, rel=0.01)


@pytest.mark.parametrize("lag", [0, 2, 4])
def test_the_mean_flow_of_cilia_that_drift_apart_needs_many_beats(lag):
    pair, point = (
        cs.FiniteArray(VOLVOX.cilium, [(0, 0), (20, 0)], strength=[1, 25 / 32]),
        (10, 0, 30),
    )
    with pytest.warns(cs.ValidityWarning, match="does not repeat.*beats=32"):
        cs.mean_flow(pair, [0, lag], point)
    assert cs.mean_flow(pair, [0, lag], point, beats=32)[0] == pytest.approx(-0.00565, abs=5e-6)


@strategies.costly
@given(strategies.strong_carpets(circular=False), st.integers(1, 3))
def test_the_instants_of_a_mean_flow_give_the_pumping_far_above(carpet, beats):
    expected = exact_transport(carpet, (0, 0)).pumping
    found = cs.mean_flow(cs.PeriodicArray(carpet, (1, 1)), [[1]], (0, 0, 12), beats=beats)
    assert miss(found[:2], expected) < 1e-3


def test_the_mean_flow_of_a_reduced_array_has_the_pace_of_the_full_equation():
    array = cs.PeriodicArray(VOLVOX, (2, 2), theory="averaged")
    found = cs.mean_flow(array, np.zeros((2, 2)), (0, 0, 400))
    assert miss(found[:2], cs.pumping(VOLVOX, (0, 0), theory="exact")) < 1e-5


def test_watts_from_the_default_viscosity_come_with_a_warning():
    thick = VOLVOX.replace(viscosity=1, period=31.25)
    cs.pumping(thick, (0, 0), theory="averaged")
    with pytest.warns(UserWarning, match=r"1 Pa·s.*viscosity=0\.001"):
        found = cs.transport(thick, (0, 0), theory="averaged")
    assert found.power == pytest.approx(
        1000 * cs.transport(VOLVOX, (0, 0), theory="averaged").power
    )


def test_a_picture_of_the_mean_flow_can_follow_the_advice_of_its_warning():
    cilium = cs.Cilium(5, 10, 0.75, force={2: (0, 0.25)})
    array = cs.FiniteArray(cilium, [(0, 0), (20, 0)], strength=[1, 25 / 32])
    with pytest.warns(UserWarning, match="beats=32"):
        cs.plot_flow(array, [0, 0], mean=True, resolution=4)
    with warnings.catch_warnings(action="error"):
        cs.plot_flow(array, [0, 0], mean=True, resolution=4, beats=32)
    pyplot.close("all")
