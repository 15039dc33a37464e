"""The command reference, from the help of each option."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from ciliasym._cli.app import app
from manual.markup import prose


def command_reference() -> Iterator[str]:
    """The paragraphs of the page."""
    commands = typer.main.get_command(app).commands  # type: ignore[attr-defined]
    for name, command in commands.items():
        yield f"## {name}"
        yield _help(inspect.cleandoc(command.help))
        rows = [_row(option) for option in command.params if not option.hidden]
        yield "\n".join(["| option | meaning |", "|---|---|", *rows])


def _row(option: Any) -> str:
    if not option.help:
        raise ValueError(f"the option {option.name} has no help; give it one")
    is_flag = getattr(option, "is_flag", False)
    words = [flag for flag in option.opts + option.secondary_opts if flag.startswith("-")]
    usage = ", ".join(words) if is_flag else " ".join([*words, option.metavar])
    meaning = _help(option.help)
    if option.required:
        meaning += " Required."
    elif option.default is not None and option.show_default and not is_flag:
        meaning += f" Default: {option.default}."
    return f"| `{usage}` | {meaning} |"


def _help(text: str) -> str:
    return prose([re.sub(r"(?<![\w-])(--[a-z-]+)", r"`\1`", text)])
