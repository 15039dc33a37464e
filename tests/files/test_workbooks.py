"""Workbooks as spreadsheets and scripts really save them."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._files.tables.cells import cell_number
from ciliasym._files.tables.workbook import _number_text

ROOTS = [["x", "y"], [0, 5], [20, 5], [40, 5]]
FORMULAS = [*ROOTS[:3], ["=A3+20", "=B3"]]


@pytest.fixture
def saved(tmp_path):
    def save(rows, edit=None, stored=None):
        """`edit` changes the sheet, and `stored` replaces bytes in the saved file."""
        book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
        for row in rows:
            book.active.append(row)
        if edit:
            edit(book.active)
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in parts.items():
                part = part.replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
                for old, new in (stored or {}).items():
                    part = part.replace(old, new)
                archive.writestr(name, part)
        return path

    return save


def formatted(columns, number_format):
    def edit(sheet):
        for column in columns:
            for cell in sheet[column]:
                cell.number_format = number_format

    return edit


@pytest.mark.parametrize("stored", [{}, {b"<v />": b"<v>0</v>"}], ids=["no value", "zeros"])
def test_formulas_that_were_never_computed_are_refused(saved, stored):
    with pytest.raises(cs.InputError, match=r"cell A4 .* never computed; open .* save it"):
        cs.read_positions(saved(FORMULAS, stored=stored))
    rows = [["t", "x", "y", "z"], [0, 1, 2, "=B2"], [1, 3, 4, "=B3"]]
    with pytest.raises(cs.InputError, match="cell D2"):
        cs.read_track(saved(rows, stored=stored))


def test_formulas_with_values_or_in_other_columns_are_no_obstacle(saved):
    values = {b"20</f><v />": b"20</f><v>40</v>", b"B3</f><v />": b"B3</f><v>0</v>"}
    assert cs.read_positions(saved(FORMULAS, stored=values))[-1].tolist() == [40, 0]
    zeros = {b"<v />": b"<v>0</v>", b'fullCalcOnLoad="1"': b""}
    assert cs.read_positions(saved(FORMULAS, stored=zeros))[-1].tolist() == [0, 0]
    assert cs.read_roots(saved([["x", "y", "area"], [1, 2, "=A2*B2"]])).unused == ("'area'",)
    rows = [["t", "x", "y"], [0, 1, 2], [1, '=""', 4]]
    assert cs.read_track(saved(rows, stored={b'r="B3"': b'r="B3" t="str"'})).skipped == 1


@pytest.mark.parametrize("decimal", [None, ","])
def test_the_decimal_mark_is_for_cells_of_text(saved, decimal):
    path = saved([["x", "y"], [1.125, 2.375], ["0,5", -1e-7]])
    assert cs.read_positions(path, decimal=decimal).tolist() == [[1.125, 2.375], [0.5, -1e-7]]


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_numbers_keep_every_digit(number, mark):
    assert cell_number(_number_text(number), mark) == number


def test_an_id_with_decimals_is_found(saved):
    path = saved([["track", "t", "x", "y"], [1.25, 0, 1, 2], [2, 0, 3, 4]])
    assert cs.read_track(path, track="1.25").positions.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("number_format", "days", "start", "error"),
    [
        ("mm:ss.000", 0, 0, 1e-9),
        ("[h]:mm:ss.000", 1.5, 129_600, 1e-9),
        ("yyyy-mm-dd hh:mm:ss", 45_000.5, 43_200, 2e-6),  # the 16 digits saved end at 1 µs
        ("yyyy-mm-dd hh:mm:ss", 45_001 - 1e-3 / 86_400, 86_399.999, 2e-6),
    ],
)
def test_a_clock_is_not_rounded(saved, number_format, days, start, error):
    rows = [["t", "x", "y"], *([days + n / 700 / 86_400, n, 1] for n in range(3))]
    track = cs.read_track(saved(rows, formatted("A", number_format)))
    assert_allclose(track.times, start + np.arange(3) / 700, rtol=0, atol=error)


def test_a_coordinate_that_became_a_date_or_an_error(saved):
    with pytest.raises(cs.InputError, match=r"line 5 has '2025-05-01.* for x"):
        cs.read_positions(saved([*ROOTS, [datetime.date(2025, 5, 1), 5]]))
    with pytest.raises(cs.InputError, match="line 5 lacks x or y"):
        cs.read_positions(saved([*ROOTS, ["#SPILL!", 5]]))


def test_what_is_hidden_is_read_and_named(saved):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions["B"].hidden = True
        sheet.parent.active = sheet.parent.create_sheet("Cover")
        sheet.sheet_state = "hidden"

    assert cs.read_roots(path := saved(ROOTS, hide)).notes == (
        "read the sheet 'Sheet' (hidden)",
        "'y' was read though hidden in the sheet",
        "1 row read though hidden in the sheet (line 3)",
    )
    with pytest.warns(UserWarning, match="hidden"):
        assert cs.read_positions(path).tolist() == ROOTS[1:]


def test_a_merged_cell_holds_for_all_that_it_covers(saved):
    def merge(sheet):
        for cells in ("A1:A2", "B1:C1", "A3:A4", "A5:A6"):
            sheet.merge_cells(cells)

    rows = [["t (ms)", "Position (nm)"], [None, "x", "z"]]
    rows += [[0, 0, 0], [None, 0, 5000], [2, 0, 0], [None, 3000, 4000]]
    shapes = cs.read_shapes(saved(rows, merge), length_unit="um", time_unit="s")
    assert shapes.times.tolist() == [0, 0.002]
    assert shapes.points.tolist() == [[[0, 0], [0, 5]], [[0, 0], [3, 4]]]


@pytest.mark.parametrize("number_format", ['0.0" nm"', r"General\ \n\m", '#,##0 "nm";-0 "nm"'])
def test_a_unit_in_the_format_of_the_numbers(saved, number_format):
    path = saved(ROOTS, formatted("AB", number_format))
    assert_allclose(cs.read_positions(path, length_unit="um")[1], [0.02, 0.005])


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([["=TODAY()"], *ROOTS], "never computed (line 1)"),
        ([*ROOTS, ["n", "=COUNT(A2:A4)"]], "never computed (line 5)"),
        ([*ROOTS, ["=TODAY()"]], "never computed (line 5)"),
        ([*ROOTS, [datetime.date(2024, 1, 3)]], "skipped as text (line 5)"),
    ],
)
def test_formulas_and_dates_outside_the_data_give_a_note(saved, rows, note):
    roots = cs.read_roots(saved(rows))
    assert roots.positions.tolist() == ROOTS[1:]
    assert roots.notes[-1].endswith(note)


@pytest.mark.parametrize(
    "row", [["pixel", "108 nm", "108 nm"], [datetime.date(2024, 1, 3), "run", 3], ["=1", "=2"]]
)
def test_a_sheet_of_remarks_is_passed_over(saved, row):
    path = saved(ROOTS, lambda sheet: sheet.parent.create_sheet("About", 0).append(row))
    assert cs.read_positions(path).tolist() == ROOTS[1:]
