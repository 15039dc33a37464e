"""Check this installation, on a model of the user's own."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ciliasym._base import checks
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.presets import preset
from ciliasym._verify.checks import CHECKS


class Finding(NamedTuple):
    name: str
    error: float
    tolerance: float
    unit: str
    passed: bool
    note: str


@dataclass(frozen=True)
class Verification(Described):
    """`checks` holds the name, error, tolerance, unit, passed and note of each check."""

    checks: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed

    def _facts(self) -> dict[str, str]:
        return {
            check.name: f"{check.error:.1e} ≤ {check.tolerance:.0e} {check.unit}"
            if check.passed
            else f"FAILED: {check.error:.1e} > {check.tolerance:.0e} {check.unit} {check.note}"
            for check in self.checks
        }


@serial_blas()
def verify(carpet: Carpet | None = None, *, rng: int = 0) -> Verification:
    """Compare each layer of the package with an independent calculation, by default for fig2e.

    A check that cannot converge fails, with an infinite error and the reason in its note.
    """
    carpet = preset("fig2e") if carpet is None else checks.instance("carpet", carpet, Carpet)
    generator = np.random.default_rng(checks.integer("rng", rng, least=0))
    findings = []
    with progress("verifying", len(CHECKS)) as advance:
        for (name, unit, tolerance, measure), stream in zip(
            CHECKS, generator.spawn(len(CHECKS)), strict=True
        ):
            try:
                error, note = float(measure(carpet, stream)), ""
            except ConvergenceError as failure:
                error, note = np.inf, str(failure)
            findings.append(Finding(name, error, tolerance, unit, error <= tolerance, note))
            advance(1)
    return Verification(tuple(findings))
