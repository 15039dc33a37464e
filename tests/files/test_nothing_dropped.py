"""No row, column or unit of a table is dropped without a word."""

import pytest
from numpy.testing import assert_allclose

import ciliasym as cs


@pytest.mark.parametrize(
    "text",
    [
        "ms,nm,nm\nt,x,y\n1.5,2000,3000",
        "[ms],[nm],[um]\nt,x,y\n1.5,2000,3",
        "Time (ms),Position (nm),\nt,x,y\n1.5,2000,3000",
        "t (ms),Tip of the cilium (nm),\n,x,y\n1.5,2000,3000",
        "s,nm,nm,a.u.\nt,x,y,light\n0.0015,2000,3000,7",
        "Positions in nm\nt (ms),x,y\n1.5,2000,3000",
        "# Units: nm, ms\nx,y,t\n2000,3000,1.5",
        "t,x,y\nin ms,in nm,in nm\n1.5,2000,3000",
        "# t x y\n# ms nm nm\n1.5 2000 3000",
        "% t_ms x_nm y_nm\n1.5 2000 3000",
        "t,x,y\n0.0015 s,2 µm,3000nm",
        "t;x;y\n1,5 ms;2,0 um;3 um",
        "t (s),x (um),y (um)\n1.5 ms,2,3",
        "t,x,y\n-,-,-\n0.0015,2,3",
        "t,x,y\n[-],[-],[-]\n0.0015,2,3",
        "Track,tip,,\n,t,x,y\n0,0.0015,2,3",
        "t,x,y\nTime,Cam M,Cam M\n0.0015,2,3\nscale 5um 2ms",
        "Sample M\nt,x,y\n0.0015,2,3",
        "Beads of 750 nm, every 2 ms\nt,x,y\n0.0015,2,3",
        "Exposure (ms),2,\nt (s),x,y\n0.0015,2,3",
    ],
)
def test_a_unit_counts_wherever_it_stands(saved, text):
    track = cs.read_track(saved(text), length_unit="um", time_unit="s")
    assert_allclose([*track.times, *track.positions[0]], [0.0015, 2, 3], rtol=1e-15)
    assert track.skipped == 0


def test_units_of_positions_and_turns(saved):
    path = saved("cilium,Position (nm),,\n,x,y,turn\n-,-,-,-\na,0,0,0\nb,20000,0,180°")
    roots = cs.read_roots(path, length_unit="um")
    assert (roots.positions.tolist(), roots.length_unit) == ([[0, 0], [20, 0]], "µm")
    assert_allclose(roots.turn, [0, 3.141592653589793])
    path = saved("nm,nm\n20000,0")
    assert cs.read_positions(path, columns=[1, 2], length_unit="um").tolist() == [[20, 0]]


@pytest.mark.parametrize(
    "text", ["Volvox, measured in nm on Monday\nx,y\n1,2", "x,y\n1,2\n# all of these are in nm"]
)
def test_a_unit_in_a_remark_is_queried(saved, text):
    with pytest.warns(UserWarning, match="mentions nm, but the lengths were taken to be in µm"):
        cs.read_positions(saved(text), length_unit="um")
    assert "mentions nm" in str(cs.read_roots(saved(text)))
    assert cs.read_positions(saved(text), length_unit="nm").tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,x (um),y (um)\ns,nm,nm\n0,1,2", "is in µm, but line 2 says nm"),
        ("t,x,y\ns,um,um\n0,1,2\nt,x,y\ns,nm,nm\n1,2,3", "line 5 starts a second table"),
        ("t,x,y\n1 ms,1,2\n2,1,2", "on line 3 t has no unit"),
        ("t,x,y\n0,1 um,2 um\n1,1 s,2 um", "x on line 3 is in s, which cannot be converted"),
        ("t,x,y\n0,1 ell,2", "line 2 has '1 ell' for x"),
        ("t,x (um),y\n0,1,2\n1,9 nm,3\n2,3,4", "line 2 x has no unit, but on line 3 it is in nm"),
        ("t,x,y\n0:59,1,2\n0:60,1,2\n0:61,1,2", "line 4 has '0:61'"),
        ("t,x,y\n0:040,1,2\n1:000,1,2", "a point before the part of a second"),
        ("t,x,y\n0:0:0:40,1,2\n0:0:0:120,1,2", "varies in width"),
        ("t,x,y\n2025-01-31 12:00:00,1,2\n12:00:01,1,2", "lack a valid date"),
        ("t,x,y\n1,5,2,3\n2,5,2,3", "decimal commas"),
    ],
)
def test_contradictions_are_refused(saved, text, message):
    with pytest.raises(cs.InputError, match=message):
        cs.read_track(saved(text))


