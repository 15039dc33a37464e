"""The readers of tables, their options and the commands' flags stay in step."""

import dataclasses
import inspect

import pytest

import ciliasym as cs
from ciliasym._cli.tables import flags_of
from ciliasym._files.tables.options import TableOptions

READERS = {"fit": (cs.read_track, cs.read_shapes), "simulate": (cs.read_roots,)}


def keywords(reader):
    return inspect.signature(reader).parameters.keys() - {"path"}


def test_the_options_are_the_keywords_of_the_readers():
    taken = set().union(*(keywords(reader) for each in READERS.values() for reader in each))
    assert taken == {field.name for field in dataclasses.fields(TableOptions)}


@pytest.mark.parametrize("command", READERS)
def test_a_command_has_a_flag_for_each_keyword_of_its_readers(command):
    flags = flags_of(command).keys()
    assert all(keywords(reader) == flags for reader in READERS[command])
