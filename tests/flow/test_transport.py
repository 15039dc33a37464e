import re

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._model.stroke.kind import stroke_of
from tests import strategies
from tests.reference import direct, filaments, strokes

SHAPE = (3, 3)


@pytest.fixture(scope="module")
def locked():
    """A carpet, a wave that it carries, its array, and the end of a run that has settled on it."""
    carpet = cs.preset("fig2e").replace(A2=0.1, B2=-0.3, viscosity=0.7, spacing=1.1, height=0.9)
    array = cs.PeriodicArray(carpet, SHAPE)
    settled = cs.simulate(array, "synchronous", 60)["angle"][-1]
    return carpet, np.zeros(2), array, cs.simulate(array, settled, 20, frames_per_beat=32, tol=1e-9)


@given(strategies.carpets())
def test_a_lone_ciliums_pumping_is_force_times_height(carpet):
    cilium, angles = carpet.cilium, np.arange(256) * np.pi / 128
    position, tangent, _ = direct.geometry(cilium, angles)
    moment = (direct.force(cilium, angles) * position[:, 2])[:, None] * tangent[:, :2]
    expected = np.average(moment, axis=0, weights=1 / direct.free_rate(cilium, angles))
    found = cs.pumping(carpet, np.ones((3, 2)), theory="leading")
    assert_allclose(found, [expected / (cilium.viscosity * carpet.lattice.area)] * 3, atol=1e-12)


def test_exact_pumping_is_the_directly_summed_flow_far_above(locked):
    carpet, k, array, run = locked
    expected, start, high = cs.pumping(carpet, k, theory="exact"), run["angle"][-1], (0.3, 0.2, 14)
    assert_allclose(cs.mean_flow(array, start, high), [*expected, 0], atol=1e-7)

    beats = carpet.cilium.free_frequency / cs.dispersion(carpet, k, theory="exact")
    period = cs.simulate(array, start, beats, frames_per_beat=48 / beats)["angle"][:48, 0, 0].values
    flows = [
        direct.flow(carpet.cilium, [(0, 0)], a[None], [high], carpet.lattice.basis) for a in period
    ]
    assert_allclose(np.mean(flows, axis=0)[0], [*expected, 0], atol=1e-7)


def test_a_run_measures_what_exact_predicts(locked):
    carpet, k, _, run = locked
    predicted, measured = cs.transport(carpet, k, theory="exact"), cs.measure_transport(run)
    for name in ("pumping", "power", "efficiency"):
        assert_allclose(getattr(measured, name), getattr(predicted, name), rtol=1e-6)
    shearing = 0.7 * (measured.pumping @ measured.pumping) / 0.9 * 1.1**2
    assert measured.efficiency == pytest.approx(shearing / measured.power)


def test_power_is_the_work_of_a_beat_times_its_frequency():
    carpet = cs.preset("fig2e").replace(force_scale=3)
    omega = cs.dispersion(carpet, (1, 2), theory="averaged")
    assert cs.transport(carpet, (1, 2), theory="averaged").power == pytest.approx(3 * 0.2 * omega)


