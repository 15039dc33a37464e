"""What makes a filament quick, against its whole force at a high degree."""

import numpy as np
import pytest
import sympy
from hypothesis import example, given, reject
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym import symbolic
from ciliasym._model.filament import solution
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.filament.force import force_of_degree
from ciliasym._model.stroke.kind import stroke_of
from tests import strategies
from tests.reference.direct import blake
from tests.reference.filaments import LENGTH, PERIOD, RADIUS, beat, cone

PHASES = 2 * np.pi * (np.arange(24) + 0.3) / 24


@st.composite
def filaments(draw):
    lean, trail = draw(st.integers(0, 12)) / 10, draw(st.integers(1, 8)) / 10
    try:
        return cs.Filament(
            beat(lean=lean, trail=trail),
            PERIOD,
            LENGTH / draw(st.sampled_from([100, 11, 30, 1000, 90_000])),
            theta=draw(st.integers(0, 6)),
            tol=draw(st.sampled_from([0.02, 0.5, 0.1, 2e-3, 1e-4])),
            internal_friction=draw(st.sampled_from([0, 0.02, 1])),
        )
    except (cs.InputError, cs.ConvergenceError):
        reject()


def rates_caused(points, forces, responses, separation):
    sources = points + np.append(separation, 0)
    return np.array([
        np.einsum("ma,mjnab,jnb->j", response, blake(here[:, None, None], sources), forces)
        for here, response in zip(points, responses, strict=True)
    ])  # fmt: skip


@strategies.costly
@given(filaments(), st.integers(0, 359), st.sampled_from([1 / 3, 1, 10]))
def test_the_points_kept_couple_as_the_whole_force_does_to_about_tol(filament, turn, gap):
    points, forces = filament.point_forces(PHASES, whole=True)
    direction = np.array([np.cos(turn), np.sin(turn)])
    separation = direction * (np.ptp(points[..., :2] @ direction) + gap * LENGTH)
    friction = filament.friction(PHASES)
    friction += filament.internal_friction * friction.mean()
    responses = forces / (filament.free_frequency * friction)[:, None, None]
    whole, few = rates_caused(points, forces, responses, separation), stroke_of(filament)
    kept = rates_caused(few.points(PHASES), few.forces(PHASES), few.responses(PHASES), separation)
    assert np.linalg.norm(kept - whole) < 2.5 * filament.tol * np.linalg.norm(whole)


@strategies.costly
@given(filaments(), st.integers(0, 628))
def test_the_degree_of_the_force_gives_the_friction_of_a_far_higher_one(filament, phase):
    line, phases = CentreLine.through(filament.shapes), phase / 100 + np.array([0, 2.0])
    finest = force_of_degree(line, filament.radius, cs.Wall(), phases, 48).friction
    assert filament.friction(phases) == pytest.approx(
        finest, abs=0.005 * filament.friction(PHASES).mean()
    )


def partial_surface(share):
    """One name for many fluids."""
    free, surface = (symbolic.green(fluid) for fluid in (cs.Unbounded(), cs.FreeSurface()))
    return cs.Fluid.from_tensor(free + sympy.Rational(share) * (surface - free), name="partial")


CHANGES = {
    "shapes": cone(opening=0.4),
    "radius": 2 * RADIUS,
    "tol": 0.002,
    "internal_friction": 0.5,
    "fluid": cs.Wall(bead_radius=0.5),
    "theta": 1.0,
    "period": 3.0,
    "viscosity": 2.0,
}


def assert_as_if_solved_afresh(filament):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solution, "_solve", solution._solve.__wrapped__)
        fresh = stroke_of(filament.replace())
    for name in ("points", "forces", "responses"):
        found, expected = (getattr(each, name)(PHASES) for each in (stroke_of(filament), fresh))
        assert found == pytest.approx(expected, rel=0, abs=1e-9 * np.abs(expected).max())


@strategies.costly
@given(st.sets(st.sampled_from(sorted(CHANGES)), min_size=1, max_size=3))
@example({"shapes"})
@example({"radius"})
@example({"tol"})
@example({"internal_friction"})
@example({"fluid"})
def test_a_remembered_solution_is_that_of_the_filament_at_hand(names):
    filament = cs.Filament(cone(), PERIOD, RADIUS)
    for name in sorted(names):  # each step leaves a solution that differs in one thing
        filament = filament.replace(**{name: CHANGES[name]})
    assert_as_if_solved_afresh(filament)


def test_a_fluid_defined_again_under_its_name_is_solved_again():
    for share in ("1/2", "1"):
        assert_as_if_solved_afresh(
            cs.Filament(cone(), PERIOD, RADIUS, fluid=partial_surface(share))
        )
