"""What ciliasym's own objects add to a checkpoint's digests never changes when code moves."""

import inspect
import json
from functools import wraps
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._model.fluid.green import TensorGreen
from ciliasym._model.fluid.kinds import DerivedFluid, TensorFluid
from ciliasym._sweep.identity import digest
from ciliasym._sweep.measures import MEASURES

CARPET = cs.preset("fig2e")
RELEASED = ("stability", "frequency", "growth", "margin", "pumping", "outcome", "basins")
NAMES = {"cs": cs, "CARPET": CARPET, "MEASURES": {name: MEASURES[name] for name in RELEASED}} | {
    "DerivedFluid": DerivedFluid,
    "TensorFluid": TensorFluid,
    "TensorGreen": TensorGreen,
}
# For each release, some expressions and the digests that it gave them.
STORED = json.loads((Path(__file__).parent / "stored" / "digests.json").read_text())


@pytest.mark.parametrize("release", STORED)
def test_stored_digests_still_hold(release):
    assert {each: digest(eval(each, NAMES), release) for each in STORED[release]} == STORED[release]


def test_private_names_and_attributes_of_an_array_do_not_count(monkeypatch):
    array = cs.PeriodicArray(CARPET, (2, 2), theory="leading")
    before = digest([array, array.rate])
    owner = next(kind for kind in cs.PeriodicArray.__mro__ if "rate" in vars(kind))
    module = inspect.getmodule(owner)
    monkeypatch.setattr(module, "Renamed", owner, raising=False)
    monkeypatch.setattr(owner.rate, "__qualname__", "Renamed.rate")
    monkeypatch.setattr(owner, "__getstate__", lambda self: {"_renamed": 1})
    assert digest([array, array.rate]) == before


def test_a_decorator_counts_only_if_it_is_the_users(monkeypatch):
    before, decorated = digest(cs.simulate), np.errstate(all="ignore")(cs.simulate)
    assert digest(decorated) != before != digest(wraps(cs.simulate)(lambda: None))
    monkeypatch.setattr(inspect.getmodule(cs.simulate), "simulate", decorated)
    assert digest(decorated) == before


@pytest.mark.parametrize(
    ("kind", "usual", "others"),
    [
        (
            cs.PeriodicArray,
            {"carpet": CARPET, "shape": (2, 1)},
            {"carpet": CARPET.replace(neighbours=1), "shape": (1, 2), "theory": "leading"}
            | {"turn": [[0], [1]], "strength": [[1], [2]]},
        ),
        (
            cs.FiniteArray,
            {"cilium": CARPET.cilium, "positions": [(0, 0), (1, 0)]},
            {"cilium": CARPET.cilium.replace(chi=0.1), "positions": [(0, 0), (2, 0)]}
            | {"turn": [0, 1], "strength": [1, 2], "collective": True, "theory": "imposed"},
        ),
    ],
)
def test_every_argument_of_an_array_counts(kind, usual, others):
    """A new argument must be added to the array's stored form, and then here."""
    others = others | {"tol": 1e-6, "disorder": 0.1, "polarity_disorder": 0.1}
    assert {*others, "rng"} == set(inspect.signature(kind).parameters)
    changes = [{}, *({name: value} for name, value in others.items()), {"disorder": 0.1, "rng": 1}]
    assert len({digest(kind(**usual | change)) for change in changes}) == len(changes)


def test_a_symbolic_function_has_a_digest():
    import sympy as sp

    assert digest(sp.Function("f")) != digest(sp.Function("g"))
