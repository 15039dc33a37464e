"""The section on the paper's formulas."""

from collections.abc import Sequence

from ciliasym.derive.claims.comparison import Formula
from ciliasym.derive.page import markdown


def _verdict(formula: Formula) -> str:
    changes = [f"times {markdown.inline(formula.factor)}"] * (formula.factor != 1)
    changes += [f"plus {markdown.inline(formula.term)}"] * (formula.term != 0)
    return ", ".join(changes) or "equal"


def section(claims: Sequence[Formula]) -> str:
    """The page's section."""
    return markdown.section(
        "Comparison with the paper",
        """Each row is proved. Its middle column says what turns the printed formula into the
        derived one. The first column is in the paper's notation, in which Γ is a growth rate.""",
        markdown.table(
            ["Printed", "Derived", "Remark"],
            [[formula.name, _verdict(formula), formula.remark] for formula in claims],
        ),
    )
