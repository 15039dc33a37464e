"""What a reader says of how it read a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ciliasym._base.display import Described
from ciliasym._files.tables.headings import AXES
from ciliasym._files.tables.table import Table
from ciliasym._files.text import printable

_MOST_LISTED = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class Account(Described):
    """The columns that were taken, by role; those that were not; and all else that was assumed."""

    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    axes: str = ""

    @property
    def account(self) -> dict[str, str]:
        """How the table was read, in words."""
        more = len(self.unused) - _MOST_LISTED
        facts = {
            "columns": ", ".join(f"{role} = {name}" for role, name in self.columns.items()),
            "not used": ", ".join(self.unused[:_MOST_LISTED]) + f" and {more} more" * (more > 0),
            "notes": "; ".join(self.notes),
        }
        return {name: fact for name, fact in facts.items() if fact}


def account_of(table: Table) -> dict[str, Any]:
    """The arguments of an `Account`."""
    taken = sorted(table.taken.items(), key=lambda item: item[1].place)
    axes = "".join(table.taken[axis].heading.axis for axis in AXES if axis in table.taken)
    return {
        "columns": {role: printable(str(column)) for role, column in taken},
        "unused": tuple(printable(str(column)) for column in table.unused),
        "notes": tuple(map(printable, table.notes)),
        "axes": axes if len(set(axes)) == len(table.axes) else "",
    }
