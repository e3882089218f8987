"""The user's own text stays text in a message and in a suggested command."""

import subprocess

import pandas as pd
import pytest

import srgm
from srgm.reading.messages import flags, listed, option, quoted


@pytest.mark.parametrize("value", ["a b", "$(echo x)", "`echo x`", "it's", 'say "x"', "a\\b", "x!y", "a|b;c"])
def test_a_shell_passes_a_suggested_value_on_unchanged(value):
    printed = subprocess.run(f"printf '%s\\n' {flags({'where': value})}", shell=True, capture_output=True, text=True)
    assert printed.stdout.splitlines() == ["--where", value]


def test_long_texts_and_lists_are_shortened():
    assert quoted("x" * 100) == '"' + "x" * 57 + '..."'
    assert listed("abcde", 2) == "a, b and 3 more"


def test_an_option_without_a_value_has_dots():
    assert option("time_column") == "time_column=... (--time-column ...)"


@pytest.mark.parametrize("header", ["none", "bugs\x1b[31m"])
def test_a_header_that_cannot_be_typed_is_named_by_its_number(header):
    table = pd.DataFrame({header: [4, 8, 9], "failures": [9, 5, 2]})
    assert srgm.read(table, time_column=1).options["time_column"] == 1


def test_notes_and_warnings_are_apart():
    data = srgm.read(pd.DataFrame({"week": [1, 2, 3], "failures": [1, 2, 5]}))
    assert data.notes[0].startswith("Read the DataFrame as")
    assert (len(data.notes), len(data.warnings)) == (1, 1)
