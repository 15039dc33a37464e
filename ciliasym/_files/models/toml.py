"""TOML as people type it: keys in any letter case, and text that has lost its quotes."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ciliasym._base import checks
from ciliasym._base.errors import InputError

_ASSIGNMENT = re.compile(r"""(?P<key>\s*[\w.-]+\s*=\s*)(?P<value>[^\s"'\[{#][^#]*)(?:#.*)?""")
# Word processors put in curly quotes, fixed spaces and minus signs, which TOML does not know.
_PLAIN = str.maketrans("“”„‘’\u00a0\u202f−", '"""\'\'  -')


def parse_toml(text: str) -> dict[str, Any]:
    """Valid TOML is read as it stands. Only other text is mended, line by line, and read again."""
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        lines = [_quoted(line) for line in text.translate(_PLAIN).split("\n")]
    try:
        return tomllib.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        raise InputError(_complaint(str(error), text.split("\n"))) from None


def toml_value(value: Any) -> str:
    """Text, a truth value, a number or nested lists of numbers, in TOML."""
    # JSON spells these as TOML does, but leaves DEL and lone surrogates bare.
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return text.replace("\ufeff", "\\ufeff").encode(errors="replace").decode()


def toml_lines(name: str, table: Mapping[str, Any]) -> Iterator[str]:
    """The lines of a table, after an empty one. An array of samples has a line for each row."""
    yield from ("", f"[{name}]")
    for key, value in sorted(table.items(), key=lambda entry: _is_long(entry[1])):
        if _is_long(value):
            yield from (f"{key} = [", *(f"  {toml_value(row)}," for row in value), "]")
        else:
            yield f"{key} = {toml_value(value)}"


def _is_long(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) > 2 and np.ndim(value[0]) > 0


def folded(word: str) -> str:
    """A key or a keyword in its standard spelling: lower case, with underscores."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", word).strip().lower())


def entries(name: str, table: object, example: str) -> dict[str, Any]:
    """The entries of a TOML table, with each key in its standard spelling."""
    if not isinstance(table, dict):
        raise InputError(f"{name} = {checks.shown(table)} is not a table; write {example}")
    spellings: dict[str, str] = {}
    for key in table:
        if (first := spellings.setdefault(folded(key), key)) != key:
            raise InputError(
                f"{name} has both {checks.shown(first)} and {checks.shown(key)}, "
                "which are the same key; keep one"
            )
    return {key: table[spelling] for key, spelling in spellings.items()}


def require_keys(name: str, table: dict[str, Any], needed: Iterable[str]) -> None:
    for key in needed:
        if key not in table:
            raise InputError(f"{name} has no {key}; add `{key} = ...` to it")


def _quoted(line: str) -> str:
    """The line, with its value put in quotes if it is not valid TOML without them."""
    assignment = _ASSIGNMENT.fullmatch(line)
    if not assignment:
        return line
    try:
        tomllib.loads(line)
    except ValueError:
        return assignment["key"] + toml_value(assignment["value"].strip())
    return line


def _complaint(error: str, lines: list[str]) -> str:
    """The message for an `error` of tomllib, with the line that caused it."""
    place = re.search(r"\(at line (\d+)", error)
    number = int(place[1]) if place else len("\n".join(lines).rstrip().split("\n"))
    line = lines[number - 1].strip()
    where = f"line {number}, `{line if len(line) <= 60 else line[:57] + '...'}`,"
    if re.search("overwrite|twice|Duplicate", error):
        return f"{where} repeats a key or a table; keep one"
    return (
        f"{where} is not TOML ({error.split(' (at ')[0][:60].lower()}); write `key = value`, "
        "with text in quotes, lists as [1, 2] and tables as { 2 = [0.5, 0.5] }"
    )
