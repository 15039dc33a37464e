import json
import shutil

import pytest

from ciliasym.derive import driver, files
from ciliasym.derive.emit.modules import BANNER
from ciliasym.derive.proof import prove


@pytest.fixture(autouse=True)
def derived_once(derivation, monkeypatch):
    monkeypatch.setattr(driver, "derive", lambda advance: derivation)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The generated package as a wheel installs it, with no docs beside it."""
    root = tmp_path / "site"
    shutil.copytree(files.ROOT / "generated", root / "generated")
    monkeypatch.setattr(files, "ROOT", root)
    return root


def test_the_committed_files_are_up_to_date(cli):
    # The hash seed differs from run to run, so this also shows that the output is reproducible.
    result = cli("derive", "--check")
    assert result.status == 0, result.out


def test_out_holds_the_modules_and_the_page(cli, derivation, tmp_path):
    result = cli("derive", "--out", "new/folder", "--json")
    written = {
        path.relative_to(tmp_path / "new/folder").as_posix(): path.read_bytes().decode()
        for path in tmp_path.rglob("*.*")
    }
    assert written == derivation.sources | derivation.documents
    assert (result.status, len(json.loads(result.out)["changed"])) == (0, len(written))
    assert cli("derive", "--out", "new/folder", "--check").status == 0


@pytest.mark.parametrize(
    ("name", "text"), [("beat.py", "2/3*size"), ("derivation.md", "does not slip")]
)
def test_check_shows_a_diff_and_writes_nothing(cli, tmp_path, name, text):
    cli("derive", "--out", ".")
    path = tmp_path / name
    edited = path.read_bytes().replace(text.encode(), b"edited")
    path.write_bytes(edited)
    result = cli("derive", "--out", ".", "--check")
    changes = [line for line in result.out.splitlines() if text in line or "edited" in line]
    assert (result.status, {line[0] for line in changes}) == (1, {"-", "+"})
    assert list(json.loads(cli("derive", "--out", ".", "--check", "--json").out)["stale"]) == [name]
    assert path.read_bytes() == edited


def test_an_installed_copy_has_no_page(cli, installed):
    assert cli("derive", "--check").status == 0
    assert cli("derive").status == 0
    assert [path.name for path in installed.iterdir()] == ["generated"]


def test_missing_and_leftover_modules_are_stale_and_get_mended(cli, installed):
    missing, leftover = installed / "generated/pair.py", installed / "generated/old.py"
    missing.unlink()
    leftover.write_text(f"# {BANNER}\n")
    stale = json.loads(cli("derive", "--check", "--json").out)["stale"]
    assert set(stale) == {str(missing), str(leftover)}
    assert cli("derive").status == 0
    assert (missing.exists(), leftover.exists()) == (True, False)


def test_out_never_replaces_a_file_of_the_user(cli, tmp_path):
    (tmp_path / "waves.py").write_text("mine")
    result = cli("derive", "--out", ".")
    assert (result.status, "waves.py" in result.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("out", ["file", "file/below"])
def test_out_must_be_a_folder(cli, tmp_path, out):
    (tmp_path / "file").touch()
    result = cli("derive", "--out", out)
    assert (result.status, "folder" in result.err) == (2, True)


def test_a_false_claim_stops_the_command(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(driver, "derive", lambda advance: prove("One is zero.", 1))
    result = cli("derive", "--out", ".")
    assert (result.status, "One is zero." in result.err) == (1, True)
    assert not list(tmp_path.iterdir())
