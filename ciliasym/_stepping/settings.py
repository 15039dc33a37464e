"""The checked options of a run, and its start."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ciliasym._arrays.array import CiliaArray, checked_state, checked_tol, population_of
from ciliasym._arrays.seeds import seed_of, stream
from ciliasym._arrays.state import State
from ciliasym._base import checks
from ciliasym._base.arrays import Seed
from ciliasym._base.errors import InputError

TOL = 1e-7
_CHAIN_TOL = 1e-4  # for filaments as spheres, whose rates are costly and good to a few percent
FRAMES_PER_BEAT = 8
METHODS = ("adams", "dop853", "radau", "rk4", "euler")
STARTS = ("random", "synchronous")
_SYNCHRONOUS_PERTURBATION = 1e-3
# Relaxation times in a beat, past which "radau" costs less than each of these.
_STIFF = {"adams": 150, "dop853": 300}
_MOST_RELAXATIONS_IN_STEP = 1.0


@dataclass(frozen=True)
class Settings:
    """Plain data. `step` is zero when it adapts, and `tol` is zero when it does not."""

    seed: int
    start: str
    perturbation: float
    frames_per_beat: float
    method: str
    tol: float
    step: float
    noise: float

    @classmethod
    def checked(
        cls,
        initial: Any,
        rng: Seed,
        *,
        frames_per_beat: float = FRAMES_PER_BEAT,
        tol: float | None = None,
        step: float | None = None,
        method: str | None = None,
        noise: float = 0.0,
        perturbation: float | None = None,
        usual_tol: float = TOL,
    ) -> "Settings":
        start = checks.choice("start", initial, STARTS) if isinstance(initial, str) else "given"
        if perturbation is None:
            perturbation = _SYNCHRONOUS_PERTURBATION if start == "synchronous" else 0.0
        noise = checks.non_negative("noise", noise)
        method = _checked_method(method, step is not None, noise)
        if step is not None and tol is not None:
            raise InputError(
                f"a fixed step = {checks.shown(step)} cannot keep to tol = {checks.shown(tol)}; "
                "give one of them"
            )
        return cls(
            seed_of(rng),
            start,
            checks.non_negative("perturbation", checks.angle("perturbation", perturbation)),
            checks.positive("frames_per_beat", frames_per_beat),
            method,
            checked_tol(usual_tol if tol is None else tol, "radians") if step is None else 0.0,
            0.0 if step is None else checks.positive("step", step),
            noise,
        )

    @classmethod
    def restored(cls, data: Mapping[str, Any]) -> "Settings":
        """From stored plain data, which is checked as a caller's would be."""
        stored = cls(**data)
        options = {name: data[name] for name in ("frames_per_beat", "method", "noise")}
        cls.checked(None, stored.seed, tol=stored.tol or None, step=stored.step or None, **options)
        return stored


def _checked_method(method: str | None, fixed: bool, noise: float) -> str:
    if method is None:
        return "rk4" if fixed else "dop853" if noise else "adams"
    checks.choice("method", method, METHODS)
    if not fixed and method in ("rk4", "euler"):
        raise InputError(f"method {method!r} cannot adapt its step; give step, or use 'dop853'")
    if method == "adams" and (fixed or noise):
        raise InputError("method 'adams' takes neither a fixed step nor noise; use 'dop853'")
    if noise and method == "euler":
        raise InputError(f"with noise = {noise:g}, method 'euler' is biased at any step; use 'rk4'")
    return method


def usual_tol(array: CiliaArray) -> float:
    """That of a step, where none is given."""
    return _CHAIN_TOL if population_of(array).sources.overlapping else TOL


def suited_to(array: CiliaArray, settings: Settings, *, chosen: bool) -> Settings:
    """With an implicit method if the array's springs need one, unless the method was `chosen`."""
    population = population_of(array)
    if not population.displacements or settings.method == "radau":
        return settings
    relaxation = 1 / population.quickest_relaxation
    unstable = settings.step > _MOST_RELAXATIONS_IN_STEP * relaxation
    if unstable and chosen:
        raise InputError(
            f"step = {settings.step:g} is longer than the {relaxation:.3g} in which a spring "
            f"relaxes, so method {settings.method!r} cannot follow it; shorten it, or use 'radau'"
        )
    relaxations = 2 * np.pi / (array.cilium.free_frequency * relaxation)
    slow = not (settings.step or chosen) and relaxations > _STIFF[settings.method]
    return replace(settings, method="radau") if unstable or slow else settings


def first_state(array: CiliaArray, initial: Any, settings: Settings) -> State:
    rng, displacement = stream(settings.seed, "start"), None
    if settings.start == "given":
        given = checked_state(array, "initial", initial)
        if not settings.perturbation:
            return State(given.angles.copy(), given.displacement)
        phases, displacement = array.phase(given.angles), given.displacement
    elif settings.start == "random":
        phases = rng.uniform(0, 2 * np.pi, array.shape)
    else:
        phases = np.zeros(array.shape)
    angles = array.angle(phases + settings.perturbation * rng.uniform(-1, 1, array.shape))
    return checked_state(array, "initial", State(angles, displacement))
