"""Asked about one value, every public function gives a scalar, and not an array without axes."""

import dataclasses
import inspect

import numpy as np
import pytest

import ciliasym as cs
from tests.reference.filaments import PERIOD, RADIUS, cone
from tests.reference.strokes import sampled_bead

CARPET = cs.preset("fig2e").replace(size=0.01, height=0.4)
ONE = {"k": (1, 0.3), "q": (0.5, 0.2), "angle": 0.3, "phase": 0.3, "lag": 0.3, "omega": 0.3}


def calls(owner, **given):
    """Every public function of `owner` that needs no other arguments than those `given`."""
    for name in dir(owner):
        if not name.startswith(("_", "plot", "design")) and inspect.isroutine(
            f := getattr(owner, name)
        ):
            parameters = inspect.signature(f).parameters
            needed = {key for key, each in parameters.items() if each.default is each.empty}
            if needed <= given.keys() and parameters.keys() & ONE.keys():
                yield name, f(**{key: given[key] for key in parameters.keys() & given.keys()})


def leaves(name, value):
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        for field in dir(value):
            if not field.startswith("_"):
                yield f"{name}.{field}", getattr(value, field)
    yield name, value


def require_scalars(results, expected):
    found = dict(leaf for name, value in results for leaf in leaves(name, value))
    assert [name for name, x in found.items() if isinstance(x, np.ndarray) and not x.ndim] == []
    assert {name for name, x in found.items() if isinstance(x, np.number | float)} >= expected


@pytest.mark.parametrize("theory", ["leading", "averaged", "exact"])
def test_functions(theory):
    expected = {
        "dispersion",
        "growth_exponent",
        "max_growth",
        "stability_margin",
        "transport.power",
    }
    require_scalars(calls(cs, carpet=CARPET, **ONE, theory=theory), expected)


def test_methods_of_a_pair():
    pair = cs.pair(CARPET.cilium, (1, 0), theory="averaged")
    require_scalars([("pair", pair), *calls(pair, **ONE)], {"drift"})


@pytest.mark.parametrize(
    "make",
    [
        lambda: CARPET.cilium,
        lambda: CARPET.cilium.replace(force={}, friction={}),
        lambda: CARPET.cilium.replace(stiffness=20),
        lambda: cs.Stroke(**sampled_bead(CARPET.cilium, 16)),
        lambda: cs.Filament(cone(), PERIOD, RADIUS),
    ],
    ids=["bead", "even", "elastic", "stroke", "filament"],
)
def test_methods_of_cilia(make):
    cilium = make()
    require_scalars([("cilium", cilium), *calls(cilium, **ONE)], {"phase", "angle", "free_rate"})


def test_methods_of_the_rest_of_a_model():
    parts = CARPET, CARPET.lattice, CARPET.cilium.orbit, cs.Wall(), cs.Units("um", "s")
    results = [each for part in parts for each in ((repr(part), part), *calls(part, **ONE))]
    require_scalars(results, {"hertz"})
