"""What a plugin hands to the registry, and the hook through which it does so."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pluggy

from grader.plugin.givens import Givens
from grader.worksheet.sheet import Worksheet

API_VERSION = 1
PROJECT = "grader"

hookimpl = pluggy.HookimplMarker(PROJECT)


@dataclass(frozen=True)
class Result:
    """Something a part can `find`: its default prompt, and its unit for the reference."""

    description: str
    unit: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Geometry:
    """One value of `geometry` in a problem set.

    `results` is keyed by step name. A name may hold one placeholder, such as "<layer>.resistance",
    which its description can repeat. Each of `examples` is the TOML of a problem, from its
    `[problems.given]` on. `api_version` is written as a number, so that a later grader can tell.
    """

    name: str
    summary: str
    givens: type[Givens]
    results: Mapping[str, Result]
    write: Callable[[Any, Worksheet], object]
    examples: Sequence[str]
    api_version: int

    def describe(self, name: str) -> str | None:
        """The description of the result with this name, if there is one."""
        if name in self.results and "<" not in name:
            return self.results[name].description
        for pattern, placeholder, result in self._patterns:
            if match := pattern.fullmatch(name):
                return result.description.replace(placeholder, match[1].replace("_", " "))
        return None

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], str, Result]]:
        return [
            (re.compile(re.escape(name).replace(found[0], r"(\w+)")), found[0], result)
            for name, result in self.results.items()
            if (found := re.search(r"<\w+>", name))
        ]


class Hooks:
    @pluggy.HookspecMarker(PROJECT)
    def grader_geometries(self) -> Iterable[Geometry]:
        """The geometries that this plugin adds."""
        raise NotImplementedError
