import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import ciliasym as cs
from ciliasym._cli.sweep import report as sweep_report
from ciliasym._model.description import to_json
from ciliasym._sweep.measures import MEASURES

CARPET = cs.preset("fig2e")
OUT = Path("ciliasym-sweep")
FREQUENCY = "--measure frequency --k pi/2,0 --theory leading"


@pytest.fixture
def sweep(cli):
    return lambda line: cli("sweep", "--workers", 0, *shlex.split(line))


@pytest.fixture
def undrawn(monkeypatch):
    """Skip the slow rendering of pictures."""
    monkeypatch.setattr(sweep_report.canvas, "save_figure", lambda figure, path: None)


def values(result, name):
    assert result.status == 0, result.err
    return json.loads(result.out)["variables"][name]["values"]


def test_a_phase_diagram_is_printed_saved_and_drawn(sweep):
    result = sweep("--over 'chi=0:60 deg:3' --over b2=0.3,2 --theory leading --shape 8x6")
    assert result.status == 0
    assert "3 of 6" in result.out
    assert "not positive over the whole beat" in " ".join(result.out.split())
    point = cs.load(OUT / "sweep.nc").sel(B2=0.3).isel(chi=1)
    zone = cs.stability(CARPET.replace(B2=0.3), theory="leading", shape=(8, 6))
    assert point["chi"] == pytest.approx(np.pi / 6)
    assert point["stable_share"] == zone["stable"].mean()
    assert point["growth"].item() == pytest.approx(zone["growth"].min().item())
    k = np.array([point["kx"], point["ky"]])  # under "leading", −k is just as stable
    assert set(point["kind"].item().split(" or ")) >= {cs.wave_kind(CARPET, s * k) for s in (1, -1)}
    assert (OUT / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("measure", "name", "function"),
    [
        ("frequency", "frequency", "dispersion"),
        ("growth", "growth", "max_growth"),
        ("margin", "margin", "stability_margin"),
        ("pumping", "pumping_x", "pumping"),
    ],
)
def test_measures_of_a_wave_are_those_of_python(sweep, undrawn, measure, name, function):
    result = sweep(f"--over spacing=2 --measure {measure} --k pi/2,0 --theory leading --json")
    expected = getattr(cs, function)(CARPET.replace(spacing=2), (np.pi / 2, 0), theory="leading")
    assert values(result, name) == [pytest.approx(np.ravel(expected)[0])]


def test_theories_and_lattices_can_be_swept(sweep, undrawn):
    axes = "--over theory=published,leading --over lattice=square,triangular --over chi=0,0.1"
    result = sweep(f"{axes} --measure frequency --k 1,0 --json")
    carpet = CARPET.replace(lattice=cs.Lattice.triangular(1), chi=0)
    expected = cs.dispersion(carpet, (1, 0), theory="published")
    assert values(result, "frequency")[0][1][0] == pytest.approx(expected)


def test_outcomes_and_basins_are_those_of_python(sweep, undrawn):
    runs = "--shape 3x2 --beats 4 --overwrite --json"
    expected = cs.basins(CARPET, shape=(3, 2), beats=4, starts=1, rng=5, workers=0)["order"]
    basins = f"--measure basins --starts 1 --seed 5 {runs}"
    assert values(sweep(basins), "order") == expected.values.tolist()
    assert values(sweep(f"{basins} --over A2=0.5"), "order") == [expected.values.tolist()]
    assert "commonest" in sweep(basins.removesuffix("--json")).out
    run = cs.simulate(cs.PeriodicArray(CARPET, (3, 2), 1e-6), "random", 4, 1, tol=1e-6)
    outcomes = sweep(f"--measure outcome --over seed=0:1:2 {runs}")
    assert values(outcomes, "order")[1] == cs.measure_wave(run).order


def test_an_interrupted_sweep_resumes_and_is_never_replaced_unasked(sweep, undrawn, monkeypatch):
    line, computed = f"--over chi=0,0.1,0.2 {FREQUENCY}", []

    def dispersion(carpet, k, theory):
        computed.append(carpet.cilium.chi)
        if len(computed) == 2:
            raise KeyboardInterrupt
        return carpet.cilium.chi

    monkeypatch.setattr("ciliasym._theory.waves.dispersion", dispersion)
    stopped = sweep(line)
    assert (stopped.status, "--resume" in stopped.err) == (130, True)
    for refused in ("", "--over A2=0 --resume", "--over hieght=1 --overwrite"):
        assert sweep(f"{line} {refused}").status == 2
    assert values(sweep(f"{line} --resume --json"), "frequency") == [0, 0.1, 0.2]
    assert computed == [0, 0.1, 0.1, 0.2]
    (OUT / "sweep.checkpoint").unlink()
    assert "sweep.nc exists" in sweep(f"{line} --resume").err


