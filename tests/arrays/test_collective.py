"""Collective forces in arrays, against one dense solve."""

import pickle
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._arrays import dynamics
from ciliasym._arrays.array import loads_of, population_of
from ciliasym._solvers import chooser
from ciliasym._solvers.interface import Points
from ciliasym._solvers.particle_mesh.plan import cheapest_plan
from ciliasym._solvers.particle_mesh.solver import slab_flow
from ciliasym._solvers.ranges import Ranges
from ciliasym._stepping.stepper import Stepper
from tests.reference import boundaries, collective, direct
from tests.reference.collective import DENSE
from tests.reference.dense_beats import FLAT_PERIOD, FLAT_RADIUS, flat_shapes
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium
from tests.strategies import cilia, costly, rngs

ANGLES, ROOTS = np.array(COMMON["angles"]), np.array(COMMON["positions"])
SPHERE = 7 / (2 + 1.9 * 7)  # of a flat filament with eight


@cache
def flat(**options):
    return cs.Filament(flat_shapes(), FLAT_PERIOD, FLAT_RADIUS, **{"tol": 0.4} | options)


def chain(filament, angle, strength=1.0, turn=0.0):
    lone = cs.FiniteArray(filament, [(0, 0)], turn, collective=True)
    sphere = filament.length * SPHERE / 7
    return collective.chain(filament, lambda at: lone.points([at])[0], angle, sphere, strength)


def dense_chains(filament, array, angles, images=collective.ALONE, couples=None, **options):
    each = zip(angles.ravel(), array.strength.ravel(), array.turn.ravel(), strict=True)
    bodies = [chain(filament, *row) for row in each]
    tensor = collective.spheres_above_wall(filament.length * SPHERE / 7)
    between = collective.mutual(bodies, array.positions.reshape(-1, 2), tensor, images, couples)
    return collective.solved(bodies, between / filament.viscosity, **options)


def dense_beads(cilium, roots, angles, tensor=direct.blake, images=collective.ALONE, **options):
    bodies = [collective.bead(cilium, angle) for angle in np.ravel(angles)]
    between = collective.mutual(bodies, roots, tensor, images) / cilium.viscosity
    return collective.solved(bodies, between, **options)


def crossings(work):
    with warnings.catch_warnings(record=True, action="always") as caught:
        work()
    return [each.category for each in caught if "filaments cross" in str(each.message)]


def test_beads_have_their_known_rates():
    cilium, known = common_cilium(), DENSE["collective"]
    finite = cs.FiniteArray(cilium, ROOTS, collective=True)
    periodic = cs.PeriodicArray(cs.Carpet(cilium, COMMON_LATTICE, collective=True), (3, 2))
    assert_allclose(finite.rate(ANGLES), known["finite_rate"], rtol=1e-8)
    assert_allclose(periodic.rate(ANGLES.reshape(3, 2)).ravel(), known["periodic_rate"], rtol=1e-8)


@given(cilia(circular=False), rngs, st.sampled_from([1e-3, 1e-6, 1e-10]), st.booleans())
def test_beads_have_the_rates_forces_and_power_of_a_dense_solve(cilium, rng, tol, imposed):
    roots = 0.6 * ROOTS + rng.uniform(-0.01, 0.01, (6, 2))
    angles, theory = rng.uniform(0, 0.3, 6) + rng.uniform(0, 7), ("exact", "imposed")[imposed]
    array = cs.FiniteArray(cilium, roots, tol=tol, collective=True, theory=theory)
    loads, dense = loads_of(array, angles), dense_beads(cilium, roots, angles, imposed=imposed)
    assert_allclose(array.rate(angles), dense.rates, rtol=0, atol=tol * cilium.omega0)
    assert_allclose(array.forces(angles), dense.forces, rtol=0, atol=10 * tol * cilium.force_scale)
    assert_allclose(loads.power, dense.power, rtol=20 * tol)
    assert loads.power.sum() > 0


