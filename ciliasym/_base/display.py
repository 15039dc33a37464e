"""Readable text and notebook views of objects, both made from one list of facts."""

import codecs
import html
import sys
import unicodedata

# What a narrow code page, such as that of a Windows console, shows in place of a symbol.
_SPELLED = {
    "ℓ": "l",
    "µ": "u",
    "μ": "u",
    "×": "x",
    "·": "*",
    "°": " deg",
    "±": "+-",
    "√": "sqrt",
    "−": "-",
    "–": "-",
    "—": "-",
    "─": "-",
    "━": "-",
    "│": "|",
    "…": "...",
    "→": "->",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "∞": "inf",
    "²": "^2",
    "³": "^3",
    "\u0304": "bar",
    "\u0302": "hat",
    "λ": "lambda",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}
SPELL_OUT = "ciliasym.spell_out"  # for the `errors` of an encoder


def _spelled(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if "CAPITAL" in name else letter.lower()
    bare = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def in_ascii(text: str) -> str:
    return text.encode("ascii", SPELL_OUT).decode()


def for_stdout(text: str) -> str:
    """`text`, with the symbols that standard output cannot encode spelled out: θ as theta."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


class Described:
    """Gives `print` and notebooks a small table of the object's `_facts`."""

    def _facts(self) -> dict[str, str]:
        raise NotImplementedError

    def __str__(self) -> str:
        facts = {for_stdout(name): for_stdout(value) for name, value in self._facts().items()}
        width = max(map(len, facts))
        rows = (f"  {name:<{width}}  {value}" for name, value in facts.items())
        return "\n".join([type(self).__name__, *rows])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(value)}</td></tr>"
            for name, value in self._facts().items()
        )
        return f"<table><caption>{type(self).__name__}</caption>{rows}</table>"
