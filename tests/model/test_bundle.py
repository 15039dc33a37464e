import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

import ciliasym as cs
from ciliasym._model.description import from_json, to_json
from ciliasym._model.filament.cell import enclosing_spheres
from ciliasym._model.filament.members import Members
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.geometry import rotation
from ciliasym._model.stroke.kind import collective_body, stroke_of
from tests.reference import bundles
from tests.reference.dense_beats import FLAT_PERIOD, FLAT_RADIUS, flat_shapes

SEVEN = bundles.hexagon(1, 0.68)
THREE = np.array([(0.0, 0.0), (0.7, 0.2), (0.1, 0.8)])
ROOTS = {
    "lattice": SEVEN,
    "scattered": SEVEN[1:] + np.random.default_rng(0).uniform(-0.15, 0.15, (6, 2)),
    "row": np.outer(np.arange(5), (0.3, 0.4)),
}
PHASES = uniform_angles(32)


@pytest.fixture(scope="module")
def flat():
    return cs.Filament(flat_shapes(), FLAT_PERIOD, FLAT_RADIUS)


@pytest.fixture(scope="module")
def cell(flat):
    return cs.Bundle(flat, THREE)


def power_and_moment(cilium):
    points, forces = cilium.point_forces(PHASES)
    moment = np.sum(forces[..., 0] * points[..., 2], axis=1)
    return np.array([cilium.friction(PHASES).mean(), moment.mean()])


def test_nineteen_members_meet_an_independent_solution_with_more_spheres(flat):
    shares = power_and_moment(cs.Bundle(flat, bundles.hexagon(2, 0.68))) / power_and_moment(flat)
    assert_allclose(shares, [3.6146, 2.7532], rtol=0.05)


def test_a_bundle_of_one_is_its_filament(flat):
    alone = cs.Bundle(flat, [(0, 0)])
    assert_allclose(power_and_moment(alone), power_and_moment(flat), rtol=0.05)
    rates = [cs.FiniteArray(each, [(0, 0), (12, 3)]).rate([0.5, 1.0]) - 1 for each in (alone, flat)]
    assert_allclose(*rates, rtol=0.06)


@pytest.mark.parametrize("roots", ROOTS.values(), ids=ROOTS)
def test_polynomials_and_shared_blocks_give_the_forces_of_a_dense_solve(flat, roots):
    cell = cs.Bundle(flat, roots)
    for phase in (0.4, 2.3, 4.0):
        points, forces, friction = bundles.solved(phase, roots)
        assert cell.friction(phase) == pytest.approx(friction, rel=3e-3)
        (found,) = cell._solved.members._forces_at(np.array([phase]))
        moments = [(points[:, 2:] * f.reshape(-1, 3)).reshape(found.shape) for f in (found, forces)]
        found, expected = (each.sum(axis=1) for each in moments)
        assert_allclose(found, expected, atol=5e-3 * np.abs(expected).max())


def test_roots_on_a_lattice_share_their_blocks(cell):
    separations, _ = Members(cell._solved.members.chain, bundles.hexagon(2, 0.68))._pairs
    assert len(separations) == (len(bundles.hexagon(4, 1)) - 1) // 2


def assert_couples_as_all_the_spheres(cell, phases, separations):
    whole, few = [bundles.solved(phase, cell.roots) for phase in phases], []
    for phase in phases:
        few.append((*cell.point_forces(phase), 1 / stroke_of(cell).gain(phase)))
    for separation in separations:
        found, expected = (
            np.array([bundles.coupling(a, b, separation) for a in each for b in each])
            for each in (few, whole)
        )
        assert np.linalg.norm(found - expected) < 2 * cell.tol * np.linalg.norm(expected)


@pytest.mark.parametrize("roots", ROOTS.values(), ids=ROOTS)
def test_the_points_kept_couple_as_all_the_spheres_do(flat, roots):
    cell, separations = cs.Bundle(flat, roots), [(11, 0), (2, 5), (-20, 25)]
    assert_couples_as_all_the_spheres(cell, 0.3 + uniform_angles(4), separations)
    assert cell.error <= cell.tol
    assert 0 < cell.coupling_error((2, 5)) < 2 * cell.tol