@costly
@given(cilia(heights=(0.2, 2)), rngs, st.sampled_from([1e-4, 1e-8]))
def test_a_periodic_array_of_beads_has_the_rates_of_a_dense_solve(cilium, rng, tol):
    lattice, angles = cs.Lattice.triangular(0.6), rng.uniform(0, 7, (2, 2))
    array = cs.PeriodicArray(cs.Carpet(cilium, lattice, collective=True), (2, 2), tol)
    images = direct.weighted_sites(2 * lattice.basis)
    dense = dense_beads(cilium, array.positions.reshape(-1, 2), angles, images=images)
    assert_allclose(array.rate(angles).ravel(), dense.rates, rtol=0, atol=tol * cilium.omega0)


SKEW = sympy.Matrix([[4, 1, 0], [0, 5, 0], [1, 0, 4]]) / 4


@pytest.mark.parametrize(
    "fluid",
    [
        cs.Wall(bead_radius=0.03),
        cs.Unbounded(),
        cs.FreeSurface(),
        cs.Channel(1.6),
        cs.Layer(1.6, 2.0),
        lambda: cs.Fluid.from_tensor(sym.green(cs.Unbounded()) * SKEW, name="skewed"),
    ],
)
def test_beads_are_collective_in_every_fluid(fluid):
    fluid = fluid() if callable(fluid) else fluid
    cilium = common_cilium(fluid=fluid, viscosity=2.0)
    dense = dense_beads(cilium, ROOTS, ANGLES, fluid.tensor)
    rates = cs.FiniteArray(cilium, ROOTS, collective=True).rate(ANGLES)
    assert_allclose(rates, dense.rates, rtol=0, atol=1e-8 * cilium.omega0)


@pytest.mark.parametrize("ends", ["open", "closed"])
def test_a_periodic_array_of_beads_is_collective_in_a_channel(ends):
    cilium, lattice = common_cilium(fluid=cs.Channel(1.6, ends=ends)), COMMON_LATTICE
    bodies, box = [collective.bead(cilium, a) for a in ANGLES[:2]], lattice.basis * [[2], [1]]
    x = [bodies[i].points[0] + [i, 0, 0] for i in range(2)]
    between = np.block(
        [
            [boundaries.lattice_tensor(cilium.fluid, x[i], x[j], box, i == j) for j in (0, 1)]
            for i in (0, 1)
        ]
    )
    rates = cs.PeriodicArray(cs.Carpet(cilium, lattice, collective=True), (2, 1)).rate(
        ANGLES[:2, None]
    )
    assert_allclose(rates[:, 0], collective.solved(bodies, between).rates, rtol=2e-8)


@costly
@given(rngs, st.sampled_from([1e-3, 1e-7]), st.booleans(), st.sampled_from([0.0, 0.1]))
def test_crossing_filaments_have_the_loads_of_a_dense_solve(rng, tol, imposed, inner):
    filament, angles = flat(internal_friction=inner, viscosity=3.0), rng.uniform(0, 7, 3)
    array = cs.FiniteArray(
        filament,
        [(0, 0), (1.5, 0.1), (0.6, 0.5)],
        rng.uniform(-3, 3, 3),
        strength=rng.uniform(0.5, 1.5, 3),
        tol=tol,
        collective=True,
        theory=("exact", "imposed")[imposed],
    )
    loads, dense = loads_of(array, angles), dense_chains(filament, array, angles, imposed=imposed)
    assert_allclose(array.rate(angles), dense.rates, rtol=0, atol=tol)
    assert_allclose(loads.forces, dense.forces, rtol=0, atol=10 * tol * np.abs(dense.forces).max())
    assert_allclose(loads.power, dense.power, rtol=0, atol=10 * tol * dense.power.max())
    assert loads.power.sum() > 0


