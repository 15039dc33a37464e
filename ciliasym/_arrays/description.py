"""What a run says about itself. Only this module knows the names of a run's attributes."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import FormatError, InputError
from ciliasym._hydrodynamics.reduced.reductions import ALL_THEORIES, FULL_THEORIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.description import describe, from_json, to_json
from ciliasym._model.lattice import Lattice
from ciliasym._model.scales import with_units
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._model.units import Units

Model: TypeAlias = Carpet | AnyCilium | tuple[AnyCilium, ...] | None

_OBSERVED = "observed"  # stands in the place of a theory
_LONG_NAMES = {
    "angle": "angle φ",
    "phase": "phase φ̄",
    "stretch": "distance of the bead outside its circle",
    "offset": "distance of the bead from the plane of its circle",
    "bead_x": "x of the bead",
    "bead_y": "y of the bead",
    "bead_z": "height of the bead",
    "strength": "driving strength",
    "turn": "turn about the vertical",
    "variant": "place in the model's list of cilia",
}
_IN_RADIANS = ("angle", "phase", "turn")
_NEUTRAL = {"strength": 1, "turn": 0, "variant": 0}  # a variable that is all this is left out


@dataclass(frozen=True)
class RunDescription:
    """All that holds for a whole run. What differs between cilia is in its variables.

    `model` is a tuple of the distinct cilia if they are unlike, and None if the run was observed.
    `shape` is that of the array before any frames or cilia were selected, and None if unknown.
    `observed_units` serve a run that has no model to name them.
    """

    model: Model = None
    periodic: bool = False
    shape: tuple[int, ...] | None = None
    theory: str = _OBSERVED
    rate_tol: float = 0.0
    noise: float = 0.0
    completed: bool = True
    observed_units: Units | None = None
    collective: bool = False

    @property
    def is_observed(self) -> bool:
        return self.model is None

    @property
    def follows_the_beat(self) -> bool:
        """Whether the frames show the motion within a beat, and not just the lags."""
        return self.theory in FULL_THEORIES

    @property
    def carpet(self) -> Carpet | None:
        return self.model if isinstance(self.model, Carpet) else None

    @property
    def lattice(self) -> Lattice | None:
        return self.carpet.lattice if self.carpet else None

    @property
    def cilia(self) -> tuple[AnyCilium, ...]:
        """The distinct cilia, which the variable "variant" numbers."""
        if isinstance(self.model, Carpet):
            return (self.model.cilium,)
        if self.model is None:
            return ()
        return self.model if isinstance(self.model, tuple) else (self.model,)

    @property
    def cilium(self) -> AnyCilium | None:
        """The first cilium, whose period counts the beats of a run."""
        return self.cilia[0] if self.cilia else None

    @property
    def units(self) -> Units | None:
        return self.cilium.units if self.cilium else self.observed_units

    def attributes(self) -> dict[str, Any]:
        written: dict[str, Any] = {"kind": "run"}
        if self.model is not None:
            written |= {"model": _model_text(self.model), "rate_tol": self.rate_tol}
        elif self.units:
            written |= {"length_unit": self.units.length, "time_unit": self.units.time}
        if self.collective:
            written["forces"] = "collective"
        if self.shape:
            written["array_shape"] = _shape_text(self.shape)
        return written | {
            "boundary": "periodic" if self.periodic else "open",
            "theory": self.theory,
            "noise": self.noise,
            "stopped": "completed" if self.completed else "interrupted",
        }

    @classmethod
    def of(cls, run: xr.Dataset) -> "RunDescription":
        return cls.from_attributes(checks.instance("run", run, xr.Dataset).attrs)

    @classmethod
    def from_attributes(cls, attributes: Mapping[Any, Any]) -> "RunDescription":
        def read(name: str, check: Callable[[str, Any], Any], *default: Any) -> Any:
            if name in attributes:
                return _checked(name, attributes[name], check)
            if default:
                return default[0]
            raise FormatError(
                f"this is not a run: it lacks the attribute {name!r}; give what simulate or "
                "observed returned, and keep its attributes"
            )

        read("kind", _one_of("run"), None)
        theory = read("theory", _one_of(*ALL_THEORIES, _OBSERVED), "exact")
        observed = theory == _OBSERVED
        description = cls(
            None if observed else read("model", _model),
            read("boundary", _one_of("periodic", "open")) == "periodic",
            read("array_shape", _shape, None),
            theory,
            0.0 if observed else read("rate_tol", checks.positive, 1e-8),
            read("noise", checks.non_negative, 0.0),
            read("stopped", _one_of("completed", "interrupted"), "completed") == "completed",
            Units(read("length_unit", _text), read("time_unit", _text))
            if observed and "length_unit" in attributes
            else None,
            read("forces", _one_of("collective"), None) is not None,
        )
        if description.periodic and not description.carpet:
            raise FormatError(
                "the run is said to be periodic, but its model has no lattice; restore its "
                "attributes 'boundary' and 'model'"
            )
        return description

    def dataset(
        self,
        times: Reals,
        positions: Reals,
        frames: Mapping[str, Reals],
        per_cilium: Mapping[str, Any] | None = None,
    ) -> xr.Dataset:
        """A run of `frames` (time, *sites) at `positions` (*sites, 2). Sites have 1 or 2 axes."""
        sites = ("i", "j") if positions.ndim == 3 else ("cilium",)
        variables = {
            name: (("time", *sites), values, _labels(name)) for name, values in frames.items()
        }
        for name, values in (per_cilium or {}).items():
            if np.any(values != _NEUTRAL.get(name)):
                variables[name] = (sites, np.array(values), _labels(name))
        x, y = np.moveaxis(positions, -1, 0).copy()
        coordinates = {"time": times, "x": (sites, x), "y": (sites, y)}
        run = xr.Dataset(variables, coordinates, self.attributes())
        lengths = ["x", "y", *(name for name in frames if name not in _IN_RADIANS)]
        return with_units(run, self.units, time="time", **dict.fromkeys(lengths, "length"))


def with_shape(result: xr.Dataset) -> xr.Dataset:
    """A run that was stored without its array's shape gets the one that it has now."""
    if str(result.attrs.get("kind")) != "run" or "array_shape" in result.attrs or "x" not in result:
        return result
    known = result["x"].dims in (("i", "j"), ("cilium",)) and result["x"].size
    return result.assign_attrs(array_shape=_shape_text(result["x"].shape)) if known else result


