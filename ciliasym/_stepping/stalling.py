"""Why a run could not go on."""

from ciliasym._arrays.array import CiliaArray, beads_of, contact_in
from ciliasym._arrays.state import State
from ciliasym._base.errors import ContactError, ConvergenceError
from ciliasym._stepping.settings import Settings

_TOUCHING = 1e-3  # of the distance at contact
_WITHIN_A_STEP = 1.0  # the same, for fixed steps, which stop short of it


def explained(array: CiliaArray, settings: Settings, last: State, beats: float) -> ConvergenceError:
    if beads_of(array):
        gap, event = contact_in(array, last)
        if gap < (_WITHIN_A_STEP if settings.step else _TOUCHING):
            return ContactError(
                f"{event} soon after {beats:.6g} beats, and the model has no force of contact, so "
                "the run ends there; raise stiffness, or give the beads more room"
            )
    if settings.step:
        return ConvergenceError(
            f"step = {settings.step:g} cannot follow the motion after {beats:.6g} beats; shorten "
            "it, or give tol in its place"
        )
    return ConvergenceError(
        f"no step keeps to tol = {settings.tol:g} after {beats:.6g} beats; raise tol"
    )
