import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._base.display import in_ascii
from ciliasym._cli.options import nearest_admitted, parse_option, parse_wavevector
from ciliasym._model.scales import scales_of, with_units
from ciliasym._model.units import physical_units

QUANTITIES = ("length", "time", "frequency", "rate", "wavevector", "speed")


def carpet_in(units, micron=1.0, millisecond=1.0):
    cilium = cs.Cilium(4 * micron, 10 * micron, micron, units=units)
    return cs.Carpet(cilium.with_period(31.25 * millisecond), cs.Lattice.triangular(18 * micron))


MODELS = {
    "µm and ms": carpet_in(cs.Units("um", "ms")),
    "SI": carpet_in(cs.Units("m", "s"), 1e-6, 1e-3),
    "none": carpet_in(None),
}


def test_units_have_one_spelling():
    assert cs.Units("Microns", "msec") == cs.Units("μm", "ms") == cs.Units("µm", "ms")
    assert physical_units("px", "s") is None
    for length, time in (("px", "s"), ("s", "um"), ("um", 3)):
        with pytest.raises(cs.InputError, match="unknown unit of"):
            cs.Units(length, time)


@pytest.mark.parametrize("name", ["µm and ms", "SI"])
def test_a_model_is_shown_alike_in_whichever_units_it_is_given(name):
    carpet = MODELS[name]
    scales, spacing, omega = scales_of(carpet), carpet.lattice.spacing, carpet.cilium.free_frequency
    assert scales.length.text(spacing) == "18 µm"
    assert scales.frequency.text(omega) == "32 Hz"
    assert scales.time.text(2 * np.pi / omega) == "0.03125 s"
    assert scales.rate.text(omega) == "201.1 /s"
    assert scales.speed.text(spacing * omega / (2 * np.pi)) == "576 µm/s"
    assert scales.wavevector.text([1.8 / spacing, -1e-17 / spacing]) == "(0.1, 0) rad/µm"
    assert scales.frequency.label() == "frequency (Hz)"


def test_a_model_without_units_is_shown_in_its_own_scales():
    scales = scales_of(MODELS["none"])
    assert scales.length.text(27) == "1.5 ℓ"
    assert (scales.length.label("x"), scales.frequency.label()) == ("x / ℓ", r"ω / $\Omega_0$")


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize("carpet", MODELS.values(), ids=MODELS)
def test_what_is_printed_reads_back(carpet, quantity):
    for value in (0.37, -2.5e-9):
        text = getattr(scales_of(carpet), quantity).text(value, ".12g")
        for typed in (text, in_ascii(text), text.replace(" ", ""), repr(value)):
            assert parse_option("--x", typed, quantity, carpet) == pytest.approx(value, 1e-11, 0)


@pytest.mark.parametrize("carpet", MODELS.values(), ids=MODELS)
def test_a_printed_wavevector_is_the_wave_of_the_array_again(carpet):
    k = carpet.lattice.wavevectors((11, 11))[3, 7]
    pasted = parse_wavevector("--k", f"k = {scales_of(carpet).wavevector.text(k)}", carpet)
    assert nearest_admitted(pasted, carpet, (11, 11)) == pytest.approx(k, rel=1e-12)
    assert nearest_admitted(tuple(1.01 * k), carpet, (11, 11)) == tuple(1.01 * k)


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("500nm", "length", 0.5),
        ("1e-5 m", "length", 10),
        ("1/32 s", "time", 31.25),
        ("0.5 kHz", "frequency", np.pi),
        ("200 rad/s", "frequency", 0.2),
        ("2 1/s", "rate", 0.002),
        ("2 s⁻¹", "rate", 0.002),
        ("pi/2 /mm", "wavevector", np.pi / 2000),
        ("2π/11", "wavevector", 2 * np.pi / 11),
        ("sqrt(4) mm/s", "speed", 2),
    ],
)
def test_other_units_are_converted(text, quantity, value):
    assert parse_option("--x", text, quantity, MODELS["µm and ms"]) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "quantity", "model", "message"),
    [
        ("3 ms", "length", "SI", "not a unit of length"),
        ("3 px", "length", "SI", "not a unit of length"),
        ("32 /s", "frequency", "SI", "not a unit of frequency"),
        ("3 um", "length", "none", "names no units"),
        ("45 um", "angle", "none", "deg"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(text, quantity, model, message):
    with pytest.raises(cs.InputError, match=message):
        parse_option("--x", text, quantity, MODELS[model])


def test_datasets_name_their_units_and_give_hertz():
    def waves():
        return xr.Dataset({"omega": ("kx", [2 * np.pi / 31.25])}, {"kx": [0.1]})

    quantities = {"omega": "frequency", "kx": "wavevector", "absent": "rate"}
    named = with_units(waves(), cs.Units("um", "ms"), **quantities)
    assert (named.omega.units, named.kx.units) == ("rad ms-1", "rad um-1")
    assert (named.frequency_hz.item(), named.frequency_hz.units) == (pytest.approx(32), "Hz")
    assert with_units(waves(), None, **quantities).identical(waves())
