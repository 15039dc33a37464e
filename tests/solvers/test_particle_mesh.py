from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym._model.fluid import green_of
from ciliasym._solvers.interface import Points, Sources
from ciliasym._solvers.particle_mesh.plan import cheapest_plan
from ciliasym._solvers.particle_mesh.solver import slab_flow
from ciliasym._solvers.slab import Slab
from tests import strategies
from tests.reference import direct

OPEN, WALL = np.zeros((0, 2)), green_of(cs.Wall())

tolerances = st.integers(3, 10).map(lambda digits: 10.0**-digits)
# The points of a cilium, their reach, their least height, and the range of their heights.
cilia = st.tuples(
    st.integers(1, 3), st.floats(0.01, 0.4), st.floats(0.05, 3), st.sampled_from([0, 0.1, 0.8])
)
# The count, width and centre of each.
clusters = st.lists(
    st.tuples(st.integers(1, 250), st.floats(0.5, 40), st.floats(-99, 99), st.floats(-99, 99)),
    min_size=1,
    max_size=3,
)


def slab_of(roots, cilium, periods=OPEN, green=WALL):
    points, reach, low, spread = cilium
    return Slab(np.asarray(roots, float), points, reach, low, low + spread, green, periods)


def random_state(slab, rng):
    """Points, many on the edge of the slab, and forces whose sizes add up to 1 for each cilium."""
    shape = len(slab.roots), slab.points
    turn, rise = rng.uniform(0, 7, (2, *shape))
    heights = slab.low + (slab.high - slab.low) * np.sin(rise) ** 2
    forces = rng.normal(size=(*shape, 3)) + np.array([1, 0, 0.5])
    forces /= np.linalg.norm(forces, axis=-1, keepdims=True).sum(axis=1, keepdims=True)
    return np.stack([slab.reach * np.cos(turn), slab.reach * np.sin(turn), heights], -1), forces


def solved(slab, tolerance, places, forces):
    """The plan, and the velocities that it gives, in the shape of the places."""
    geometry = SimpleNamespace(green=slab.green, height=slab.high, amplitude=slab.reach)
    counts, stroke = (
        np.full(len(slab.roots), slab.points),
        SimpleNamespace(geometry=geometry, thickness=0.0),
    )
    sources = Sources((stroke,), counts, np.ones(len(counts)), None, displacement_scale=1.0)
    plan, points = cheapest_plan(sources, slab, tolerance), Points.blank(counts)
    points.places[:], points.forces[:] = places.reshape(-1, 3).T, forces.reshape(-1, 3).T
    slab_flow(sources, slab, plan)(points).run()
    return plan, points.flow.T.reshape(places.shape)


def check(slab, tolerance, rng, images=((0, 0),), weights=(1,), tensor=direct.blake, floor=0.0):
    """Compare a few cilia with direct summation. The first of `images` is no shift at all."""
    points, forces = random_state(slab, rng)
    plan, found = solved(slab, tolerance, points, forces)
    places, shifts = points + direct.lift(slab.roots)[:, None], direct.lift(np.array(images, float))
    for i in rng.permutation(len(points))[: 6 if len(images) == 1 else 1]:
        sources = places + shifts[:, None, None]
        sources[0, i, :, 2] += 1e3  # out of the way, as it is given no weight
        counted = np.multiply.outer(weights, np.ones(len(points)))
        counted[0, i] = 0
        expected = np.einsum(
            "sc,scmij,cmj->i", counted, tensor(places[i, -1], sources), forces, optimize=True
        )
        assert np.linalg.norm(found[i, -1] - expected) < tolerance + floor + 1e-11 * max(
            abs(expected)
        )
    return plan


@given(clusters, cilia, tolerances, strategies.rngs)
@example([(1, 1, 0, 0)], (2, 0.1, 1, 0.1), 1e-10, np.random.default_rng(0))
def test_open_clusters_meet_direct_summation(clusters, cilium, tolerance, rng):
    roots = np.vstack([rng.normal(centre, width, (n, 2)) for n, width, *centre in clusters])
    check(slab_of(roots, cilium), tolerance, rng)


