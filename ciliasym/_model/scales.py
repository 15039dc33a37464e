"""How a model's numbers are shown: in µm, s and Hz if it names its units, else in its own scales.

Tables and plots divide by a `Scale`. Datasets keep the model's numbers, and `with_units` says in
their attributes which units those have.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.carpet import Carpet
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._model.units import METRES, Units

if TYPE_CHECKING:
    import xarray as xr

# As UDUNITS spells them, which is what the CF conventions ask for.
_ATTRIBUTES = {
    "viscosity": "Pa s",
    "stiffness": "Pa s {length} {time}-1",
    "length": "{length}",
    "time": "{time}",
    "frequency": "rad {time}-1",
    "rate": "{time}-1",
    "wavevector": "rad {length}-1",
    "speed": "{length} {time}-1",
    "flux": "{length}2 {time}-1",
    "volume_flux": "{length}3 {time}-1",
    "pressure_gradient": "Pa s {length}-1 {time}-1",
    "force": "Pa s {length}2 {time}-1",
    "power": "Pa s {length}3 {time}-2",
    "angle": "rad",
    "number": "1",
}


@dataclass(frozen=True)
class Scale:
    """A unit to show a quantity in. `size` is that unit in the model's own."""

    size: float
    symbol: str
    heading: str = "{name} ({symbol})"
    name: str = ""

    def __call__(self, value: Any) -> Any:
        return np.divide(value, self.size)

    def text(self, value: Any, spec: str = ".4g") -> str:
        """A number or a vector with its unit, in a form that options read back."""
        shown = self(value)
        if shown.ndim:
            shown = np.where(np.abs(shown) < 1e-12 * np.abs(shown).max(), 0.0, shown)
        numbers = ", ".join(format(number + 0.0, spec) for number in shown.flat)
        return f"{f'({numbers})' if shown.ndim else numbers} {self.symbol}".rstrip()

    def column(self, name: str = "") -> str:
        """The heading of a table's column: "x (µm)" or "x / ℓ"."""
        return self.heading.format(name=name or self.name, symbol=self.symbol)

    def label(self, name: str = "") -> str:
        """`column`, for the axis of a plot."""
        return self.column(name).replace("Ω0", r"$\Omega_0$")


@dataclass(frozen=True)
class Scales:
    """The scale of each quantity. `frequency` is for angular ones, `rate` for growth and decay."""

    units: Units | None
    length: Scale
    time: Scale
    frequency: Scale
    rate: Scale
    wavevector: Scale
    speed: Scale
    flux: Scale = Scale(1.0, "", "{name}")
    pressure_gradient: Scale = Scale(1.0, "", "{name}")
    volume_flux: Scale = Scale(1.0, "", "{name}")


def scales_of(model: Carpet | AnyCilium, spacing: float | None = None) -> Scales:
    """The scales of a model. A lone cilium needs the `spacing` ℓ, or else takes 1 for it."""
    if isinstance(model, Carpet):
        return scales_of(model.cilium, model.lattice.spacing)
    amplitude = model.radius if isinstance(model, Cilium) else stroke_of(model).geometry.amplitude
    if model.units is not None:
        return physical_scales(model.units, amplitude)
    return natural_scales(
        spacing or 1.0, model.omega0, model.free_frequency, amplitude, model.viscosity
    )


def physical_scales(units: Units, typical_length: float = 0.0) -> Scales:
    """Scales of µm, s and Hz. Lengths are in mm if `typical_length` is a millimetre or more."""
    length = "mm" if typical_length * units.metres >= METRES["mm"] else "µm"
    size, second = METRES[length] / units.metres, 1 / units.seconds
    return Scales(
        units,
        length=Scale(size, length),
        time=Scale(second, "s", name="time"),
        frequency=Scale(math.tau / second, "Hz", name="frequency"),
        rate=Scale(1 / second, "/s", "{name} (1/s)"),
        wavevector=Scale(1 / size, f"rad/{length}", name="k"),
        speed=Scale(size / second, f"{length}/s", name="speed"),
        flux=Scale(size**2 / second, f"{length}²/s"),
        volume_flux=Scale(size**3 / second, f"{length}³/s"),
        pressure_gradient=Scale(units.seconds * units.metres / METRES["mm"], "Pa/mm"),
    )


def natural_scales(
    spacing: float,
    omega0: float,
    free_frequency: float,
    amplitude: float = 1.0,
    viscosity: float = 1.0,
) -> Scales:
    """The spacing ℓ, the beat, Ω0 and the amplitude a, for a model that names no units."""
    ratio, compound, speed = "{name} / {symbol}", "{name} / ({symbol})", omega0 * amplitude
    return Scales(
        None,
        length=Scale(spacing, "ℓ", ratio),
        time=Scale(math.tau / free_frequency, "beats", name="time"),
        frequency=Scale(omega0, "Ω0", ratio, "ω"),
        rate=Scale(omega0, "Ω0", ratio),
        wavevector=Scale(1 / spacing, "/ ℓ", "{name} ℓ", "k"),
        speed=Scale(speed, "Ω0 a", compound, "speed"),
        flux=Scale(speed * spacing, "Ω0 a ℓ", compound),
        volume_flux=Scale(speed * spacing**2, "Ω0 a ℓ²", compound),
        pressure_gradient=Scale(viscosity * speed / spacing**2, "η Ω0 a/ℓ²", compound),
    )


def unit_attribute(units: Units, quantity: str) -> str:
    """The `units` attribute of a quantity in the model's own units, such as "rad ms-1"."""
    return _ATTRIBUTES[quantity].format(length=units.length, time=units.time).replace("µ", "u")


def with_units(dataset: "xr.Dataset", units: Units | None, /, **quantities: str) -> "xr.Dataset":
    """Give variables their `units` attributes, in place: `with_units(ds, units, kx="wavevector")`.

    A frequency `omega` gets a twin in Hz, `frequency_hz`; any other frequency `x` gets `x_hz`.
    Names that the Dataset lacks are passed over, and with no units nothing changes.
    """
    if units is None:
        return dataset
    for name, quantity in quantities.items():
        if name not in dataset.variables:
            continue
        variable = dataset.variables[name]
        variable.attrs["units"] = unit_attribute(units, quantity)
        if quantity == "frequency":
            twin = f"{'frequency' if name == 'omega' else name}_hz"
            attributes = {"long_name": "beats per second", "units": "Hz"}
            dataset[twin] = (variable.dims, units.hertz(variable.values), attributes)
    return dataset


def as_shown(dataset: "xr.Dataset", scales: Scales) -> "xr.Dataset":
    """A copy for tables and plots, with what `with_units` marked in µm, Hz and degrees."""
    if scales.units is None:
        return dataset
    shown = vars(scales) | {"angle": Scale(math.pi / 180, "°")}
    by_attribute = {
        unit_attribute(scales.units, name): shown[name] for name in shown.keys() & _ATTRIBUTES
    }
    result = dataset.drop_vars([name for name in dataset if _is_twin(str(name), dataset)]).copy()
    for name, variable in list(result.variables.items()):
        if scale := by_attribute.get(variable.attrs.get("units", "")):
            attributes = variable.attrs | {"units": "1/s" if scale.symbol == "/s" else scale.symbol}
            result[name] = variable.dims, scale(variable.values), attributes
    return result


def _is_twin(name: str, dataset: "xr.Dataset") -> bool:
    return name.endswith("_hz") and name.removesuffix("_hz") in dataset
