import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import ciliasym as cs
from tests import strategies
from tests.reference import direct
from tests.reference.filaments import PERIOD, RADIUS, beat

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
