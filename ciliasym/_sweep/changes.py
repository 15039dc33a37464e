"""The carpet at one point of a sweep: as a model file with those numbers would give it."""

from collections.abc import Iterable
from typing import Any

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet, parameters_of
from ciliasym._model.fluid import describe_fluid, described_fluid
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.stroke.kind import AnyCilium

# Pairs of parameters that set the same thing.
_RIVALS = (
    ("force_scale", "period", "the pace of the beat"),
    ("orbit", "aspect", "the orbit"),
    ("spacing", "sx", "the spacing"),
    ("spacing", "sy", "the spacing"),
)


def inner_parameters(cilium: AnyCilium) -> list[str]:
    """The numbers within the fluid, orbit and lattice. `Carpet.replace` takes those only whole."""
    whole = parameters_of(cilium)
    names = [*describe_fluid(cilium.fluid), "sx", "sy", *["aspect"] * ("orbit" in whole)]
    return [name for name in names if name not in (*whole, "kind", "name")]


def warn_of_rivals(names: Iterable[str]) -> None:
    """Warn if two parameters set the same thing, as one axis then shows little or no effect."""
    given = set(names)
    for one, other, what in _RIVALS:
        if {one, other} <= given:
            checks.warn(f"both {one} and {other} set {what}; sweep only one of them")


def changed(carpet: Carpet, changes: dict[str, Any]) -> Carpet:
    """`carpet` with these parameters replaced, including any `inner_parameters`."""
    inner = {name: changes[name] for name in inner_parameters(carpet.cilium) if name in changes}
    whole = {name: value for name, value in changes.items() if name not in inner}
    if "aspect" in inner:
        whole["orbit"] = Orbit.ellipse(inner.pop("aspect"))
    if sides := {name: inner.pop(name) for name in inner.keys() & {"sx", "sy"}}:
        whole["lattice"] = _with_sides(whole.get("lattice", carpet.lattice), sides)
    if inner:
        fluid = whole.get("fluid", whole.get("cilium", carpet.cilium).fluid)
        whole["fluid"] = described_fluid(describe_fluid(fluid) | inner)
    return carpet.replace(**whole) if whole else carpet


def _with_sides(lattice: Lattice, sides: dict[str, Any]) -> Lattice:
    (sx, tilt), (shear, sy) = lattice.basis
    if tilt or shear or dimensions(lattice) == 1:
        raise InputError("only a square or rectangular lattice has sx and sy; sweep its spacing")
    return Lattice.rectangular(**{"sx": abs(sx), "sy": abs(sy)} | sides)
