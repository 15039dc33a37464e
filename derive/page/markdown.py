"""The pieces of the derivation page, in the Markdown that GitHub renders."""

import inspect
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ciliasym.derive.page.latex import latex, lines


def equation(*parts: Any, label: str = "") -> str:
    """A displayed equation, which text can cite as (@label) once the page is `numbered`.

    Its source stays on one line and avoids a double backslash, which Markdown would alter.
    """
    rows = lines(parts)
    body = r"\begin{aligned} & " + r" \cr & ".join(rows) + r" \end{aligned}"
    return f"$$\n{body if rows[1:] else rows[0]} \\qquad \\text{{(#{label})}}\n$$"


def numbered(page: str) -> str:
    """Number the equations, and fill in what cites them."""
    labels = re.findall(r"\(#([\w ]*)\)\}\n", page)
    numbers = iter(range(1, len(labels) + 1))
    page = re.sub(r"\(#[\w ]*\)\}\n", lambda _: f"({next(numbers)})}}\n", page)
    return re.sub(r"\(@([\w ]+)\)", lambda found: f"({labels.index(found[1]) + 1})", page)


def with_subscripts(page: str) -> str:
    """Lower the φ of e_φ and the like, outside mathematics and code."""
    pattern = r"(\$\$.*?\$\$|\$.*?\$|`.*?`)|(?<![A-Za-z])(\w)_(self|[a-z]{1,2}\b|[φρ⊥b\d])"
    return re.sub(pattern, lambda m: m[1] or f"{m[2]}<sub>{m[3]}</sub>", page, flags=re.DOTALL)


def inline(expression: Any) -> str:
    """Mathematics within a line."""
    return f"${latex(expression)}$"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table."""
    every = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in every)


def premise(name: str, statement: str) -> str:
    """Something that is assumed, set apart from what follows from it."""
    return f"> **Premise: {name}.** " + inspect.cleandoc(statement).replace("\n", "\n> ")


def proved(*claims: str) -> str:
    """A list of the claims that `prove` returned."""
    return "Proved:\n\n" + "\n".join(f"- {claim}" for claim in dict.fromkeys(claims))


def section(title: str, *blocks: str) -> str:
    """A section, from paragraphs (which may be indented), equations and tables."""
    return "\n\n".join([f"## {title}", *map(inspect.cleandoc, blocks)])


def contents(sections: Iterable[str]) -> str:
    """A numbered list of links to the sections."""
    titles = [text.partition("\n")[0].removeprefix("## ") for text in sections]
    anchors = [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]
    links = enumerate(zip(titles, anchors, strict=True), start=1)
    return "\n".join(f"{number}. [{title}](#{anchor})" for number, (title, anchor) in links)
