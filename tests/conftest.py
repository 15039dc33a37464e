"""Hypothesis profiles: quick and seeded by default, `--hypothesis-profile=thorough` on request."""

import sys
from types import SimpleNamespace

import matplotlib
import pytest
from hypothesis import HealthCheck, Phase, settings
from threadpoolctl import threadpool_limits

from ciliasym._cli.app import main

matplotlib.use("Agg")

_SHARED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
# An example can cost a second, so the quick profile reports a failure without shrinking it.
settings.register_profile(
    "quick", max_examples=8, derandomize=True, phases=[Phase.explicit, Phase.generate], **_SHARED
)
settings.register_profile("thorough", max_examples=200, derandomize=False, **_SHARED)
settings.load_profile("quick")
# Hypothesis mixes in the constants of whichever of our modules are imported so far. A seeded test
# would then draw other examples in each order of running.
_providers = sys.modules.get("hypothesis.internal.conjecture.providers")
if hasattr(_providers, "_local_constants"):
    _providers._get_local_constants = lambda: _providers._local_constants


@pytest.fixture(scope="session", autouse=True)
def _references_use_one_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def _no_figure_outlives_its_test():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder; gives its .status, .out and .err."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stopped.value.code, out=out, err=err)

    return run
