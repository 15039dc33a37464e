import io
import sys
import time
from types import SimpleNamespace

import pytest

from ciliasym._base import progress as bars


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(bars, "_PATIENCE", 0.001)
    monkeypatch.setattr(bars, "_REDRAW", 0.001)


def work_until(is_shown):
    """One long step within another, which reports nothing while it lasts."""
    with bars.progress("a <study>", 4) as advance:
        advance(1)
        with bars.progress("its step"):
            deadline = time.monotonic() + 30
            while not is_shown() and time.monotonic() < deadline:
                time.sleep(0.002)


def test_a_terminal_shows_the_step_within_the_work(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    work_until(lambda: "its step" in screen.getvalue())
    assert all(words in screen.getvalue() for words in ("a <study>", "25%", "its step"))
    assert sys.stderr is screen


def test_a_notebook_shows_bars_and_clears_them(monkeypatch):
    pages = [""]
    handle = SimpleNamespace(update=lambda data, raw: pages.append(data["text/html"]))
    shell = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", shell)
    monkeypatch.setitem(
        sys.modules, "IPython.display", SimpleNamespace(display=lambda *_, **__: handle)
    )
    work_until(lambda: "its step" in pages[-1])
    assert any('value="1.0" max="4"></progress> a &lt;study&gt;' in page for page in pages)
    assert pages[-1] == ""
