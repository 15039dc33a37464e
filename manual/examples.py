"""The blocks of code in a page, which the tests run and from which its pictures are drawn."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_BLOCK = re.compile(
    r"^```(\w+)\n(.*?)^```\n+(?:```text\n(?:(?!^```).)*```\n+)?(?:!\[[^\]]*\]\(([^)]+)\))?",
    re.DOTALL | re.MULTILINE,
)


class Block(NamedTuple):
    language: str
    code: str
    picture: str  # the picture just below the code and its output, or nothing


def blocks_of(page: str) -> Iterator[Block]:
    return map(Block._make, _BLOCK.findall(page))
