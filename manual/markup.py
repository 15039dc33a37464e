"""Pieces of Markdown that read alike on the site and in a repository's viewer."""

import re


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def code_block(language: str, code: str) -> str:
    return f"```{language}\n{code.strip()}\n```"


def prose(lines: list[str]) -> str:
    """Plain text as Markdown: only what stands in backticks is markup."""
    parts = re.split(r"(`[^`]*`)", "\n".join(lines).strip())
    parts[::2] = [re.sub(r"([*|])", r"\\\1", part).replace("<", "&lt;") for part in parts[::2]]
    return "".join(parts)