def test_a_second_sweep_into_a_folder_is_refused_while_the_first_runs(sweep, undrawn, monkeypatch):
    line, second = f"--over chi=0 {FREQUENCY}", []

    def dispersion(carpet, k, theory):
        second.append(sweep(f"{line} --over A2=0 --overwrite"))
        return 1.0

    monkeypatch.setattr("ciliasym._theory.waves.dispersion", dispersion)
    assert sweep(line).status == 0
    assert [(each.status, "another sweep" in each.err) for each in second] == [(2, True)]
    assert cs.load(OUT / "sweep.nc")["frequency"].dims == ("chi",)


def test_a_model_with_units_is_swept_and_shown_in_them(sweep, monkeypatch):
    figures = []
    monkeypatch.setattr(
        sweep_report.canvas, "save_figure", lambda figure, _: figures.append(figure)
    )
    cilium = cs.Cilium(4e-6, 1e-5, 1e-9, units=cs.Units("m", "s"))
    cs.write_model(cs.Carpet(cilium, cs.Lattice.chain(2e-5), 4e-5), "si.toml")
    axes = "--over period=20ms,40ms --over 'spacing=30 µm:40 µm:2'"
    out = sweep(f"si.toml {axes} --measure frequency --k '(0.05, 0) rad/µm'").out
    words = [line.split() for line in out.splitlines()]
    assert words[1] == ["period", "(s)", "spacing", "(µm)", "frequency", "(Hz)"]
    assert np.array(words[3:7], float)[[0, 3]] == pytest.approx(
        np.array([[0.02, 30, 50], [0.04, 40, 25]]), rel=1e-3
    )
    assert "(0.05, 0) rad/µm" in out
    data, ax = cs.load(OUT / "sweep.nc"), figures[0].axes[0]
    assert (data["spacing"].units, data["frequency"].units) == ("m", "rad s-1")
    assert data["frequency_hz"].values == pytest.approx(data["frequency"].values / (2 * np.pi))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("period (s)", "spacing (µm)")
    assert ax.lines[0].get_ydata() == pytest.approx([30, 40, 30, 40])


MODEL = """
units = {{ length = "um", time = "ms" }}
fluid = {{ kind = "wall", bead_radius = {bead_radius} }}
lattice = {{ kind = "rectangular", sx = {sx}, sy = {sy} }}
[cilium]
radius = {radius}
height = 10
size = 0.75
wall_friction = true
viscosity = {viscosity}
{pace}
"""
NUMBERS = {"bead_radius": 0, "sx": 20, "sy": 25, "radius": 5, "viscosity": 0.001}


def model_file(pace, **numbers):
    Path("model.toml").write_text(MODEL.format(pace=pace, **NUMBERS | numbers))
    return cs.read_model("model.toml")


@pytest.mark.parametrize(
    ("axes", "pace", "numbers"),
    [
        ("stiffness=0.004 period=10", "stiffness = 0.004\nperiod = 10", {}),
        ("period=10ms stiffness=4pN/um", "stiffness = 0.004\nperiod = 10", {}),
        ("period=10", "stiffness = 0.002\nperiod = 10", {}),
        ("frequency=30Hz radius=4", 'stiffness = 0.002\nfrequency = "30 Hz"', {"radius": 4}),
        ("stiffness=[0.003,0.004] period=20", "stiffness = [0.003, 0.004]\nperiod = 20", {}),
        (
            "bead_radius=500nm sx=0.03mm viscosity=2mPas period=20",
            "stiffness = 0.002\nperiod = 20",
            {"bead_radius": 0.5, "sx": 30, "viscosity": 0.002},
        ),
    ],
)
def test_a_point_is_the_model_file_with_its_numbers(
    sweep, undrawn, monkeypatch, axes, pace, numbers
):
    def rounded(carpet):
        return json.loads(to_json(carpet), parse_float=lambda text: f"{float(text):.10g}")

    expected, seen = model_file(pace, **numbers), []
    model_file("stiffness = 0.002\nperiod = 31.25")
    monkeypatch.setitem(MEASURES, "margin", lambda carpet: seen.append(carpet) or 1)
    result = sweep(f"model.toml --measure margin --over {' --over '.join(axes.split())}")
    assert (result.status, result.err) == (0, "")
    assert rounded(seen[0]) == rounded(expected)


def test_frequencies_are_swept_and_labelled_in_hertz(sweep, undrawn):
    model_file("period = 31.25")
    options = "--measure frequency --k 0.1,0 --over frequency=30Hz:34Hz:3"
    words = [line.split() for line in sweep(f"model.toml {options}").out.splitlines()]
    assert words[1] == ["frequency", "(Hz)", "result_frequency", "(Hz)"]
    expected = cs.dispersion(model_file('frequency = "32 Hz"'), (0.1, 0), theory="averaged")
    point = cs.load(OUT / "sweep.nc").sel(frequency=32)
    assert point["result_frequency"].item() == pytest.approx(expected)
    assert point["result_frequency_hz"].item() == pytest.approx(1000 * expected / (2 * np.pi))


@pytest.mark.parametrize(
    ("pace", "axis", "warns"),
    [("period = 30", "radius=4,5", True), ("period = 30", "sx=30", False), ("", "radius=4", False)],
)
def test_a_stated_period_is_not_left_without_a_word(sweep, undrawn, monkeypatch, pace, axis, warns):
    model_file(pace)
    monkeypatch.setitem(MEASURES, "margin", lambda carpet: 1)
    assert ("--over period=" in sweep(f"model.toml --measure margin --over {axis}").err) == warns


