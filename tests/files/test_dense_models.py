"""Cones, bundles and collective forces in model files."""

from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs

CELLS = """\
collective = true

[units]
length = "um"
time = "ms"

[filament]
length = "0.01 mm"
opening = "30 deg"
tilt = 0.25
radius = 0.2
frequency = "25 Hz"
tol = 0.1

[bundle]
roots = [[0, 0], ["1000 nm", 0], [0, 1]]
theta = "pi/2"

[lattice]
kind = "square"
spacing = 20
"""


@pytest.fixture(scope="module")
def cells():
    rod = cs.Filament.cone(10, np.radians(30), 0.25, 40, 0.2, tol=0.1, units=cs.Units("um", "ms"))
    cell = cs.Bundle(rod, [(0, 0), (1, 0), (0, 1)], theta=np.pi / 2)
    return cs.Carpet(cell, cs.Lattice.square(20), collective=True)


def assert_alike(found, expected):
    assert (found.lattice, found.collective) == (expected.lattice, expected.collective)
    first, second = found.cilium, expected.cilium
    assert (first.period, first.radius, first.tol) == pytest.approx((40, second.radius, second.tol))
    np.testing.assert_allclose(first.centre_line(1.0), second.centre_line(1.0), atol=1e-9)


def test_a_bundle_of_cones_can_be_typed(saved, cells):
    assert_alike(cs.read_model(saved(CELLS)), cells)


def test_format_3_stays_readable(cells):
    assert_alike(cs.read_model(Path(__file__).with_name("stored") / "model-format-3.toml"), cells)


@pytest.mark.parametrize(
    ("top", "below", "expected"),
    [("", "Collective = yes", True), ("", "", False), ("collective = false", "", False)],
)
def test_collective_may_stand_in_the_lattice(saved, top, below, expected):
    text = CELLS.replace("collective = true", top) + below
    assert cs.read_model(saved(text)).collective is expected


def test_only_bundles_and_collective_forces_need_format_3(tmp_path, cells):
    turned = cells.cilium.filament.replace(theta=0.3, fluid=cs.FreeSurface())
    for carpet, version in [
        (cells, 3),
        (cells.replace(filament=turned, collective=False, neighbours=20), 3),
        (cs.preset("fig2c").replace(collective=True), 3),
        (cells.replace(cilium=turned, collective=False, neighbours=20), 2),
    ]:
        cs.write_model(carpet, file := tmp_path / "m.toml", overwrite=True)
        assert f"format = {version}\n" in file.read_text(encoding="utf-8")
        assert cs.read_model(file) == carpet


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("spacing = 20", "spacing = 20\ncollective = false", "collective differs"),
        ("collective = true", "collective = 2", "not a switch"),
        ("tol = 0.1", "collective = true", "move it to the top of the file"),
        ('theta = "pi/2"', "radius = 1", r"move it to \[filament\]"),
        ("tol = 0.1", "roots = [[0, 0]]", r"move it to \[bundle\]"),
        ("[filament]", "[stroke]", r"describe them in \[filament\]"),
        ("roots =", "# ", r"\[bundle\] has no roots"),
        ("[0, 1]]", "[0]]", "roots"),
        ("[0, 1]]", '[0, "1 ms"]]', "not a unit of length"),
        ('"30 deg"', "30", 'write "30 deg"'),
        ("opening =", "# ", "has no opening"),
        ("frequency =", "# ", "has no period"),
        ("tol = 0.1", "shapes = []", "both shapes and a cone's length"),
    ],
)
def test_faults_name_their_fix(saved, old, new, message):
    with pytest.raises(cs.InputError, match=message):
        cs.read_model(saved(CELLS.replace(old, new)))
