"""The line of every key in a TOML text. tomli keeps no positions, and errors need them."""

from __future__ import annotations

import re
from typing import NamedTuple

import tomli

Location = tuple[str | int, ...]
"""Keys and list indexes, from the top of the document."""

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*'''
    r"""|[^\s\[\]{}=,.#"']+|[\[\]{}=,.\n]""",
    re.DOTALL,
)


class Positions(NamedTuple):
    lines: dict[Location, int]
    values: dict[Location, str]
    """Each plain value as it was typed."""


def scan(text: str) -> Positions:
    """Where everything is, in a text that tomli has accepted."""
    return _Scanner(text).document()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self.tokens.append((token, line))
            line += token.count("\n")
        self.tokens.reverse()
        self.lines: dict[Location, int] = {(): 1}
        self.values: dict[Location, str] = {}
        self.counts: dict[Location, int] = {}

    def document(self) -> Positions:
        table: Location = ()
        while self.tokens:
            if self.take("["):
                table = self.header()
            elif not self.take("\n"):
                self.pair(table)
        return Positions(self.lines, self.values)

    def take(self, wanted: str) -> bool:
        return self.tokens[-1][0] == wanted and bool(self.tokens.pop())

    def key(self) -> list[str]:
        keys: list[str] = []
        while not keys or self.take("."):
            token = self.tokens.pop()[0]
            keys.append(tomli.loads(f"k={token}")["k"] if token[0] in "\"'" else token)
        return keys

    def header(self) -> Location:
        line, is_list = self.tokens[-1][1], self.take("[")
        keys = self.key()
        table: Location = ()
        for depth, key in enumerate(keys, 1):
            table += (key,)
            self.lines.setdefault(table, line)
            if is_list and depth == len(keys):
                self.counts[table] = self.counts.get(table, -1) + 1
            if table in self.counts:
                table += (self.counts[table],)
        self.lines[table] = line
        while self.take("]"):
            pass
        return table

    def pair(self, table: Location) -> None:
        line = self.tokens[-1][1]
        for key in self.key():
            table += (key,)
            self.lines.setdefault(table, line)
        self.take("=")
        self.value(table)

    def value(self, location: Location) -> None:
        closer = "]" if self.take("[") else "}" if self.take("{") else None
        if closer is None:
            self.values[location] = ""
            while self.tokens[-1][0] not in ("\n", ",", "]", "}"):
                self.values[location] += self.tokens.pop()[0]
            return
        index = 0
        while not self.take(closer):
            if self.take(",") or self.take("\n"):
                continue
            if closer == "}":
                self.pair(location)
            else:
                item = (*location, index)
                self.lines[item] = self.tokens[-1][1]
                self.value(item)
                index += 1
