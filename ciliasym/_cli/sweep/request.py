"""What `ciliasym sweep` is asked for: its `--over` axes and the settings of its measure.

All of it is checked before any point runs.
"""

import inspect
import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._cli.options import is_bare, parse_angles, parse_option, parse_shape, parse_wavevector
from ciliasym._files.models.model_file import MOST_BYTES
from ciliasym._files.models.quantities import parse_number, parse_quantity, split_unit
from ciliasym._files.models.sections import CEILING_KEYS, LATTICES_BY_SPACING, read_fluid
from ciliasym._files.models.toml import folded, parse_toml
from ciliasym._files.text import read_text
from ciliasym._hydrodynamics.reduced.reductions import ALL_THEORIES
from ciliasym._model.carpet import Carpet, fluid_parameters
from ciliasym._model.fluid import Fluid, describe_fluid
from ciliasym._model.fluid.conditions import ENDS
from ciliasym._model.lattice import array_shape
from ciliasym._model.units import viscosity_is_default
from ciliasym._sweep import basins
from ciliasym._sweep.grid import QUANTITIES, ParameterGrid, require_few_enough
from ciliasym._sweep.measures import MEASURES, require_measurable
from ciliasym._sweep.point import changed
from ciliasym._sweep.random_start import BEATS
from ciliasym._sweep.sweep import sweep
from ciliasym._theory.maps import map_shape

_EXAMPLE = "write it like chi=0:pi/3:7 or B2=0.1,0.3"
# Parameters and settings whose values cannot be listed in --over.
_NOT_NUMBERS = (
    *("force", "friction", "orbit", "cilium", "units", "shapes", "points", "forces", "responses"),
    *("filament", "roots", "rate", "k", "shape", "starts", "beats"),
)
_DEFAULTS = {"beats": BEATS, "starts": basins.STARTS, "seed": 0}


def read_axes(options: list[str], carpet: Carpet) -> dict[str, Any]:
    """The `over` of a sweep. Frequencies are in Hz; `with_periods` makes them fit for `sweep`."""
    axes = {}
    for option in options:
        name, _, text = (part.strip() for part in option.partition("="))
        if name not in fluid_parameters(carpet.cilium):  # a user's fluid may have capitals
            name = name.upper() if name[1:].isdigit() else name.lower()
        if not (name and text):
            raise InputError(f"--over {checks.shown(option)} is not NAME=VALUES; {_EXAMPLE}")
        if name in axes:
            raise InputError(f"--over names {name} twice; list all its values in one option")
        axes[name] = _values(name, text, carpet)
    if "frequency" in axes and (rivals := axes.keys() & {"period", "force_scale"}):
        raise InputError(f"both {min(rivals)} and frequency set the pace of the beat; sweep one")
    return axes


def with_periods(axes: dict[str, Any], carpet: Carpet) -> dict[str, Any]:
    """`axes` with periods in the place of frequencies, as a model file reads them."""
    if "frequency" not in axes:
        return axes
    units = carpet.cilium.units
    assert units  # or no frequency could have been read
    periods = [1 / (hertz * units.seconds) for hertz in axes["frequency"]]
    return dict(("period", periods) if name == "frequency" else (name, axes[name]) for name in axes)


def with_frequencies(dataset: xr.Dataset, axes: dict[str, Any]) -> xr.Dataset:
    """The result of sweeping `with_periods`, labelled as it was asked for."""
    if "frequency" not in axes:
        return dataset
    taken = [name for name in ("frequency", "frequency_hz") if name in dataset]
    dataset = dataset.rename({name: f"result_{name}" for name in taken}).rename(period="frequency")
    return dataset.assign_coords(frequency=("frequency", axes["frequency"], {"units": "Hz"}))


