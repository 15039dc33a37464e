"""Paths of particles, against an integration of cilia and particles together by direct sums."""

import re

import numpy as np
import pytest
from matplotlib import pyplot
from scipy.integrate import solve_ivp

import ciliasym as cs
from ciliasym._flow.field import PointForces, summed_flow
from ciliasym._flow.planned import PlannedFlow
from ciliasym._model.fluid import green_of
from tests.reference import arrays, boundaries, direct, springs, strokes

BEAD = cs.preset("fig2e").cilium.replace(viscosity=2.0)
ROOTS, ANGLES = np.array([(0.0, 0.0), (1.0, 0.0)]), np.array([0.3, 2.0])
STARTS = np.array([(0.4, 0.3, 1.1), (-2.2, 0.1, 0.4), (0.9, -0.2, 1.7)])
PAIR = cs.FiniteArray(BEAD, ROOTS)


def places(paths):
    return np.stack([paths[name].values for name in "xyz"], axis=-1)


def integrated(slopes, cilia, starts, run):
    """The paths, where `slopes(cilia, particles)` gives the rates of both."""

    def both(_time, y):
        rates = slopes(y[: cilia.size].reshape(cilia.shape), y[cilia.size :].reshape(-1, 3))
        return np.concatenate([each.ravel() for each in rates])

    times, first = run["time"].values, np.append(cilia, starts)
    found = solve_ivp(both, times[[0, -1]], first, "DOP853", times, rtol=1e-8, atol=1e-8)
    return found.y[cilia.size :].T.reshape(len(times), -1, 3)


def bead_slopes(images=((0.0, 0.0),), weights=(1.0,)):
    """Of two beads at `ROOTS`, which repeat at `images`."""
    shifts = direct.lift(np.array(images))[:, None, None]

    def slopes(angles, particles):
        position, tangent, speed = direct.geometry(BEAD, angles)
        beads = position + direct.lift(ROOTS)
        with np.errstate(all="ignore"):
            tensors = direct.blake(np.vstack([beads, particles])[:, None], beads + shifts)
        tensors[0, [0, 1], [0, 1]] = 0
        forces = direct.force(BEAD, angles)[:, None] * tangent / BEAD.viscosity
        flow = np.einsum("psij,sj->pi", np.tensordot(weights, tensors, 1), forces)
        return direct.free_rate(BEAD, angles) + np.sum(tangent * flow[:2], 1) / speed, flow[2:]

    return slopes


def assert_close(paths, expected, share=1e-4):
    moved = np.abs(expected - expected[0]).max()
    assert np.abs(places(paths) - expected).max() < share * moved
    assert not paths["touched"].any()


def advice(run):
    with pytest.raises(cs.InputError, match="do not resolve the beat") as refusal:
        cs.tracers(run, STARTS)
    return int(re.search(r"frames_per_beat=(\d+)", str(refusal.value))[1])


def test_an_open_array_from_a_later_frame():
    run = cs.simulate(PAIR, ANGLES, 1.002, frames_per_beat=32).isel(time=slice(5, None))
    expected = integrated(bead_slopes(), run["angle"].values[0], STARTS, run)
    assert_close(cs.tracers(run, STARTS), expected)


@pytest.mark.parametrize("lattice", [cs.Lattice.square(1), cs.Lattice.chain(1)], ids=repr)
def test_a_periodic_array(lattice):
    array = cs.PeriodicArray(cs.Carpet(BEAD, lattice), (2, 1))
    run = cs.simulate(array, ANGLES[:, None], 0.25, frames_per_beat=64)
    images = direct.weighted_sites(np.diag([2, 1]))
    slopes = bead_slopes(*(arrays.chain_images((2, 0)) if lattice.is_chain else images))
    assert_close(cs.tracers(run, STARTS), integrated(slopes, ANGLES, STARTS, run))


def test_beads_on_springs_with_the_advised_frames():
    cilium = BEAD.replace(stiffness=30.0)
    array = cs.FiniteArray(cilium, ROOTS)
    run = cs.simulate(array, ANGLES, 0.5, frames_per_beat=advice(cs.simulate(array, ANGLES, 0.5)))

    def slopes(beads, particles):
        forces, velocities = springs.forces_and_velocities([(cilium, at) for at in ROOTS], beads)
        tensors = direct.blake(particles[:, None], beads + direct.lift(ROOTS))
        return velocities, np.einsum("psij,sj->pi", tensors, forces) / cilium.viscosity

    beads = array.points(run.isel(time=0))[:, 0] - direct.lift(ROOTS)
    assert_close(cs.tracers(run, STARTS), integrated(slopes, beads, STARTS, run))