def images_of(box, radius, width):
    """As `direct.weighted_sites`, with a window wide enough for cilia far taller than the box."""
    sites, (nodes, weights) = (
        direct.sites_within(box, radius + 5 * width),
        np.polynomial.legendre.leggauss(32),
    )
    outer = (radius + 5 * width) * 2 / (nodes + 1)
    rings = np.append(radius + 5 * width * nodes, outer)
    widths = np.append(5 * width * weights, weights * outer / (nodes + 1))

    def window(distance):
        return direct.window(1 + 0.2 * (distance - radius) / width, 1)

    points = np.outer(rings, np.exp(2j * np.pi * np.arange(40) / 40)).reshape(-1, 1).view(float)
    shares = 2 * np.pi * rings * widths * (1 - window(rings)) / (40 * abs(np.linalg.det(box)))
    return np.vstack([sites, points]), np.append(window(np.hypot(*sites.T)), shares.repeat(40))


@costly
@given(st.floats(0.7, 6), rngs, st.sampled_from([1.0, 1e3]), st.sampled_from([1e-4, 1e-7]))
@example(0.7, np.random.default_rng(0), 1.0, 1e-7)
@example(3.0, np.random.default_rng(0), 1e3, 1e-7)
def test_a_periodic_array_of_filaments_has_those_rates_whatever_the_rough_solver(
    spacing, rng, rough, tol
):
    lattice, angles = cs.Lattice.triangular(spacing), rng.uniform(0, 7, (2, 1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dynamics, "_WORTH_A_ROUGH_SOLVER", 0)
        patch.setattr(dynamics, "_ROUGH_SHARE", np.inf)
        patch.setattr(dynamics, "_ROUGH_TOLERANCE", rough)
        array = cs.PeriodicArray(cs.Carpet(flat(), lattice, collective=True), (2, 1), tol)
    images = images_of(lattice.basis * [[2], [1]], 12 + 20 * spacing, 3.2 * spacing)
    dense = dense_chains(flat(), array, angles, images)
    assert_allclose(array.rate(angles).ravel(), dense.rates, rtol=0, atol=tol)


def test_kept_tensors_give_the_flow_of_fresh_ones_wherever_the_spheres_move():
    array = cs.PeriodicArray(cs.Carpet(flat(), cs.Lattice.square(4), collective=True), (3, 2), 0.1)
    sources, rng = population_of(array).sources, np.random.default_rng(0)
    slab, points = Ranges(sources, array._layout, 1).slabs[0], Points.blank(sources.counts)
    plan = cheapest_plan(sources, slab, 1e-3)
    fresh, kept = (slab_flow(replace(sources, rough=r), slab, plan)(points) for r in (False, True))
    for angles in rng.uniform(0, 7, (2, 3, 2)):
        points.places[:] = population_of(array).points_and_forces(angles, None)[0].reshape(-1, 3).T
        points.forces[:] = rng.normal(size=points.forces.shape)
        fresh.run()
        expected = points.flow.copy()
        kept.run()
        assert 0 < np.abs(points.flow - expected).max() < 1e-5 * np.abs(expected).max()


@pytest.mark.parametrize("fluid", [cs.Wall(), cs.Channel(8), cs.FreeSurface()])
def test_the_mesh_among_open_filaments_agrees_with_all_pairs(fluid, monkeypatch):
    rng, filament = np.random.default_rng(0), flat(fluid=fluid)
    roots, angles = cs.Lattice.square(2.5).sites((9, 3)).reshape(-1, 2), rng.uniform(0, 7, 27)
    options = {"turn": rng.uniform(-1, 1, 27), "collective": True}
    plain = cs.FiniteArray(filament, roots, tol=1e-7, **options)
    monkeypatch.setattr(dynamics, "cheapest_solver", chooser.particle_mesh)
    meshed = cs.FiniteArray(filament, roots, tol=1e-4, **options)
    assert "mesh" in str(meshed) and "mesh" not in str(plain)
    assert_allclose(meshed.rate(angles), plain.rate(angles), rtol=0, atol=1e-4)


def test_only_listed_neighbours_couple_and_a_chain_has_all_its_images():
    angles, shifts = (
        np.array([[0.4], [1.9]]),
        np.outer([0, *range(1, 400), *range(-399, 0)], (12, 0)),
    )
    images = shifts, np.ones(len(shifts))
    for neighbours, tol in (6, 1e-8), (None, 1e-6):
        carpet = cs.Carpet(flat(), cs.Lattice.chain(6), neighbours, collective=True)
        array = cs.PeriodicArray(carpet, (2, 1))
        couples = neighbours and (lambda apart: np.abs(apart[:, 0]) < 7)
        dense = dense_chains(flat(), array, angles, images, couples)
        assert_allclose(array.rate(angles).ravel(), dense.rates, rtol=0, atol=tol)


def test_beads_and_filaments_mix():
    bead = cs.Cilium(radius=1, height=4, size=0.6, force_scale=8)
    array = cs.FiniteArray([flat(), bead], [(0, 0), (1, 2)], collective=True)
    bodies = [chain(flat(), 0.4), collective.bead(bead, 1.9)]
    tensor = collective.spheres_above_wall(flat().length * SPHERE / 7)
    dense = collective.solved(bodies, collective.mutual(bodies, array.positions, tensor))
    assert_allclose(array.rate([0.4, 1.9]), dense.rates, rtol=1e-7)
    assert_allclose(array.forces([0.4, 1.9])[1], [*dense.forces[1], *np.zeros((7, 3))], atol=1e-6)


def test_spheres_that_coincide_are_finite():
    array = cs.FiniteArray(flat(), [(0, 0), (3, 0)], [0, np.pi], collective=True)
    roots = array.positions.copy()
    roots[1, 0] = 2 * array.points([0.3, 0.3])[0, 5, 0]  # the two mirror images meet at a sphere
    array = cs.FiniteArray(flat(), roots, [0, np.pi], collective=True)
    angles = np.array([0.3, 0.3])
    assert_allclose(array.rate(angles), dense_chains(flat(), array, angles).rates, rtol=1e-3)


def test_springs_are_collective_already():
    cilium = common_cilium(stiffness=8)
    rates = [cs.FiniteArray(cilium, ROOTS, collective=c).rate(ANGLES) for c in (False, True)]
    assert_allclose(*rates, rtol=1e-12)


@costly
@given(cilia(), rngs)
def test_the_gap_to_lone_forces_falls_at_second_order(cilium, rng):
    angles = rng.uniform(0, 7, 6)

    def gap(size):
        arrays = (
            cs.FiniteArray(cilium.replace(size=size), ROOTS, tol=1e-12, collective=c)
            for c in (False, True)
        )
        lone, together = (each.rate(angles) / each.cilium.omega0 for each in arrays)
        return np.linalg.norm(together - lone)

    assert gap(2e-3) / gap(1e-3) == pytest.approx(4, rel=0.02)


def test_filaments_leave_their_first_order_at_second_order_too():
    def gap_and_coupling(distance):
        array = cs.FiniteArray(flat(), [(0, 0), (distance, 3)], tol=1e-12, collective=True)
        first = dense_chains(flat(), array, ANGLES[:2], first_order=True)
        return np.abs(array.rate(ANGLES[:2]) - first).max(), np.abs(first - 1).max()

    orders = np.log(np.divide(gap_and_coupling(40), gap_and_coupling(80)))
    assert orders[0] / orders[1] == pytest.approx(2, abs=0.2)


def test_far_apart_a_chain_of_spheres_couples_as_the_few_points_do():
    filament, roots = flat(tol=0.02), [(0, 0), (30, 5)]
    few, spheres = (
        cs.FiniteArray(filament, roots, collective=c).rate([1, 2]) - 1 for c in (False, True)
    )
    assert_allclose(spheres, few, rtol=0.06)


def test_the_flow_is_that_of_the_solved_forces():
    cilium, point = common_cilium(), np.array([0.5, 0.2, 1.5])
    array = cs.FiniteArray(cilium, ROOTS, collective=True)
    forces = np.concatenate(dense_beads(cilium, ROOTS, ANGLES).forces)
    expected = np.einsum("nij,nj->i", direct.blake(point, array.points(ANGLES)[:, 0]), forces)
    assert_allclose(cs.flow(array, ANGLES, point), expected, rtol=1e-6)


def test_crossing_gives_one_warning_and_a_clear_state_none():
    array = cs.FiniteArray(flat(), [(0, 0), (1.5, 0)], tol=1e-4, collective=True)
    crossed, once = [0.3, 3.4], [cs.ValidityWarning]
    assert crossings(lambda: array.rate([0.3, 0.3])) == []
    assert crossings(lambda: array.rate(crossed)) == once
    assert crossings(lambda: array.forces([crossed] * 3)) == once
    assert crossings(lambda: cs.simulate(array, crossed, 0.2, tol=1e-2)) == once
    imposed = cs.PeriodicArray(
        cs.Carpet(flat(), cs.Lattice.square(3), None, True), (2, 1), theory="imposed"
    )
    assert crossings(lambda: cs.simulate(imposed, [[0], [0]], 1)) == []
    assert crossings(lambda: cs.simulate(imposed, [[0], [np.pi]], 1)) == once


@pytest.mark.parametrize("spacing", [9.9, 10.3, 10.9])
def test_a_run_warns_just_if_its_wave_is_not_clear_even_at_the_tips(spacing):
    rod = cs.Filament.cone(10, np.radians(30), np.radians(35), radius=0.3, tol=0.4)
    carpet, k = cs.Carpet(rod, cs.Lattice.chain(spacing), spacing, True), (np.pi / spacing, 0)
    array = cs.PeriodicArray(carpet, (2, 1), theory="imposed")
    assert len(crossings(lambda: cs.simulate(array, array.wave(k), 1))) == (spacing < 10.6)
    assert (cs.clearance(carpet, k) < 0) == (spacing < 10.6)


def test_thin_filaments_that_their_spheres_cannot_tell_apart_give_a_warning():
    thin = cs.Filament.cone(10, 0.5, 0.6, radius=0.05)
    with pytest.warns(cs.ValidityWarning, match="too coarse for roots 0.5 apart"):
        cs.Carpet(thin, cs.Lattice.square(0.5), collective=True)
    with warnings.catch_warnings(action="error"):
        cs.Carpet(thin, cs.Lattice.square(1.1), collective=True)


def test_filaments_a_little_more_than_their_diameter_apart_do_not_cross():
    for side, expected in (0.19, 1), (0.21, 0):
        array = cs.FiniteArray(flat(), [(0, 0), (1.5, side)], tol=1e-3, collective=True)
        assert len(crossings(lambda array=array: array.rate([0.3, 3.4]))) == expected


@pytest.mark.parametrize("theory", ["exact", "imposed"])
def test_beads_that_meet_end_the_run_and_its_frames_are_kept(theory):
    cilium = cs.Cilium(radius=0.3, height=1, size=0.05)
    array = cs.FiniteArray(cilium, [(0, 0), (0.6, 0)], [0, np.pi], collective=True, theory=theory)
    with pytest.raises(cs.ContactError, match="beads 0 and 1 meet") as caught:
        cs.simulate(array, [np.pi, np.pi], 2)
    assert 3 <= caught.value.run.sizes["time"] < 12
    with pytest.raises(cs.InputError, match="beads 0 and 1 meet"):
        array.rate([0, 0])


@pytest.mark.parametrize("method", ["adams", "dop853"])
@pytest.mark.parametrize("start", [0.0, 0.13, 0.26])
def test_an_imposed_run_does_not_step_over_a_brief_contact(method, start):
    carpet = cs.Carpet(cs.Cilium(0.2, 1, 0.05), cs.Lattice.chain(0.3), collective=True)
    lag = 2 * np.arcsin((0.3 - 0.064) / 0.4)  # they overlap by a twentieth of their diameter
    array = cs.FiniteArray.patch(carpet, (2, 1), theory="imposed")
    with pytest.raises(cs.ContactError):
        cs.simulate(array, [start + np.pi, start + np.pi - lag], 1, method=method)


@pytest.mark.parametrize("options", [{}, {"noise": 0.01}])
@pytest.mark.parametrize("theory", ["exact", "imposed"])
def test_a_run_resumes_to_the_bit_and_remembers_its_forces(theory, options, tmp_path):
    array = cs.FiniteArray(common_cilium(), ROOTS[:3], collective=True, theory=theory)
    whole = cs.simulate(array, "random", 0.5, **options)
    stepper = Stepper(array, "random", 0.5, **options)
    stepper.advance(3)
    resumed = Stepper.restore(*stepper.export())
    assert (resumed.array.collective, resumed.array.theory) == (True, theory)
    assert_array_equal(resumed.advance(2).angle, whole["angle"][3:])
    assert_array_equal(
        pickle.loads(pickle.dumps(array)).forces(ANGLES[:3]), array.forces(ANGLES[:3])
    )


def test_imposed_phases_advance_at_the_free_frequency():
    carpet = cs.Carpet(common_cilium(), COMMON_LATTICE)
    for array in (
        cs.PeriodicArray(carpet, (2, 2), theory="imposed"),
        cs.FiniteArray.patch(carpet, (2, 2), theory="imposed"),
    ):
        run = cs.simulate(array, "random", 2)
        assert_allclose(run["phase"][-1] - run["phase"][0], 4 * np.pi, atol=1e-6)


def test_close_cilia_are_refused_with_the_way_out():
    with pytest.raises(cs.InputError, match="collective=True"):
        cs.Carpet(flat(), cs.Lattice.square(3))
    with pytest.raises(cs.InputError, match="collective=True"):
        cs.FiniteArray(flat(), [(0, 0), (3, 0)])


def test_what_cannot_be_collective_is_refused():
    stroke, dense = (
        cs.Stroke(**GENERAL["stroke"]["arguments"]),
        cs.Carpet(flat(), cs.Lattice.square(3), None, True),
    )
    with pytest.raises(cs.InputError, match="no mobility of its own"):
        cs.Carpet(stroke, COMMON_LATTICE, collective=True)
    with pytest.raises(cs.InputError, match="no mobility of its own"):
        cs.FiniteArray(stroke, ROOTS, theory="imposed")
    with pytest.raises(cs.InputError, match="springs"):
        cs.FiniteArray(common_cilium(stiffness=8), ROOTS, theory="imposed")
    with pytest.raises(cs.InputError, match="inside each other"):
        dense.replace(spacing=0.15)
    with pytest.raises(cs.InputError, match="inside each other"):
        cs.FiniteArray(
            [flat(), flat(), common_cilium()], [(0, 0), (0, 0.1), (50, 0)], collective=True
        )
    with pytest.raises(cs.InputError, match="no collective form; use 'exact'"):
        cs.PeriodicArray(dense, (2, 2), theory="averaged")
    with pytest.raises(cs.LimitError, match="131,072"):
        cs.PeriodicArray(dense, (200, 200))


def test_a_cut_off_that_would_make_power_is_refused():
    array = cs.PeriodicArray(cs.Carpet(flat(), cs.Lattice.square(0.5), 0.5, True), (2, 2))
    with pytest.raises(cs.ConvergenceError, match="couple all neighbours"):
        array.rate([[0, 0.1], [0.2, 0]])