def warn_of_lost_pace(model: Path, carpet: Carpet, axes: dict[str, Any]) -> None:
    """Warn if the model file states a period, as a point keeps the driving force and not that."""
    if axes.keys() & {"period", "frequency", "force_scale"} or not model.is_file():
        return
    tables = {folded(key): table for key, table in parse_toml(read_text(model, MOST_BYTES)).items()}
    for pace in {"period", "frequency"}.intersection(map(folded, tables.get("cilium", ()))):
        if names := [name for name in axes if _shifts_pace(carpet, name, axes[name])]:
            checks.warn(
                f"the bead keeps its driving force, so its {pace} changes with {names[0]}; to keep "
                f"that of the model file, also give it as --over {pace}=VALUE"
            )


def _shifts_pace(carpet: Carpet, name: str, values: Any) -> bool:
    """Whether the first or the last of these values changes the frequency of a lone cilium."""
    listed, own = list(values.values() if isinstance(values, dict) else values), carpet.cilium
    for value in (listed[0], listed[-1]):
        with suppress(InputError):  # no parameter of the carpet, or a point that will fail
            cilium = changed(carpet, {name: value}).cilium
            if not math.isclose(cilium.free_frequency, own.free_frequency, rel_tol=1e-6):
                return True
    return False


def _values(name: str, text: str, carpet: Carpet) -> Any:
    if name in _NOT_NUMBERS:
        raise InputError(
            f"{name} cannot be swept from the command line; sweep numbers, such as the amplitudes "
            "A2, B2, C2 and D2, or use ciliasym.sweep in Python"
        )
    words = [word.strip().lower() for word in text.split(",")]
    if name == "theory":
        return [checks.choice("theory", word, ALL_THEORIES) for word in words]
    if name in ("wall_friction", "collective"):
        return [checks.choice(name, word, ("false", "true")) == "true" for word in words]
    if name == "lattice":
        kinds = [checks.choice("lattice", word, LATTICES_BY_SPACING) for word in words]
        return {kind: LATTICES_BY_SPACING[kind](carpet.lattice.spacing) for kind in kinds}
    if name == "fluid":
        return {word: _fluid_like(carpet.cilium.fluid, word) for word in words}
    if name == "ends":
        return [checks.choice(name, word, ENDS) for word in words]
    if name == "stiffness" and text.startswith("["):  # [radial, normal],[radial, normal]
        pairs = re.split(r"\]\s*,\s*\[", text.lower().removeprefix("[").removesuffix("]"))
        return [_numbers(name, pair.split(","), carpet) for pair in pairs]
    numbers = _range(name, text, carpet) if ":" in text else _numbers(name, words, carpet)
    if QUANTITIES.get(name) == "angle":
        return [checks.in_radians(number) for number in numbers]
    return [_seed(number) for number in numbers] if name == "seed" else numbers


def _fluid_like(fluid: Fluid, kind: str) -> Fluid:
    """A fluid of this kind, which keeps those parameters of `fluid` that it has too."""
    own, wanted = describe_fluid(fluid), CEILING_KEYS.get(kind, ())
    if wanted and "depth" not in own:
        raise InputError(
            f"fluid={kind} needs a depth, and the model has none; give the model file a [fluid] "
            f'with kind = "{kind}" and a depth'
        )
    kept = {key: own[key] for key in wanted if key in own}
    return read_fluid(kept | {"kind": kind, "bead_radius": fluid.bead_radius}, None, None)


def _range(name: str, text: str, carpet: Carpet) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3 or "," in text:
        raise InputError(f"{name}={text} is neither START:STOP:COUNT nor a list; {_EXAMPLE}")
    what = f"the count of {name}"
    count = checks.integer(what, parse_number(what, parts[2]), least=2)
    require_few_enough(count)
    start, stop = _numbers(name, parts[:2], carpet)
    return np.linspace(start, stop, count).tolist()