def test_turned_strokes():
    stroke, turn = cs.Stroke(**strokes.sampled_bead(BEAD, 16)), np.array([0.0, 1.0])
    run = cs.simulate(cs.FiniteArray(stroke, ROOTS, turn=turn), ANGLES, 0.5, frames_per_beat=48)

    def slopes(angles, particles):
        vectors = np.array([*map(strokes.vectors, [stroke] * 2, angles, turn)])[:, :, 0]
        tensors = direct.blake(particles[:, None], vectors[:, 0] + direct.lift(ROOTS))
        flow = np.einsum("psij,sj->pi", tensors, vectors[:, 1]) / stroke.viscosity
        return strokes.finite_rate(stroke, ROOTS, angles, turn=turn), flow

    assert_close(cs.tracers(run, STARTS), integrated(slopes, ANGLES, STARTS, run))


def test_a_channel():
    fluid, start = cs.Channel(2.0), STARTS[:1]
    cilium = BEAD.replace(fluid=fluid)
    run = cs.simulate(cs.FiniteArray(cilium, ROOTS[:1]), [0.3], 0.04, frames_per_beat=256)

    def slopes(angle, particle):
        position, tangent, _ = direct.geometry(cilium, angle)
        tensor = boundaries.tensor(boundaries.Slab.of(fluid), particle, position)[0]
        flow = tensor @ tangent[0] * direct.force(cilium, angle) / cilium.viscosity
        return direct.free_rate(cilium, angle), flow

    assert_close(cs.tracers(run, start), integrated(slopes, ANGLES[:1], start, run))


@pytest.mark.parametrize(
    ("fluid", "top"),
    [(cs.Wall(bead_radius=0.03), 60), (cs.Channel(2), 2), (cs.Layer(2, ends="closed"), 2)],
    ids=repr,
)
def test_the_planned_flow_is_the_plain_one_even_if_the_forces_stray(fluid, top):
    rng, box, green = np.random.default_rng(0), np.array([(2, 0), (0.5, 1.5)]), green_of(fluid)
    points = np.column_stack([rng.uniform(-4, 4, (5, 2)), top * np.array([0, 0.02, 0.3, 0.6, 1])])
    first, later = (
        PointForces(rng.uniform(low, 1, (3, 3)), rng.normal(size=(3, 3)), green.at_points)
        for low in (0.9, 0.5)
    )
    planned, plain = (
        PlannedFlow(first, box, points, np.ones(1), 1e-7),
        summed_flow(later, box, points),
    )
    assert np.abs(planned(later, points) - plain).max() < 1e-6 * np.abs(plain).max()


def test_particles_keep_to_the_boundaries():
    carpet = cs.Carpet(BEAD.replace(fluid=cs.Layer(2)), cs.Lattice.square(1))
    run = cs.simulate(cs.PeriodicArray(carpet, (1, 1)), beats=0.5, frames_per_beat=32)
    paths = places(cs.tracers(run, [(0.2, 0.1, z) for z in (0, 2, 1e-12, 2 - 1e-12)]))
    assert (paths[:, 0] == (0.2, 0.1, 0)).all()
    assert (paths[:, 1, 2] == 2).all()
    assert np.ptp(paths[:, 1, :2]) > 0.01
    assert ((paths[..., 2] >= 0) & (paths[..., 2] <= 2)).all()


def test_a_particle_in_a_bead_or_its_image_is_marked_and_disturbs_no_other():
    array = cs.PeriodicArray(cs.Carpet(BEAD, cs.Lattice.square(1)), (1, 1))
    run = cs.simulate(array, [[0.3]], 0.25, frames_per_beat=32)
    centre = array.points([[0.3]]).ravel()
    paths = cs.tracers(run, [centre, np.add(centre, (3, -2, 0.01)), STARTS[0]], tol=1e-6)
    assert np.isfinite(places(paths)).all()
    assert paths["touched"].values.tolist() == [True, True, False]
    assert paths["touch_time"].values.tolist() == [0, 0, np.inf]
    assert_close(paths.isel(particle=[2]), places(cs.tracers(run, STARTS[0])), 1e-3)