def test_a_cell_of_more_roots_than_the_finest_grid_is_judged_on_that_grid(flat, monkeypatch):
    monkeypatch.setattr("ciliasym._model.filament.cell._FINEST_GRID", 3)
    cell = cs.Bundle(flat, np.outer(np.arange(10), (0, 0.3)))
    assert len(cell._solved.test.whole.points[0]) < 10 * (flat.point_count + 3)
    assert_couples_as_all_the_spheres(cell, 0.3 + uniform_angles(3), [(11, 0), (1, 7)])


def test_collective_cells_turn_as_in_a_dense_solve_of_all_their_spheres(flat):
    cell, sites = cs.Bundle(flat, THREE), np.array([(0, 0), (0.5, 3.4)])
    errors = {True: [], False: []}
    for phases in [(0.3, 0.9), (2.0, 2.2), (4.0, 1.0)]:
        expected = bundles.collective_rates(phases, THREE, sites)
        for collective, found in errors.items():
            rates = cs.FiniteArray(cell, sites, collective=collective).rate(phases)
            found.append(np.abs(rates - expected).max())
    assert max(errors[True]) < max(errors[False]) / 3


@pytest.mark.parametrize("roots", [THREE, ROOTS["row"]], ids=["three", "row"])
def test_the_resistance_of_the_points_is_that_of_the_spheres_in_a_smooth_flow(flat, roots):
    cell = cs.Bundle(flat.replace(theta=0.4), roots @ rotation(0.4)[:2, :2], theta=0.5)
    stroke, _, resistance = collective_body(cell, 0.0)
    (factor,), (along,) = resistance(np.array([1.1]))

    def flow(points):
        return points[:, 2:] * (1, 0.5, 0.2)

    spheres, forces, friction = bundles.solved(1.1, roots)
    given = (flow(spheres) @ rotation(-0.9)).ravel()
    found = factor.T @ flow(stroke.points(np.array(1.1))).ravel()
    expected = given @ np.linalg.solve(bundles.mobility(spheres), given)
    assert found @ found == pytest.approx(expected, rel=0.01)
    assert found @ along == pytest.approx(given @ forces.ravel() / friction**0.5, rel=0.01)
    assert along @ along < 1


def test_roots_in_a_cross_have_a_resistance():
    arm = np.array([-2, -1, 1, 2])[:, None]
    cell = cs.Bundle(cs.Filament.cone(10, 0.5, tol=0.08), np.vstack([arm * (1, 0), arm * (0, 0.9)]))
    assert np.isfinite(collective_body(cell, 0.0).resistance(PHASES)[0]).all()


def test_theta_turns_the_roots_too_and_the_filaments_own_does_not(flat, cell):
    turned = cell.replace(theta=0.7)
    alike = cs.Bundle(flat.replace(theta=0.7), THREE @ rotation(0.7)[:2, :2])
    assert_allclose(turned.centre_line(1.0), cell.centre_line(1.0) @ rotation(0.7), atol=1e-12)
    assert_allclose(turned.centre_line(1.0), alike.centre_line(1.0), atol=1e-12)
    carpets = [cs.Carpet(each, cs.Lattice.square(12)) for each in (turned, alike)]
    assert_allclose(*(cs.clearance(each, (0.2, 0.1)) for each in carpets), atol=1e-3)
    assert_allclose(*(cs.FiniteArray(c, 12 * THREE * 2).rate([0, 1, 2]) for c in (turned, alike)))