def _numbers(name: str, words: list[str], carpet: Carpet) -> list[float]:
    if name == "frequency":
        return [_hertz(word, carpet) for word in words]
    if (quantity := QUANTITIES.get(name, "number")) == "angle":
        return parse_angles(name, words)
    numbers = [parse_option(name, word, quantity, carpet) for word in words]
    unit = next(filter(None, (split_unit(word)[1] for word in words)), None)
    has_force_unit = unit and quantity in ("force", "stiffness")
    if has_force_unit and viscosity_is_default(carpet.cilium.viscosity, carpet.cilium.units):
        checks.warn(
            f"{name} is in {unit}, but the model's viscosity is the default 1 Pa·s, 1,000 times "
            'that of water; give it in the model file, such as viscosity = "1 mPa s"'
        )
    for word, number in zip(words, numbers, strict=True):
        if unit and number and is_bare(word.strip()):
            raise InputError(
                f"{name} has values in {unit}, and a bare {word.strip()}, which would not be; "
                f"write {word.strip()}{unit}"
            )
    return numbers


def _hertz(word: str, carpet: Carpet) -> float:
    units = carpet.cilium.units
    if not split_unit(word)[1]:
        raise InputError(
            f"frequency = {word.strip()} could count beats or radians, in any time; "
            "write it like 32Hz, or sweep the period"
        )
    omega = checks.positive("frequency", parse_quantity("frequency", word, "frequency", units))
    assert units  # or the quantity would have been refused
    return float(f"{units.hertz(omega):.15g}")


def _seed(number: float) -> int:
    if number > 2**53:
        raise InputError(f"seed = {number:g} is too long to read exactly; give a smaller one")
    return checks.integer("seed", number, least=0)


def settings_for(
    measure: str, carpet: Carpet, axes: dict[str, Any], given: dict[str, Any]
) -> dict[str, Any]:
    """The keywords of the measure that are not swept. `given` holds None for an absent option."""
    taken = list(inspect.signature(MEASURES[measure]).parameters)[1:]
    for name, value in given.items():
        if name in axes and value is not None:
            raise InputError(f"both --{name} and --over {name} are given; keep one")
        if name not in taken and (name in axes or value is not None):
            raise InputError(
                f"{name} has no bearing on --measure {measure}, which takes "
                f"{', '.join(f'--{option}' for option in taken)}; drop it, or change the measure"
            )
    collective = any(axes.get("collective", [carpet.collective]))
    side = "6" if collective else "32" if measure == "stability" else "11"
    usual_theory = "exact" if collective or "beats" in taken else "averaged"
    defaults = _DEFAULTS | {"theory": usual_theory, "shape": side, "k": None}
    chosen: dict[str, Any] = defaults | {name: x for name, x in given.items() if x is not None}
    if (shape := array_shape(carpet.lattice, parse_shape(chosen["shape"], carpet))) == (1, 1):
        raise InputError("--shape 1x1 holds no wave; use two cilia or more")
    if "theory" in taken:
        chosen["theory"] = checks.choice("theory", chosen["theory"].lower(), ALL_THEORIES)
        for theory in axes.get("theory", [chosen["theory"]]):
            require_measurable(measure, theory, collective)
    if "k" in taken:
        if chosen["k"] is None:
            raise InputError(f"--measure {measure} needs a wave; name one, as in --k pi,0")
        chosen["k"] = parse_wavevector("--k", chosen["k"], carpet)
    if measure == "stability":
        for theory in axes.get("theory", [chosen["theory"]]):
            map_shape(shape, theory, carpet)
    if "beats" in taken:
        shape, chosen["starts"], chosen["beats"] = basins.checked_runs(
            shape, chosen["starts"], chosen["beats"]
        )
    chosen |= {"shape": shape, "seed": checks.integer("seed", chosen["seed"], least=0)}
    return {name: chosen[name] for name in taken if name not in axes}


def checked_study(
    measure: str, carpet: Carpet, axes: dict[str, Any], settings: dict[str, Any]
) -> Callable[..., Any]:
    """The checked calculation, as a function of `client`, `workers` and `checkpoint`."""

    if axes:
        function = partial(MEASURES[measure], **settings)
        ParameterGrid(axes, function, carpet.cilium)  # to refuse bad axes before any file is made
        return partial(sweep, function, carpet, axes)
    if measure != "basins":
        raise InputError("there is nothing to sweep; name a parameter, as in --over chi=0:pi/3:7")
    keywords = {"rng" if name == "seed" else name: value for name, value in settings.items()}
    return partial(basins.basins, carpet, **keywords)
