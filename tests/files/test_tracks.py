import numpy as np
import pytest
from numpy.testing import assert_allclose

import ciliasym as cs
from ciliasym._files.tables import reading
from ciliasym._model.units import units_note

ROWS = np.array([[0, 1.5, -2.25, 3], [0.5, 1200.5, 2, 3.5], [1, 0.125, 2e-5, 4]])
BODY = "0,1.5,-2.25,3\n0.5,1200.5,2,3.5\n1,0.125,2e-5,4\n"
CLEAN = "t,x,y,z\n" + BODY
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")
TRACKMATE = """\
LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME,RADIUS
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,Radius
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,R
,,,(quality),(micron),(micron),(micron),(sec),,(micron)
ID7,7,0,9.1,3.5,4.5,0.0,0.02,2,0.4
ID8,8,1,9.1,30.0,40.0,0.0,0.0,0,0.4
ID9,9,,2.1,50.0,60.0,0.0,0.0,0,0.4
ID3,3,0,9.3,1.5,2.5,0.0,0.0,0,0.4
"""


def table(track):
    return np.column_stack([track.times, track.positions])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        BODY,
        "My cilium\n\n" + BODY,
        CONTINENTAL,
        CONTINENTAL.replace(";", "\t"),
        CONTINENTAL.replace(";", " ").split("\n", 1)[1],
        CONTINENTAL.replace("1200", "1.200"),
        CLEAN.replace("1200.5", '"1,200.5"'),
        '"' + CONTINENTAL.strip().replace(";", '","').replace("\n", '"\n"') + '"',
        "sep=;\n" + CONTINENTAL,
        "# t x y z\n" + BODY.replace(",", "   "),
        "t, x, y and z of the tip\nfps,500\n,,,\n" + CLEAN.replace("\n", "\r\n\r\n") + "The end",
        "Time,Position X,Y_POS,centroid-z\n" + BODY.replace("-", "−"),
        CLEAN + CLEAN,
        't,x,y,z,"notes;"\n' + BODY * 10,
        "t,x,y,z\n" + "\n".join(reversed(BODY.split())),
        ",z,x_err,Frame,y,x,t\n0,3,9,0,-2.25,1.5,0\n1,3.5,a,1,2,1200.5,.5\n2,4,,2,2e-5,0.125,1\n",
    ],
)
def test_any_layout(saved, text):
    assert table(cs.read_track(saved(text))).tolist() == ROWS.tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "header",
    [
        "T (ms),X (µm),Y [nm],Z (Microns)",
        "time_ms,x_um,y/nm,z in µm",
        "t,x,y,z\nms,µm,(nm),[um]",
    ],
)
def test_mixed_units_are_converted(saved, header, encoding):
    path = saved(f"{header}\n{BODY}", encoding)
    track = cs.read_track(path)
    assert (track.length_unit, track.time_unit) == ("µm", "ms")
    assert_allclose(table(track), ROWS * (1, 1, 1e-3, 1), rtol=1e-15)
    si = cs.read_track(path, length_unit="m", time_unit="s")
    assert_allclose(table(si), ROWS * (1e-3, 1e-6, 1e-9, 1e-6), rtol=1e-15)


def test_the_unit_of_force_follows():
    assert units_note("µm", "s").endswith("in pN")
    assert units_note("mm", "ms").endswith("in 0.001 N")
    assert "Pa" not in units_note("px", "frames")


def test_trackmate(saved):
    with pytest.raises(cs.InputError, match=r"2 tracks.* 0 \(2 rows\), 1 \(1 rows\)"):
        cs.read_track(saved(TRACKMATE))
    track = cs.read_track(saved(TRACKMATE), track=0)
    assert table(track).tolist() == [[0, 1.5, 2.5], [0.02, 3.5, 4.5]]
    assert (track.length_unit, track.time_unit) == ("µm", "s")


def test_lost_frames_are_counted(saved):
    track = cs.read_track(saved(CLEAN + "2,,,\n3,NaN,1,1\n#DIV/0!,1,1,1\n# a note\n"))
    assert (track.skipped, table(track).tolist()) == (3, ROWS.tolist())
    assert "3 incomplete rows" in str(track)


def test_options_settle_what_the_file_leaves_open(saved):
    path = saved("when\tu\tv\n1,000\t2,500\t3\n")
    columns = ["When", "v", "u"]
    assert table(cs.read_track(path, columns=columns, decimal=",")).tolist() == [[1, 3, 2.5]]
    assert table(cs.read_track(path, columns=columns, decimal=".")).tolist() == [[1000, 3, 2500]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t\tx\ty\n1,000\t2,500\t3\n", "'1,000' on line 2 .* decimals or thousands"),
        ("t;x;y\n0,5;2.5;3\n", "decimal point and .* decimal comma"),
        ("t,x,y\n0,5,2,5,3,5\n", "line 2 has 6 cells .* decimal commas"),
        (CLEAN + "2;1;1;1\n", "line 5 is not laid out"),
        (CLEAN + "t (ms),x,y,z\n2,1,1,1\n", "line 5 starts a second table"),
        (CLEAN + "2,1O,1,1\n", "line 5 has '1O' for x"),
        (CLEAN + "1,9,9,9\n", "lines 4 and 5 give two places at time 1"),
        ("a,b,c,d\n" + BODY, "headings .'a'.* `columns`"),
        ("q,x,y,z\n" + BODY, "do not name a time"),
        ("t,x (px),x (um),y\n" + BODY, "could both be x"),
        ("t,x (um),y (px),z (um)\n" + BODY, "px, which cannot be converted"),
        ("t,x (um),y (um),z\n" + BODY, "'z' has no unit"),
        ("1,2,3,4,5\n", "5 columns and no headings"),
        ("t,x,y,z\n", "no rows"),
        ("Dear reader", "no table"),
    ],
)
def test_what_is_ambiguous_names_its_cause(saved, text, message):
    with pytest.raises(cs.InputError, match=rf"table\.csv: .*{message}"):
        cs.read_track(saved(text))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(reading.MOST_BYTES + 1)
    with pytest.raises(cs.LimitError, match="100 MB"):
        cs.read_track(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    "text",
    ["5,1.5\n2,3\n", "Cilium;Y (nm);X (µm)\na;1500,0;5\n\nb;3000;2\n", "x y z\n5 1.5 0\n2 3 0"],
)
def test_positions_keep_their_order(saved, text):
    assert_allclose(cs.read_positions(saved(text)), [[5, 1.5], [2, 3]], rtol=1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n3,\n", "line 3 lacks x or y"),
        ("name,x,y\na,1,2\nMean,1,2\n", "line 3 is a summary"),
        ("1,5,2\n2,3,4\n", "3 columns and no headings"),
        (TRACKMATE, "several times"),
    ],
)
def test_no_cilium_is_lost_or_invented(saved, text, message):
    with pytest.raises(cs.InputError, match=message):
        cs.read_positions(saved(text))
