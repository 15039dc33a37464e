import json
import re
import warnings
from pathlib import Path

import pytest

import ciliasym as cs
from ciliasym._cli.design import _variables


def test_a_failed_design_writes_its_best_attempt_and_never_overwrites(cli):
    arguments = ["design", "--preset", "fig2a", "--k", "0,0", "--vary", "chi=10deg:pi/6"]
    done = cli(*arguments, "--theory", "leading", "--evaluations", 9, "--json")
    found = json.loads(done.out)
    assert (done.status, found["success"]) == (1, False)
    assert 0.174 < found["parameters"]["chi"] < 0.524
    assert cs.read_model("ciliasym-design/model.toml").cilium.chi == found["parameters"]["chi"]
    again = cli(*arguments)
    assert again.status == 2
    assert "--overwrite" in again.err


def test_a_range_without_its_end_is_refused(cli):
    done = cli("design", "--k", "pi/2,0", "--vary", "chi=1")
    assert done.status == 2
    assert "chi=0:pi/3" in done.err


@pytest.mark.parametrize(
    ("ends", "low", "high", "said"),
    [
        ("0.5:45deg", 0.00872, 0.7854, "read as 0.5deg to 45deg; write 0.5rad"),
        ("0.5rad:45°", 0.5, 0.7854, ""),
        ("0:45deg", 0, 0.7854, ""),
        ("10deg:0.5", 0.1745, 0.5, "the bare 0.5 is read as radians"),
        ("0:30", 0, 30, "30deg or 30rad"),
    ],
)
def test_it_says_how_it_read_a_doubtful_range(ends, low, high, said):
    with warnings.catch_warnings(record=True, action="always") as caught:
        variables = _variables([f"chi={ends}"], cs.preset("fig2e"))
    assert variables["chi"] == pytest.approx([low, high], rel=1e-3)
    assert [said in str(each.message) for each in caught] == [True] * bool(said)


def test_it_speaks_the_units_of_the_model_draws_and_reads_back_what_it_prints(cli):
    cilium = cs.Cilium(2e-6, 1e-5, 5e-7, units=cs.Units("m", "s")).with_period(0.05)
    cs.write_model(cs.Carpet(cilium, cs.Lattice.square(1e-5)), "si.toml")
    options = ["--theory", "leading", "--evaluations", 6, "--overwrite"]
    first = cli(
        "design",
        "si.toml",
        "--k",
        "(0.1, 0) rad/um",
        "--vary",
        "spacing=12:15um,chi=10:20°",
        *options,
    )
    printed = dict(re.findall(r"^ *(spacing|chi|margin) +(.*?) *$", first.out, re.MULTILINE))
    assert Path("ciliasym-design/design.png").stat().st_size > 10_000
    assert 12e-6 <= cs.read_model("ciliasym-design/model.toml").lattice.spacing <= 15e-6
    assert printed["margin"].endswith(" /s")
    k = re.search(r"k = .*rad/µm", first.out)[0]
    vary = f"spacing={printed['spacing']}:16 µm,chi={printed['chi']}:21°"
    found = json.loads(cli("design", "si.toml", "--k", k, "--vary", vary, *options, "--json").out)
    assert found["k"] == pytest.approx([1e5, 0])
    assert (
        float(printed["spacing"].removesuffix("µm"))
        <= 1e6 * found["parameters"]["spacing"] + 1e-9
        <= 16.001
    )
    assert 0.174 < found["parameters"]["chi"] < 0.367
