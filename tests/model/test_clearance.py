from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.signal import resample
from scipy.spatial.distance import cdist

import ciliasym as cs
from ciliasym._model.clearance import least_gap
from ciliasym._model.stroke.kind import stroke_of
from tests import strategies
from tests.reference import direct
from tests.reference.dense_beats import FLAT_PERIOD, FLAT_RADIUS, flat_shapes
from tests.strategies import lattices, rngs

TURN = np.linspace(0, 2 * np.pi, 4001)
BEAD = cs.Cilium(radius=0.2, height=1, size=0.03)


def sites_of(lattice, most):
    span = range(-most, most + 1)
    cells = np.array(list(product(span, [0] if lattice.is_chain else span)))
    return cells[cells.any(axis=1)] @ lattice.basis


def least_between_points(path, lattice, k, most):
    """By trying every site and many phases. `path` holds the points (M, 3) at the phases TURN."""
    least, columns = np.inf, path.reshape(len(TURN), -1).T
    for site in sites_of(lattice, most):
        lagging = np.transpose([np.interp((TURN - k @ site) % TURN[-1], TURN, x) for x in columns])
        there = lagging.reshape(path.shape) + direct.lift(site)
        least = min(least, np.linalg.norm(path[:, :, None] - there[:, None], axis=-1).min())
    return least


def bead_path(cilium):
    angles = np.linspace(0, 2 * np.pi, 20001)
    times = np.append(0, np.cumsum(1 / direct.free_rate(cilium, (angles[1:] + angles[:-1]) / 2)))
    return direct.geometry(cilium, np.interp(TURN, 2 * np.pi * times / times[-1], angles))[0]


def bent(s, phase):
    """A helix of unit length that nods and turns, so that neighbours seldom share a plane."""
    s, phase = np.broadcast_arrays(s, phase)
    x, y, z = 0.2 * np.sin(3 * s), 0.2 * (1 - np.cos(3 * s)), 0.8 * s
    nod = 0.6 * np.cos(phase)
    x, y = x * np.cos(phase) - y * np.sin(phase), x * np.sin(phase) + y * np.cos(phase)
    return np.stack([x * np.cos(nod) + z * np.sin(nod), y, z * np.cos(nod) - x * np.sin(nod)], -1)


def least_between_curves(curve, offsets, lags):
    """By a grid over both curves and the phase, and a descent from the best of each pair."""
    s, phases, starts = np.linspace(0, 1, 17), TURN[:-1:100], []
    here = curve(s, phases[:, None])
    for offset, lag in zip(direct.lift(offsets), lags, strict=True):
        there = curve(s, phases[:, None] - lag) + offset
        for phase, distances in zip(phases, map(cdist, here, there), strict=True):
            i, j = divmod(distances.argmin(), len(s))
            starts.append((distances.min(), (s[i], s[j], phase), offset, lag))

    def squared(x, offset, lag):
        return 1e4 * np.sum((curve(x[0], x[2]) - curve(x[1], x[2] - lag) - offset) ** 2)

    starts.sort(key=lambda start: start[0])
    bounds = [(0, 1), (0, 1), (None, None)]
    found = (minimize(squared, x, tuple(rest), bounds=bounds).fun for _, x, *rest in starts[:12])
    return np.sqrt(min(found)) / 100


@pytest.fixture(scope="module")
def helix():
    """So thin that its spheres are far thicker than it is."""
    shapes = bent(np.linspace(0, 1, 65), TURN[:-1:125, None])
    return stroke_of(cs.Filament(shapes, 1, 1e-4, tol=0.5, fluid=cs.Unbounded()))


@given(strategies.cilia(circular=False), lattices(), st.floats(0.05, 3), st.booleans(), rngs)
def test_beads_have_the_gap_that_trying_every_site_and_phase_finds(
    cilium, lattice, stretch, is_chain, rng
):
    stretch = max(stretch, 0.5 * cilium.radius)
    lattice = cs.Lattice.chain(stretch) if is_chain else cs.Lattice(*(stretch * lattice.basis))
    waves, radius = rng.uniform(-4, 4, (3, 2)) / stretch, 2 / 3 * cilium.size
    path, most = bead_path(cilium)[:, None], 2 + int(3 * cilium.radius / stretch)
    expected = [least_between_points(path, lattice, k, most) - 2 * radius for k in waves]
    assert least_gap(stroke_of(cilium), lattice, waves) == pytest.approx(
        expected, abs=1e-3 * radius
    )


