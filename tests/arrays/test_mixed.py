"""Rigid and elastic cilia in one array."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import ciliasym as cs
from ciliasym._arrays.state import State
from ciliasym._stepping.stepper import Stepper
from tests.reference import direct, filaments, springs
from tests.reference.models import common_cilium

RIGID, ELASTIC = common_cilium(), common_cilium(stiffness=(5, 11), wall_friction=True)
ROOTS = np.array([(0.0, 0.0), (1.1, 0.2)])
ROD = cs.Filament(filaments.cone() / 10, 3.0, filaments.RADIUS / 10)


def direct_rates(_time, state):
    """Of the rigid bead's angle, and of the elastic bead's place from its root."""
    place, tangent, speed = direct.geometry(RIGID, state[0])
    force, velocity, _ = springs.force_and_velocity(ELASTIC, state[1:], springs.axes(ELASTIC))
    bead = state[1:] + direct.lift(ROOTS[1])
    turning = tangent @ direct.blake(place, bead) @ force / (speed * RIGID.viscosity)
    moved = direct.blake(bead, place) @ tangent * direct.force(RIGID, state[0]) / RIGID.viscosity
    return np.append(direct.free_rate(RIGID, state[0]) + turning, velocity + moved)


@pytest.mark.parametrize("method", ["adams", "dop853", "radau"])
def test_a_rigid_bead_and_one_on_springs_move_as_in_direct_summation(method):
    array = cs.FiniteArray([RIGID, ELASTIC], ROOTS)
    run = cs.simulate(array, [0.3, 2.0], 2, tol=1e-9, method=method)
    beads = np.stack([run.bead_x - run.x, run.bead_y - run.y, run.bead_z], axis=-1)[:, 1]
    states = np.column_stack([run["angle"][:, 0], beads])
    expected = solve_ivp(
        direct_rates, run["time"].values[[0, -1]], states[0], rtol=1e-10, atol=1e-12
    )
    assert_allclose(states[-1], expected.y[:, -1], 0, 1e-7)
    assert not run["stretch"][:, 0].any() and not run["offset"][:, 0].any()
    assert run["stretch"][:, 1].any()


def test_the_mesh_takes_both_kinds_and_unequal_numbers_of_points():
    rng = np.random.default_rng(0)
    roots = 2.5 * cs.Lattice.square(1).sites((45, 45)).reshape(-1, 2) + rng.random((2025, 2)) / 5
    cilia = [(RIGID, ELASTIC, ROD)[kind] for kind in np.arange(2025) % 3]
    array = cs.FiniteArray(cilia, roots, tol=1e-5)
    assert "mesh" in str(array)
    angles = rng.uniform(0, 7, 2025)
    points, forces = array.points(angles), array.forces(angles)
    for i in (0, 999, 2022):  # rigid beads
        _, tangent, speed = direct.geometry(RIGID, angles[i])
        others = np.arange(2025) != i
        flow = np.einsum("nmab,nmb->a", direct.blake(points[i, 0], points[others]), forces[others])
        expected = direct.free_rate(RIGID, angles[i]) + tangent @ flow / (speed * RIGID.viscosity)
        assert abs(array.rate(angles)[i] - expected) < 1e-5 * RIGID.omega0


def test_a_mixed_run_is_stored_resumed_and_carried_on(tmp_path):
    array = cs.FiniteArray([ROD, ELASTIC, RIGID], [(0, 0), (2.5, 0), (0, 2.5)])
    whole = cs.simulate(array, beats=0.5, noise=1e-3)
    assert "stretch" in whole and "bead_x" not in whole  # a filament has no one place
    stepper = Stepper(array, beats=0.5, noise=1e-3)
    stepper.advance(2)
    assert_array_equal(Stepper.restore(*stepper.export()).advance(3).angle, whole["angle"][2:])
    cs.save(whole, tmp_path / "run.nc")
    last = cs.load(tmp_path / "run.nc").isel(time=-1)
    assert_array_equal(cs.simulate(array, last, 0.1)["offset"][0], whole["offset"][-1])


def test_a_bead_meets_a_filament_anywhere_along_it():
    bead = cs.Cilium(radius=0.1, height=0.5, size=0.03, chi=np.pi / 2, stiffness=5)
    array = cs.FiniteArray([ROD, bead], [(0, 0), (-2, 0)])
    for target in ROD.centre_line(0.7, 12)[2:]:
        x, y, z = springs.axes(bead) @ (target - (-2, 0, bead.height))
        angles, away = (
            np.array([0.7, np.arctan2(y, x)]),
            np.array([(0, 0), (np.hypot(x, y) - 0.1, z)]),
        )
        with pytest.raises(cs.InputError, match="cilia 0 and 1 meet"):
            array.rate(State(angles, away))
        away[1, 0] -= 0.4
        assert np.isfinite(array.rate(State(angles, away))).all()


def test_stiff_springs_feel_the_wall_as_a_rigid_bead_does_whatever_the_bead_radius():
    rigid = cs.Cilium(0.2, 0.5, 0.2, wall_friction=True, fluid=cs.Wall(bead_radius=0.13))
    angles, rates = np.array([0.4]), []
    for cilium in rigid, rigid.replace(stiffness=1e7):
        rates.append(cs.FiniteArray(cilium, [(0, 0)]).rate(angles))
    stiff = rigid.replace(stiffness=1e7)
    assert_allclose(rates[1], stiff.free_rate(angles), 1e-7)
    assert_allclose(rates[0], rates[1], 0.02)  # the springs' force also moves it along its orbit


@pytest.mark.parametrize("options", [{}, {"method": "dop853"}, {"method": "radau"}, {"step": 0.01}])
def test_a_contact_keeps_the_frames_and_leaves_the_array_as_it_was(options):
    soft = cs.Cilium(radius=0.4, height=0.5, size=0.1, stiffness=0.02)
    array = cs.FiniteArray([soft.replace(stiffness=None), soft], [(0, 0), (0, 0.2)])
    before = cs.simulate(array, [0, 0.5], 0.25, **options)
    with pytest.raises(cs.ContactError, match="bead 1 meets the wall") as caught:
        cs.simulate(array, [0, 0.5], 5, **options)
    assert caught.value.run.sizes["time"] == 5
    assert cs.simulate(array, [0, 0.5], 0.25, **options).equals(before)


def test_a_picture_of_the_flow_draws_each_kind_where_it_is():
    array = cs.FiniteArray([ROD, ELASTIC, RIGID], [(0, 0), (2.5, 0), (5, 0)])
    frame = cs.simulate(array, beats=0.1).isel(time=-1)
    ax = cs.plot_flow(array, frame, ax=Figure().add_subplot())
    rod, *beads = (line.get_xdata() for line in ax.lines[1::2])
    places = array.points(frame)[1:, 0, 0]
    assert np.ptp(rod) > 0
    assert beads[1][0] / beads[0][0] == pytest.approx(places[1] / places[0])
