import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given

import ciliasym as cs
from ciliasym._base.checks import in_radians
from ciliasym._files.models.model_file import read_titled_model
from tests.strategies import carpets, strokes

CLEAN = """\
[cilium]
radius = 0.2
height = 1.0
size = 0.05
theta = "pi/4"
chi = 0
force = { 2 = [0.5, 0.5] }

[lattice]
kind = "square"
spacing = 1.0
"""
SQUARE = 'kind = "square"\nspacing = 1.0'
FIG2C = cs.preset("fig2c")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "my model.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding(saved, encoding, newline):
    text = CLEAN.replace("pi/4", "45°").replace("\n", newline)
    assert read_titled_model(saved(text.encode(encoding))) == (FIG2C, "my model")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CLEAN, CLEAN.upper()),
        ('"pi/4"', '"π/4"'),
        ('"pi/4"', "π/4  # bare"),
        ('"pi/4"', "45°"),
        ('"pi/4"', "45 deg"),
        ('"pi/4"', "“pi/4”"),
        ('"square"', "Square"),
        ("0.2", '"0.2"'),
        ("0.2", ".2"),
        ("0.2", "0,2"),
        ("[0.5, 0.5]", '["0.5", "1/2"]'),
        ("chi = 0", 'Wall-Friction = False\norbit = "Circle"'),
        (SQUARE, 'kind = "rectangular"\nsx = 1\nsy = 1'),
        (SQUARE, 'a1 = [1, 0]\na2 = [0, "1"]'),
    ],
)
def test_any_spelling(saved, old, new):
    assert cs.read_model(saved(CLEAN.replace(old, new))) == FIG2C


