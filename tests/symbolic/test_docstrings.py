import doctest
from types import FunctionType

import numpy as np
import pytest

import ciliasym as cs
from ciliasym import symbolic as sym

FUNCTIONS = [name for name in sym.__all__ if type(getattr(sym, name)) in (type, FunctionType)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_holds(name):
    example, *_ = doctest.DocTestFinder().find(getattr(sym, name), globs={"cs": cs, "np": np})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0
