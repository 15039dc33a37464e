from math import pi, sqrt

import pytest

from ciliasym import InputError
from ciliasym._files.models.quantities import parse_angle, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (3, 3),
        (" 1E-5 ", 1e-5),
        (".5", 0.5),
        ("0,125", 0.125),
        ("−1/3", -1 / 3),
        ("pi", pi),
        ("-3*PI/4", -3 * pi / 4),
        ("2π / 11", 2 * pi / 11),
        ("1/4*pi", pi / 4),
        ("pi*0.25", pi / 4),
        ("sqrt(3)/2", sqrt(3) / 2),
    ],
)
def test_numbers_and_radians(text, value):
    assert parse_number("k", text) == parse_angle("k", text) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize("text", ["45°", "45 deg", "45Degrees", "45.0 º", "pi/4 rad", "90/2 deg"])
def test_angle_units(text):
    assert parse_angle("theta", text) == pytest.approx(pi / 4, rel=1e-15)


@pytest.mark.parametrize("parse", [parse_number, parse_angle])
@pytest.mark.parametrize(
    "text",
    ["", "-", "/2", "*pi", "deg", "nan", "1e999", "pi/0", "1/2pi", "1+1", "2**3", "1 2", "1,250",
     "abs(-1)", "2 µm", True, None, [1], float("inf")],
)  # fmt: skip
def test_anything_else_is_refused_by_name(parse, text):
    with pytest.raises(InputError, match="spacing = "):
        parse("spacing", text)


def test_a_plain_number_has_no_degrees():
    with pytest.raises(InputError, match="not a number"):
        parse_number("radius", "45°")
