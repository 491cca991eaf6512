"""Who is in the class, and which of them an id means."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from grader.findings import Finding

_LOOKALIKES = str.maketrans("oil", "011")
_LONGEST_TYPO = 80
_CANVAS_ID = re.compile(r"(canvas|lms)[\W_]*(user)?[\W_]*id", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Enrolled:
    """One student. `due` replaces the set's deadline and `extension` adds to it."""

    student: str
    name: str = ""
    email: str = ""
    lms_id: str = ""
    sis_id: str = ""
    username: str = ""
    section: str = ""
    due: datetime | None = None
    extension: timedelta | None = None
    extension_days: int = 0
    """How many of the days in `extension` follow the calendar. The rest is elapsed time."""
    due_is_extension: bool = False
    """Whether `due` was granted as an extension, which can only put the deadline off."""
    aliases: tuple[str, ...] = ()
    """Further ids, from other lists of the same class."""


@dataclass
class Roster:
    """The class in the file's order, with the file's header and any warnings about it."""

    students: list[Enrolled]
    columns: tuple[str, ...] = ()
    findings: list[Finding] = field(default_factory=list)
    points: dict[str, float] = field(default_factory=dict)
    """By header, what each assignment is out of, from a Canvas gradebook's Points Possible row."""

    @property
    def has_canvas_ids(self) -> bool:
        """Whether each `lms_id` is Canvas's own number. Another system's would name a stranger."""
        columns = self.columns
        exported = "Section" in columns and (
            columns[:2] == ("Student", "ID") or columns[:3] == ("LastName", "FirstName", "ID")
        )
        return exported or any(_CANVAS_ID.fullmatch(column) for column in columns)

    def find(self, id: str) -> Enrolled | None:
        """The student with this id, or else the only one with it as another of their ids."""
        if found := self._by_id.get(id):
            return found
        matches = {self._by_alias.get(id), self._by_email.get(id.casefold())} - {None}
        return self._by_id.get(matches.pop() or "") if len(matches) == 1 else None

    def near_miss(self, id: str) -> str | None:
        """The id of a student whom `id` may be a slip for. To suggest, never to merge."""
        if len(id) > _LONGEST_TYPO:
            return None
        for spelling in (id, id.partition("@")[0]):
            if found := self._by_outline.get(_outline(spelling)):
                return found
        # Trying the id's own few hundred slips takes the same time on any size of roster.
        slips = _slips(id.casefold(), self._alphabet)
        return next(filter(None, map(self._by_spelling.get, slips)), None)

    @cached_property
    def _by_id(self) -> dict[str, Enrolled]:
        return {one.student: one for one in self.students}

    @cached_property
    def _by_alias(self) -> dict[str, str]:
        return _unique(
            (alias, one.student)
            for one in self.students
            for alias in (one.username, one.sis_id, one.lms_id, *one.aliases)
        )

    @cached_property
    def _by_email(self) -> dict[str, str]:
        return _unique(
            (address.casefold(), one.student)
            for one in self.students
            for address in (one.email, *(alias for alias in one.aliases if "@" in alias))
        )

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        # Not the LMS's own numbers: nobody types those.
        return _unique(
            (alias.casefold(), one.student)
            for one in self.students
            for alias in (one.student, one.username, one.sis_id, one.email)
        )

    @cached_property
    def _by_outline(self) -> dict[str, str]:
        names = ((_outline(one.name), one.student) for one in self.students)
        ids = ((_outline(alias), student) for alias, student in self._by_spelling.items())
        return _unique(names) | _unique(ids)

    @cached_property
    def _alphabet(self) -> list[str]:
        return sorted(set("".join(self._by_spelling)))[:100]


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each alias's student, or "" where several students share it."""
    found: dict[str, str] = {}
    for alias, student in pairs:
        if alias and found.setdefault(alias, student) != student:
            found[alias] = ""
    return found


def _outline(id: str) -> str:
    """What is left of an id when case, punctuation, leading zeros and O for 0 are forgiven."""
    return re.sub(r"(?<!\d)0+", "", re.sub(r"[\W_]", "", id.casefold()).translate(_LOOKALIKES))


def _slips(id: str, alphabet: list[str]) -> Iterator[str]:
    """Every id that is one keystroke away, the likelier kinds first."""
    cuts = [(id[:at], id[at:]) for at in range(len(id) + 1)]
    yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1)
    yield from (head + tail[1:] for head, tail in cuts if tail)
    yield from (head + letter + tail for head, tail in cuts for letter in alphabet)
    yield from (head + letter + tail[1:] for head, tail in cuts if tail for letter in alphabet)
