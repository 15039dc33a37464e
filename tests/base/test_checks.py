import pickle

import numpy as np
import pytest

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
