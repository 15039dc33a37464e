import re
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import ciliasym as cs
from ciliasym._model.contact import Obstacles, closest_spheres
from tests import strategies
from tests.reference import direct
from tests.reference.filaments import PERIOD, RADIUS, beat
from tests.strategies import lattices, rngs

directions = st.integers(0, 359).map(lambda turn: np.array([np.cos(turn), np.sin(turn)]))


def advised(make, *arguments):
    with pytest.raises(cs.InputError, match="can collide") as caught:
        make(*arguments)
    return float(re.search(r"spacing above ([\d.e-]+)", str(caught.value))[1])


def clear_by(swept, separation, diameter):
    """The least distance between two clouds of points, in diameters, if that is under 2."""
    moved = swept + np.append(separation, 0)
    return KDTree(swept).query(moved, distance_upper_bound=2 * diameter)[0].min() / diameter


@given(strategies.cilia(circular=False), directions)
def test_beads_are_refused_just_where_a_search_of_both_orbits_finds_contact(cilium, direction):
    swept = direct.geometry(cilium, np.linspace(0, 2 * np.pi, 3000))[0]
    diameter = 4 / 3 * cilium.size
    least = advised(cs.FiniteArray, cilium, [(0, 0), 1e-3 * direction])
    assert clear_by(swept, least * direction, diameter) >= 1 - 1e-6
    assert clear_by(swept, 0.989 * least * direction, diameter) < 1.001


@strategies.costly
@given(st.sampled_from([RADIUS, 0.02, 0.002]), directions)
def test_filaments_that_are_let_pass_do_not_cross(radius, direction):
    filament = cs.Filament(beat(), PERIOD, radius, tol=0.1)
    swept = filament.centre_line(np.linspace(0, 2 * np.pi, 300), 80).reshape(-1, 3)
    least = advised(filament.coupling_error, 0.05 * direction)
    assert clear_by(swept, least * direction, 2 * radius) > 0.7


def test_a_refusal_names_the_least_spacing_with_its_unit_and_advice_that_fits():
    filament = cs.Filament(beat(), PERIOD, RADIUS, tol=0.1, units=cs.Units("um", "ms"))
    with pytest.raises(cs.InputError, match=r"above [\d.]+ µm, or try another theta$"):
        cs.Carpet(filament, cs.Lattice.triangular(5))
    least = advised(cs.Carpet, filament, cs.Lattice.triangular(5))
    cs.Carpet(filament, cs.Lattice.triangular(least))
    assert advised(cs.Carpet, filament, cs.Lattice.triangular(0.99 * least)) == least


@given(lattices(), st.sampled_from([0, 1, 2]), st.floats(0.02, 0.49), st.floats(0, 3), rngs)
def test_the_watch_finds_every_overlap_however_far_beads_stray(
    lattice, repeats, thickness, spread, rng
):
    shape, thickness = tuple(rng.integers(1, 4, 2)), thickness * lattice.spacing
    roots, periods = lattice.sites(shape).reshape(-1, 2), (np.diag(shape) @ lattice.basis)[:repeats]
    stroke = SimpleNamespace(thickness=thickness, reach=1.1 * thickness, displacement=())
    obstacles = Obstacles.of([stroke], np.zeros(len(roots), int), roots, periods)
    cells = np.array(list(product(range(-12, 13), repeat=repeats)))
    for _ in range(5):
        centres = spread * thickness * rng.uniform(-1, 1, (len(roots), 3))
        places = direct.lift(roots) + centres
        gaps = (places[:, None] - places)[np.triu_indices(len(roots), 1)]
        distances = np.linalg.norm(gaps[:, None] + direct.lift(cells @ periods), axis=-1)
        least = distances.min(initial=np.inf) / (2 * thickness)
        found = closest_spheres(obstacles, np.arange(len(roots) + 1), centres.T)[0]
        assert min(found, 1) == pytest.approx(min(least, 1))
