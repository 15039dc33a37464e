import io
import sys
import warnings

import pytest

import ciliasym as cs
from ciliasym._cli import app
from ciliasym._cli.output import print_table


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
