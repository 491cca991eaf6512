"""The versions of the grader's dependencies, so that Gradescope installs those that are here."""

from __future__ import annotations

import re
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, distribution

_NAME = re.compile(r"[\w.-]+")
_OF_AN_EXTRA = re.compile(r";.*\bextra\s*==")
_OLDEST_PYTHON = re.compile(r">=\s*(\d+\.\d+)")


def pinned_dependencies(distributions: Sequence[str]) -> str:
    """A constraints file for pip, with all that these distributions need, directly or not.

    Gradescope's Python may be older than this one, so a pin holds only where that version runs.
    """
    own = set(map(_normal, distributions))
    pins: dict[str, str] = {}
    waiting = list(own)
    while waiting:
        name = waiting.pop()
        if name in pins:
            continue
        try:
            installed = distribution(name)
        except PackageNotFoundError:
            continue  # It is needed only on another system or version of Python.
        pins[name] = f"{name}=={installed.version.partition('+')[0]}"
        requires_python = "".join(installed.metadata.get_all("Requires-Python") or ())
        if oldest := _OLDEST_PYTHON.search(requires_python):
            pins[name] += f' ; python_version >= "{oldest[1]}"'
        waiting += [
            _normal(found[0])
            for requirement in installed.requires or ()
            if not _OF_AN_EXTRA.search(requirement) and (found := _NAME.match(requirement))
        ]
    return "".join(f"{pins[name]}\n" for name in sorted(pins.keys() - own))


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()
