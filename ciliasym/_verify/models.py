"""Random carpets for Hypothesis, which shrinks each parameter towards a plain value."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import FreeSurface, Unbounded, Wall
from ciliasym._model.lattice import Lattice
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.sampled import Stroke


def _numbers(low: float, high: float, plain: float = 0.0) -> st.SearchStrategy[float]:
    """Whole thousandths, so that a model file is short."""
    steps = st.integers(round(1000 * (low - plain)), round(1000 * (high - plain)))
    return steps.map(lambda step: round(plain + step / 1000, 3))


def _harmonics(amplitude: float) -> st.SearchStrategy[dict[int, tuple[float, float]]]:
    pairs = st.tuples(*[_numbers(-amplitude, amplitude)] * 2)
    return st.dictionaries(st.integers(1, 4), pairs, max_size=3)


def _bent_ellipse(aspect: float, bend: list[float]) -> Orbit:
    return Orbit({1: ((1, 0, 0), (0, aspect, 0)), 2: (bend[:3], bend[3:])})


def _two_point_stroke(height: float, nudges: list[float], fluid: Any) -> Stroke:
    lags = np.arange(2)[:, None] + (0, 0.7, 1.6)
    circling = np.cos(uniform_angles(3)[:, None, None] - lags)
    points, forces, responses = np.reshape(nudges, (3, 3, 2, 3))
    points = 0.08 * circling + 0.03 * points + np.outer((height, height + 0.4), (0, 0, 1))
    rate = 2 + 0.3 * circling[:, 0, 0]
    return Stroke(
        points, 0.3 * (circling + forces), 0.5 * (circling + responses), rate, fluid=fluid
    )


def _skewed(length: float, angle: float) -> Lattice:
    return Lattice((1, 0), np.round(length * np.array([np.cos(angle), np.sin(angle)]), 3))


@st.composite
def carpets(draw: st.DrawFn) -> Carpet:
    """Beads and strokes in every fluid, on a plane or a chain, with a spacing of about 1."""
    kind = draw(st.sampled_from([Wall, Wall, Wall, Unbounded, FreeSurface]))
    fluid, height = kind(draw(st.just(0.0) | _numbers(0, 0.1))), _numbers(0.5, 1.5, plain=1)
    beads = st.builds(
        Cilium,
        radius=_numbers(0.05, 0.22, plain=0.2),
        height=height,
        size=_numbers(0.005, 0.04, plain=0.01),
        theta=_numbers(-3.1, 3.1),
        chi=_numbers(-1.3, 1.3),
        force=_harmonics(0.17),
        friction=_harmonics(0.1),
        force_scale=_numbers(0.5, 2, plain=1),
        viscosity=_numbers(0.5, 2, plain=1),
        orbit=st.just(Orbit.circle())
        | st.builds(
            _bent_ellipse,
            _numbers(0.6, 1, plain=1),
            st.lists(_numbers(-0.05, 0.05), min_size=6, max_size=6),
        ),
        wall_friction=st.booleans(),
        fluid=st.just(fluid),
    )
    nudges = st.lists(_numbers(-1, 1), min_size=54, max_size=54)
    strokes = st.builds(_two_point_stroke, height, nudges, st.just(fluid))
    lattices = st.one_of(
        st.just(Lattice.square(1)),
        st.builds(_skewed, _numbers(1, 1.5, plain=1), _numbers(1.05, 2.09, plain=1.571)),
        st.just(Lattice.chain(1)),
    )
    cut_off = _numbers(1, 3, plain=1)
    neighbours = st.none() | cut_off if kind is Wall else cut_off
    cilium = draw(strokes if draw(st.integers(0, 3)) == 3 else beads)
    return Carpet(cilium, draw(lattices), draw(neighbours))