@strategies.costly
@given(strategies.strokes(), lattices(), st.floats(0.15, 1), rngs)
def test_the_points_of_a_stroke_are_not_joined_and_may_go_at_any_pace(
    stroke, lattice, stretch, rng
):
    def angle_of(phase):
        return phase + 0.25 * np.sin(3 * phase + 1)

    lattice, k = cs.Lattice(*(stretch * lattice.basis)), rng.uniform(-4, 4, 2) / stretch
    fine = resample(stroke.points, 2**16)
    path = fine[np.rint(angle_of(TURN) / TURN[-1] * len(fine)).astype(int) % len(fine)]
    found = least_gap(stroke_of(stroke), lattice, k, angle_of)
    assert found == pytest.approx(least_between_points(path, lattice, k, 3), abs=2e-5)


@given(lattices(), st.floats(0.35, 1.5), st.floats(-3, 3), st.integers(1, 2), rngs)
def test_filaments_and_bundles_have_the_gap_of_their_centre_lines(
    helix, lattice, stretch, theta, members, rng
):
    roots, k = rng.uniform(-0.15, 0.15, (members, 2)), rng.uniform(-1, 1, 2) / stretch
    sites = stretch * sites_of(lattice, 4)
    sites = sites[np.linalg.norm(sites, axis=1) < 1.4 * stretch + 1.8]
    offsets = np.concatenate([sites + a - b for a, b in product(roots, roots)])
    half = np.tile(sites @ (1, np.e) > 0, members**2)  # the others are the same pairs
    expected = least_between_curves(bent, offsets[half], np.tile(sites @ k, members**2)[half])
    # Turning the whole carpet changes nothing.
    turn = np.array([[np.cos(theta), np.sin(theta)], [-np.sin(theta), np.cos(theta)]])
    stroke = replace(helix, tubes=replace(helix.tubes, roots=roots)).turned(theta)
    found = least_gap(stroke, cs.Lattice(*(stretch * lattice.basis @ turn)), k @ turn)
    assert found == pytest.approx(expected - 2e-4, abs=1e-5)


def test_a_flat_beat_has_its_known_gaps_and_crosses_in_a_shorter_wave():
    flat = stroke_of(cs.Filament(flat_shapes(), FLAT_PERIOD, FLAT_RADIUS, tol=0.5))
    waves = np.array([(np.pi / 18, 0), (-np.pi / 18, 0), (np.pi / 3, 0)])
    found = least_gap(flat, cs.Lattice.square(3), waves)
    assert found == pytest.approx([0.7933, 0.1931, -2 * FLAT_RADIUS], abs=2e-4)


@pytest.mark.parametrize("spacing", [1, 1e3, 1e9])
@pytest.mark.parametrize("stiffness", [None, 10])
def test_distant_beads_have_a_gap_too_and_springs_keep_to_their_orbit(spacing, stiffness):
    cilium = BEAD.replace(stiffness=stiffness)
    found = cs.clearance(cs.Carpet(cilium, cs.Lattice.chain(spacing)), (np.pi / spacing, 5))
    assert found == pytest.approx(spacing - 0.44, abs=2e-5, rel=1e-12)


def test_sites_count_even_if_they_do_not_couple():
    carpet = cs.Carpet(BEAD, cs.Lattice.square(1), neighbours=[(0, 1), (0, -1)])
    assert cs.clearance(carpet, (np.pi, 0)) == pytest.approx(0.56, abs=2e-5)


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 1, 3)])
def test_the_result_has_the_shape_of_the_waves(shape):
    found = cs.clearance(cs.Carpet(BEAD, cs.Lattice.square(1)), np.ones((*shape, 2)))
    assert np.shape(found) == shape


def test_a_map_gives_each_wave_the_gap_that_it_has_alone():
    carpet = cs.preset("fig2a")
    waves = carpet.lattice.wavevectors((64, 64))
    alone = [cs.clearance(carpet, k) for k in waves.reshape(-1, 2)[::409]]
    assert cs.clearance(carpet, waves).ravel()[::409] == pytest.approx(alone, abs=2e-5)


def test_bad_or_huge_requests_are_refused(helix):
    carpet = cs.Carpet(BEAD, cs.Lattice.square(1))
    for arguments in [(BEAD, (0, 0)), (carpet, (0, 0, 0)), (carpet, (np.nan, 0))]:
        with pytest.raises(cs.InputError):
            cs.clearance(*arguments)
    with pytest.raises(cs.LimitError, match="number of waves is"):
        cs.clearance(carpet, np.zeros((257, 256, 2)))
    with pytest.raises(cs.LimitError, match="pairs within reach"):
        least_gap(helix, cs.Lattice.square(1e-4), np.zeros(2))
    with pytest.raises(cs.LimitError, match="smoother beat"):
        least_gap(helix, carpet.lattice, np.zeros(2), lambda phase: phase + np.sign(np.sin(phase)))
