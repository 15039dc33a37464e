"""How every command reports: a table for people, or one JSON document."""

import dataclasses
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePath
from typing import Annotated, Any

import typer

from ciliasym._base.atomic import replacing
from ciliasym._base.display import for_stdout

_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?")

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document instead.")]


def print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(plain(document), indent=2, allow_nan=False))


def write_json(document: Mapping[str, Any], path: Path) -> None:
    with replacing(path) as scratch:
        text = json.dumps(plain({"format_version": 1, **document}), indent=2)
        scratch.write_text(text + "\n", encoding="utf-8")


def plain(value: Any) -> Any:
    """`value` in JSON's own types. A number that is not finite becomes null."""
    if dataclasses.is_dataclass(value):  # through its attributes, as some are computed when read
        shown = (each.name for each in dataclasses.fields(value) if each.repr)
        value = {name: getattr(value, name) for name in shown}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, complex):
        value = [value.real, value.imag]
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, PurePath) else value


def print_table(rows: Iterable[Sequence[str]], header: Sequence[str] = (), title: str = "") -> None:
    """Print rows of plain text. Nothing in them is read as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(
        box=box.SIMPLE_HEAD if header else None, show_header=bool(header), show_edge=False
    )
    rows = list(rows)
    for column, name in enumerate(header):
        # A number that is folded, as within its exponent, reads as another.
        widths = [len(row[column]) for row in rows if _NUMBER.fullmatch("".join(row[column:][:1]))]
        table.add_column(
            Text(for_stdout(name)), overflow="fold", min_width=max(widths, default=None)
        )
    for row in rows:
        table.add_row(*(Text(for_stdout(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 120)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)
    console.print()
