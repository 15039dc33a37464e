"""Fluids under a ceiling in model files, results, sweeps and the commands."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._design.search import DesignSpace, Goal
from ciliasym._model.description import from_json
from ciliasym._sweep.identity import digest

EXAMPLE = Path(__file__).parents[2] / "examples" / "channel.toml"
CARPET = cs.read_model(EXAMPLE)
BEFORE_FLUID = EXAMPLE.read_text(encoding="utf-8").partition("[fluid]")[0]


def sticks(u, stress):
    return list(u)


def glides(u, stress):
    return [stress[0], stress[1], u[2]]


@pytest.fixture(scope="module")
def lids():
    """Two fluids of one name: a channel, and then a layer under air."""
    return [cs.Fluid.from_conditions(sticks, each, 30, "lid") for each in (sticks, glides)]


def read(table, folder, **options):
    (file := folder / "m.toml").write_text(f"{BEFORE_FLUID}[fluid]\n{table}", encoding="utf-8")
    return cs.read_model(file, **options).cilium.fluid


@pytest.mark.parametrize(
    ("table", "fluid"),
    [
        ('kind = "channel"\ndepth = "0.03 mm"', cs.Channel(30)),
        ("Kind = Channel\nDepth = 30 µm\nEnds = Closed", cs.Channel(30, "closed")),
        (
            'kind = "layer"\ndepth = 20\nviscosity_ratio = "1e2"\nbead_radius = "500 nm"',
            cs.Layer(20, 100, bead_radius=0.5),
        ),
    ],
)
def test_a_model_file_reads_and_writes_them(table, fluid, tmp_path):
    assert read(table, tmp_path) == fluid
    cs.write_model(carpet := CARPET.replace(fluid=fluid), tmp_path / "written.toml")
    assert cs.read_model(tmp_path / "written.toml") == carpet


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('kind = "channel"', "needs a depth"),
        ("depth = 30", 'wall has no depth; write kind = "channel" or "layer"'),
        ('kind = "channel"\ndepth = 30\nviscosity_ratio = 2', 'write kind = "layer"'),
        ('kind = "channel"\ndepth = "30 ms"', "not a unit of length"),
        ('kind = "channel"\ndepth = 30\nends = "shut"', "open, closed"),
        ('kind = "channel"\ndepth = 30\nends = true', "open, closed"),
        ('kind = "channel"\ndetph = 30', "depth"),
        ('kind = "layer"\ndepth = 15', r"reaches the ceiling .* raise depth to 15\.6"),
    ],
)
def test_a_fault_names_its_fix(table, message, tmp_path):
    with pytest.raises(cs.InputError, match=message):
        read(table, tmp_path)


def test_a_users_fluid_is_stored_by_its_name_and_numbers(lids, tmp_path):
    carpet = CARPET.replace(fluid=lids[0]).replace(depth=25, ends="closed", bead_radius=0.5)
    cs.write_model(carpet, file := tmp_path / "own.toml")
    assert file.read_text("utf-8").endswith(
        '"lid"\ndepth = 25.0\nends = "closed"\nbead_radius = 0.5\n'
    )
    assert cs.read_model(file, fluid=lids[0]) == carpet != cs.read_model(file)
    assert read('name = "lid"', tmp_path) == lids[1]
    assert read('name = "lid"\ndepth = "0.04 mm"', tmp_path).depth == 40


def test_a_run_resumes_bit_for_bit_and_keeps_its_fluid(cli, lids):
    for name, fluid in {"ours": cs.Layer(30, 2, "closed"), "own": lids[1]}.items():
        cs.write_model(carpet := CARPET.replace(fluid=fluid, neighbours=20), f"{name}.toml")
        command = "simulate", f"{name}.toml", "--shape", "2x1", "--no-plots", "--out"
        assert cli(*command, f"{name}-whole", "--beats", "4").status == 0
        assert cli(*command, name, "--beats", "2").status == 0
        assert cli("simulate", "--out", name, "--resume", "--beats", "4", "--no-plots").status == 0
        whole, resumed = (cs.load(f"{folder}/run.nc") for folder in (f"{name}-whole", name))
        assert resumed["angle"].equals(whole["angle"])
        assert from_json(resumed.attrs["model"]) == carpet


def test_the_units_change_no_result():
    metres = CARPET.replace(
        radius=5e-6, height=1e-5, size=7.5e-7, spacing=2e-5, depth=3e-5, period=1 / 32
    ).replace(units=cs.Units("m", "s"))
    for ends in "open", "closed":
        one, other = (
            str(cs.transport(each.replace(ends=ends), (0, 0), theory="averaged"))
            for each in (CARPET, metres)
        )
        assert one == other


def in_step(carpet):
    return cs.dispersion(carpet, (0, 0), theory="leading")


def test_a_sweep_changes_a_users_fluid_on_workers(lids, tmp_path):
    over, file = {"depth": [20, 40], "ends": ["open", "closed"]}, tmp_path / "checkpoint"
    options = {"checkpoint": file, "workers": 1}
    swept = cs.sweep(in_step, CARPET.replace(fluid=lids[0]), over, **options)
    expected = [
        [in_step(CARPET.replace(fluid=cs.Channel(depth, ends))) for ends in over["ends"]]
        for depth in over["depth"]
    ]
    assert_allclose(swept["result"], expected, rtol=1e-9)
    assert swept["depth"].units == "um"
    assert cs.sweep(in_step, CARPET.replace(fluid=lids[0]), over, **options).equals(swept)
    with pytest.raises(cs.InputError, match="different carpet"):
        cs.sweep(in_step, CARPET.replace(fluid=lids[1]), over, **options)


def test_digests_tell_fluids_apart_and_never_change(lids):
    changes = {"depth": 31}, {"ends": "closed"}, {"bead_radius": 0.1}
    others = [CARPET.replace(fluid=lids[0]).replace(**each).cilium.fluid for each in changes]
    assert len(set(map(digest, [*lids, *others, cs.Channel(30), cs.Layer(30)]))) == 7
    assert digest(lids[1]) == "a5e91d91f88e3deb31f5c84c5faf5b35"


def test_the_commands(cli):
    over = "--over", "depth=20um,0.04mm", "--over", "fluid=channel,layer", "--over", "ends=Closed"
    options = "--measure", "pumping", "--k", "0,0", "--workers", "0", "--theory", "leading"
    assert cli("sweep", EXAMPLE, *over, *options, "--out", "swept").status == 0
    point = cs.load("swept/sweep.nc").sel(depth=40, fluid="layer", ends="closed")
    expected = cs.transport(
        CARPET.replace(fluid=cs.Layer(40, ends="closed")), (0, 0), theory="leading"
    )
    assert point["pressure_gradient_x"] == pytest.approx(expected.pressure_gradient[0])
    assert "needs a depth" in cli("sweep", "--preset", "fig2a", "--over", "fluid=layer").err

    track = "fit", EXAMPLE.with_name("synthetic-track.csv"), "--size", "0.75", "--circle"
    assert "--depth goes with a --fluid" in cli(*track, "--depth", "20").err
    assert cli(*track, "--fluid", "Layer", "--depth", "0.02mm", "--out", "fit").status == 0
    assert cs.read_model("fit/model.toml").cilium.fluid == cs.Layer(20)


def test_a_margin_without_a_bound_is_marked_in_a_sweep_and_its_picture():
    def margin(carpet):
        return cs.stability_margin(carpet, (0, 0), theory="leading")

    with pytest.warns(cs.ValidityWarning, match="no bound"):
        swept = cs.sweep(margin, CARPET.replace(B2=-0.25), {"ends": ["open", "closed"]}, workers=0)
    assert swept["result"][0] > 0 > swept["result"][1]
    (rings,) = (line for line in cs.plot_sweep(swept).lines if "warned" in line.get_label())
    assert rings.get_xdata().tolist() == [1]


def test_a_design_in_a_closed_channel_finds_the_depth_of_most_pressure():
    """A small orbit at the height h raises a gradient of (H − 2h)/H³, which peaks at H = 3h."""
    start = CARPET.replace(B2=-0.25, ends="closed", depth=22, radius=2)
    goal, space = Goal(np.array([0, np.pi / 60]), 1e-9), DesignSpace(start, ["depth"], None)
    merits = [goal.merit(space.carpet((np.array([H]) - 11) / 33), "leading") for H in (26, 30, 34)]
    assert_allclose(np.divide(merits, merits[1]), [(H - 20) * 2700 / H**3 for H in (26, 30, 34)])


def test_pictures_from_the_side_end_at_the_ceiling():
    array = cs.FiniteArray(CARPET.cilium, [(0, 0)])
    ax = cs.plot_flow(array, [0], resolution=4)
    assert ax.get_ylim() == (0, 30)
    assert list(ax.lines[-1].get_ydata()) == [30, 30]
    low = cs.FiniteArray(CARPET.replace(depth=17).cilium, [(0, 0)])
    assert cs.plot_flow(low, [0], plane="xy", resolution=4).get_title() == "flow at z = 16 µm"
    with pytest.raises(cs.InputError, match="above the ceiling"):
        cs.flow(array, [0], (5, 5, 31))
