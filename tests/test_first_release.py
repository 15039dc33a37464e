"""What the first release offered is still there, and can be called in the same way.

In first_release.json a signature lists its parameters: * marks keyword-only, and = a default.
"""

import inspect
import json
from pathlib import Path

import pytest
import typer

import ciliasym as cs
from ciliasym._cli.app import app

RELEASED = json.loads(Path(__file__).with_name("first_release.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("path", "signature"), RELEASED["names"].items())
def test_a_released_name_takes_the_same_calls(path, signature):
    name, _, member = path.partition(".")
    owner = getattr(cs, name)
    if signature is None:
        assert not member or member in {*dir(owner), *inspect.get_annotations(owner)}
        return
    now = inspect.signature(getattr(owner, member) if member else owner)
    old = [word for word in signature.split() if not word.startswith("**")]
    by_position = [word.strip("=") for word in old if not word.startswith("*")]
    by_name = [word.strip("*=") for word in old if word.startswith("*")]
    bound = now.bind(*by_position, **{word: word for word in by_name}).arguments
    assert all(parameter == given for parameter, given in bound.items())
    now.bind(**{word.strip("*"): None for word in old if not word.endswith("=")})


@pytest.mark.parametrize(("command", "options"), RELEASED["options"].items())
def test_a_released_command_has_its_options(command, options):
    parameters = typer.main.get_command(app).commands[command].params
    assert set(options.split()) <= {flag for each in parameters for flag in each.opts}
