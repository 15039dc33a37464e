"""Tables as trackers save them, read through the general options."""

import datetime
import gzip
import io
import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs

EXPORTS = Path(__file__).parent / "exports"
ANGLES = 2 * np.pi * np.arange(60) / 12.3
ELLIPSE = np.column_stack([50 + 8 * np.cos(ANGLES), 40 + 5 * np.sin(ANGLES)])
FRAMES = np.arange(60)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "options", "times", "units", "period"),
    [
        ("index-x-y-time.csv", {"columns": [4, 2, 3]}, 4 * FRAMES, ("", ""), 49.2),
        ("pose.csv", {"part": "tip"}, FRAMES, ("", "frames"), 12.3),
        ("pose.csv", {"columns": ["tip x", "tip y"], "frame_rate": 2}, FRAMES / 2, ("", "s"), 0),
        ("timecode.txt", {}, 0.04 * FRAMES, ("", "s"), 0.492),
        ("timecode.txt", {"frame_rate": 25}, 0.04 * FRAMES, ("", "s"), 0),
        ("no-clock.csv", {"time_unit": "frames"}, FRAMES, ("", "frames"), 12.3),
        ("no-clock.csv", {"frame_rate": 250, "time_unit": "ms"}, 4 * FRAMES, ("", "ms"), 0),
        ("no-clock.csv", {"frame_rate": 1, "columns": ["pt1_X", 2, 3]}, FRAMES, ("", "s"), 0),
        ("unit-column.csv", {"frame_rate": 10}, (FRAMES + 1) / 10, ("µm", "s"), 0),
        ("mtrackj.csv", {"track": 1}, 0.004 * FRAMES, ("µm", "s"), 0.0492),
    ],
)
def test_each_export_gives_the_beat(name, options, times, units, period):
    track = cs.read_track(EXPORTS / name, **options)
    assert_allclose(track.times, times, atol=1e-12)
    assert_allclose(track.positions[:, :2], ELLIPSE, atol=0.006)
    assert (track.length_unit, track.time_unit) == units
    if period:
        orders = {"orbit_order": 1, "force_order": 2}
        found = cs.fit(track.times, track.positions[:, :2], size=0.5, plane="xz", **orders)
        assert found.period == pytest.approx(period, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("pose.csv", {}, "choose a `part` from 'base', 'tip'"),
        ("pose.csv", {"part": "nose"}, "no columns give the part 'nose'"),
        ("pose.csv", {"columns": ["x", "y"]}, "'x' could be column 2"),
        ("pose.csv", {"columns": [0, 1, 2]}, "count them from 1 to 7"),
        ("pose.csv", {"part": "tip", "time_unit": "s"}, "give `frame_rate`"),
        ("no-clock.csv", {}, "give `frame_rate`"),
        ("mtrackj.csv", {}, "there are 2 tracks"),
        ("mtrackj.csv", {"track": 1, "frame_rate": 30}, "holds times, not frame numbers"),
        ("mtrackj.csv", {"track": 1, "pixel_size": 2}, "in µm, not pixels"),
    ],
)
def test_an_export_that_needs_an_option_names_it(name, options, message):
    with pytest.raises(cs.InputError, match=message):
        cs.read_track(EXPORTS / name, **options)


def test_a_column_of_units_is_converted_row_by_row(saved):
    assert cs.read_track(EXPORTS / "unit-column.csv", length_unit="nm").positions[0, 0] == 58000
    path = saved("t,x,y,scale\n0,1,2,mm\n1,3,4,um\n")
    assert cs.read_track(path, unit_column=4).positions.tolist() == [[1, 2], [0.003, 0.004]]
    with pytest.raises(cs.InputError, match="line 2 has 'ells' for its unit"):
        cs.read_track(saved("t,x,y,Unit\n0,1,2,ells\n"), length_unit="nm")


