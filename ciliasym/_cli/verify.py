"""`ciliasym verify`: check this installation."""

import typer

from ciliasym._cli.options import ModelArgument, PresetOption, SeedOption, chosen_carpet
from ciliasym._cli.output import JsonFlag, print_json, print_table


def verify(
    model: ModelArgument = None,
    preset: PresetOption = None,
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Check this installation against independent calculations."""
    carpet, title = chosen_carpet(model, preset)

    from ciliasym._verify.verify import verify as run_checks

    found = run_checks(carpet, rng=seed)
    if json:
        checks = [check._asdict() for check in found.checks]
        print_json({"title": title, "passed": found.passed, "checks": checks})
    else:
        rows = (
            (name, f"{error:.1e}", f"{tolerance:.0e} {unit}", "ok" if passed else f"FAILED {note}")
            for name, error, tolerance, unit, passed, note in found.checks
        )
        print_table(rows, ("check", "error", "tolerance", ""), title)
    if not found.passed:
        raise typer.Exit(1)