@pytest.mark.parametrize(
    ("axis", "radians", "advice"),
    [
        ("chi=0.1:30deg:2", [0.1, np.pi / 6], "0.1deg"),
        ("theta=0,10deg,0.5", [0, np.pi / 18, 0.5], "0.5deg"),
        ("theta=0:90:3", [0, 45, 90], "90deg"),
    ],
)
def test_a_bare_angle_is_in_radians_and_a_likely_slip_warns(sweep, undrawn, axis, radians, advice):
    result = sweep(f"--over {axis} {FREQUENCY} --json")
    assert list(json.loads(result.out)["over"].values()) == [pytest.approx(radians)]
    assert (result.err.count("warning"), advice in result.err) == (1, True)


def test_outcomes_of_the_first_release_are_kept_and_the_rest_computed(sweep, undrawn):
    """The stored sweep holds the first two points of three."""
    OUT.mkdir()
    shutil.copy(
        Path(__file__).parents[1] / "sweep/stored/outcome-1.checkpoint", OUT / "sweep.checkpoint"
    )
    line = "--measure outcome --over seed=0,1,2 --shape 3x2 --resume --json --beats"
    assert "different function" in sweep(f"{line} 401").err
    result = sweep(f"{line} 400")
    assert "its 2 points are kept" in result.err
    assert values(result, "ending") == ["(0, 1)"] * 3
    assert values(result, "beats_run")[:2] == [400, 400]


def test_outcomes_mark_a_theory_that_is_out_of_its_range(sweep, undrawn):
    runs = "--measure outcome --shape 2x2 --beats 1 --theory leading --json"
    assert values(sweep(f"--over radius=0.1,0.35 {runs}"), "out_of_range") == [False, True]


def test_random_starts_take_a_theory(sweep, undrawn):
    runs = {"shape": (3, 2), "beats": 50, "starts": 1, "theory": "leading"}
    result = sweep("--measure basins --shape 3x2 --beats 50 --starts 1 --theory leading --json")
    assert values(result, "order") == cs.basins(CARPET, workers=0, **runs)["order"].values.tolist()


def test_a_sweep_in_which_every_point_fails_has_status_1(sweep, undrawn):
    result = sweep(f"--over height=0.1 {FREQUENCY} --json")
    assert (result.status, json.loads(result.out)["failed"]) == (1, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "nothing to sweep"),
        ("--over chi", "NAME=VALUES"),
        ("--over chi=0:1", "START:STOP:COUNT"),
        ("--over chi=0:1:1e12", "past the limit"),
        ("--over chi=exit()", "not an angle"),
        ("--over frequency=30,32", "beats or radians"),
        ("--over frequency=30Hz", "names no units"),
        ("--over spacing=2,3ℓ", "write 2ℓ"),
        ("--over spacing=2um", "names no units"),
        ("--over chi=0 --over chi=1", "twice"),
        ("--over force=1", "A2"),
        ("--over seed=0,1", "no bearing"),
        ("--over theory=leading --theory exact", "keep one"),
        ("--over chi=0 --measure stabilty", "did you mean 'stability'"),
        ("--over chi=0 --measure margin", "--k"),
        ("--over chi=0 --measure margin --k 1", "two numbers"),
        ("--over chi=0 --theory exakt", "did you mean 'exact'"),
        ("--over chi=0 --shape big", "11x11"),
        ("--over chi=0 --shape 1", "two cilia"),
        ("--over chi=0 --shape 9999x9999", "past the limit"),
        ("--over chi=0 --measure outcome --beats 0", "not positive"),
        ("--over chi=0 --scheduler ''", "not both"),
        ("--over chi=0 --resume --overwrite", "only one"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(sweep, line, message):
    result = sweep(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err
    assert not OUT.exists()


@pytest.mark.parametrize(("one", "other"), [("force_scale", "period"), ("spacing", "sx")])
def test_two_axes_that_set_one_thing_are_warned_of(cli, one, other):
    axes = "--over", f"{one}=1", "--over", f"{other}=1,2"
    result = cli("sweep", *axes, "--theory", "leading", "--workers", 0)
    assert result.status == 0
    assert f"both {one} and {other}" in result.err


def test_a_force_in_piconewtons_is_queried_in_a_fluid_of_the_default_viscosity(cli):
    cilium = cs.Cilium(5, 10, 0.75, units=cs.Units("um", "ms"))
    for viscosity in (1, 0.001):
        name = f"{viscosity}.toml"
        cs.write_model(cs.Carpet(cilium.replace(viscosity=viscosity), cs.Lattice.square(20)), name)
        options = "--theory", "leading", "--workers", 0, "--out", f"out-{viscosity}"
        result = cli("sweep", name, "--over", "force_scale=5pN,10pN", *options)
        assert result.status == 0
        assert ("that of water" in result.err) == (viscosity == 1)
