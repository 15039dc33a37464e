import pickle

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._model.filament import solution
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.filament.force import force_of_degree
from ciliasym._model.stroke.kind import stroke_of
from tests.reference.direct import blake
from tests.reference.filaments import LENGTH, PERIOD, RADIUS, beat, cone, curled

PHASES = 2 * np.pi * np.arange(8) / 8


@pytest.fixture(scope="module")
def filament():
    return cs.Filament(beat(), PERIOD, RADIUS)


def drags_of_a_rod(radius, height, fluid):
    """Along and across a level rod, which is carried round a level circle of unit radius."""
    centres = np.stack([np.sin(PHASES), np.cos(PHASES), 0 * PHASES + height], axis=-1)
    rod = cs.Filament(centres[:, None] + [[0, 0, 0], [LENGTH, 0, 0]], 1, radius, fluid=fluid)
    return rod.friction([0, np.pi / 2])


@pytest.mark.parametrize(("slenderness", "rel"), [(200, 0.02), (20_000, 0.003)])
def test_a_rod_has_the_drag_of_slender_body_theory(slenderness, rel):
    """The series stops at the third power of e, so it is itself good to a few times e³."""
    e = 1 / np.log(slenderness)
    c, square = 1 - np.log(2), 1 - np.pi**2 / 12  # the mean and variance of its end effect
    along = 2 * np.pi * LENGTH * (e + (c + 0.5) * e**2 + ((c + 0.5) ** 2 + square) * e**3)
    across = 4 * np.pi * LENGTH * (e + (c - 0.5) * e**2 + ((c - 0.5) ** 2 + square) * e**3)
    drags = drags_of_a_rod(LENGTH / slenderness, 0, cs.Unbounded())
    assert drags == pytest.approx([along, across], rel=rel)


@pytest.mark.parametrize("radii", [4, 10])
def test_a_long_rod_near_the_wall_drags_as_an_endless_cylinder(radii):
    radius = LENGTH / 5000
    along = 2 * np.pi * LENGTH / np.arccosh(radii)
    assert drags_of_a_rod(radius, radii * radius, cs.Wall()) == pytest.approx(
        [along, 2 * along], rel=0.01
    )


def test_the_force_converges_as_its_degree_grows(filament):
    line = CentreLine.through(beat())
    *steps, finest = (
        force_of_degree(line, RADIUS, cs.Wall(), PHASES[::2], degree).friction
        for degree in (6, 10, 16, 24, 48)
    )
    errors = np.abs(np.array(steps) - finest).max(axis=1) / finest.mean()
    assert (errors[1:] < 0.7 * errors[:-1]).all()
    assert np.abs(filament.friction(PHASES[::2]) - finest).max() / finest.mean() < 0.005


def direct_coupling(filament, separation, count=32):
    """H at equal steps of the lag, from the whole force."""
    phases = 2 * np.pi * np.arange(count) / count
    points, forces = filament.point_forces(phases, whole=True)
    responses = forces / (filament.free_frequency * filament.friction(phases))[:, None, None]
    rates = np.empty((count, count))
    for i in range(count):
        tensors = blake(points[i, :, None, None], points + np.append(separation, 0))
        rates[i] = np.einsum("ma,mjnab,jnb->j", responses[i], tensors, forces)
    mine = np.arange(count)
    lagged = [rates[mine, (mine - lag) % count].mean() for lag in range(count)]
    return phases, np.array(lagged) / (filament.free_frequency * filament.viscosity)


def test_a_few_points_couple_as_the_whole_force_does_within_the_stated_error(filament):
    turned = filament.replace(theta=0.7, viscosity=3)
    lags, expected = direct_coupling(turned, (5, 18))
    for tol in (0.02, 0.002):
        kept = turned.replace(tol=tol)
        coupling = cs.pair(kept, (5, 18), theory="averaged").coupling(lags)
        assert kept.coupling_error((5, 18)) < kept.error <= tol
        assert np.linalg.norm(coupling - expected) < tol * np.linalg.norm(expected)
    assert filament.point_count < kept.point_count <= 6


def test_the_error_at_a_separation_turns_with_the_filament_and_grows_near(filament):
    quarter = filament.replace(theta=np.pi / 2)
    assert quarter.coupling_error((-9, 0)) == pytest.approx(filament.coupling_error((0, 9)))
    planar = cs.Filament(beat(lean=0), PERIOD, RADIUS)
    assert planar.coupling_error((0, 1)) > 2 * planar.error


def test_its_forces_do_the_work_that_its_friction_states_and_pump_along_the_stroke(filament):
    ahead, behind = (filament.point_forces(PHASES + step, whole=True)[0] for step in (1e-5, -1e-5))
    forces = filament.point_forces(PHASES, whole=True)[1]
    work = np.sum(forces * (ahead - behind) / 2e-5, axis=(1, 2))
    assert work == pytest.approx(filament.friction(PHASES) * 2 * np.pi / PERIOD, rel=1e-3)
    assert filament.effective_stroke[0] < -0.9