def test_averaged_pumping_errs_at_second_order_in_bead_size():
    errors = [
        np.subtract(*(cs.pumping(carpet, (1, -2), theory=t) for t in ("averaged", "exact")))
        for carpet in (cs.preset("fig2e").replace(size=size) for size in (0.002, 0.001))
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx([2, 2], abs=0.05)


def test_averaged_pumping_stays_near_exact_for_tall_cilia():
    carpet = cs.preset("fig2e").replace(height=2)
    averaged, exact = (cs.pumping(carpet, (0, 0), theory=t) for t in ("averaged", "exact"))
    assert_allclose(averaged, exact, rtol=0.2)


def test_a_map_holds_what_single_waves_give():
    carpet = cs.preset("fig2e")
    found = cs.transport_map(carpet, theory="averaged", shape=(4, 3))[{"i": 1, "j": 2}]
    single = cs.transport(carpet, (found.kx, found.ky), theory="averaged")
    for name in ("pumping", "power", "efficiency"):
        assert_allclose(found[name], getattr(single, name))


def test_runs_that_show_no_pumping_are_refused(locked):
    carpet, _, _, run = locked
    with pytest.raises(ValueError, match="under a beat"):
        cs.measure_transport(run, last=0.5)
    with pytest.raises(ValueError, match="per cell of a lattice"):
        cs.measure_transport(cs.simulate(cs.FiniteArray(carpet.cilium, [(0, 0)]), beats=4))


def test_a_bead_given_as_a_stroke_has_the_beads_transport():
    carpet = cs.preset("fig2e").replace(neighbours=1.5, viscosity=0.7)
    sampled = carpet.replace(cilium=cs.Stroke(**strokes.sampled_bead(carpet.cilium, 16)))
    bead, stroke = (cs.transport(each, (1, 2), theory="averaged") for each in (carpet, sampled))
    for name in ("pumping", "power", "efficiency"):
        assert_allclose(getattr(stroke, name), getattr(bead, name), rtol=1e-7)


def test_a_filaments_power_does_not_depend_on_how_few_points_stand_for_it():
    def power(filament):
        carpet = cs.Carpet(filament, cs.Lattice.square(1e4), neighbours=1e4)
        return cs.transport(carpet, (0, 0), theory="averaged").power

    few = cs.Filament(filaments.cone(), filaments.PERIOD, filaments.RADIUS)
    fine, angles = stroke_of(few.replace(tol=1e-4)), np.arange(16) * np.pi / 8
    velocities = fine.frequency * fine.geometry.points.derivative()(angles)
    assert power(few) == pytest.approx(np.sum(fine.forces(angles) * velocities) / 16, rel=0.02)


def test_transport_speaks_in_the_models_units():
    cilium = cs.Cilium(4, 10, 1, viscosity=1e-3, units=cs.Units("um", "ms")).with_period(25)
    carpet = cs.Carpet(cilium, cs.Lattice.square(20))
    # ζ0 a²Ω/2ηA with Ω = 80π/s, and ζ0 (aΩ)² in SI units.
    table = str(cs.transport(carpet.replace(spacing=2e4), (0, 0), theory="leading"))
    assert re.search(r"\(-6\.31655e-05, 0\) µm/s", table) and re.search(r"1\.27002e-14 W", table)
    found = cs.transport_map(carpet, theory="leading", shape=(2, 2))
    assert (found["pumping"].units, found["kx"].units) == ("um ms-1", "rad um-1")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lattice": cs.Lattice.chain(1)}, "chain dies away.*mean_flow"),
        ({"fluid": cs.Unbounded(), "neighbours": 1}, "no finite pumping.*mean_flow"),
    ],
)
def test_carpets_with_no_uniform_flow_above_are_refused(changes, message):
    carpet = cs.preset("fig2e").replace(**changes)
    with pytest.raises(cs.InputError, match=message):
        cs.pumping(carpet, (0, 0), theory="averaged")
    with pytest.raises(cs.InputError, match=message):
        cs.transport_map(carpet, theory="averaged")


def test_a_stroke_that_does_no_work_has_no_efficiency():
    arguments = strokes.sampled_bead(cs.preset("fig2e").cilium, 16)
    backwards = cs.Stroke(**arguments | {"forces": -arguments["forces"]})
    carpet = cs.Carpet(backwards, cs.Lattice.square(1), 1)
    with pytest.warns(UserWarning, match="efficiency is NaN"):
        found = cs.transport(carpet, (0, 0), theory="averaged")
    assert (found.pumping == cs.pumping(carpet, (0, 0), theory="averaged")).all()
    assert found.power < 0
    assert np.isnan(found.efficiency)


def test_turning_every_cilium_of_a_run_turns_its_pumping():
    carpet = cs.preset("fig2e").replace(size=0.02)
    run = cs.simulate(cs.PeriodicArray(carpet, (1, 1), turn=[[0.7]]), beats=20, frames_per_beat=64)
    expected = cs.transport(carpet.replace(theta=carpet.cilium.theta + 0.7), (0, 0), theory="exact")
    for name in ("pumping", "power"):
        assert_allclose(
            getattr(cs.measure_transport(run), name), getattr(expected, name), rtol=1e-5
        )


def test_neither_internal_friction_nor_tol_changes_what_a_lone_filament_gives_the_fluid():
    rod = cs.Filament(filaments.cone() @ [[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]], 40, 0.1)
    phases = np.arange(32) * np.pi / 16
    ahead, behind = (rod.point_forces(phases + step, whole=True)[0] for step in (1e-5, -1e-5))
    points, forces = rod.point_forces(phases, whole=True)
    power = np.sum(forces * (ahead - behind)) / 2e-5 / 32 * rod.free_frequency
    flow = np.sum(forces[..., :2] * points[..., 2:], axis=(0, 1)) / 32 / 1e8
    tip = 0.8 * np.cos(0.5) * filaments.LENGTH
    for changes in ({"tol": 0.1}, {"tol": 2e-4}, {"internal_friction": 1}):
        carpet = cs.Carpet(rod.replace(**changes), cs.Lattice.square(1e4), neighbours=1e4)
        found = cs.transport(carpet, (0, 0), theory="averaged")
        assert found.power == pytest.approx(power, rel=1e-4)
        assert found.efficiency == pytest.approx(flow @ flow * 1e8 / (tip * power), rel=2e-3, abs=0)