def test_kinds_of_lattice_and_orbit(saved):
    text = CLEAN.replace("square", "hexagonal").replace("chi = 0", "orbit = { aspect = 0.5 }")
    expected = FIG2C.replace(orbit=cs.Orbit.ellipse(0.5), lattice=cs.Lattice.triangular(1))
    assert cs.read_model(saved(text)) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("radius", "raduis", "'raduis'; did you mean 'radius'"),
        ("[lattice]", "[latice]", "did you mean 'lattice'"),
        ("square", "sqare", "did you mean 'square'"),
        ("[cilium]", "", "radius does not belong .* move it to .cilium."),
        ("chi = 0", 'title = "a"', "move it to the top"),
        ("size = 0.05", "", "has no size"),
        ("[lattice]\n" + SQUARE, "", "no .lattice. table"),
        ('kind = "square"', "", "has no kind"),
        ("spacing", "sx", "a square lattice has no sx"),
        ("chi = 0", "Radius = 0.1", "both 'radius' and 'Radius'"),
        ("chi = 0", "radius = 0.1", "line 6, `radius = 0.1`, repeats"),
        ("chi = 0", "chi: 0", "line 6, `chi: 0`, is not TOML"),
        ("chi = 0", "chi = " + "[" * 5000, "not TOML"),
        ("chi = 0", "chi = 30", 'write "30 deg"'),
        ("chi = 0", "chi = \"print('x')\"", "chi = .* is not an angle"),
        ("chi = 0", "wall_friction = 2", "true or false"),
        ("chi = 0", 'orbit = "ellipse"', "takes an aspect"),
        ("chi = 0", 'orbit = { kind = "circle", aspect = 2 }', "has no aspect"),
        ("chi = 0", "orbit = { aspekt = 2 }", "did you mean 'aspect'"),
        ("chi = 0", "orbit = { 1 = [1, 0] }", r"orbit\[1\]"),
        ("0.2", "nan", "radius = nan"),
        ("0.2", "true", "radius = True"),
        ("0.2", "2020-01-01", "radius = "),
        ("0.2", "1.2", "touches the wall"),
        ("spacing = 1.0", "spacing = 0.05", "collide"),
        ("{ 2 = [0.5, 0.5] }", "0.5", "force = 0.5 is not a table"),
        ("{ 2 =", "{ two =", "force key 'two'"),
        ("{ 2 =", "{ 200 =", "past the limit"),
        ("[0.5, 0.5]", "[1, 1]", "not positive"),
        ("chi = 0", "period = 1\nforce_scale = 1", "both force_scale and period"),
        ("chi = 0", "frequency = 32", 'write it like "32 Hz"'),
        ("chi = 0", 'frequency = "32 Hz"', "names no units"),
        ("chi = 0", "period = -1", "not positive"),
        ("chi = 0", "neighbours = 2", "move it to .lattice."),
        ("chi = 0", "rate = 2", "unknown .cilium. key 'rate'"),
        (SQUARE, SQUARE + "\nneighbours = 0.5", "reaches no other"),
        (SQUARE, SQUARE + "\n[stroke]", "both .cilium. and .stroke."),
        (SQUARE, SQUARE + '\n[units]\nlength = "um"', "has no time"),
        (SQUARE, SQUARE + '\n[units]\nlength = "px"\ntime = "s"', "unknown unit of length"),
        (SQUARE, SQUARE + '\n[fluid]\nkind = "honey"', "no fluid is named"),
        (SQUARE, SQUARE + '\n[fluid]\nname = "honey"', "holds only its name"),
        ("0.2", "1e-308", "radius = 1e-308 is too extreme"),
        (CLEAN, " \n", "empty"),
        (CLEAN, "\x89PNG\r\n\x1a\n\0\0", "binary"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_gets_one_line_that_names_the_file(saved, old, new, message):
    path = saved(CLEAN.replace(old, new))
    with pytest.raises(cs.InputError, match=message) as caught:
        cs.read_model(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert str(caught.value).isprintable()


def test_what_is_not_a_model_file(saved, tmp_path):
    with pytest.raises(cs.InputError, match="no such file"):
        cs.read_model(tmp_path / "absent.toml")
    with pytest.raises(cs.InputError, match="folder"):
        cs.read_model(tmp_path)
    with pytest.raises(cs.LimitError, match="16 MB"):
        cs.read_model(saved(CLEAN + "#" * 2**24))
    with pytest.raises(cs.FormatError, match="upgrade"):
        cs.read_model(saved("format = 4\nnew_key = 1\n" + CLEAN))


@given(carpets(circular=False))
@example(cs.preset("fig2f").replace(theta=in_radians(40), force={}))
def test_a_written_model_comes_back_exactly(tmp_path, carpet):
    title = 'a "title" \\ with $π$ and 🦠'
    cs.write_model(carpet, tmp_path / "m.toml", title=title, comment="a\nb = 1", overwrite=True)
    assert read_titled_model(tmp_path / "m.toml") == (carpet, title)


def test_nothing_is_overwritten_unasked(saved):
    path = saved("precious")
    with pytest.raises(cs.InputError, match="overwrite=True"):
        cs.write_model(FIG2C, path)
    assert path.read_text() == "precious"


def test_format_1_stays_readable():
    orbit = cs.Orbit({1: ((1, 0, 0), (0, 0.7, 0)), 2: ((0, -0.1, 0.15), (0.05, 0, 0))})
    arguments = 0.2, 0.8, 0.04, in_radians(7), -0.25, {2: (0.2, 0.4)}, {1: (0, 0.1)}, 1.5, 0.7
    cilium = cs.Cilium(*arguments, orbit=orbit, wall_friction=True)
    stored = read_titled_model(Path(__file__).with_name("stored") / "model-format-1.toml")
    assert stored == (cs.Carpet(cilium, cs.Lattice((1, 0), (0.3, 1.1))), "Stored “model”")


def test_the_examples():
    models = {path.stem: cs.read_model(path) for path in EXAMPLES.glob("*.toml")}
    assert models["square"] == cs.preset("fig2e")
    assert models["ellipse-si"].cilium.orbit == cs.Orbit.ellipse(0.6)
    assert models["bent-orbit"].lattice.a2 == (0.3, 1.1)
    volvox = models["volvox"].cilium
    assert volvox.units.hertz(volvox.free_frequency) == pytest.approx(32, rel=1e-12)


PHYSICAL = """\
[units]
length = "um"
time = "ms"

[cilium]
radius = 4
height = 10
size = 1
theta = 0.1
chi = 0.1
period = 31.25
viscosity = 0.001
force = { 2 = [0.5, 0.5] }
friction = { 1 = [0.1, 0.1] }
orbit = { aspect = 0.5 }

[lattice]
kind = "rectangular"
sx = 18
sy = 20
neighbours = 30

[fluid]
bead_radius = 0
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("period = 31.25", 'frequency = "32 Hz"'),
        ("period = 31.25", "frequency = 32hz"),
        ("period = 31.25", "period = 0,03125 s"),
        ("sx = 18", 'sx = "0.018 mm"'),
        ("radius = 4", "radius = 4 µm"),
        ('"um"', "Microns"),
        ("neighbours", "neighbors"),
    ],
)
def test_quantities_may_name_their_units(saved, old, new):
    carpet = cs.read_model(saved(PHYSICAL.replace(old, new)))
    assert carpet.cilium.free_frequency == pytest.approx(2 * np.pi / 31.25, rel=1e-12)
    assert (carpet.cilium.radius, carpet.lattice.spacing) == pytest.approx((4, 18))
    assert (carpet.cilium.units, carpet.neighbours) == (cs.Units("µm", "ms"), 30)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("extreme", ["1e308", "-1e308", "1e-308", "1e29", "1e-29", "9" * 400])
def test_an_extreme_number_anywhere_gives_a_model_or_an_input_error(saved, extreme):
    for number in re.finditer(r"\b[0-9.]+", PHYSICAL):
        text = PHYSICAL[: number.start()] + extreme + PHYSICAL[number.end() :]
        with suppress(cs.InputError):
            assert 0 < cs.read_model(saved(text)).cilium.free_frequency < np.inf


@given(strokes())
def test_a_stroke_on_a_chain_comes_back_exactly(tmp_path, stroke):
    cilium = stroke.replace(units=cs.Units("nm", "s"), theta=0.3)
    carpet = cs.Carpet(cilium, cs.Lattice.chain(30), [(30, 0), (-30, 0), (60, 0), (-60, 0)])
    cs.write_model(carpet, tmp_path / "m.toml", overwrite=True)
    assert cs.read_model(tmp_path / "m.toml") == carpet


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({}, 1),
        ({"neighbours": 2}, 2),
        ({"units": cs.Units("m", "s")}, 2),
        ({"lattice": cs.Lattice.chain(1)}, 2),
    ],
)
def test_a_model_is_written_in_the_oldest_format_that_holds_it(tmp_path, changes, version):
    cs.write_model(FIG2C.replace(**changes), tmp_path / "m.toml")
    assert f"format = {version}" in (tmp_path / "m.toml").read_text(encoding="utf-8")
    assert cs.read_model(tmp_path / "m.toml") == FIG2C.replace(**changes)


def test_format_2_stays_readable():
    extras = {
        "stiffness": (0.02, 0.04),
        "fluid": cs.FreeSurface(0.5),
        "units": cs.Units("um", "ms"),
    }
    cilium = cs.Cilium(4, 10, 1, theta=0.5, force_scale=0.01, viscosity=0.001, **extras)
    stored = cs.read_model(Path(__file__).with_name("stored") / "model-format-2.toml")
    assert stored == cs.Carpet(cilium, cs.Lattice.chain(20), 40)


def test_a_period_leaves_the_stiffness_as_it_was_typed(saved):
    cilium = cs.read_model(saved(CLEAN.replace("chi = 0", "period = 2\nstiffness = 7"))).cilium
    assert np.ravel(cilium.stiffness)[0] == 7
    assert cilium.free_frequency == pytest.approx(np.pi)


def test_of_a_users_own_fluid_a_file_holds_the_name_alone(tmp_path):
    import sympy

    from ciliasym.symbolic import x, y

    own, other = (cs.Fluid.from_tensor(sympy.eye(3) / (x**2 + y**2), name=name) for name in "ab")
    carpet, file = FIG2C.replace(neighbours=1).replace(fluid=own), tmp_path / "m.toml"
    cs.write_model(carpet, file)
    assert file.read_text().endswith('[fluid]\nname = "a"\n')
    assert cs.read_model(file, fluid=own) == carpet
    with pytest.raises(cs.InputError, match="holds only its name"):
        cs.read_model(file, fluid=other)


def test_viscosity_force_and_stiffness_may_carry_their_units(saved):
    text = """
        units = { length = "um", time = "ms" }
        lattice = { kind = "chain", spacing = 20 }
        [cilium]
        radius = 5
        height = 10
        size = 0.75
        viscosity = "1 mPa s"
        force_scale = 5 pN
        stiffness = ["2 pN/um", "3e-6 N/m"]"""
    cilium = cs.read_model(saved(text)).cilium
    assert (cilium.viscosity, cilium.force_scale) == pytest.approx((0.001, 0.005))
    assert cilium.stiffness == pytest.approx((0.002, 0.003))
    with pytest.raises(cs.InputError, match="viscosity is in mPa s, but the model names no units"):
        cs.read_model(saved(text.replace("units =", "# ")))


@pytest.mark.parametrize(
    "keys", ['force_scale = "10 pN"', 'period = 30\nstiffness = [0.002, "2 pN/um"]']
)
def test_a_force_with_a_unit_needs_the_viscosity(saved, keys):
    text = f"""
        units = {{ length = "um", time = "ms" }}
        lattice = {{ kind = "chain", spacing = 20 }}
        [cilium]
        radius = 5
        height = 10
        size = 0.75
        {keys}"""
    with pytest.raises(cs.InputError, match=r'has a unit.*viscosity = "1 mPa s" for water'):
        cs.read_model(saved(text))
