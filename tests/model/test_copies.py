import copy
import pickle

import numpy as np
import pytest

import ciliasym as cs
from tests import strategies
from tests.reference.filaments import PERIOD, RADIUS, cone

MODELS = {
    "filament": lambda: cs.Filament(cone(), PERIOD, RADIUS),
    "stroke": lambda: strategies.random_stroke(np.random.default_rng(0)),
    "bead": lambda: cs.Cilium(0.2, 1, 0.05, stiffness=np.array([10.0, 20.0])),
    "lattice": lambda: cs.Lattice(*np.eye(2)),
    "carpet": lambda: cs.Carpet(
        MODELS["stroke"](), cs.Lattice.square(1), np.array([(1, 0), (-1, 0)])
    ),
    "periodic": lambda: cs.PeriodicArray(cs.preset("fig2a"), (2, 1), 0.1, disorder=0.1),
    "finite": lambda: cs.FiniteArray(MODELS["stroke"](), np.eye(2), turn=np.ones(2)),
}
COPIES = [lambda same: same, copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]


def arrays_in(model):
    """Each public array of a model and of its parts, as its owner and its name."""
    for name in (name for name in dir(model) if not name.startswith("_")):
        value = getattr(model, name)
        if isinstance(value, np.ndarray):
            yield model, name
        elif type(value).__module__.startswith("ciliasym") and not callable(value):
            yield from arrays_in(value)


@pytest.mark.parametrize("kind", MODELS)
def test_no_array_of_a_model_or_of_its_copies_can_change_it(kind):
    model = MODELS[kind]()
    for make in COPIES:
        found = list(arrays_in(make(model)))
        assert found
        for owner, name in found:
            array = getattr(owner, name)
            before = array.copy()
            if array.flags.writeable:
                array += 1
            assert np.array_equal(getattr(owner, name), before), name


def test_the_shapes_of_a_copied_filament_refuse_an_edit():
    with pytest.raises(ValueError, match="read-only"):
        copy.deepcopy(MODELS["filament"]()).shapes[...] *= 1.5