def test_what_was_assumed_or_left_out_is_said(saved):
    with pytest.warns(UserWarning, match="column 4 only rises"):
        track = cs.read_track(EXPORTS / "index-x-y-time.csv")
    assert "taken as t, x, y, z" in str(track)

    path = saved("t,x,y,height\n0,1,2,3\n0,1,2,3\nlost it here\n1,2,3,4\n")
    with pytest.warns(UserWarning, match="'height' was left out"):
        track = cs.read_track(path)
    assert track.unused == ("'height'",)
    assert track.notes == ("1 row skipped as text (line 4)", "1 row left out as repeats (line 3)")
    whole = cs.read_track(path, columns=["t", "x", "y", "height"])
    assert (whole.positions.tolist(), whole.columns["z"]) == ([[1, 2, 3], [2, 3, 4]], "'height'")


def test_empty_rows_count_as_frames(saved):
    path = saved(
        "pt1_cam1_X,pt1_cam1_Y,pt2_cam1_X,pt2_cam1_Y\n,,,\n0,0,1,2\n0,0,NaN,NaN\n,,,\n0,0,3,4\n"
    )
    track = cs.read_track(path, part="pt2", frame_rate=2, pixel_size=["0.5 um", "2 um"])
    assert (track.times.tolist(), track.positions.tolist()) == ([0.5, 2], [[0.5, 4], [1.5, 8]])
    assert (track.skipped, track.units) == (3, cs.Units("um", "s"))


def test_headings_of_several_rows(saved):
    animals = "scorer,m,m,m,m\nindividuals,1,1,2,2\nbodyparts,tip,tip,tip,tip\ncoords,x,y,x,y\n"
    track = cs.read_track(saved(animals + "0,1,2,3,4\n1,5,6,7,8\n"), part="2 tip", header_rows=4)
    assert track.positions.tolist() == [[3, 4], [7, 8]]
    objects = "Image,Tips,Tips,Tips\nImageNumber,TrackObjects_Label_50,Center_X,Center_Y\n"
    path = saved(objects + "1,1,0,0\n1,2,5,6\n2,1,0,1\n2,2,7,8\n")
    track = cs.read_track(path, track=2, track_column="TrackObjects_Label")
    assert (track.times.tolist(), track.positions.tolist()) == ([1, 2], [[5, 6], [7, 8]])


def test_blocks_of_rows_are_tracks(saved):
    rows = ["".join(f"0:00:00:{4 * n:02} {x},5 {n},25\n" for n in range(6)) for x in (1, 2)]
    path = saved(f"#Trajectory data export\n#T X Y\n\n# Base\n{rows[0]}\n# Tip\n{rows[1]}")
    with pytest.raises(cs.InputError, match="block of rows with `track`: Base, Tip"):
        cs.read_track(path)
    for name in ("tip", 2):
        assert cs.read_track(path, track=name).positions[-1].tolist() == [2.5, 5.25]


def test_time_codes(saved):
    path = saved("t;x;y\n59:59,5;0,5;1\n1:00:00,25;1,5;2\n")
    assert cs.read_track(path).times.tolist() == [3599.5, 3600.25]
    path = saved("t,x,y\n" + "".join(f"00:00:0{n // 25}:{n % 25:02},{n},1\n" for n in range(60)))
    with pytest.raises(cs.InputError, match="counts frames"):
        cs.read_track(path)
    assert_allclose(cs.read_track(path, frame_rate=25).times, FRAMES / 25)


