"""What all generated functions share: the numbers they take and the shapes they give."""

import inspect
import pkgutil
from fractions import Fraction
from importlib import import_module

import numpy as np
import pytest
import sympy as sp

from ciliasym import generated
from ciliasym.generated import _support
from ciliasym.generated.waves import frequency_term

FUNCTIONS = {
    f"{found.name.removeprefix('ciliasym.generated.')}.{name}": function
    for found in pkgutil.walk_packages(generated.__path__, "ciliasym.generated.")
    for name, function in vars(import_module(found.name)).items()
    if hasattr(function, "__wrapped__") and not name.startswith("_")
}
every_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def sample(function):
    """Integer arguments by name, and the names of those that broadcast."""
    names = list(inspect.signature(function).parameters)
    arguments = {name: 2 + index for index, name in enumerate(names)}
    if "height" in names and "force" in names:
        table = [[1, 2], [3, -1], [2, 2]]
        return arguments | {"force": table, "friction": table[::-1]}, names[:2]
    return arguments, names


def results(function, arguments):
    result = function(**arguments)
    return result if isinstance(result, tuple) else (result,)


def test_the_functions_were_found():
    assert {"fluids.wall.green.tensor", "fluids.wall_beads.quadratic.smooth"} < FUNCTIONS.keys()


@every_function
def test_any_kind_of_number_gives_the_result_of_floats(function):
    arguments, _ = sample(function)

    def converted(kind):
        each = np.frompyfunc(kind, 1, 1)
        return {
            name: np.array(each(value)).tolist() if isinstance(value, list) else kind(value)
            for name, value in arguments.items()
        }

    expected = results(function, converted(float))
    for kind in (int, np.int8, np.float32, Fraction, sp.Integer, sp.Float):
        np.testing.assert_equal(results(function, converted(kind)), expected)


def test_symbolic_constants_are_evaluated():
    assert frequency_term(sp.pi + sp.I / 3) == 2 * np.pi


@every_function
def test_every_argument_sets_the_shape_of_every_result(function):
    arguments, points = sample(function)
    single = results(function, arguments)
    for name in points:
        for shape in [(2, 1), (0,)]:
            spread = results(function, arguments | {name: np.full(shape, arguments[name])})
            for many, one in zip(spread, single, strict=True):
                assert many.shape == shape + np.shape(one)
                np.testing.assert_allclose(many, np.broadcast_to(one, many.shape), 1e-10, 1e-14)


@every_function
def test_blocks_give_the_result_of_one_pass(function, monkeypatch):
    arguments, points = sample(function)
    rng = np.random.default_rng(0)
    arguments[points[0]] = rng.uniform(0.01, 2, (1, 3, 1, 1))
    arguments[points[-1]] = rng.uniform(0.01, 2, (2, 13))
    whole = results(function, arguments)
    monkeypatch.setattr(_support, "BLOCK", 5)
    np.testing.assert_allclose(results(function, arguments), whole, 1e-10, 1e-13)
