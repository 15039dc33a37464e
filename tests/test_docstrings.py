"""The examples in public docstrings run, and print what they show."""

import doctest

import numpy as np
import pytest
from matplotlib import pyplot

import ciliasym as cs


@pytest.mark.parametrize("name", [name for name in cs.__all__ if name != "__version__"])
def test_the_examples_of_a_public_name_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(
        getattr(cs, name), name, globs={"cs": cs, "np": np}
    ):
        runner.run(example)
    pyplot.close("all")
    assert runner.failures == 0