def test_workbooks(saved):
    later = datetime.timedelta(seconds=61.5)
    rows = [
        ["My cilium"],
        [],
        ["t", "x (µm)", "y (µm)"],
        [datetime.time(0), 1.125, "2"],
        [later, 3, 4],
    ]
    track = cs.read_track(saved(workbook(About=[["Nothing here"]], Tip=rows)))
    assert (track.times.tolist(), track.positions.tolist()) == ([0, 61.5], [[1.125, 2], [3, 4]])
    path = saved(workbook(Tip=rows, Roots=[["x", "y"], [5, 6]]))
    with pytest.raises(cs.InputError, match="`sheet`: 'Tip', 'Roots'"):
        cs.read_positions(path)
    assert cs.read_positions(path, sheet="roots").tolist() == [[5, 6]]
    with pytest.raises(cs.FormatError, match="damaged"):
        cs.read_track(saved(path.read_bytes()[:-30]))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Excel"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file, Platform", "MATLAB"),
        (gzip.compress(b"t,x,y", mtime=0), "compressed"),
        (pickle.dumps([1], protocol=4), "pickle"),
    ],
)
def test_binary_files_are_named(saved, content, kind):
    with pytest.raises(cs.FormatError, match=f"{kind}.*export the table as CSV"):
        cs.read_track(saved(content))


@pytest.mark.parametrize(
    ("name", "doubt", "message", "options", "positions"),
    [
        ("two-images.csv", {}, "2 images", {"image": 2}, [[20, 30], [60, 30]]),
        (
            "numbered-heading.csv",
            {},
            "line 1 .* pandas",
            {"header_rows": 1},
            [[0.5, 0.25], [1.5, 0.25]],
        ),
        (
            "roots-in-pixels.csv",
            {"length_unit": "um"},
            "give `pixel_size`",
            {"length_unit": "um", "pixel_size": "200 nm"},
            [[0, 0], [20, 0], [0, 20]],
        ),
    ],
)
def test_positions_in_doubt_need_an_option(name, doubt, message, options, positions):
    with pytest.raises(cs.InputError, match=message):
        cs.read_positions(EXPORTS / name, **doubt)
    assert_allclose(cs.read_positions(EXPORTS / name, **options), positions)


def test_no_row_of_positions_vanishes(saved):
    with pytest.raises(cs.InputError, match="line 3 lacks x or y"):
        cs.read_positions(EXPORTS / "empty-rows.csv")
    with pytest.raises(cs.InputError, match="line 3 lacks x or y"):
        cs.read_positions(saved("name,x,y\na,0,0\nb,left,top\nc,1,1\n"))
    assert len(cs.read_positions(EXPORTS / "numbered-heading.csv", header_rows=0)) == 3


def test_turns_need_their_unit(saved):
    assert cs.read_roots(saved("x,y,turn (°)\n1,2,90\n")).turn.tolist() == [np.pi / 2]
    with pytest.warns(UserWarning, match="left out"):
        cs.read_positions(saved("x,y,turn_rad\n1,2,3\n"))
    path = saved("x,y,Orientation\n1,2,3\n")
    with pytest.raises(cs.InputError, match="`turn_unit`"):
        cs.read_roots(path, turn_column="orientation")
    assert cs.read_roots(path, turn_column=3, turn_unit="radians").turn.tolist() == [3]


def test_shapes_are_gathered_by_time_and_sorted_by_point(saved):
    rows = "2,1,3,4\n0,2,0,6\n0,0,0,0\n2,0,0,0\n0,1,0,5\n2,2,,\n"
    shapes = cs.read_shapes(saved("frame,point,x (px),z (px)\n" + rows), frame_rate=4, pixel_size=2)
    expected = [[[0, 0], [0, 10], [0, 12]], [[0, 0], [6, 8], [np.nan, np.nan]]]
    assert_allclose(shapes.points, expected)
    assert (shapes.times.tolist(), shapes.axes, shapes.skipped) == ([0, 0.5], "xz", 1)
    assert_allclose(2 * cs.read_shapes(saved(rows)).points, expected)
    with pytest.raises(cs.InputError, match="lines 1 and 7 give two places for point 1"):
        cs.read_shapes(saved(rows + "2,1,9,9\n"))
    with pytest.raises(cs.InputError, match="a track and not the shapes"):
        cs.read_shapes(EXPORTS / "dome.csv")
