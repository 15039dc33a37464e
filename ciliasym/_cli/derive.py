"""`ciliasym derive`: run the derivation, and write or check its files."""

import sys
from pathlib import Path

import typer

from ciliasym._base.atomic import replacing
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._cli.options import option, switch
from ciliasym._cli.output import JsonFlag, print_json


def derive(
    check: bool = switch("--check", "Write nothing; fail with a diff if a file is stale."),
    out: Path | None = option("DIR", "Put the modules and the page here, not in the package."),
    as_json: JsonFlag = False,
) -> None:
    """Derive the theory with SymPy, and write the generated code and the derivation page."""
    if out is not None and out.exists() and not out.is_dir():
        raise InputError(f"--out {out} is a file; give a folder")

    from ciliasym.derive import driver, files
    from ciliasym.derive.proof import ProofError

    try:
        with progress("Deriving", driver.step_count()) as advance:
            expected = files.expected_files(driver.derive(advance), out)
    except ProofError as error:
        print(f"error: {error}", file=sys.stderr)
        raise typer.Exit(1) from error
    diffs = files.stale(expected)
    if not check:
        # Any file in the package may be replaced, but the user's folder may hold their own files.
        foreign = [path for path in diffs if out and path.exists() and not files.is_generated(path)]
        if foreign:
            raise InputError(
                f"{foreign[0]} was not written by ciliasym derive and would be lost; "
                "move it, or give another --out"
            )
        for path in diffs:
            _write(path, expected[path])

    if as_json:
        paths = [path for path, text in expected.items() if text is not None]
        print_json({"files": paths, **({"stale": diffs} if check else {"changed": list(diffs)})})
    elif not diffs:
        print(f"All {len(expected)} files are up to date.")
    elif check:
        remedy = "ciliasym derive" + (f" --out {out}" if out else "")
        print(
            *diffs.values(),
            f"Stale: {len(diffs)} of {len(expected)} files. Run `{remedy}`.",
            sep="\n",
        )
    else:
        for path in diffs:
            print("Removed" if expected[path] is None else "Wrote", path)
    if check and diffs:
        raise typer.Exit(1)


def _write(path: Path, text: str | None) -> None:
    if text is None:
        path.unlink()
        return
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(text.encode())
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}; give --out a folder that you can write to"
        ) from error