def per_cilium(run: xr.Dataset, name: str) -> Reals:
    """The "strength", "turn" or "variant" of each cilium, laid out like `run["x"]`."""
    if name not in run:
        return np.full(run["x"].shape, _NEUTRAL[name])
    return run[name].broadcast_like(run["x"]).transpose(*run["x"].dims).values


def _labels(name: str) -> dict[str, str]:
    unit = {"units": "rad"} if name in _IN_RADIANS else {}
    return {"long_name": _LONG_NAMES.get(name, name)} | unit


def _checked(name: str, value: Any, check: Callable[[str, Any], Any]) -> Any:
    try:
        return check(name, value)
    except InputError as error:
        raise FormatError(f"the run's attribute {name!r} cannot be used: {error}") from None


def _one_of(*known: str) -> Callable[[str, Any], str]:
    return lambda name, value: checks.choice(name, value, known)


def _text(name: str, value: Any) -> str:
    return checks.instance(name, value, str)


def _shape_text(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape))


def _shape(name: str, value: Any) -> tuple[int, ...]:
    sides = _text(name, value).split("x")
    if len(sides) > 2 or not all(
        side.isdecimal() and len(side) < 12 and int(side) for side in sides
    ):
        raise InputError(f"{checks.shown(value)} is not a shape; write it like 11x11")
    return tuple(map(int, sides))


def _model(name: str, value: Any) -> Model:
    if not _text(name, value).startswith("["):
        return from_json(value)
    try:
        entries = tuple(map(json.dumps, json.loads(value)))
    except json.JSONDecodeError:
        entries = ()
    cilia = _cilia(entries, from_json(entries[0])) if entries else ()
    if not cilia or not all(isinstance(cilium, AnyCilium) for cilium in cilia):
        raise InputError("it is not a list of cilia; use a result made by ciliasym")
    return cilia


@lru_cache(maxsize=4)  # there may be thousands, which is more than `from_json` keeps
def _cilia(entries: tuple[str, ...], first: AnyCilium) -> tuple[AnyCilium, ...]:
    """`first` is in the key for its fluid, which all share: a name can be given a new formula."""
    return (first, *map(from_json, entries[1:]))


def _model_text(model: Carpet | AnyCilium | tuple[AnyCilium, ...]) -> str:
    if isinstance(model, tuple):
        return json.dumps([describe(cilium) for cilium in model])
    return to_json(model)
