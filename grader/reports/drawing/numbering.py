"""The numbers that stand for layers, the same in every picture of a problem."""

from __future__ import annotations

from dataclasses import dataclass, field

from grader.reports.drawing.svg import TINTS


@dataclass
class Numbering:
    """The cross-section fixes each name's number and tint for the pictures after it."""

    _known: dict[str, tuple[int, str]] = field(default_factory=dict)
    _count: int = 0

    def fresh(self, name: str, fill: str | None = None) -> tuple[int, str]:
        self._count += 1
        entry = self._count, fill or TINTS[(self._count - 1) % len(TINTS)]
        self._known.setdefault(name, entry)
        return entry

    def of(self, name: str) -> tuple[int, str]:
        return self._known.get(name) or self.fresh(name)

    def copy(self) -> Numbering:
        """For a picture whose further numbers are its own."""
        return Numbering(dict(self._known), self._count)
