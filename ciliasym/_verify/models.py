"""Random carpets, and the search for a simpler one that fails in the same way.

A carpet is made from whole numbers, each of which says how far one choice is from the plainest.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import Fluid, FreeSurface, Unbounded, Wall
from ciliasym._model.lattice import Lattice
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.sampled import Stroke

Choices: TypeAlias = dict[str, tuple[int, ...]]

_OPTIONS: dict[str, tuple[Any, ...]] = {  # the first of each is the plainest
    "fluid": (Wall, Wall, Wall, Unbounded, FreeSurface),
    "cilium": ("bead", "bead", "bead", "stroke", "springs", "filament"),
    "lattice": ("square", "skewed", "chain"),
    **dict.fromkeys(("has_radius", "is_cut_off", "is_bent", "wall_friction"), (False, True)),
}
# The first models have these cilia, fluids and lattices, so that no seed leaves out a kind.
_FIRST_MODELS = (
    ("bead", Wall, "skewed"),
    ("filament", Wall, "square"),
    ("springs", Wall, "chain"),
    ("bead", Unbounded, "skewed"),
    ("stroke", FreeSurface, "square"),
)
# The least, plainest and greatest value, and how many numbers there are. The values are in
# thousandths, so that a model file is short.
_NUMBERS = {
    "bead_radius": (0, 0, 100, 1),
    "radius": (50, 200, 220, 1),
    "height": (500, 1000, 1500, 1),
    "size": (5, 10, 40, 1),
    "theta": (-3100, 0, 3100, 1),
    "chi": (-1300, 0, 1300, 1),
    "force": (-130, 0, 130, 8),
    "friction": (-75, 0, 75, 8),
    "force_scale": (500, 1000, 2000, 1),
    "viscosity": (500, 1000, 2000, 1),
    "aspect": (600, 1000, 1000, 1),
    "bend": (-50, 0, 50, 6),
    "nudges": (-1000, 0, 1000, 54),
    "stiffness": (20_000, 40_000, 100_000, 2),
    "slenderness": (30_000, 50_000, 200_000, 1),
    "side": (1000, 1000, 1500, 1),
    "corner": (1050, 1571, 2090, 1),
    "neighbours": (1000, 1000, 3000, 1),
}


def random_choices(rng: np.random.Generator, number: int) -> Choices:
    """Those of the model with this `number`, counted from 0."""
    options = {name: (int(rng.integers(len(each))),) for name, each in _OPTIONS.items()}
    if number < len(_FIRST_MODELS):
        kinds = zip(("cilium", "fluid", "lattice"), _FIRST_MODELS[number], strict=True)
        options |= {name: (_OPTIONS[name].index(kind),) for name, kind in kinds}
    return options | {
        name: tuple(rng.integers(least - plain, greatest - plain + 1, count).tolist())
        for name, (least, plain, greatest, count) in _NUMBERS.items()
    }


def simplest(choices: Choices, fails: Callable[[Carpet], bool]) -> Carpet:
    """Bring each choice as near to the plainest as leaves a carpet that still `fails`."""

    def accepts(name: str, steps: tuple[int, ...]) -> bool:
        nonlocal choices
        if accepted := fails(carpet_of(trial := choices | {name: steps})):
            choices = trial
        return accepted

    # Whole groups go first, as that gains the most for each trial.
    for name in [name for name, steps in choices.items() if not accepts(name, (0,) * len(steps))]:
        for index, failing in enumerate(choices[name]):
            passing = step = 0
            while step != failing:
                if accepts(name, (*choices[name][:index], step, *choices[name][index + 1 :])):
                    failing = step
                else:
                    passing = step
                step = (passing + failing) // 2 if abs(failing - passing) > 1 else failing
    return carpet_of(choices)


def carpet_of(choices: Choices) -> Carpet:
    """Any cilium in any fluid, on a plane or a chain, with a spacing of about 1."""
    given = {name: options[choices[name][0]] for name, options in _OPTIONS.items()} | {
        name: np.squeeze(np.add(choices[name], plain) / 1000).tolist()
        for name, (_, plain, _, _) in _NUMBERS.items()
    }
    thinness = 10 if given["cilium"] == "filament" else 1
    fluid = given["fluid"](given["bead_radius"] * given["has_radius"] / thinness)
    make = {"stroke": _two_point_stroke, "filament": _filament}.get(given["cilium"], _bead)
    is_cut_off = given["is_cut_off"] or given["fluid"] is not Wall
    return Carpet(make(given, fluid), _lattice(given), given["neighbours"] if is_cut_off else None)


def _bead(given: dict[str, Any], fluid: Fluid) -> Cilium:
    bent = {1: ((1, 0, 0), (0, given["aspect"], 0)), 2: np.reshape(given["bend"], (2, 3))}
    names = "radius", "height", "size", "theta", "chi", "force_scale", "viscosity", "wall_friction"
    has_springs = given["cilium"] == "springs"
    return Cilium(
        **{name: given[name] for name in names},
        force=_harmonics(given["force"]),
        friction=_harmonics(given["friction"]),
        orbit=Orbit(bent) if given["is_bent"] and not has_springs else Orbit.circle(),
        stiffness=tuple(given["stiffness"]) if has_springs else None,
        fluid=fluid,
    )


def _harmonics(amplitudes: list[float]) -> dict[int, tuple[float, float]]:
    pairs = zip(amplitudes[::2], amplitudes[1::2], strict=True)
    return {n: pair for n, pair in enumerate(pairs, start=1) if any(pair)}


def _two_point_stroke(given: dict[str, Any], fluid: Fluid) -> Stroke:
    lags = np.arange(2)[:, None] + (0, 0.7, 1.6)
    circling = np.cos(uniform_angles(3)[:, None, None] - lags)
    points, forces, responses = np.reshape(given["nudges"], (3, 3, 2, 3))
    heights = given["height"], given["height"] + 0.4
    points = 0.08 * circling + 0.03 * points + np.outer(heights, (0, 0, 1))
    rate = 2 + 0.3 * circling[:, 0, 0]
    vectors = points, 0.3 * (circling + forces), 0.5 * (circling + responses)
    return Stroke(*vectors, rate, given["viscosity"], theta=given["theta"], fluid=fluid)


def _filament(given: dict[str, Any], fluid: Fluid) -> Filament:
    """A rod, straight or bowed, that sweeps a cone. The cone leans, so that the floor counts."""
    length, phases = 0.45, uniform_angles(8)[:, None]
    s, lean = np.linspace(0, 1, 5), 0.7 + abs(given["chi"]) / 8
    across = 0.4 * s * np.exp(1j * (phases - given["is_bent"] * s / 2))
    upright = (0.9 * s + 1j * across.imag) * np.exp(1j * lean)
    shapes = length * np.stack([across.real, upright.imag, upright.real], axis=-1)
    return Filament(
        shapes,
        period=1 / given["force_scale"],
        radius=length / given["slenderness"],
        viscosity=given["viscosity"],
        theta=given["theta"],
        fluid=fluid,
        tol=0.05,
    )


def _lattice(given: dict[str, Any]) -> Lattice:
    if given["lattice"] != "skewed":
        return Lattice.square(1) if given["lattice"] == "square" else Lattice.chain(1)
    direction = np.array([np.cos(given["corner"]), np.sin(given["corner"])])
    return Lattice((1, 0), np.round(given["side"] * direction, 3))
