"""The options that say how to read a table, and their checks."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import LENGTH_UNITS, TIME_UNITS, checked_unit

ColumnName: TypeAlias = str | int  # a heading, or a number counted from 1
PixelSize: TypeAlias = float | str | Sequence[float | str]


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The keywords of every reader of tables. None leaves a choice to the file.

    Users read of them in `read_track`, and of those for images and turns in `read_roots`.
    """

    # Where the numbers are, and how they are written.
    sheet: str | int | None = None
    header_rows: int | None = None
    decimal: str | None = None
    # Which columns to take.
    columns: Sequence[ColumnName] | None = None
    part: str | None = None
    track_column: ColumnName | None = None
    image_column: ColumnName | None = None
    unit_column: ColumnName | None = None
    turn_column: ColumnName | None = None
    # Which rows to take.
    track: int | str | None = None
    image: int | str | None = None
    # Which units the numbers have, and which they are converted to.
    length_unit: str | None = None
    time_unit: str | None = None
    turn_unit: str | None = None
    pixel_size: PixelSize | None = None
    frame_rate: float | None = None

    @property
    def named_columns(self) -> dict[str, ColumnName]:
        """The columns that options such as `track_column` name, by role."""
        names = {
            "track": self.track_column,
            "image": self.image_column,
            "unit": self.unit_column,
            "turn": self.turn_column,
        }
        return {role: name for role, name in names.items() if name is not None}

    @property
    def chooses_coordinates(self) -> bool:
        return self.columns is not None or self.part is not None

    def checked(self, roles: Sequence[str]) -> "TableOptions":
        """These options with each unit as its symbol. `roles` are what `columns` may list.

        What depends on the table, such as the number of pixel sizes, is checked on reading it.
        """
        self._check_columns(roles)
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"decimal = {checks.shown(self.decimal)} is not a decimal mark; give . or ,"
            )
        rows, rate = self.header_rows, self.frame_rate
        return replace(
            self,
            header_rows=None if rows is None else checks.integer("header_rows", rows, 0),
            time_unit=checked_unit("time_unit", self.time_unit, [*TIME_UNITS, "frames"]),
            frame_rate=None if rate is None else checks.positive("frame_rate", rate),
            length_unit=checked_unit("length_unit", self.length_unit, [*LENGTH_UNITS, "px"]),
            turn_unit=checked_unit("turn_unit", self.turn_unit, ["deg", "rad"]),
        )

    def _check_columns(self, roles: Sequence[str]) -> None:
        if (columns := self.columns) is not None:
            listed = isinstance(columns, list | tuple) and all(map(_is_column_name, columns))
            if not listed or not 2 <= len(columns) <= len(roles):
                raise InputError(
                    f"columns = {checks.shown(columns)} does not fit; list the headings or the "
                    f"numbers of {', '.join(roles)}"
                )
            if self.part is not None:
                raise InputError(
                    "both `columns` and `part` choose the coordinates; give one of them"
                )
        if self.part is not None:
            checks.instance("part", self.part, str)
        for role, name in self.named_columns.items():
            if not _is_column_name(name):
                raise InputError(
                    f"{role}_column = {checks.shown(name)} is not a heading or a number"
                )


def _is_column_name(name: object) -> bool:
    return isinstance(name, str | numbers.Integral) and not isinstance(name, bool)