@given(
    strategies.lattices(), st.integers(1, 5), st.integers(1, 4), cilia, tolerances, strategies.rngs
)
def test_periodic_boxes_meet_direct_summation(lattice, rows, columns, cilium, tolerance, rng):
    box = np.diag([rows, columns]) @ lattice.basis
    roots = rng.uniform(0, 0.7, (min(rows * columns, 6), 2)) @ box
    check(slab_of(roots, cilium, box), tolerance, rng, *direct.weighted_sites(box), floor=1e-9)


@strategies.costly
@given(st.integers(1, 9), st.floats(0, 6), cilia, tolerances, strategies.rngs)
def test_periodic_chains_meet_direct_summation(count, direction, cilium, tolerance, rng):
    period = count * np.array([[np.cos(direction), np.sin(direction)]])
    roots = rng.uniform(-1, 2, (count, 1)) * period + rng.uniform(-1, 1, (count, 2))
    n = np.r_[0:2001, -2000:0]
    weights = np.where(abs(n) > 1000, 1 / (1 - (1000.5 / 2000.5) ** 2), 1)  # the tail goes as 1/n²
    check(slab_of(roots, cilium, period), tolerance, rng, n[:, None] * period, weights)


def test_a_periodic_box_holds_the_flow_of_its_repeated_part():
    """The two differ in mesh, strips and images, so this reaches past the direct sums' accuracy."""
    basis, rng = np.array([[1, 0], [-0.5, 0.9]]), np.random.default_rng(0)
    flows = []
    for repeats in (1, 9):
        shape = np.array([3, 2]) * repeats
        slab = slab_of(
            np.indices(shape).reshape(2, -1).T @ basis, (1, 0.2, 0.5, 0.4), np.diag(shape) @ basis
        )
        if repeats == 1:
            state = [part.reshape(3, 2, 3) for part in random_state(slab, rng)]
        tiled = (np.tile(part, (repeats, repeats, 1)) for part in state)
        flows.append(solved(slab, 1e-12, *tiled)[1])
    assert np.abs(np.tile(flows[0], (9, 9, 1)) - flows[1]).max() < 2e-12


def test_a_large_array_is_mostly_summed_on_the_mesh_in_any_units():
    rng, scale = np.random.default_rng(0), 1e-6
    cilium = (1, *scale * np.array([0.2, 0.8, 0.4]))
    plan = check(slab_of(scale * rng.uniform(0, 100, (10_000, 2)), cilium), 1e-6 / scale, rng)
    assert plan.step.end < 40 * scale


def test_a_fluid_without_a_wall_is_summed_as_well():
    def stokeslet(target, source):
        gap = (target - source)[..., None]
        distance = np.linalg.norm(gap, axis=-2, keepdims=True)
        return (np.eye(3) + gap * gap.swapaxes(-1, -2) / distance**2) / (8 * np.pi * distance)

    rng = np.random.default_rng(0)
    roots, green = rng.uniform(0, (200, 20), (4000, 2)), green_of(cs.Unbounded())
    plan = check(slab_of(roots, (1, 0.2, -0.3, 0.6), green=green), 1e-7, rng, tensor=stokeslet)
    assert plan.step.end < 100


@pytest.mark.parametrize("stray", [(0.3, 0, 1), (0, 0, 1.3), (0, 0, 0.7), (np.nan, 0, 1)])
def test_a_point_outside_the_slab_is_noticed(stray):
    slab = slab_of([(0, 0), (1, 0)], (1, 0.2, 0.8, 0.4))
    assert slab.holds(np.array([(0, 0, 1), (0.2, 0, 0.8)]).T)
    assert not slab.holds(np.array([(0, 0, 1), stray]).T)