def test_neither_units_nor_sampling_nor_the_place_of_the_root_matter(filament):
    uneven = curled(2 * np.pi * np.arange(31) / 31, np.linspace(0, 1, 40) ** 2)
    other = cs.Filament(1e-6 * (uneven + np.array([7, -3, 0])), 1e-3 * PERIOD, 1e-6 * RADIUS, 1e-3)
    assert other.friction(PHASES) == pytest.approx(
        1e-21 * filament.friction(PHASES), rel=2e-3, abs=0
    )
    ours = cs.pair(filament, (0, 20), theory="averaged").coupling(PHASES)
    theirs = cs.pair(other, (0, 20e-6), theory="averaged").coupling(PHASES)
    assert theirs == pytest.approx(ours, abs=2e-3 * np.abs(ours).max())


def test_turning_retiming_and_copying_solve_nothing_again(filament, monkeypatch):
    monkeypatch.delattr(solution, "converged_force")
    changed = filament.replace(theta=1, viscosity=2).with_period(10)
    assert pickle.loads(pickle.dumps(changed)) == changed != filament
    assert changed.free_frequency == pytest.approx(2 * np.pi / 10)
    before, after = (each.point_forces(0.3)[1] @ [1, 1j, 0] for each in (filament, changed))
    assert after == pytest.approx(8 * np.exp(1j) * before)


def test_the_whole_length_counts_for_contact():
    rod = cs.Filament(cone(), PERIOD, RADIUS)
    tips_meet = 2 * LENGTH * np.sin(0.5) + 2 * RADIUS
    cs.Carpet(rod, cs.Lattice.square(tips_meet + 0.02))
    with pytest.raises(ValueError, match="can collide"):
        cs.Carpet(rod, cs.Lattice.square(tips_meet - 0.02))


def test_a_beat_that_nearly_stops_keeps_a_true_and_positive_gain():
    filament, phases = cs.Filament(beat(lean=0, trail=0), PERIOD, RADIUS), np.arange(0, 6.3, 0.002)
    friction = filament.friction(phases)
    assert friction.min() < 0.003 * friction.mean()
    assert stroke_of(filament).gain(phases) * friction == pytest.approx(1, abs=0.006)


def test_a_beat_that_rests_needs_internal_friction():
    swing = 0.6 * np.cos(2 * np.pi * np.arange(16) / 16)
    tips = LENGTH * np.stack([np.sin(swing), 0 * swing, np.cos(swing)], axis=-1)
    wiper = np.stack([0 * tips, tips], axis=1)
    with pytest.raises(ValueError, match=r"all but stops .* internal_friction"):
        cs.Filament(wiper, PERIOD, RADIUS)
    steadied = cs.Filament(wiper, PERIOD, RADIUS, internal_friction=0.1)
    at_rest = stroke_of(steadied).gain(np.zeros(1))
    assert 1 / at_rest == pytest.approx(0.1 * steadied.friction(PHASES).mean(), rel=0.01)


def test_a_fluid_given_by_its_tensor_gives_the_same_force_or_is_refused():
    from ciliasym import symbolic

    own = cs.Fluid.from_tensor(symbolic.green(cs.FreeSurface()), name="own surface")
    built_in, given = (
        cs.Filament(cone(), PERIOD, RADIUS, theta=1, fluid=fluid)
        for fluid in (cs.FreeSurface(), own)
    )
    ours, theirs = (each.point_forces(0.3, whole=True)[1] for each in (given, built_in))
    assert ours == pytest.approx(theirs, abs=1e-6 * np.abs(theirs).max())
    doubled = cs.Fluid.from_tensor(2 * symbolic.green(cs.Unbounded()), name="doubled")
    with pytest.raises(ValueError, match="not a Stokeslet"):
        built_in.replace(fluid=doubled)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shapes": cone()[..., :2]}, r"give \(P, S, 3\)"),
        ({"shapes": cone()[:, ::-1]}, "root first"),
        ({"shapes": cone()[[*range(8), 0]]}, "repeats the first"),
        ({"shapes": cone(32)[:16]}, "exactly one beat"),
        ({"shapes": cone()[[0] * 8]}, "nothing beats"),
        ({"shapes": cone() * [1, 1, -1]}, "behind the wall"),
        ({"shapes": cone() * np.arange(8)[:, None, None]}, "of one length"),
        ({"shapes": cone(400) + np.random.default_rng(0).normal(0, 0.02, (400, 2, 3))}, "noisy"),
        ({"radius": 125}, "same unit"),
        ({"period": 0}, "not positive"),
        ({"tol": 2}, "out of range"),
        ({"internal_friction": -1}, "negative"),
    ],
)
def test_what_is_no_beat_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        cs.Filament(**{"shapes": cone(), "period": PERIOD, "radius": RADIUS} | changes)
