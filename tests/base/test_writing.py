"""Replacing a file keeps its link and its rights, also where locks fail or access is denied."""

import errno
import os
import stat
import sys
from pathlib import Path

import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._base import atomic
from ciliasym._base.atomic import exclusive
from ciliasym._files.results.folder import RunFolder

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links, modes and flock")
RESULT = xr.Dataset({"a": 1.0}, attrs={"kind": "sweep"})
SIMULATE = "simulate", "--preset", "fig2e", "--shape", "2x2", "--beats", 1, "--out", "out"


def linked(link, file, mode):
    for folder in link.parent, file.parent:
        folder.mkdir(exist_ok=True)
    file.write_bytes(b"old")
    file.chmod(mode)
    link.symlink_to(file)


def assert_kept(link, file, mode):
    assert link.readlink() == file
    assert stat.S_IMODE(file.stat().st_mode) == mode
    assert file.read_bytes() != b"old"


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
@pytest.mark.parametrize(
    ("write", "content"), [(cs.save, RESULT), (cs.write_model, cs.preset("fig2e"))]
)
def test_a_link_and_a_mode_are_kept(write, content, mode, tmp_path):
    linked(link := tmp_path / "link", file := tmp_path / "store" / "file", mode)
    write(content, link, overwrite=True)
    assert_kept(link, file, mode)
    assert list(file.parent.iterdir()) == [file]


@posix
def test_a_run_that_starts_again_keeps_links_and_modes(cli, tmp_path):
    names = "run.nc", "checkpoint.npz"
    pairs = [(tmp_path / "out" / name, tmp_path / "store" / name) for name in names]
    for pair in pairs:
        linked(*pair, 0o640)
    done = cli(*SIMULATE, "--overwrite")
    assert done.status == 0, done.err
    for pair in pairs:
        assert_kept(*pair, 0o640)


@posix
def test_a_private_file_is_private_while_it_is_written_and_a_new_one_is_ordinary(tmp_path):
    (old := tmp_path / "old").touch(0o600)
    (ordinary := tmp_path / "ordinary").touch()
    with atomic.replacing(old) as scratch, atomic.replacing(tmp_path / "new"):
        assert scratch.stat().st_mode == old.stat().st_mode
    assert (tmp_path / "new").stat().st_mode == ordinary.stat().st_mode


@posix
def test_a_link_to_a_pipe_or_into_a_missing_folder_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for target, reason in ("pipe", "no plain file"), ("missing/a.nc", "folder that exists"):
        (link := tmp_path / f"to-{target[:4]}").symlink_to(target)
        with pytest.raises(cs.InputError, match=reason):
            cs.save(RESULT, link, overwrite=True)
    assert (tmp_path / "pipe").is_fifo()


def test_two_writers_in_one_process_do_not_share_their_scratch(tmp_path):
    with atomic.replacing(tmp_path / "a") as first, atomic.replacing(tmp_path / "a") as second:
        first.write_text("first")
        second.write_text("second")
    assert (tmp_path / "a").read_text() == "first"


@pytest.fixture
def scanner(monkeypatch):
    """Denies the next `.denials` renames, as Windows does while another program holds a file."""

    def replace(source, target, honest=Path.replace):
        replace.denials -= 1
        if replace.denials >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        return honest(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    return replace


def test_a_file_that_a_scanner_holds_is_waited_for_but_not_for_ever(scanner, tmp_path):
    scanner.denials = 3
    cs.save(RESULT, path := tmp_path / "a.nc")
    scanner.denials = 100
    with pytest.raises(PermissionError):
        cs.save(RESULT.assign(a=2.0), path, overwrite=True)
    assert cs.load(path)["a"] == 1
    assert list(tmp_path.iterdir()) == [path]


@posix
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_a_file_system_without_locks_gets_a_warning(code, monkeypatch, tmp_path):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", flock)
    with pytest.warns(UserWarning, match="a.nc cannot be locked"), exclusive(tmp_path / "a.nc", ""):
        pass
    with pytest.warns(UserWarning, match="cannot be locked"), RunFolder(tmp_path):
        pass


@posix
def test_two_links_to_one_file_share_its_lock(tmp_path):
    (tmp_path / "link").symlink_to("file")
    refused = pytest.raises(cs.InputError, match="busy")
    with exclusive(tmp_path / "file", ""), refused, exclusive(tmp_path / "link", "busy"):
        pass