@pytest.mark.parametrize(
    "codes",
    [
        ("00:00:000", "00:00:040", "00:00:960", "00:01:000"),
        ("00:00:00", "00:00:04", "00:00:96", "00:01:00"),
        ("0:00:00:000", "0:00:00:040", "0:00:00:960", "0:00:01:000"),
        tuple(f"2025-01-31T00:00:0{seconds}" for seconds in (0, 0.04, 0.96, 1)),
    ],
)
def test_parts_of_a_second(saved, codes):
    path = saved("time,x,y\n" + "".join(f"{code},{n},2\n" for n, code in enumerate(codes)))
    track = cs.read_track(path)
    assert_allclose(track.times, [0, 0.04, 0.96, 1])
    assert track.positions[:, 0].tolist() == [0, 1, 2, 3]


def test_sorting_is_told(saved):
    assert cs.read_track(saved("t,x,y\n1,1,2\n0,2,3")).notes == (
        "the rows were put in order of time",
    )


@pytest.mark.parametrize("mark", [",", " "])
@pytest.mark.parametrize("third", ["A3", "#3"])
def test_a_name_may_start_with_a_hash(saved, mark, third):
    text = f"name,x,y\n#1,0,0\n#2,20,0\n#remark\n{third},40,0".replace(",", mark)
    assert cs.read_positions(saved(text))[:, 0].tolist() == [0, 20, 40]


@pytest.mark.parametrize(
    "text",
    ["x,y\n0,0\n#20,0\n40,0", "id,x,y\n1,0,0\n#2,20,0\n3,40,0", "n,x,y\na,0,0\n#b,20,0\nc,40,0"],
)
def test_a_row_that_is_commented_out_is_named(saved, text):
    with pytest.warns(UserWarning, match=r"1 row of numbers skipped for a leading # \(line 3\)"):
        assert cs.read_positions(saved(text))[:, 0].tolist() == [0, 40]


def test_words_under_the_headings_are_named(saved):
    roots = cs.read_roots(saved("x,y\ninch,inch\n1,2"))
    assert roots.notes == ("1 row skipped as text (line 2)",)


def test_a_heading_too_many(saved):
    with pytest.warns(UserWarning, match="6 headings, but no row has over 5 cells.*'area'"):
        track = cs.read_track(saved("t,extra,z,y,x,area\n0,10,1,4,7\n1,12,0.8,3.5,7"))
    assert "6 headings" in str(track)


@pytest.mark.parametrize("mark", [" ", "\t", ","])
def test_the_row_names_of_r(saved, mark):
    text = '"t" "x" "y" "z"\n"1" 0 1.5 2.5 3.5\n"2" 2 1.6 2.4 3.7\n'.replace(" ", mark)
    track = cs.read_track(saved(text))
    assert (track.times.tolist(), track.positions[1].tolist()) == ([0, 2], [1.6, 2.4, 3.7])
    if mark != ",":
        with pytest.warns(UserWarning, match="taken as a row name"):
            assert cs.read_track(saved(text.replace('"', ""))).times.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("encoding", "unit"),
    [
        *((page, "μm") for page in ("shift_jis", "euc_jp", "gbk", "euc_kr", "big5", "cp1253")),
        *((page, "µm") for page in ("cp850", "cp1251", "mac_roman")),
        ("euc_kr", "㎛"),
    ],
)
def test_micrometres_in_any_code_page(saved, encoding, unit):
    path = saved(f"x ({unit}),y ({unit})\n20,0\n", encoding)
    assert cs.read_positions(path, length_unit="nm").tolist() == [[20_000, 0]]


def test_a_height_that_varies_is_not_dropped_from_positions(saved):
    with pytest.warns(UserWarning, match="'z' varies"):
        assert cs.read_positions(saved("y,z,x\n1,0,2\n3,9,4")).tolist() == [[2, 1], [4, 3]]


TRACK = "t,x,y\n0,1,2\n1,2,3\n2,3,5\n"
UNITS = {"length_unit": "um", "time_unit": "s"}


