import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._sweep.measures import MEASURES

BEAD = cs.Cilium(radius=0.4, height=1, size=0.1)
BEADS = cs.Carpet(BEAD, cs.Lattice.square(1.5), collective=True)


def test_collective_is_swept_and_a_checkpoint_knows_it(tmp_path):
    frequency = partial(MEASURES["frequency"], theory="exact", k=(0, 0))
    options = {"workers": 0, "checkpoint": tmp_path / "points"}
    first, again = (
        cs.sweep(frequency, BEADS, {"collective": [False, True]}, **options) for _ in "12"
    )
    assert first.identical(again)
    for collective in (False, True):
        expected = cs.dispersion(BEADS.replace(collective=collective), (0, 0), theory="exact")
        assert first["frequency"].sel(collective=collective) == pytest.approx(expected)
    with pytest.raises(cs.InputError, match="carpet"):
        cs.sweep(
            frequency, BEADS.replace(collective=False), {"collective": [False, True]}, **options
        )


def test_filaments_that_cross_give_one_warning():
    rods = cs.Carpet(cs.Filament.cone(10, 0.5, 0.5, tol=0.3), cs.Lattice.square(4), None, True)

    def power(carpet):
        return cs.transport(carpet, (np.pi / 2 / carpet.lattice.spacing, 0), theory="imposed").power

    with pytest.warns(cs.ValidityWarning, match="2 of 3 points.*cross") as caught:
        found = cs.sweep(power, rods, {"spacing": [4, 5, 12]}, workers=0)
    assert len(caught) == 1
    assert found["out_of_range"].values.tolist() == [True, True, False]


def test_the_command_records_where_beads_meet_and_goes_on(cli):
    cs.write_model(BEADS, "beads.toml")
    options = [
        "sweep",
        "beads.toml",
        "--over",
        "spacing=0.8,1.5",
        "--k",
        "1.25*pi,0",
        "--workers",
        0,
    ]
    done = cli(*options, "--measure", "transport", "--theory", "imposed", "--json")
    found = {name: each["values"] for name, each in json.loads(done.out)["variables"].items()}
    expected = cs.transport(BEADS, (1.25 * np.pi, 0), theory="imposed")
    assert (done.status, found["failed"]) == (0, [True, False])
    assert "beads meet" in found["failure"][0]
    assert found["efficiency"][1] == pytest.approx(expected.efficiency)
    assert found["pumping_per_cilium_x"][1] == pytest.approx(expected.pumping_per_cilium[0])
    assert cli(*options, "--measure", "clearance", "--overwrite").status == 0
    gaps = cs.load("ciliasym-sweep/sweep.nc")
    assert gaps["clear"].values.tolist() == [False, True]
    assert gaps["clearance"][1] == cs.clearance(BEADS, (1.25 * np.pi, 0))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--measure margin --k 0,0", "use the measure stability"),
        ("--measure growth --k 0,0 --over collective=false,true", "use the measure stability"),
        ("--over theory=exact,averaged", "no collective form"),
        ("--measure basins --theory imposed", "follow their driver"),
    ],
)
def test_what_would_fail_at_every_point_is_refused_before_any_work(cli, options, said):
    cs.write_model(BEADS, "beads.toml")
    done = cli("sweep", "beads.toml", "--over", "chi=0,0.1", *options.split())
    assert done.status == 2
    assert said in " ".join(done.err.split())
    assert not Path("ciliasym-sweep").exists()


def test_beads_that_meet_are_an_outcome_of_basins():
    basins = partial(MEASURES["basins"], theory="exact", shape=(2, 1), beats=8, starts=3, seed=0)
    found = cs.sweep(basins, BEADS.replace(size=0.2), {"spacing": [0.3, 1.5]}, workers=0)
    assert not found["failed"].any()
    assert found["count"].sel(outcome="contact").values.tolist() == [3, 0]
    cs.plot_basins(found)
