"""The time of each row: from a time, a time code, a frame number, or the place of the row."""

import datetime
import re

import numpy as np

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._files.tables.cells import TIME_CODE, TIME_UNITS, conversion, is_missing
from ciliasym._files.tables.table import Table
from ciliasym._files.text import printable


def read_times(table: Table, *, row_is_frame: bool) -> tuple[Reals, str]:
    """The times, and their unit. With `row_is_frame`, a table may lack a column of them."""
    rate, wanted = table.options.frame_rate, table.options.time_unit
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
    if not unit:
        table.query_unit("time", TIME_UNITS, wanted)
    if not unit or wanted is None:
        return times, printable(unit or wanted or "")
    return times * conversion("the time", unit, wanted), wanted


def _column(table: Table, role: str, rate: float | None) -> tuple[Reals, str]:
    """The times or frame numbers in a column, and their unit."""
    if any(":" in cell for cell in table.cells(role)):
        return _time_codes(table, role, rate), "s"
    times = table.numbers(role)
    unit = table.columns[role].heading.unit
    unit = unit if role == "t" or unit in TIME_UNITS else "frames"
    if rate is None or unit == "frames":
        return times, unit
    if unit or np.nan_to_num(times % 1).any():
        raise InputError(
            f"{table.columns[role]} holds times, not frame numbers; leave out `frame_rate`, or "
            "name a column of frames first in `columns`"
        )
    return times, "frames"


def _row_numbers(table: Table) -> Reals:
    """Number the rows as frames. An empty row is a frame in which the point was not seen."""
    while not table.rows[-1].width:
        table.rows.pop()
    table.notes.append("each row was taken as one frame")
    return np.arange(len(table.rows), dtype=float)


def _time_codes(table: Table, role: str, rate: float | None) -> Reals:
    """Seconds from m:s or h:m:s, and a fraction after a decimal mark or a further colon."""
    seconds, signs = np.full((2, len(table.rows)), np.nan)
    ticks, digits = np.zeros((2, len(table.rows)))
    codes = _codes(table, role)
    for (index, code), day in zip(codes.items(), _days(table, codes), strict=True):
        whole = 86400 * day + 3600 * int(code["h"] or 0) + 60 * int(code["m"])
        seconds[index] = whole + float(code["s"].replace(",", "."))
        signs[index] = -1 if code[0][0] == "-" else 1
        ticks[index], digits[index] = int(code["ticks"] or 0), len(code["ticks"] or "")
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
    times = signs * (seconds + ticks / 10**digits)
    if len(set(digits[ticks > 0])) > 1 and (np.diff(times) < 0).any():
        raise InputError(
            "the last field of the time codes varies in width, so it is no decimal part of a "
            "second; pad it with zeros, as in 0:00:01:040, or give `frame_rate` if it counts frames"
        )
    table.notes.append("the last field of the time codes was read as a decimal part of a second")
    return times


def _codes(table: Table, role: str) -> dict[int, re.Match[str]]:
    """The time code of each row that has one."""
    cells = {index: cell for index, cell in enumerate(table.cells(role)) if not is_missing(cell)}
    # A last field of three digits, or above 60, cannot be seconds, so the hours were left out.
    overrun = re.compile(r"[0-9]+(?::[0-9]+)?:(?:[0-9]{3,}|6[1-9]|[7-9][0-9])")
    late = next((index for index, cell in cells.items() if overrun.fullmatch(cell)), None)
    codes = {}
    for index in sorted(cells, key=lambda index: index != late):  # an error names that row first
        cell = cells[index]
        code = TIME_CODE.fullmatch(cell if late is None else f"0:{cell}")
        if not code or (late is not None and not code["ticks"]):
            raise InputError(
                f"line {table.rows[index].line} has {checks.shown(cell)} among time codes; write "
                "them all like 0:01:02.5, with a point before the part of a second"
            )
        codes[index] = code
    if late is not None:
        table.notes.append(f"{cells[late]} on line {table.rows[late].line} does not end in seconds")
    return codes


def _days(table: Table, codes: dict[int, re.Match[str]]) -> list[int]:
    """The days since the first date, for each code."""
    dates = [code["date"] for code in codes.values()]
    if not any(dates):
        return [0] * len(dates)
    try:
        days = [datetime.date.fromisoformat(date or "").toordinal() for date in dates]
    except ValueError:
        raise InputError(
            "some times lack a valid date; write each like 2025-01-31 12:00:00.5"
        ) from None
    table.notes.append(f"times count from the start of {min(dates)}")
    first = min(days)
    return [day - first for day in days]


def _counts_frames(seconds: Reals, ticks: Reals, digits: Reals, rate: float | None) -> bool:
    """Whether the last field of the time codes counts frames, and is no fraction of a second.

    It then goes up by one from row to row. Without a frame `rate`, it must also start again well
    before its digits run out.
    """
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
