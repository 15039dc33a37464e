import json
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs

TRACK = Path(__file__).parents[2] / "examples" / "synthetic-track.csv"
EXPORTS = Path(__file__).parents[1] / "files" / "exports"


def test_the_example_gives_its_model_and_is_not_overwritten(cli):
    command = "fit", TRACK, "--size", "0.75", "--viscosity", "1e-3"
    done = cli(*command)
    assert done.status == 0
    assert "forces are in pN" in done.out
    assert "--spacing" in done.out
    assert Path("ciliasym-fit/fit.png").read_bytes().startswith(b"\x89PNG")
    cilium = cs.read_model("ciliasym-fit/model.toml").cilium
    found = cilium.radius, cilium.height, cilium.theta, cilium.chi, cilium.force_scale
    assert found == pytest.approx((4, 10, np.pi / 4, np.pi / 6, 5), rel=0.02)
    assert cilium.orbit.is_circle

    again = cli(*command, "--spacing", "30")
    assert (again.status, "--overwrite" in again.err) == (2, True)
    assert cs.read_model("ciliasym-fit/model.toml").lattice.spacing != 30


def test_options_reach_the_model(cli):
    options = (
        "--size 750 --length-unit nm --time-unit ms --friction 1:0.1,0 --wall-friction --circle "
        "--force-order 2 --height 9000 --lattice Triangular --spacing 2e4 --out a/b --json"
    )
    report = json.loads(cli("fit", TRACK, *options.split()).out)
    carpet = cs.read_model(report["files"]["model"])
    assert carpet.lattice == cs.Lattice.triangular(2e4)
    assert (carpet.cilium.friction, carpet.cilium.wall_friction) == ({1: (0.1, 0)}, True)
    assert (carpet.cilium.height, report["length_unit"]) == (9000, "nm")
    assert report["period"] == pytest.approx(52.32, rel=1e-3)
    assert report["period"] == pytest.approx(2 * np.pi / carpet.cilium.free_frequency)


def test_a_track_passes_its_plane_and_units_on(cli):
    done = cli("fit", EXPORTS / "one-cycle.csv", "--size", "500nm", "--period", "0.05 s")
    assert (done.status, done.err) == (0, "")
    assert "z = 'z (um)'" in done.out
    cilium = cs.read_model("ciliasym-fit/model.toml").cilium
    assert (cilium.units, cilium.size) == (cs.Units("um", "ms"), 0.5)
    assert cilium.units.hertz(cilium.free_frequency) == pytest.approx(20)


def test_shapes_give_a_filament_that_stands_alone(cli):
    angles, arcs = 2 * np.pi * np.arange(12) / 12, np.linspace(0, 100, 6)
    rows = [
        (frame, arc, 300 + 0.6 * arc * np.cos(angle), 0.6 * arc * np.sin(angle), 0.8 * arc)
        for frame, angle in enumerate(angles)
        for arc in arcs
    ]
    np.savetxt("beat.csv", rows, delimiter=",", header="frame,point,x,y,z")
    options = (
        "--filament --radius 125nm --period 24ms --frame-rate 500 --pixel-size 0.1um "
        "--lattice triangular --spacing 60 --json"
    )
    report = json.loads(cli("fit", "beat.csv", *options.split()).out)
    Path("beat.csv").unlink()
    carpet = cs.read_model(report["files"]["model"])
    assert (carpet.lattice, carpet.cilium.units) == (cs.Lattice.triangular(60), cs.Units("um", "s"))
    found = carpet.cilium.length, carpet.cilium.radius, carpet.cilium.period
    assert found == pytest.approx((10, 0.125, 0.024), rel=1e-3)
    assert report["root"] == pytest.approx([30, 0, 0], abs=1e-3)
    assert Path(report["files"]["plot"]).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "give --size"),
        ("--radius 1", "add --filament"),
        ("--filament", "needs --radius"),
        ("--filament --radius 1 --circle", "--circle is for a bead"),
        ("--filament --radius 1", "a track and not the shapes"),
        ("--size 1 --pixel-size 0,11um", "decimals with a point"),
        ("--size big", "--size = 'big'"),
        ("--size 75", "give --size in the track's unit"),
        ("--size 1 --columns a,b,c", "cannot be told"),
        ("--size 1 --track 3", "leave out --track"),
        ("--size 1 --friction 0.3", "N:COS,SIN"),
        ("--size 1 --circle --lattice sqare", "did you mean 'square'"),
        ("--size 1 --circle --spacing 1", "collide"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, options, message):
    done = cli("fit", TRACK, *options.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not Path("ciliasym-fit").exists()


def test_a_table_with_units_is_in_water_unless_told(cli):
    angles = 2 * np.pi * np.arange(12) / 12
    rows = np.column_stack(
        [50 * np.arange(12) / 12, 4e3 * np.cos(angles), 1e4 + 4e3 * np.sin(angles)]
    )
    np.savetxt("units.csv", rows, delimiter=",", header="ms,nm,nm\nt,x,z", comments="")
    np.savetxt("bare.csv", rows / (1e3, 1e3, 1e3), delimiter=",", header="t,x,z", comments="")

    def fitted(*arguments):
        options = "--size 0.75 --period 0.05 --circle --force-order 0 --overwrite"
        done = cli("fit", *arguments, *options.split())
        return cs.read_model("ciliasym-fit/model.toml").cilium, "water" in done.out

    in_um = "units.csv", "--length-unit", "um", "--time-unit", "s"
    cilium, says_so = fitted(*in_um)
    assert (cilium.viscosity, says_so) == (0.001, True)
    piconewtons = 4 * np.pi * 0.001 * 0.75 * 4 * 2 * np.pi / 0.05  # friction × speed
    assert (cilium.radius, cilium.force_scale) == pytest.approx((4, piconewtons), rel=1e-4)
    cilium, says_so = fitted(*in_um, "--viscosity", "2 cP")
    assert (cilium.viscosity, says_so) == (0.002, False)
    cilium, says_so = fitted("bare.csv")
    assert (cilium.viscosity, says_so) == (1, False)
