import io
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import ciliasym as cs
from ciliasym._cli import app
from ciliasym._cli.output import print_json, print_table


def printed_in_cp1252(monkeypatch, show):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    show()
    return stream.buffer.getvalue().decode("cp1252")


def test_a_carpet_prints_on_a_narrow_code_page(monkeypatch):
    text = printed_in_cp1252(monkeypatch, lambda: print(cs.preset("fig2e")))
    assert "theta = " in text
    assert "Omega0" in text
    assert "?" not in text


def test_commands_spell_out_what_the_code_page_lacks(monkeypatch):
    def command(**_):
        print("θ = 3° at 2 µm")
        print_table([("1.5 ℓ", "Ω̄")], ("λ", "ω"))

    monkeypatch.setattr(app, "app", command)
    words = printed_in_cp1252(monkeypatch, app.main).replace("|", "").split()
    assert words[:8] == ["theta", "=", "3°", "at", "2", "µm", "lambda", "omega"]
    assert words[-3:] == ["1.5", "l", "Omegabar"]


def test_warnings_are_sentences_shown_once_and_lack_of_memory_is_an_error(monkeypatch, capsys):
    def command(**_):
        for _ in range(2):
            warnings.warn("the coupling is strong", cs.ValidityWarning, stacklevel=1)
        raise MemoryError

    monkeypatch.setattr(app, "app", command)
    with pytest.raises(SystemExit, match="2"):
        app.main()
    warning, error = capsys.readouterr().err.splitlines()
    assert warning == "warning: the coupling is strong"
    assert error.startswith("error: the calculation ran out of memory")


def test_json_takes_every_kind_of_value_that_a_result_holds(capsys):
    values = [np.array([1 + 2j]), np.float32("nan"), np.True_, Path("a"), cs.Units("m", "s")]
    print_json({"values": values})
    units = {"length": "m", "time": "s"}
    assert json.loads(capsys.readouterr().out) == {"values": [[[1, 2]], None, True, "a", units]}


SWEEP = ("sweep", "--over", "chi=0,0.1", "--theory", "leading", "--shape", "2", "--workers", "0")


def test_a_command_draws_alike_whatever_the_user_s_settings_and_leaves_them_be(cli, monkeypatch):
    assert cli(*SWEEP, "--out", "plain").status == 0
    odd = {"text.usetex": True, "font.size": 30, "savefig.facecolor": "red"}
    monkeypatch.setenv("MPLBACKEND", "module://no_such_backend")
    with matplotlib.rc_context(odd):
        assert cli(*SWEEP, "--out", "odd").status == 0
        assert {name: matplotlib.rcParams[name] for name in odd} == odd
    assert os.environ["MPLBACKEND"] == "module://no_such_backend"
    (plain,), (picture,) = (Path(folder).glob("*.png") for folder in ("plain", "odd"))
    assert picture.read_bytes() == plain.read_bytes()


def test_a_command_draws_in_a_notebook_s_environment_and_beside_a_matplotlibrc(tmp_path):
    (tmp_path / "matplotlibrc").write_text("backend: qtagg\ntext.usetex: True\n")
    notebook = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "ciliasym", *SWEEP, "--out", "here"]
    done = subprocess.run(command, cwd=tmp_path, env=notebook, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("here/*.png"))) == 1
