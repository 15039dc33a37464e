"""The `ciliasym` command: its subcommands, and how errors reach the user."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, NoReturn

import typer

from ciliasym._base.display import SPELL_OUT
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.version import VERSION
from ciliasym._cli.analyze.command import analyze
from ciliasym._cli.derive import derive
from ciliasym._cli.design import design
from ciliasym._cli.fit.command import fit
from ciliasym._cli.reproduce import reproduce
from ciliasym._cli.simulate.command import simulate
from ciliasym._cli.sweep.command import sweep
from ciliasym._cli.verify import verify

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@contextmanager
def _own_plot_settings() -> Iterator[None]:
    """Draw with matplotlib's defaults, and then give a Python caller its own settings back."""
    backend, is_first = os.environ.pop("MPLBACKEND", None), "matplotlib" not in sys.modules
    try:
        import matplotlib  # this would fail if MPLBACKEND named a backend that is not installed

        if backend and is_first:
            with suppress(ValueError):  # commands draw without a backend
                matplotlib.rcParams["backend"] = backend
        with matplotlib.rc_context():
            matplotlib.rcdefaults()
            yield
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


for _command in (analyze, simulate, fit, design, sweep, verify, reproduce, derive):
    app.command()(_command if _command in (verify, derive) else _own_plot_settings()(_command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ciliasym {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Which metachronal waves a carpet of cilia carries, from the beat of one cilium."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Exit status: 0 done, 1 a check or a calculation failed, 2 bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
    try:
        with _plain_warnings():
            app(args=arguments, prog_name="ciliasym")
    except (InputError, ConvergenceError) as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        _fail(f"{cause}; check the path, its permissions and free space", 2)
    except MemoryError:
        from ciliasym._base.memory import out_of_memory

        _fail(out_of_memory(), 2)


def _fail(message: str, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning once, as a sentence, without the line of code that raised it."""
    shown = set()

    def show(message: Warning | str, *_origin: object, **_more: object) -> None:
        # Some libraries' notices to their developers are also UserWarnings.
        if str(message) not in shown and not isinstance(message, DeprecationWarning):
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        if not sys.warnoptions:  # -W and PYTHONWARNINGS take precedence
            warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield
