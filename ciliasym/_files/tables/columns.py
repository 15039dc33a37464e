"""Decide which column of a table holds which quantity. The quantity is the column's *role*."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.tables.headings import AXES, Heading, heading
from ciliasym._files.tables.layout import TableLayout
from ciliasym._files.tables.options import ColumnName, TableOptions


class Column(NamedTuple):
    """A column of a table. Its `place` counts from 0."""

    place: int
    heading: Heading

    def __str__(self) -> str:
        return checks.shown(self.heading.text) if self.heading.text else f"column {self.place + 1}"


def all_columns(layout: TableLayout) -> list[Column]:
    return [Column(place, one) for place, one in enumerate(layout.headings)]


def choose_columns(
    layout: TableLayout, roles: Sequence[str], extra_roles: Sequence[str], options: TableOptions
) -> dict[str, Column]:
    """The column of each role that the options or the headings tell, with two axes at least."""
    names = options.named_columns
    if options.columns is not None:
        names |= _listed_roles(layout, options.columns, roles)
    elif layout.header is None:
        if names or options.part is not None:
            raise _lacking(layout, roles)
        return _by_order(layout, roles)
    chosen = _by_name_or_heading(layout, [*roles, *extra_roles], names, options.part)
    if sum(axis in chosen for axis in AXES) < 2:
        raise _lacking(layout, roles)
    return chosen


def _listed_roles(
    layout: TableLayout, names: Sequence[ColumnName], roles: Sequence[str]
) -> dict[str, ColumnName]:
    """What each of `names` stands for. A list that starts at x leaves out the roles before it."""
    from_x = roles[roles.index("x") :]
    starts_at_x = len(names) <= len(from_x) and (
        len(names) < len(roles) - 1 or _named(layout, names[0]).heading.axis == "x"
    )
    return dict(zip(from_x if starts_at_x else roles, names, strict=False))


def _by_name_or_heading(
    layout: TableLayout, roles: Sequence[str], names: Mapping[str, ColumnName], part: str | None
) -> dict[str, Column]:
    """The columns that are named, and for the other `roles` those whose headings tell them."""
    chosen = {role: _named(layout, name) for role, name in names.items()}
    places = [column.place for column in chosen.values()]
    for column in chosen.values():
        if places.count(column.place) > 1:
            raise InputError(f"{column} is named twice; name each column once")
    free = [column for column in all_columns(layout) if column.place not in places]
    if "t" in names:
        roles = [role for role in roles if role != "frame"]
    for role in roles:
        if role in chosen or (role in AXES and "x" in names):
            continue
        if role in AXES and part is not None:
            rivals = [one for one in free if one.heading.axis == role]
            rivals = _plainest([one for one in rivals if one.heading.mentions(part)])
        else:
            rivals = [one for one in free if one.heading.role == role]
        if len(rivals) > 1 and role in (*AXES, "t", "track", "turn"):
            raise InputError(
                f"columns {rivals[0]} and {rivals[1]} could both be {role}; "
                + _remedy(layout, role)
            )
        if rivals:
            chosen[role] = rivals[0]
    if part is not None and sum(axis in chosen for axis in AXES) < 2:
        raise InputError(f"no columns give the part {checks.shown(part)}; {_remedy(layout, 'x')}")
    return chosen


def _by_order(layout: TableLayout, roles: Sequence[str]) -> dict[str, Column]:
    """The columns of a table without headings: `roles` in order, with or without a last z."""
    width = len(layout.headings)
    if width not in (len(roles), len(roles) - (roles[-1] == "z")):
        raise _lacking(layout, roles)
    return {role: Column(place, Heading("")) for place, role in enumerate(roles[:width])}


def _lacking(layout: TableLayout, roles: Sequence[str]) -> InputError:
    """The error for a table whose columns cannot be told."""
    seen = f"headings {checks.shown(layout.header.cells)}" if layout.header else "no headings"
    wanted = ", ".join(roles)
    return InputError(
        f"the table has {len(layout.headings)} columns and {seen}, so {wanted} cannot be told; "
        f"head the columns {wanted}, or {_remedy(layout, 'x')}"
    )


def _remedy(layout: TableLayout, role: str) -> str:
    """What to do when the column of this role is in doubt."""
    if role in ("track", "turn"):
        return f"name the one to use with `{role}_column`"
    by_name = "name those to use with `columns`, by heading or by number"
    parts = [one.part.split() for one in layout.headings if one.axis == "x" and one.part]
    if role not in AXES or not parts:
        return by_name
    shared = set.intersection(*map(set, parts)) if len(parts) > 1 else set()
    names = (" ".join(word for word in words if word not in shared) for words in parts[:12])
    return f"choose a `part` from {', '.join(map(repr, filter(None, names)))}, or {by_name}"


def _plainest(columns: list[Column]) -> list[Column]:
    """The columns with the fewest words, so that "tip x error" is not taken for "tip x"."""
    fewest = min((len(one.heading.words) for one in columns), default=0)
    return [one for one in columns if len(one.heading.words) == fewest]


def _named(layout: TableLayout, name: ColumnName) -> Column:
    """The column with this heading, or with its words, or of this number counted from 1."""
    columns = all_columns(layout)
    text = str(name).strip()
    if isinstance(name, str):
        unit = heading(text).unit
        found = [one for one in columns if text and one.heading.text.lower() == text.lower()]
        if not found and not text.isdecimal():
            found = [one for one in columns if one.heading.mentions(text)]
            found = _plainest([one for one in found if unit in ("", one.heading.unit)])
        if len(found) > 1:
            raise InputError(
                f"{checks.shown(name)} could be column {found[0].place + 1}, {found[0]}, or column "
                f"{found[1].place + 1}, {found[1]}; give its whole heading, or its number"
            )
        if found:
            return found[0]
    if re.fullmatch("-?[0-9]{1,9}", text):
        if not 1 <= int(text) <= len(columns):
            raise InputError(f"there is no column {text}; count them from 1 to {len(columns)}")
        return columns[int(text) - 1]
    if layout.header is None:
        raise InputError(
            f"the table has no headings, so the column {checks.shown(name)} cannot be told; "
            f"give its number, from 1 to {len(columns)}"
        )
    known = [one.heading.text for one in columns if one.heading.text]
    raise InputError(
        f"the column {checks.shown(name)} cannot be told among {checks.shown(known)}; "
        "give one of these headings, or a number counted from 1"
    )
