import subprocess
import sys

import pytest

import ciliasym as cs

HEAVY = {"sympy", "numba", "matplotlib", "xarray", "scipy"}


@pytest.mark.parametrize(
    "code",
    [
        "import ciliasym",
        "from ciliasym._cli.app import app; app(['--help'], standalone_mode=False)",
    ],
    ids=["import", "help"],
)
def test_starting_up_loads_nothing_heavy(code):
    script = f"{code}\nimport sys; print('loaded', *sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not HEAVY & set(done.stdout.split("loaded")[1].split())


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(cs, name).__doc__ for name in cs.__all__)
    with pytest.raises(AttributeError):
        _ = cs.plane
