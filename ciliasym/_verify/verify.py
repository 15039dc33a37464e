"""Check this installation, on a model of the user's own and on random ones."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, validity_warnings
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.presets import preset
from ciliasym._verify.checks import CHECKS
from ciliasym._verify.models import carpet_of, random_choices, simplest

_MOST_EXAMPLES = 100_000
_SHRINKING_SECONDS = 60  # allowed for making a failing model simpler


class Finding(NamedTuple):
    """The outcome of one check."""

    name: str
    error: float
    tolerance: float
    unit: str
    passed: bool
    note: str


@dataclass(frozen=True)
class Verification(Described):
    """What `verify` found. It is true if every check passed.

    Attributes
    ----------
    checks : tuple
        The `name`, largest `error`, `tolerance`, `unit`, `passed` and `note` of each check.
    examples : int
        How many random models passed every check.
    counterexample : Carpet or None
        A random model that failed, made as simple as would still fail.

    Examples
    --------
    >>> found = cs.verify(cs.preset("fig2a").replace(neighbours=1))
    >>> [check.name for check in found.checks if not check.passed]
    []
    """

    checks: tuple[Finding, ...]
    examples: int = 0
    counterexample: Carpet | None = None

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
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
def verify(carpet: Carpet | None = None, *, rng: int = 0, examples: int = 0) -> Verification:
    """Compare each layer of the package with an independent calculation.

    Checks that need a rigid bead use one like the carpet's, or the paper's on the same lattice.
    A check that cannot converge fails, with an infinite error and the reason in its note.

    Parameters
    ----------
    carpet : Carpet, optional
        The model to check; by default the preset "fig2e".
    rng : int
        The seed of the points at which it is checked, and of the random models.
    examples : int
        Also check this many random models. Each takes a few seconds.

    Returns
    -------
    Verification

    Raises
    ------
    InputError
        If the theories cannot take this carpet.

    Examples
    --------
    >>> cs.verify(cs.preset("fig2a").replace(neighbours=1)).passed
    True
    """
    carpet = preset("fig2e") if carpet is None else checks.instance("carpet", carpet, Carpet)
    seed, count = checks.integer("rng", rng, least=0), checks.integer("examples", examples, least=0)
    limits.require_at_most("examples", count, _MOST_EXAMPLES, "ask for fewer")
    with progress("verifying", len(CHECKS) * (1 + count)) as advance, validity_warnings():
        runner = _CheckRunner(seed, advance)
        runner.fails(carpet)
        counterexample = runner.among_random_models(count) if count else None
    return Verification(tuple(runner.worst.values()), runner.passed, counterexample)


class _CheckRunner:
    """Runs the checks on one model after another, and keeps the worst finding of each."""

    def __init__(self, seed: int, advance: Callable[[float], None]) -> None:
        self._seed, self._advance = seed, advance
        self.worst: dict[int, Finding] = {}
        self.passed = 0

    def fails(self, carpet: Carpet) -> int | None:
        """The number of the first check that fails, if any does."""
        found = [self._run(number, carpet) for number in range(len(CHECKS))]
        return next((number for number, each in enumerate(found) if not each.passed), None)

    def among_random_models(self, count: int) -> Carpet | None:
        """The first of `count` random models that fails, made simple, if any does."""
        rng = np.random.default_rng([self._seed, len(CHECKS)])  # a stream that no check has
        for _ in range(count):
            choices = random_choices(rng)
            if (culprit := self.fails(carpet := carpet_of(choices))) is not None:
                return simplest(choices, self._failing_like(carpet, culprit))
            self.passed += 1
        return None

    def _failing_like(self, first: Carpet, culprit: int) -> Callable[[Carpet], bool]:
        deadline = time.monotonic() + _SHRINKING_SECONDS

        @cache
        def fails(carpet: Carpet) -> bool:
            in_time = time.monotonic() < deadline
            return carpet == first or (in_time and not self._run(culprit, carpet).passed)

        return fails

    def _run(self, number: int, carpet: Carpet) -> Finding:
        name, unit, tolerance, measure = CHECKS[number]
        try:
            error, note = float(measure(carpet, np.random.default_rng([self._seed, number]))), ""
        except ConvergenceError as failure:
            error, note = np.inf, str(failure)
        finding = Finding(name, error, tolerance, unit, error <= tolerance, note)
        kept = self.worst.setdefault(number, finding)
        if kept.passed and not error <= kept.error:
            self.worst[number] = finding
        self._advance(1)
        return finding