def test_a_turned_filament_marks_the_particles_that_it_sweeps_through():
    angle, length = np.linspace(0, 2 * np.pi, 8, endpoint=False), np.linspace(0, 1, 6)
    axis = np.stack([0.6 * np.cos(angle), 0.6 * np.sin(angle), np.full(8, 0.8)], axis=-1)
    filament = cs.Filament(axis[:, None] * length[:, None], period=1, radius=0.02)
    array = cs.FiniteArray(filament, [(2, 0)], turn=np.pi / 2)
    run = cs.simulate(array, [0], 0.125, frames_per_beat=512)
    heights = np.array([0.03, 0.06, 0.1, 0.2, 0.4, 1.5])
    starts = np.column_stack([np.full(6, 1.965), 0.75 * heights, heights])
    paths = cs.tracers(run, starts, tol=1e-5)
    turned = run["angle"].values + np.pi / 2
    rod = np.stack([0.6 * np.cos(turned), 0.6 * np.sin(turned), 0.8 + 0 * turned], axis=-1)
    offsets = places(paths) - (2, 0, 0)
    along = np.sum(offsets * rod, axis=-1, keepdims=True).clip(0, 1)
    gaps = np.linalg.norm(offsets - along * rod, axis=-1) / 0.02
    inside, outside = gaps.min(axis=0) < 1, gaps.min(axis=0) > 1.5
    assert (gaps[0, inside] > 1.5).any()
    assert paths["touched"][inside].all()
    assert outside.any()
    assert not paths["touched"][outside].any()


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (PAIR, {"frames_per_beat": 1}),
        (PAIR, {}),
        (cs.FiniteArray(BEAD, ROOTS, strength=[1, 4]), {"frames_per_beat": 32}),
        (cs.FiniteArray(BEAD.replace(force={2: (0.9, 0)}), ROOTS / 2), {"frames_per_beat": 24}),
        (PAIR, {"frames_per_beat": 32, "noise": 0.15}),
    ],
    ids=["strobed", "default", "quick", "jerky", "noisy"],
)
def test_too_few_frames_are_refused_and_the_advice_works(array, options):
    frames = advice(cs.simulate(array, ANGLES, 2, **options))
    run = cs.simulate(array, ANGLES, 2, **options | {"frames_per_beat": frames})
    assert np.isfinite(places(cs.tracers(run, STARTS[1], tol=1e-3))).all()


def test_a_gap_in_the_frames_is_refused():
    run = cs.simulate(PAIR, ANGLES, 2, frames_per_beat=32)
    assert advice(run.drop_isel(time=range(20, 30))) >= 32


def test_what_cannot_be_followed_is_refused():
    run = cs.simulate(PAIR, ANGLES, 1, frames_per_beat=32)
    reduced = cs.PeriodicArray(cs.preset("fig2e"), (2, 1), theory="leading")
    for given, starts, reason in [
        (cs.simulate(reduced, beats=1, frames_per_beat=32), STARTS, "theory='exact'"),
        (run.assign_attrs(theory="observed"), STARTS, "observed run"),
        (run.isel(time=0), STARTS, "two frames"),
        (run.isel(time=slice(None, None, -1)), STARTS, "does not rise"),
        (run, [(0, 0, -1)], "behind the wall"),
        (run, np.empty((0, 3)), "one or more"),
    ]:
        with pytest.raises(cs.InputError, match=reason):
            cs.tracers(given, starts)
    long = run.assign_coords(time=1e6 * run["time"])
    with pytest.raises(cs.LimitError, match="shorter stretch"):
        cs.tracers(long, STARTS)


def test_units_are_stored_and_drawn(tmp_path):
    array = cs.FiniteArray(BEAD.replace(units=cs.Units("mm", "ms")), ROOTS)
    paths = cs.tracers(cs.simulate(array, ANGLES, 0.25, frames_per_beat=32), STARTS)
    cs.save(paths, tmp_path / "paths.nc")
    loaded = cs.load(tmp_path / "paths.nc")
    assert loaded.equals(paths)
    assert (loaded["z"].units, loaded["time"].units, loaded["touched"].dtype) == ("mm", "ms", bool)
    side, above = cs.plot_tracers(loaded).figure.axes
    assert (side.get_ylabel(), above.get_ylabel()) == ("z (µm)", "y (µm)")
    assert np.allclose(side.lines[0].get_xydata(), 1000 * places(paths)[:, 0, ::2])
    assert cs.plot_tracers(loaded.isel(particle=1), plane="yz").get_xlabel() == "y (µm)"
    pyplot.close("all")
