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
from ciliasym._model.fluid import Channel, Fluid, FreeSurface, Layer, Unbounded, Wall
from ciliasym._model.lattice import Lattice
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.sampled import Stroke

Choices: TypeAlias = dict[str, tuple[int, ...]]

_OPTIONS: dict[str, tuple[Any, ...]] = {  # the first of each is the plainest
    "fluid": (Wall, Wall, Wall, Unbounded, FreeSurface, Channel, Layer),
    "cilium": ("bead", "bead", "bead", "stroke", "springs", "filament"),
    "lattice": ("square", "skewed", "chain"),
    "ends": ("open", "closed"),
    "has_fluid_above": (False, True),
    **dict.fromkeys(("has_radius", "is_cut_off", "is_bent", "wall_friction"), (False, True)),
}
# What is fixed in the first models, so that no seed leaves out a kind or a way of summing.
_ENDLESS = {"is_cut_off": False}
_FIRST_MODELS: tuple[dict[str, Any], ...] = (
    {"cilium": "bead", "fluid": Wall, "lattice": "skewed", "has_radius": True, **_ENDLESS},
    {"cilium": "filament", "fluid": Wall, "lattice": "square"},
    {"cilium": "springs", "fluid": Wall, "lattice": "chain", **_ENDLESS},
    {"cilium": "bead", "fluid": Channel, "lattice": "square", "ends": "closed", **_ENDLESS},
    {"cilium": "bead", "fluid": Layer, "lattice": "skewed", "ends": "open", **_ENDLESS}
    | {"has_fluid_above": True, "has_radius": False},
    {"cilium": "stroke", "fluid": Layer, "lattice": "square", "ends": "closed", "has_radius": True},
    {"cilium": "filament", "fluid": Channel, "lattice": "square", "ends": "open"}
    | {"is_cut_off": True},
    {"cilium": "springs", "fluid": Channel, "lattice": "chain", "wall_friction": True, **_ENDLESS},
    {"cilium": "bead", "fluid": Unbounded},
    {"cilium": "stroke", "fluid": FreeSurface},
)
# The least, plainest and greatest value, and how many numbers there are. The values are in
# thousandths, so that a model file is short.
_NUMBERS = {
    "bead_radius": (0, 0, 100, 1),
    "headroom": (200, 500, 1500, 1),
    "viscosity_ratio": (200, 1000, 5000, 1),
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
_FILAMENT_LENGTH = 0.45


def random_choices(rng: np.random.Generator, number: int) -> Choices:
    """Those of the model with this `number`, counted from 0."""
    options = {name: (int(rng.integers(len(each))),) for name, each in _OPTIONS.items()}
    if number < len(_FIRST_MODELS):
        fixed = _FIRST_MODELS[number].items()
        options |= {name: (_OPTIONS[name].index(kind),) for name, kind in fixed}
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
    make = {"stroke": _two_point_stroke, "filament": _filament}.get(given["cilium"], _bead)
    is_cut_off = given["is_cut_off"] or given["fluid"] in (Unbounded, FreeSurface)
    neighbours = given["neighbours"] if is_cut_off else None
    return Carpet(make(given, _fluid(given)), _lattice(given), neighbours)


def _fluid(given: dict[str, Any]) -> Fluid:
    top = given["height"] + (0.55 if given["cilium"] == "stroke" else 0.25)
    radius = given["bead_radius"] * given["has_radius"]
    if given["cilium"] == "filament":
        top, radius = _FILAMENT_LENGTH, radius / 10
    depth, ratio = round(top + given["headroom"], 3), given["viscosity_ratio"]
    arguments = {
        Channel: (depth, given["ends"]),
        Layer: (depth, ratio * given["has_fluid_above"], given["ends"]),
    }
    return given["fluid"](*arguments.get(given["fluid"], ()), bead_radius=radius)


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
    length, phases = _FILAMENT_LENGTH, uniform_angles(8)[:, None]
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
