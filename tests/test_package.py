import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import ciliasym as cs

ROOT = Path(__file__).parents[1]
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


def test_a_clone_without_symbolic_links_works_from_inside(tmp_path):
    for folder in ("ciliasym", "derive", "generated"):
        shutil.copytree(ROOT / folder, tmp_path / folder, symlinks=True)
    for name in ("derive", "generated"):  # git then writes the link's target as a plain file
        (tmp_path / "ciliasym" / name).unlink()
        (tmp_path / "ciliasym" / name).write_text(f"../{name}")
    script = "from ciliasym import derive as d, generated as g; print(d.__file__, g.__file__)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert {Path(line).parents[1] for line in done.stdout.split()} == {tmp_path}


def test_every_subpackage_is_installed():
    with (ROOT / "pyproject.toml").open("rb") as file:
        listed = tomllib.load(file)["tool"]["setuptools"]["packages"]
    found = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for pattern in ("ciliasym/_*/**", "derive/**", "generated/**")
        for path in ROOT.glob(f"{pattern}/__init__.py")
    }
    assert {name if "ciliasym" in name else f"ciliasym.{name}" for name in found} <= set(listed)
