"""`ciliasym verify`: check this installation."""

import tempfile
from pathlib import Path

import typer

from ciliasym._cli.options import (
    ModelArgument,
    PresetOption,
    SeedOption,
    chosen_carpet,
    option,
)
from ciliasym._cli.output import JsonFlag, print_json, print_table


def verify(
    model: ModelArgument = None,
    preset: PresetOption = None,
    examples: int = option(
        "N",
        "Also check N random models, a few seconds each; ten have every kind of cilium and "
        "fluid. One that fails is made as simple as will still fail, and printed as a model file.",
        0,
        least=0,
    ),
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Check this installation, and your model, against independent calculations."""
    carpet, title = chosen_carpet(model, preset)

    from ciliasym._files.models.model_file import write_model
    from ciliasym._verify.verify import verify as run_checks

    found, failing = run_checks(carpet, rng=seed, examples=examples), None
    if found.counterexample:
        with tempfile.TemporaryDirectory() as scratch:
            write_model(found.counterexample, file := Path(scratch, "model.toml"))
            failing = file.read_text(encoding="utf-8")
    if json:
        summary = {"title": title, "passed": found.passed}
        checks = [check._asdict() for check in found.checks]
        summary |= {"checks": checks, "examples": found.examples, "counterexample": failing}
        print_json(summary | {"skipped": [check._asdict() for check in found.skipped]})
    else:
        rows = (
            (name, f"{error:.1e}", f"{tolerance:.0e} {unit}", _verdict(passed, note))
            for name, error, tolerance, unit, passed, note in found.checks
        )
        others = f", and {found.examples} random models that passed" if examples else ""
        print_table(rows, ("check", "error", "tolerance", ""), title + others)
        if found.skipped:
            print_table(found.skipped, ("does not apply to the given model", "because"))
        if failing:
            print(f"\n# This model fails `ciliasym verify FILE --seed {seed}`.\n{failing}", end="")
    if not found.passed:
        raise typer.Exit(1)


def _verdict(passed: bool, note: str) -> str:
    return ("ok" if passed else "FAILED") + f", {note}" * bool(note)
