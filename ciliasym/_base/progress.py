"""Progress bars that show only for slow work, on a terminal or in a notebook.

Work reports to a stack of tasks, which costs next to nothing. A thread draws that stack, so a bar
also appears during one long step.
"""

import html
import importlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeAlias

_PATIENCE = 0.5  # seconds before a bar appears
_REDRAW = 0.2  # seconds
_MOST_BARS = 3


@dataclass(eq=False)
class _Task:
    label: str
    total: float | None
    done: float = 0.0
    began: float = field(default_factory=time.monotonic)

    @property
    def age(self) -> float:
        return time.monotonic() - self.began

    def advance(self, amount: float) -> None:
        self.done += amount

    def figures(self) -> str:
        share = f"{min(self.done / self.total, 1):.0%}, " if self.total else ""
        return f"{share}{self.age:.0f} s"


_Screen: TypeAlias = Callable[[], AbstractContextManager[Callable[[list[_Task]], None]]]
_tasks: ContextVar[list[_Task] | None] = ContextVar("tasks", default=None)


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar by its argument. Slow work within gets its own bar."""
    task = _Task(label, total)
    with _drawn_tasks() as tasks:
        tasks.append(task)
        try:
            yield task.advance
        finally:
            tasks.remove(task)


@contextmanager
def _drawn_tasks() -> Iterator[list[_Task]]:
    """Yield the stack of tasks. The outermost call starts the thread that draws it."""
    tasks = _tasks.get()
    screen = _screen() if tasks is None else None
    if screen is None:
        yield [] if tasks is None else tasks
        return
    tasks, finished = [], threading.Event()
    painter = threading.Thread(target=_paint, args=(screen, tasks, finished), daemon=True)
    painter.start()
    token = _tasks.set(tasks)
    try:
        yield tasks
    finally:
        _tasks.reset(token)
        finished.set()
        painter.join()


def _paint(screen: _Screen, tasks: list[_Task], finished: threading.Event) -> None:
    if finished.wait(_PATIENCE):
        return
    with screen() as draw:
        while not finished.is_set():
            draw([task for task in tasks[:_MOST_BARS] if task.age > _PATIENCE])
            finished.wait(_REDRAW)


def _screen() -> _Screen | None:
    """Where to draw: a notebook, a terminal, or nowhere."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _notebook
    return _terminal if sys.stderr and sys.stderr.isatty() else None


@contextmanager
def _terminal() -> Iterator[Callable[[list[_Task]], None]]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    console = Console(stderr=True)
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:

        def draw(tasks: list[_Task]) -> None:
            rows = Table.grid(padding=(0, 1))
            for task in tasks:
                bar = ProgressBar(task.total or None, task.done, width=30)
                rows.add_row(Text(task.label), bar, task.figures())
            live.update(rows, refresh=True)

        yield draw


@contextmanager
def _notebook() -> Iterator[Callable[[list[_Task]], None]]:
    """Draw the bars as plain HTML, which needs no widgets."""
    display = importlib.import_module("IPython.display").display

    def row(task: _Task) -> str:
        state = f' value="{task.done}" max="{task.total}"' if task.total else ""
        return (
            f"<div><progress{state}></progress> {html.escape(task.label)}: {task.figures()}</div>"
        )

    def draw(tasks: list[_Task]) -> None:
        handle.update({"text/html": "".join(map(row, tasks))}, raw=True)

    handle = display({"text/html": ""}, raw=True, display_id=True)
    try:
        yield draw
    finally:
        draw([])
