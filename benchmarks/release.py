"""Run a script under this checkout and under a release, to time one against the other."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

FIRST_RELEASE, SECOND_RELEASE = "e8ba3aa", "60cab61"
CHECKOUT = Path(__file__).parents[1]


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


@cache
def released(commit: str = FIRST_RELEASE) -> Path:
    """A copy of a release, taken from the git history."""
    archive = subprocess.run(
        ["git", "archive", commit], cwd=CHECKOUT, capture_output=True, check=True
    )
    folder = Path(_scratch().name, commit)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def run(tree: Path, script: str, **environment: str) -> Any:
    """What `script` prints last, as JSON, in a fresh process that imports ciliasym from `tree`."""
    variables = os.environ | {"PYTHONPATH": str(tree)} | environment
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=_scratch().name,
        env=variables,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def before_and_after(script: str, **environment: str) -> tuple[Any, Any]:
    """`run` under the first release, then under this checkout."""
    return run(released(), script, **environment), run(CHECKOUT, script, **environment)
