from math import pi, sqrt

import pytest

from ciliasym import InputError, Units
from ciliasym._files.models.quantities import parse_angle, parse_number, parse_quantity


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


@pytest.mark.parametrize(
    ("text", "quantity", "time", "value"),
    [
        *(
            (text, "viscosity", "ms", 1e-3)
            for text in (
                "1 mPa s",
                "1mPa·s",
                "1 mPa.s",
                "1e-3 Pa*s",
                "1 cP",
                "0.01 P",
                "1e-3 N s/m^2",
            )
        ),
        ("5 pN", "force", "s", 5),
        ("5 pN", "force", "ms", 0.005),  # 1 Pa·s × µm² / ms is 1 nN
        ("0.5 µN", "force", "ms", 500),
        ("2 pN/um", "stiffness", "ms", 0.002),
        ("2 pN/nm", "stiffness", "s", 2000),
        ("2e-6 N/m", "stiffness", "s", 2),
        ("2 mN/m", "stiffness", "ms", 2),
        ("30Hz", "frequency", "ms", 0.06 * pi),
    ],
)
def test_mechanical_units(text, quantity, time, value):
    assert parse_quantity("a", text, quantity, Units("um", time)) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [("1 Pa", "viscosity"), ("5 nm", "force"), ("2 pN", "stiffness"), ("2 pN/s", "stiffness"),
     ("5 mN", "length")],
)  # fmt: skip
def test_a_unit_of_something_else_is_refused(text, quantity):
    with pytest.raises(InputError, match=f"not a unit of {quantity}"):
        parse_quantity("a", text, quantity, Units("um", "ms"))