def test_clearance_is_between_the_nearest_members():
    rod = cs.Filament.cone(10, 0.5, tol=0.08)
    cells = cs.Carpet(cs.Bundle(rod, [(0, -2), (0, 2)], theta=np.pi / 2), cs.Lattice.chain(20))
    rods = cs.Carpet(rod, cs.Lattice.chain(16))
    expected = cs.clearance(rods, (np.pi / 16, 0))
    assert cs.clearance(cells, (np.pi / 20, 0)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("roots", [np.zeros((1, 2)), THREE, bundles.hexagon(9, 0.3)])
def test_a_few_spheres_enclose_every_member(flat, roots):
    centres, thickness = enclosing_spheres(flat._solved.line, FLAT_RADIUS, roots)
    assert len(centres.mean) <= 256
    assert thickness < FLAT_RADIUS + 0.02 + 0.25 * np.ptp(roots)
    for phase in (0.5, 3.0):
        lines = flat.centre_line(phase, 60) + np.pad(roots, ((0, 0), (0, 1)))[:, None]
        distances, _ = KDTree(centres(phase)).query(lines)
        assert distances.max() < thickness - (FLAT_RADIUS if len(roots) > 200 else 0)


def test_even_collective_cells_whose_beats_could_touch_are_refused(cell):
    with pytest.raises(cs.InputError, match="can collide"):
        cs.FiniteArray(cell, [(0, 0), (3, 0)], collective=True)


def test_a_new_period_turn_or_viscosity_solves_nothing_again(cell):
    carpet = cs.Carpet(cell, cs.Lattice.square(14)).replace(period=3, theta=1, viscosity=2)
    assert carpet.cilium._solved is cell._solved
    assert carpet.cilium == cell.with_period(3).replace(theta=1, viscosity=2)
    assert (carpet.cilium.filament.period, carpet.cilium.filament.theta) == (3, 0)
    assert carpet.cilium.free_frequency == pytest.approx(2 * np.pi / 3)
    expected = 2 * (2 * np.pi / 3) * cell.friction(PHASES)
    assert_allclose(stroke_of(carpet.cilium).work(PHASES), expected)


def test_a_carpet_changes_the_fluid_of_its_cells():
    cell = cs.Bundle(cs.Filament.cone(5, 0.4, tol=0.3), [(0, 0), (1, 0)])
    carpet = cs.Carpet(cell, cs.Lattice.square(14))
    under = carpet.replace(fluid=cs.Channel(30), depth=7).cilium
    assert under.fluid == under.filament.fluid == cs.Channel(7)
    assert under.friction(0) > cell.friction(0)
    assert from_json(to_json(under)) == under


def test_internal_friction_steadies_the_whole_cell(cell):
    steadied, friction = cell.replace(internal_friction=1), cell.friction(PHASES)
    assert_allclose(stroke_of(steadied).gain(PHASES), 1 / (friction + friction.mean()), rtol=0.01)


def test_copies_are_equal_and_frozen(cell):
    carpet = cs.Carpet(cell.replace(theta=0.2), cs.Lattice.square(14), collective=True)
    assert from_json(to_json(carpet)) == carpet
    for other in copy.deepcopy(cell), pickle.loads(pickle.dumps(cell)):
        assert (other, hash(other), other.error) == (cell, hash(cell), cell.error)
        assert not other.roots.flags.writeable
    assert cell not in (cell.replace(theta=0.2), cell.replace(roots=THREE[:2]), cell.filament)
    assert repr(cell) == "<Bundle of 3 × Filament of length 7 and period 6.28319>"
    assert "members" in str(carpet)


@pytest.mark.parametrize(
    ("roots", "error", "message"),
    [
        ([(0, 0), (0.19, 0)], cs.InputError, "inside each other"),
        ([(1, 1), (1, 1)], cs.InputError, "inside each other"),
        ([0, 0], cs.InputError, r"give \(N, 2\)"),
        (np.zeros((0, 2)), cs.InputError, r"give \(N, 2\)"),
        ([(0, np.nan)], cs.InputError, "roots"),
        (bundles.hexagon(10, 1), cs.LimitError, "331, past the limit of 300"),
    ],
)
def test_impossible_roots_are_refused(flat, roots, error, message):
    with pytest.raises(error, match=message):
        cs.Bundle(flat, roots)


def test_only_filaments_make_a_bundle(cell):
    for other in cs.Cilium(0.2, 1, 0.05), cell:
        with pytest.raises(cs.InputError, match="Filament"):
            cs.Bundle(other, THREE)


def test_a_plot_shows_every_member(cell):
    ax = cs.plot_filament(cell, view="top")
    assert len(ax.collections[0].get_segments()) == 3 * len(THREE)
