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
from ciliasym._verify.check import InapplicableError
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


class Skipped(NamedTuple):
    """A check that does not apply to the given model."""

    name: str
    reason: str


@dataclass(frozen=True)
class Verification(Described):
    """What `verify` found. It is true if every check passed.

    Attributes
    ----------
    checks : tuple
        The `name`, largest `error`, `tolerance`, `unit`, `passed` and `note` of each check that
        ran. The note says what went wrong, or how the check had to alter the cilium.
    examples : int
        How many random models passed every check.
    counterexample : Carpet or None
        A random model that failed, made as simple as would still fail.
    skipped : tuple
        The `name` of each check that does not apply to the given model, and the `reason`.

    Examples
    --------
    >>> found = cs.verify(cs.preset("fig2a").replace(neighbours=1))
    >>> [check.name for check in found.checks if not check.passed]
    []
    """

    checks: tuple[Finding, ...]
    examples: int = 0
    counterexample: Carpet | None = None
    skipped: tuple[Skipped, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed

    def _facts(self) -> dict[str, str]:
        facts = {}
        for name, error, tolerance, unit, passed, note in self.checks:
            start = f"{error:.1e} ≤" if passed else f"FAILED: {error:.1e} >"
            facts[name] = f"{start} {tolerance:.0e} {unit}" + f", {note}" * bool(note)
        for name, reason in self.skipped:
            others = f"; on random models, {facts[name]}" if name in facts else ""
            facts[name] = f"does not apply: {reason}{others}"
        return facts


@serial_blas()
def verify(carpet: Carpet | None = None, *, rng: int = 0, examples: int = 0) -> Verification:
    """Compare each layer of the package with an independent calculation.

    Every check takes the carpet's own fluid, and a tensor that is not incompressible or not
    reciprocal fails. A check that alters the cilium says how, and one that does not apply says why.
    A check that cannot converge fails, with an infinite error and the reason in its note.

    Parameters
    ----------
    carpet : Carpet, optional
        The model to check; by default the preset "fig2e".
    rng : int
        The seed of the points at which it is checked, and of the random models.
    examples : int
        Also check this many random models. Each takes a few seconds. The first ten have every kind
        of cilium and every fluid of the package between them.

    Returns
    -------
    Verification

    Raises
    ------
    InputError
        If the carpet is beyond a limit of the theories or the simulator.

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
        skipped = tuple(each for each in runner.run_all(carpet) if isinstance(each, Skipped))
        counterexample = runner.among_random_models(count) if count else None
    findings = tuple(runner.worst[number] for number in sorted(runner.worst))
    return Verification(findings, runner.passed, counterexample, skipped)


class _CheckRunner:
    """Runs the checks on one model after another, and keeps the worst finding of each."""

    def __init__(self, seed: int, advance: Callable[[float], None]) -> None:
        self._seed, self._advance = seed, advance
        self.worst: dict[int, Finding] = {}
        self.passed = 0

    def run_all(self, carpet: Carpet) -> list[Finding | Skipped]:
        return [self._run(number, carpet) for number in range(len(CHECKS))]

    def among_random_models(self, count: int) -> Carpet | None:
        """The first of `count` random models that fails, made simple, if any does."""
        rng = np.random.default_rng([self._seed, 1])  # a stream that no check has
        for number in range(count):
            choices = random_choices(rng, number)
            failed = list(map(_has_failed, self.run_all(carpet := carpet_of(choices))))
            if any(failed):
                return simplest(choices, self._failing_like(carpet, failed.index(True)))
            self.passed += 1
        return None

    def _failing_like(self, first: Carpet, culprit: int) -> Callable[[Carpet], bool]:
        deadline = time.monotonic() + _SHRINKING_SECONDS

        @cache
        def fails(carpet: Carpet) -> bool:
            in_time = time.monotonic() < deadline
            return carpet == first or (in_time and _has_failed(self._run(culprit, carpet)))

        return fails

    def _run(self, number: int, carpet: Carpet) -> Finding | Skipped:
        name, unit, tolerance, measure, variant, fault = CHECKS[number]
        try:
            error = float(measure(carpet, np.random.default_rng(self._seed)))
            note = variant if error <= tolerance else fault or variant
        except InapplicableError as reason:
            return Skipped(name, str(reason))
        except ConvergenceError as failure:
            error, note = np.inf, str(failure)
        finally:
            self._advance(1)
        finding = Finding(name, error, tolerance, unit, error <= tolerance, note)
        kept = self.worst.setdefault(number, finding)
        if kept.passed and not error <= kept.error:
            self.worst[number] = finding
        return finding


def _has_failed(outcome: Finding | Skipped) -> bool:
    return isinstance(outcome, Finding) and not outcome.passed
