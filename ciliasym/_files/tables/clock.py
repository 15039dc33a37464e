"""The time of each row: from a time, a time code, a frame number, or the place of the row."""

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.decimals import TIME_CODE, is_missing
from ciliasym._files.tables.table import Table
from ciliasym._files.tables.units import TIME_UNITS, checked_unit, conversion
from ciliasym._files.text import printable


def read_times(
    table: Table, frame_rate: float | None, wanted: str | None, row_is_frame: bool
) -> tuple[Reals, str]:
    """The times, and their unit. `row_is_frame` allows a table without a clock."""
    wanted = checked_unit("time_unit", wanted, [*TIME_UNITS, "frames"])
    rate = None if frame_rate is None else checks.positive("frame_rate", frame_rate)
    counting = rate is not None or wanted == "frames"
    order = ("frame", "t", "image") if counting else ("t", "frame", "image")
    role = next((role for role in order if role in table.columns), None)
    if role is not None:
        table.drop_blank_rows()
        times, unit = _column(table, role, rate)
    elif counting and row_is_frame:
        times, unit = _row_numbers(table), "frames"
    else:
        fix = "give `frame_rate` if each row is a frame, or " if row_is_frame else ""
        raise InputError(
            f"the headings {checks.shown([one.text for one in table.layout.headings])} do not "
            f"name a time; {fix}head its column t or frame, or name it first in `columns`"
        )
    if rate is not None and unit == "frames" != wanted:
        table.notes.append(f"frames became times at {rate:g} a second")
        times, unit = times / rate, "s"
    if not unit or wanted is None:
        return times, printable(unit or wanted or "")
    return times * conversion("the time", unit, wanted), wanted


def _column(table: Table, role: str, rate: float | None) -> tuple[Reals, str]:
    if any(":" in cell for cell in table.cells(role)):
        return _time_codes(table, role, rate), "s"
    times = table.numbers(role)
    unit = table.columns[role].heading.unit if role == "t" else "frames"
    if rate is None or unit == "frames":
        return times, unit
    if unit or np.nan_to_num(times % 1).any():
        raise InputError(
            f"{table.columns[role]} holds times, not frame numbers; leave out `frame_rate`, or "
            "name a column of frames first in `columns`"
        )
    return times, "frames"


def _row_numbers(table: Table) -> Reals:
    """Empty rows are frames too, in which the point was not seen."""
    while not table.rows[-1].width:
        table.rows.pop()
    table.notes.append("each row was taken as one frame")
    return np.arange(len(table.rows), dtype=float)


def _time_codes(table: Table, role: str, rate: float | None) -> Reals:
    """Seconds from m:s or h:m:s, and a fraction after a decimal mark or a third colon."""
    seconds, signs = np.full((2, len(table.rows)), np.nan)
    ticks, digits = np.zeros((2, len(table.rows)))
    for index, cell in enumerate(table.cells(role)):
        if code := TIME_CODE.fullmatch(cell):
            whole = 3600 * int(code["h"] or 0) + 60 * int(code["m"])
            seconds[index] = whole + float(code["s"].replace(",", "."))
            signs[index] = -1 if cell[0] == "-" else 1
            ticks[index], digits[index] = int(code["ticks"] or 0), len(code["ticks"] or "")
        elif not is_missing(cell):
            raise InputError(
                f"line {table.rows[index].line} has {checks.shown(cell)} among time codes such as "
                "0:01:02.5; mend it or remove the row"
            )
    if not digits.any():
        if rate is not None:
            raise InputError(f"{table.columns[role]} holds times; leave out `frame_rate`")
        table.notes.append("time codes were read as hours:minutes:seconds")
        return signs * seconds
    if rate is not None and ticks.max() < rate and _counts_frames(seconds, ticks, digits, rate):
        table.notes.append(
            f"the last field of the time codes was read as frames, {rate:g} a second"
        )
        return signs * (seconds + ticks / np.ceil(rate)) * np.ceil(rate) / rate
    if _counts_frames(seconds, ticks, digits, None):
        raise InputError(
            f"the last field of the time codes stops at {ticks.max():.0f}, so it counts frames; "
            "give `frame_rate`"
        )
    table.notes.append("the last field of the time codes was read as a decimal part of a second")
    return signs * (seconds + ticks / 10**digits)


def _counts_frames(seconds: Reals, ticks: Reals, digits: Reals, rate: float | None) -> bool:
    """Whether the last field goes up by one and, where it starts again, does so too early."""
    within = np.diff(ticks)[np.diff(seconds) == 0]
    if not len(within) or np.median(np.abs(within)) > 1:
        return False
    if rate is not None:
        return True
    return bool(
        np.nanmax(seconds) - np.nanmin(seconds) >= 1
        and ticks.max() < 0.7 * 10 ** digits.max()
        and (ticks[:-1][np.diff(seconds) == 1] == ticks.max()).any()
    )
