"""Each script of the gallery ends in a picture, and shows what its description says."""

import json

import numpy as np
import pytest

import ciliasym as cs
from manual.gallery import FOLDER, SCRIPTS, run_script


def drawn(name):
    variables = run_script(name)
    assert any(ax.has_data() for ax in variables["figure"].axes)
    return variables


def test_every_script_is_on_the_page_and_tested_here():
    assert {path.stem for path in FOLDER.glob("*.py")} == set(SCRIPTS)
    assert all(f"test_{name}" in globals() for name in SCRIPTS)


def test_paper_carpet():
    made = drawn("paper_carpet")
    wave = cs.measure_wave(made["run"])
    assert wave.order > 0.99
    assert wave.k == pytest.approx([float(made["best"][axis]) for axis in ("kx", "ky")])


def test_symbolic_kernel():
    evaluate = drawn("symbolic_kernel")["evaluate"]
    (before, _, after), (_, slope, _) = evaluate(0.7, np.array([0.499, 0.5, 0.501]))
    assert slope == pytest.approx((after - before) / 0.002, rel=1e-5)


def test_the_notebook_holds_the_code_of_its_script():
    cells = json.loads((FOLDER / "symbolic_kernel.ipynb").read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    script = (FOLDER / "symbolic_kernel.py").read_text(encoding="utf-8").split('"""')[2]
    statements = [line for line in script.splitlines() if line and not line.startswith("#")]
    assert [line for line in code.splitlines() if line] == statements


def test_own_fluid():
    lines = drawn("own_fluid")["ax"].lines
    powers = [np.polyfit(*np.log(line.get_xydata()[-3:]).T, 1)[0] for line in lines]
    assert powers == pytest.approx([-1, -3, -3], abs=0.01)


def test_lowered_ceiling():
    maps = drawn("lowered_ceiling")["maps"]
    shares = [each["stable"].values.mean() for each in maps]
    assert shares[0] > shares[1] > shares[2] == pytest.approx(shares[0] / 2, rel=0.15)
    high, _, low = (np.hypot(each["kx"], each["ky"]).where(each["stable"]).mean() for each in maps)
    assert low < 0.9 * high
    assert maps[2]["growth"].max() < maps[0]["growth"].max() / 3


def test_filament_wave():
    made = drawn("filament_wave")
    assert made["waves"]["stable"].where(made["waves"]["kx"] == made["k"], False).any()


def test_elastic_chain():
    wave = cs.measure_wave(drawn("elastic_chain")["run"])
    assert wave.history["order"][0] < 0.8 < wave.order
    assert wave.kind == "symplectic"


def test_polarity_disorder():
    orders = drawn("polarity_disorder")["orders"]
    assert orders[0] > 0.99
    assert orders[0] > orders[1] > orders[2]


def test_measured_wave():
    wave = cs.measure_wave(drawn("measured_wave")["run"])
    assert wave.frequency == pytest.approx(2 * np.pi * 20, rel=1e-3)


def test_designed_pump():
    made = drawn("designed_pump")
    before = cs.pumping(made["start"], made["k"], theory="averaged")
    assert made["found"].success
    assert np.linalg.norm(made["found"].pumping) > 1.5 * np.linalg.norm(before)
