"""The figures that the manual gives for pairs of rotors."""

import runpy
from pathlib import Path

import pytest

ROTORS = runpy.run_path(str(Path(__file__).parents[1] / "examples/rotors.py"))


def test_rigid_rotors_near_a_wall_have_the_known_exponent():
    known, ours = ROTORS["rigid_rotors"]()
    assert ours == pytest.approx(known, rel=3e-3)


def test_soft_rotors_overshoot_as_an_independent_integration_found():
    known, averaged, full = ROTORS["elastic_rotors"](5e-3)
    assert averaged == pytest.approx(known, rel=1e-3)
    assert full == pytest.approx(-0.065 + 0.085j, abs=7e-4)


def test_upright_rotors_lock_in_a_symplectic_wave():
    wave, lag, reduced_lag = ROTORS["upright_rotors"]()
    assert (wave.state, wave.kind) == ("locked", "symplectic")
    assert (lag, reduced_lag) == pytest.approx((0.47, 0.47), abs=5e-3)


def test_averaged_errs_by_under_a_third_at_the_limit_of_its_range():
    averaged, full = ROTORS["errors_of_averaged"](0.1)
    assert averaged / full.real == pytest.approx(0.72, abs=0.01)
