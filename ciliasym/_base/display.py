"""Readable text and notebook views of objects, both made from one list of facts."""

import html


class Described:
    """Gives `print` and notebooks a small table of the object's `_facts`."""

    def _facts(self) -> dict[str, str]:
        raise NotImplementedError

    def __str__(self) -> str:
        facts = self._facts()
        width = max(map(len, facts))
        rows = (f"  {name:<{width}}  {value}" for name, value in facts.items())
        return "\n".join([type(self).__name__, *rows])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(value)}</td></tr>"
            for name, value in self._facts().items()
        )
        return f"<table><caption>{type(self).__name__}</caption>{rows}</table>"
