"""A progress bar on stderr that shows only on a terminal, and only for slow work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

_PATIENCE = 0.5  # seconds before a bar appears
_nested: ContextVar[bool] = ContextVar("nested", default=False)


@contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar by its argument. Only the outermost bar shows."""
    if _nested.get() or not (sys.stderr and sys.stderr.isatty()):
        yield lambda _amount: None
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(escape(label), total=total)
    appears_at = time.monotonic() + _PATIENCE
    with ExitStack() as cleanup:
        cleanup.callback(_nested.reset, _nested.set(True))

        def advance(amount: float) -> None:
            bar.advance(task, amount)
            if not bar.live.is_started and time.monotonic() > appears_at:
                cleanup.enter_context(bar)

        yield advance
