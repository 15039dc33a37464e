"""Arrays of any stroke in any fluid: with neighbours, on chains, turned and unlike."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym._arrays.array import equation_of
from tests.reference import direct, strokes
from tests.reference.models import COMMON, COMMON_LATTICE, GENERAL, common_cilium
from tests.strategies import costly, lattices
from tests.strategies import strokes as random_strokes

STROKE = cs.Stroke(**GENERAL["stroke"]["arguments"])
POSITIONS, ANGLES = COMMON["positions"], COMMON["angles"]
CHAIN = cs.Lattice.chain(1.1)
POINTED = cs.Cilium(
    radius=0.2, height=0.6, size=0.03, orbit=cs.Orbit({1: [[1, 0, 0], [0, 0.004, 0]]})
)


def random_angles(shape):
    return np.random.default_rng(0).uniform(-7, 7, shape)


def assert_rates(array, angles, expected, tol=None):
    rates = array.rate(np.reshape(angles, array.shape))
    assert_allclose(rates.ravel(), np.ravel(expected), 0, (tol or array.tol) * array.cilium.omega0)


def assert_equals_direct_summation(array, stroke, tensor=direct.blake, neighbours=np.inf):
    """At a few cilia of an open array."""
    angles, roots = random_angles(array.shape), array.positions
    there, forces, responses = strokes.vectors(stroke, angles)
    there, rates = there + direct.lift(roots)[:, None], array.rate(angles)
    for i in np.linspace(0, len(roots) - 1, 7).astype(int):
        distances = np.linalg.norm(roots - roots[i], axis=1)
        others = (distances > 0) & (distances <= neighbours)
        tensors = tensor(there[i, :, None, None], there[others])
        flow = np.einsum("mi,mjnik,jnk", responses[i], tensors, forces[others]) / stroke.viscosity
        expected = strokes.interpolated(stroke.rate, angles[i]) + flow
        assert abs(rates[i] - expected) < array.tol * stroke.omega0


@pytest.mark.parametrize("name", ["stroke", "turned", "Wall", "Unbounded", "FreeSurface"])
def test_reference_rates(name):
    known, cilium = GENERAL[name], STROKE if name == "stroke" else common_cilium()
    if "bead_radius" in known:
        cilium = common_cilium(fluid=getattr(cs, name)(known["bead_radius"]))
    turn, carpet = np.array(known.get("turn", [0] * 6)), cs.Carpet(cilium, COMMON_LATTICE)
    assert_rates(cs.FiniteArray(cilium, POSITIONS, turn), ANGLES, known["finite_rate"], 1e-12)
    if "periodic_rate" in known:
        array = cs.PeriodicArray(carpet, (3, 2), turn=turn.reshape(3, 2))
        assert_rates(array, ANGLES, known["periodic_rate"], 2e-8)
    else:
        with pytest.raises(cs.InputError, match="neighbours"):
            cs.PeriodicArray(carpet, (3, 2))


@given(st.lists(random_strokes(), min_size=1, max_size=3), st.floats(0, 1))
def test_unlike_turned_strokes_equal_direct_summation(kinds, spread):
    cilia = [kinds[n % len(kinds)].replace(viscosity=1.3) for n in range(6)]
    turn = spread * np.arange(6)
    array = cs.FiniteArray(cilia, POSITIONS, turn)
    assert_rates(array, ANGLES, strokes.finite_rate(cilia, POSITIONS, ANGLES, turn=turn), 1e-12)
    assert [array.cilia[kind] for kind in array.kinds] == cilia
    assert_allclose(array.phase(ANGLES), [c.phase(a) for c, a in zip(cilia, ANGLES, strict=True)])
    assert_allclose(array.angle(array.phase([ANGLES] * 2)), [ANGLES] * 2, 1e-12)
    points, forces, _ = strokes.vectors(cilia[4], ANGLES[4], turn[4])
    assert_allclose(array.points(ANGLES)[4, : len(points)], points + np.append(POSITIONS[4], 0))
    assert_allclose(array.forces(ANGLES)[4].sum(axis=0), forces.sum(axis=0), 0, 1e-13)


@costly
@given(random_strokes(), lattices(), st.sampled_from([None, 1.5, 4.3]), st.integers(1, 12))
def test_periodic_strokes_equal_direct_summation(stroke, lattice, neighbours, digits):
    angles = random_angles((2, 3))
    array = cs.PeriodicArray(cs.Carpet(stroke, lattice, neighbours), (2, 3), 10.0**-digits)
    expected = strokes.periodic_rate(stroke, lattice.basis, angles, neighbours=neighbours)
    assert_rates(array, angles, expected, array.tol + 1e-9)


def test_a_bead_given_as_a_stroke_equals_the_bead():
    bead, angles = common_cilium(), random_angles((4, 3))
    stroke = cs.Stroke(**strokes.sampled_bead(bead, 48))
    beads, sampled = (
        cs.PeriodicArray(cs.Carpet(c, COMMON_LATTICE), (4, 3)) for c in (bead, stroke)
    )
    assert_rates(beads, angles, sampled.rate(angles), 2e-8)


@pytest.mark.parametrize(
    ("lattice", "shape", "neighbours", "method"),
    [
        (COMMON_LATTICE, (5, 4), 2.3, "directly"),
        (COMMON_LATTICE, (30, 37), 9.5, "modes"),
        (COMMON_LATTICE, (30, 37), None, "modes"),
        (CHAIN, (900, 1), None, "modes"),
    ],
)
def test_patches_equal_direct_summation(lattice, shape, neighbours, method):
    mask = random_angles(shape) < 6
    array = cs.FiniteArray.patch(cs.Carpet(STROKE, lattice, neighbours), shape, mask=mask, tol=1e-5)
    assert equation_of(array).summary.endswith(method)
    assert_equals_direct_summation(array, STROKE, neighbours=neighbours or np.inf)


def test_many_scattered_cilia_take_the_mesh():
    sites = cs.Lattice.square(1).sites((70, 70)).reshape(-1, 2)
    array = cs.FiniteArray(STROKE, sites + 0.1 * np.sin(sites[:, ::-1] ** 2), tol=1e-4)
    assert "mesh" in equation_of(array).summary
    assert_equals_direct_summation(array, STROKE)


@pytest.mark.parametrize("radial", [lambda r2: 1 / r2, lambda r2: sp.log(1 + 1 / r2)])
def test_a_tensor_with_no_symmetry(radial):
    from ciliasym.symbolic import x, y, z, z0

    matrix = sp.Matrix([[1, x, 0], [0, 2, z], [y * z0, 0, 1]]) * radial(x**2 + 2 * y**2 + z**2)
    fluid = cs.Fluid.from_tensor(matrix / 20, name="lopsided")
    carpet = cs.Carpet(STROKE.replace(fluid=fluid), COMMON_LATTICE, 2.3)
    entries = sp.lambdify((x, y, z, z0), list(matrix / 20))

    def tensor(target, source):
        target, source = np.broadcast_arrays(target, source)
        gap = np.moveaxis(target - source, -1, 0)
        values = np.broadcast_arrays(*entries(gap[0], gap[1], target[..., 2], source[..., 2]))
        return np.stack(values, axis=-1).reshape(*gap.shape[1:], 3, 3)

    patch = cs.FiniteArray.patch(carpet, (3, 4), mask=random_angles((3, 4)) < 5)
    assert_equals_direct_summation(patch, STROKE, tensor, 2.3)
    angles = random_angles((2, 3))
    expected = strokes.periodic_rate(STROKE, COMMON_LATTICE.basis, angles, tensor, 2.3)
    assert_rates(cs.PeriodicArray(carpet, (2, 3)), angles, expected)


@pytest.mark.parametrize("turn", [0.0, 0.4, [[0.0], [1.0], [2.5]]])
def test_a_periodic_chain_is_the_middle_of_a_long_row(turn):
    cilium, angles, copies = common_cilium(), random_angles((3, 1)), 1001
    array = cs.PeriodicArray(cs.Carpet(cilium, CHAIN), (3, 1), turn=turn)
    roots = CHAIN.sites((3 * copies, 1))[:, 0]
    row = cs.FiniteArray(cilium, roots, np.tile(array.turn.ravel(), copies), tol=1e-12)
    middle = row.rate(np.tile(angles.ravel(), copies)).reshape(copies, 3)[copies // 2]
    assert_rates(array, angles, middle, 2e-7)  # the row lacks a tail that falls as 1/length²


@pytest.mark.parametrize(
    ("lattice", "shape", "neighbours"),
    [(COMMON_LATTICE, (2, 5), 2.3), (COMMON_LATTICE, (8, 7), 1.1), (CHAIN, (90, 1), None)],
)
def test_reduced_equations_of_a_stroke_carry_its_waves(lattice, shape, neighbours):
    carpet = cs.Carpet(STROKE, lattice, neighbours)
    array, k = cs.PeriodicArray(carpet, shape, theory="averaged"), lattice.wavevectors(shape)[1, -1]
    angles = array.wave(k)
    frequency = array.rate(angles) * STROKE.free_frequency / STROKE.free_rate(angles)
    assert_allclose(frequency, cs.dispersion(carpet, k, theory="averaged"), 3e-8)


def test_a_pointed_beat_is_right_at_its_ends():
    angles = np.array([[1e-3, np.pi - 4e-3, 1.0], [0.02, np.pi, -2.0]])
    finite = cs.FiniteArray(POINTED, POSITIONS).rate(angles.ravel())
    assert_allclose(finite, direct.finite_rate(POINTED, np.array(POSITIONS), angles.ravel()), 1e-10)
    array = cs.PeriodicArray(cs.Carpet(POINTED, COMMON_LATTICE), (2, 3))
    expected = direct.periodic_rate(POINTED, COMMON_LATTICE.basis, angles)
    assert_allclose(array.rate(angles), expected, 2e-9, 1e-8 * POINTED.omega0)
    assert_allclose(array.phase(angles), POINTED.phase(angles), 0, 1e-12)


def test_every_cilium_of_a_ring_sees_the_same():
    ring = cs.FiniteArray.ring(STROKE, 7, spacing=1.2, turn=0.3)
    assert_allclose(np.linalg.norm(np.diff(ring.positions, axis=0), axis=1), 1.2)
    along = (ring.positions[1] - ring.positions[-1]) @ (1, 1j)
    assert_allclose([np.angle(along), ring.turn[0]], [0, 0.3], 0, 1e-14)
    angles = random_angles(7)
    assert_rates(ring, np.roll(angles, 2), np.roll(ring.rate(angles), 2), 1e-12)


def test_polarity_disorder_is_seeded_apart_from_strength():
    carpet = cs.Carpet(common_cilium(), COMMON_LATTICE, 1.1)
    first, again, aligned = (
        cs.PeriodicArray(carpet, (40, 40), turn=0.5, polarity_disorder=p, disorder=0.1, rng=3)
        for p in (0.3, 0.3, 0)
    )
    assert_array_equal(first.turn, again.turn)
    assert_array_equal(first.strength, aligned.strength)
    assert_allclose([first.turn.mean(), first.turn.std()], [0.5, 0.3], atol=0.02)


def test_turns_that_bring_cilia_into_contact_are_refused():
    cilium = cs.Cilium(radius=0.3, height=1, size=0.02)
    carpet, turn = cs.Carpet(cilium, cs.Lattice.rectangular(1, 0.4)), [[np.pi / 2, -np.pi / 2]]
    cs.FiniteArray.patch(carpet, (1, 2), turn=[[0.2, -0.2]])
    for make in (cs.FiniteArray.patch, cs.PeriodicArray):
        with pytest.raises(cs.InputError, match="collide"):
            make(carpet, (1, 2), turn=turn)


def test_turns_that_look_like_degrees_warn():
    with pytest.warns(UserWarning, match="radians"):
        cs.FiniteArray(STROKE, [(0, 0), (1, 0)], [0, 45])


CARPET = cs.Carpet(STROKE, CHAIN)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cs.FiniteArray([STROKE] * 2, POSITIONS), "2 cilia for 6 positions"),
        (lambda: cs.FiniteArray([STROKE, STROKE.replace(viscosity=2)], np.eye(2)), "viscosity"),
        (lambda: cs.FiniteArray(STROKE, POSITIONS, [0, 1]), r"turn has shape \(2,\)"),
        (lambda: cs.FiniteArray(STROKE, [(0, 0)]).rate(np.ma.masked_all(1)), "masked"),
        (lambda: cs.FiniteArray.ring(STROKE, 5), "just one"),
        (lambda: cs.FiniteArray.on_sites(CARPET, [(0, 0), (0, 1.1)]), "no site"),
        (lambda: cs.FiniteArray.on_sites(CARPET, [(0, 0), (0, 0)]), "twice"),
        (lambda: cs.PeriodicArray(CARPET, (3, 2)), r"give \(3, 1\)"),
        (lambda: cs.PeriodicArray(CARPET, (3, 1), theory="averaged", turn=1), "theta"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(cs.InputError, match=message):
        make()