def is_unchanged(track):
    return (track.times.tolist(), track.positions.tolist()) == ([0, 1, 2], [[1, 2], [2, 3], [3, 5]])


@pytest.mark.parametrize(
    "row",
    [
        "Exposure (ms),auto",
        "Frame interval (ms),Pixel size (nm)",
        "Channel,GFP (nm)",
        "Wavelength (nm),Objective",
        "MM",
        "Bead M",
        "scorer,m,m",
        "# clock in seconds and lengths in pixels",
        "# clock unit: min",
        "# we measured nanometres",
    ],
)
def test_a_unit_of_something_else_is_only_queried(saved, row):
    with pytest.warns(UserWarning, match="line 1 mentions"):
        assert is_unchanged(cs.read_track(saved(f"{row}\n{TRACK}"), **UNITS))


@pytest.mark.parametrize(
    "row",
    [
        "# sent to us by Jo",
        "# min and max removed",
        "# Ms Smith",
        "# recorded by MS and NM",
        "exposure,5 ms,pixel,108 nm",
        "ATP (mM),high",
        "sex,m",
    ],
)
def test_prose_is_not_taken_for_a_unit(saved, row):
    track = cs.read_track(saved(f"{row}\n{TRACK}"), **UNITS)
    assert is_unchanged(track)
    assert "mentions" not in str(track)


def test_a_unit_from_above_is_named(saved):
    track = cs.read_track(saved(f"Elapsed time (min),\n{TRACK}"), **UNITS)
    assert track.times.tolist() == [0, 60, 120]
    assert track.notes == ("took min from line 1, above the headings",)
    path = saved("Exposure (ms),Left (nm),,Right (mm),\nt,x,y,x,y\n1,2000,3000,4,5")
    with pytest.warns(UserWarning, match="line 1 mentions ms"):
        track = cs.read_track(path, part="left", **UNITS)
    assert_allclose([*track.times, *track.positions[0]], [1, 2, 3])


@pytest.mark.parametrize(
    "footer", ["5 min", "field,9 um,9 um", "2024-01-31 12:00:00", "2024-01-31 12:00:00,exported"]
)
def test_units_or_a_date_among_bare_numbers_are_a_remark(saved, footer):
    track = cs.read_track(saved(TRACK + footer), **UNITS)
    assert is_unchanged(track)
    assert track.notes == ("1 row skipped as text (line 5)",)


def test_a_remark_with_units_is_no_cilium(saved):
    head, remark, rows = "name,x (um),y (um)\n", "pixel,108 nm,108 nm\n", "a,0,0\nb,20,0\n"
    with pytest.warns(UserWarning, match="line 2 was skipped"):
        assert cs.read_positions(saved(head + remark + rows)).tolist() == [[0, 0], [20, 0]]
    with pytest.raises(cs.InputError, match="line 4 lacks x or y"):
        cs.read_positions(saved(head + rows + remark))
    assert len(cs.read_positions(saved(f"{head}a,0,0\nb,2 um,0\nc,0,2 um\nd,2 um,2 um"))) == 4


def test_a_clock_may_round_up_to_60(saved):
    text = "t,x,y\n0:00:58,1,2\n0:00:59,2,3\n0:00:60,3,3\n0:01:01,4,4"
    assert cs.read_track(saved(text)).times.tolist() == [58, 59, 60, 61]
    track = cs.read_track(saved("t,x,y\n0:00:40,1,2\n0:00:80,2,3\n0:01:20,3,3"))
    assert_allclose(track.times, [0.4, 0.8, 1.2])
    assert "0:00:80 on line 3 does not end in seconds" in track.notes


@pytest.mark.parametrize("names", ["ab", "12"])
def test_positions_tell_of_row_names(saved, names):
    path = saved('"name","x","y"\n"{}",1,5,0\n"{}",20,5,0'.format(*names))
    with pytest.warns(UserWarning, match="taken as a row name") as warned:
        cs.read_positions(path)
    assert len(warned) == 1


def test_a_comment_is_no_error_of_a_spreadsheet(saved):
    roots = cs.read_roots(saved("name,x,y\na,0,0\n#bad?,7,7\n#check!\nb,20,0"))
    assert roots.positions.tolist() == [[0, 0], [20, 0]]
    assert roots.notes == ("1 row of numbers skipped for a leading # (line 3)",)
