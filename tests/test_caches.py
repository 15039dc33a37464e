"""No cache in memory serves one model with the results of another."""

import dataclasses
import sys

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym._model.description import from_json, to_json
from tests import strategies
from tests.reference.filaments import LENGTH, cone

SHAPE = (3, 1)
ANGLES = np.reshape([0.3, 2.5, 4.1], SHAPE)
K = (0.7, 0.4)


def shrunk(value):
    return 0.95 * np.asarray(value)[()]


# Other values for each field of a model. A field that is not here fails the test.
OTHERS = {
    **dict.fromkeys(
        ("radius", "size", "force_scale", "viscosity", "period"), lambda x: [shrunk(x)]
    ),
    **dict.fromkeys(("shapes", "points", "forces", "responses", "rate"), lambda x: [shrunk(x)]),
    **dict.fromkeys(("height", "a1", "a2"), lambda x: [1.05 * np.asarray(x)[()]]),
    **dict.fromkeys(("theta", "chi", "internal_friction"), lambda x: [x + 0.05]),
    **dict.fromkeys(("force", "friction"), lambda x: [{**x, 5: (0.01, 0)}]),
    **dict.fromkeys(("wall_friction", "is_chain", "collective"), lambda x: [not x]),
    "orbit": lambda _: [cs.Orbit.ellipse(0.9)],
    "stiffness": lambda x: [shrunk(x) if x else 50],
    "tol": lambda x: [x / 10],
    "units": lambda _: [cs.Units("um", "s")],
    "fluid": lambda _: [cs.Wall(0.01)],
    "neighbours": lambda x: [2 * (x or 1)],
}


def variations(model):
    """(the name of a field, the arguments of the model with only that changed), at any depth."""
    for field in dataclasses.fields(model):
        value = getattr(model, field.name)
        if field.name in ("cilium", "lattice"):
            others = variations(value)
        else:
            others = ((field.name, other) for other in OTHERS[field.name](value))
        for name, other in others:
            try:
                yield name, dataclasses.replace(model, **{field.name: other})
            except cs.InputError:  # such as springs on a bent orbit
                continue


def results(carpet):
    """Of the model as a result stores it, so that it is made anew once the caches are empty."""
    carpet = from_json(to_json(carpet))
    found = [cs.PeriodicArray(carpet, SHAPE).rate(ANGLES).ravel()]
    theories = ["averaged"] * (not carpet.collective)
    for theory in theories + ["exact"] * (not getattr(carpet.cilium, "stiffness", 0)):
        try:
            found.append([cs.dispersion(carpet, (0, 0) if carpet.collective else K, theory=theory)])
        except cs.ConvergenceError:  # strong coupling can leave no wave
            found.append([np.inf])
    return np.concatenate([*found, [0.0]])  # collective springs have no theory at all


def clear_every_cache():
    for name, module in list(sys.modules.items()):
        if name.startswith("ciliasym."):
            for value in list(vars(module).values()):
                if hasattr(value, "cache_clear") and value.__name__ != "_pool":  # of threads
                    value.cache_clear()


@st.composite
def carpets(draw, kind):
    lattice, strength = (
        draw(strategies.lattices() | st.just(cs.Lattice.chain(1))),
        draw(strategies.strengths),
    )
    if kind == "filament":  # its coupling is set by its shape, and stays well below 1
        cilium = cs.Filament(cone(opening=0.2 + 0.15 * strength) / LENGTH, 1, 0.02, tol=0.1)
    else:
        cilium = draw(
            strategies.strokes() if kind == "stroke" else strategies.cilia(heights=(0.6, 3))
        )
    try:
        carpet = cs.Carpet(cilium, lattice, draw(st.sampled_from([1.5, 1.5, None])))
        if kind == "stroke":
            return carpet.replace(
                responses=cilium.responses * strength / cs.coupling_strength(carpet)
            )
        if kind == "filament":
            return carpet
        carpet = strategies.with_strength(carpet, strength)
        return carpet.replace(stiffness=100) if kind == "springs" else carpet
    except cs.InputError:  # they touch
        reject()


@pytest.mark.parametrize("kind", ["bead", "springs", "stroke", "filament"])
@settings(max_examples=max(1, settings().max_examples // 8))
@given(data=st.data())
def test_a_model_that_differs_in_one_field_gets_its_own_results(kind, data):
    carpet = data.draw(carpets(kind))
    others, warm = list(variations(carpet)), []
    for _, other in others:
        first = results(carpet)  # again each time, as the smallest caches hold two models
        warm.append(results(other))
    for (name, other), found in zip(others, warm, strict=True):
        clear_every_cache()
        np.testing.assert_allclose(found, results(other), 1e-12, err_msg=name)
    assert sum(not np.allclose(found[:4], first[:4], 1e-10, 0) for found in warm) > len(warm) / 2
