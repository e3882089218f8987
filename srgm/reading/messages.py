"""The pieces of the reader's messages: quoted text, lists, options, and the remarks made on a reading."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_LONGEST_QUOTE = 60  # characters
_NEEDS_NO_QUOTES = re.compile(r"[\w.:+/-]+")
_EXPANDED_IN_DOUBLE_QUOTES = re.compile(r"""["$`\\]|![^=]""")


@dataclass(frozen=True)
class Remark:
    """A sentence on how a file was read. It is a warning if it could change a conclusion."""

    text: str
    is_warning: bool = False


class Remarks(list[Remark]):
    """The remarks that one step makes. Steps only add to this list, and never decide anything from it."""

    def add(self, text: str, is_warning: object) -> None:
        self.append(Remark(text, bool(is_warning)))

    def note(self, text: str) -> None:
        self.add(text, is_warning=False)

    def warn(self, text: str) -> None:
        self.add(text, is_warning=True)


def printable(text: str) -> str:
    """Return text on one line, without characters that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(text: str) -> str:
    """Return the user's own text in quotes, short and on one line."""
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    return f'"{printable(text)}"'


def listed(names: Iterable[str], most: int = 40) -> str:
    """Return the names with commas between them, and say how many were not shown."""
    names = list(names)
    shown = ", ".join(names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most} more"
    return shown


def counted(number: int, thing: str) -> str:
    """Return a phrase such as "1 row" or "2,000 rows"."""
    if number == 1:
        return f"1 {thing}"
    return f"{number:,} {thing}s"


def flags(options: Mapping[str, Any]) -> str:
    """Return options as they are typed on a command line."""
    parts = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            parts.append(flag)
        elif isinstance(value, list):
            parts += [f"{flag} {_shell_word(str(each))}" for each in value]
        else:
            parts.append(f"{flag} {_shell_word(str(value))}")
    return " ".join(parts)


def _shell_word(text: str) -> str:
    """Quote a value. Double quotes work in sh, cmd.exe and PowerShell alike, whereas cmd.exe ignores single ones."""
    text = printable(text)
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    if _EXPANDED_IN_DOUBLE_QUOTES.search(text):  # A user's text must not become a command.
        return "'" + text.replace("'", "'\\''") + "'"
    return f'"{text}"'


def keywords(options: Mapping[str, Any]) -> str:
    """Return options as the keyword arguments of `srgm.read`."""
    return ", ".join(f"{name}={_python_value(value)}" for name, value in options.items())


def _python_value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value)
    return printable(json.dumps(value, ensure_ascii=False))  # Unlike repr, this writes double quotes.


def spelled(options: Mapping[str, Any]) -> str:
    """Return options both ways, as in `kind="gaps" (--kind gaps)`."""
    return f"{keywords(options)} ({flags(options)})"


def option(name: str, value: object = None) -> str:
    """Return one option both ways. Without a value, dots stand in its place."""
    if value is None:
        return f"{name}=... (--{name.replace('_', '-')} ...)"
    return spelled({name: value})
