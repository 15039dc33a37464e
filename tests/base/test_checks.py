import pickle
from datetime import timedelta

import numpy as np
import pytest
import xarray as xr

import ciliasym as cs
from ciliasym._base import checks
from ciliasym._base.errors import InputError

MASKED = np.ma.masked_equal([1, -99, 3], -99)


@pytest.mark.parametrize("value", [MASKED, [MASKED, MASKED], ([1, np.ma.masked],), np.ma.masked])
def test_masked_entries_are_refused_at_any_depth(value):
    with pytest.raises(InputError, match="k has masked entries"):
        checks.reals("k", value)


def test_a_mask_that_hides_nothing_is_harmless():
    array = checks.reals("k", np.ma.array([1, 2], mask=False))
    assert type(array) is np.ndarray
    assert array.tolist() == [1, 2]


def test_masks_and_nan_become_gaps():
    gapped = checks.reals_with_gaps("x", [MASKED, [np.nan, 2, np.ma.masked]])
    np.testing.assert_array_equal(gapped, [[1, np.nan, 3], [np.nan, 2, np.nan]])
    assert np.isnan(checks.reals_with_gaps("x", np.ma.masked_invalid([np.inf]))).all()
    with pytest.raises(InputError, match="infinity"):
        checks.reals_with_gaps("x", [np.inf])


def test_degrees_are_queried_once_at_the_line_of_the_caller():
    with pytest.warns(UserWarning, match=r"theta = 45 .* np.radians\(45\)") as caught:
        theta = checks.angle("theta", 45)
    assert [one.filename for one in caught] == [__file__]
    assert checks.angle("theta", pickle.loads(pickle.dumps(theta))) == 45
    assert checks.angle("theta", checks.in_radians(45.0)) == 45
    with pytest.warns(UserWarning, match="turn = -30"):
        checks.angles("turn", [0, 15, -30])


def test_radians_a_little_past_a_turn_are_not_queried():
    assert checks.angles("turn", np.linspace(0, 2.5 * np.pi, 9)).shape == (9,)


def test_a_spread_of_directions_is_queried_sooner():
    with pytest.warns(UserWarning, match="polarity_disorder = 5 is taken as radians"):
        cs.FiniteArray(cs.preset("fig2e").cilium, [(0, 0)], polarity_disorder=5)


class IrreducibleUnit:
    pass


class Measured(np.ndarray):
    """Like the quantities of astropy and unyt, an array that NumPy strips without a word."""

    unit = IrreducibleUnit()


LENGTHS = np.ones(2).view(Measured)


@pytest.mark.parametrize(
    "value",
    [
        LENGTHS,
        [(0, 0), LENGTHS],
        np.timedelta64(5, "ns"),
        np.arange(3).astype("m8[ms]"),
        [0.5, np.timedelta64(5, "ns")],
        np.array([0.5, np.timedelta64(5, "ns")], object),
        timedelta(seconds=1),
    ],
)
@pytest.mark.parametrize("check", [checks.reals, checks.reals_with_gaps])
def test_a_unit_is_never_dropped(check, value):
    with pytest.raises(InputError, match="k carries a unit"):
        check("k", value)


def test_pint_quantities_are_refused_wherever_they_enter():
    u, carpet = pytest.importorskip("pint").UnitRegistry(), cs.preset("fig2e")
    for call in (
        lambda: cs.Cilium(5, 10, 0.75, chi=5 * u.deg),
        lambda: carpet.cilium.with_period(31.25 * u.ms),
        lambda: carpet.replace(spacing=2 * u.um),
        lambda: cs.dispersion(carpet, (1 / u.um, 0), theory="leading"),
        lambda: cs.FiniteArray(carpet.cilium, xr.DataArray(np.eye(2) * u.mm)),
        lambda: cs.observed(np.ones((4, 1)) * u.deg, range(4), [(0, 0)]),
    ):
        with pytest.raises(InputError, match="carries a unit"):
            call()


def test_a_label_of_degrees_is_queried_as_it_may_have_outlived_a_conversion():
    with pytest.warns(UserWarning, match="labelled as degrees"):
        found = checks.reals("turn", xr.DataArray([0, 0.1], attrs={"units": "degrees"}))
    assert found.tolist() == [0, 0.1]
