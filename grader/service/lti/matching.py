"""Which student an LMS user is. A match is certain, or else it is a doubt for staff."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from grader.course.roster import Enrolled
from grader.service.lti.claims import Person

_NAME_WORDS = 6


class RosterMatch(NamedTuple):
    """With neither a student nor a doubt, the person is new to the class."""

    student: str | None = None
    doubt: str = ""
    candidates: Sequence[str] = ()


def match(
    people: Sequence[Person], known: Sequence[Enrolled], taken: Collection[str]
) -> list[RosterMatch]:
    """One for each person. The students in `taken` are already other users of the same LMS."""
    entries = {entry.student: entry for entry in known}
    by_id = _index((id, entry.student) for entry in known for id in _ids_of_entry(entry))
    found = [_by_ids(person, by_id, entries, taken) for person in people]
    claims = Counter(one.student for one in found)
    free = [entry for entry in known if entry.student not in taken and not claims[entry.student]]
    by_likeness = _index((sign, entry.student) for entry in free for sign in _likeness_of(entry))
    free_kinds = {_kinds(_ids_of_entry(entry), entry.name) for entry in free}

    def settle(person: Person, one: RosterMatch) -> RosterMatch:
        if one.student and claims[one.student] > 1:
            return RosterMatch(
                None, "Two LMS users have this student's id or email.", [one.student]
            )
        if one.student or one.doubt:
            return one
        ids = _ids_of_person(person)
        # Some platforms use the student's number as the account.
        signs = _likeness([*ids, person.sis_id or person.account], person.name)
        if alike := sorted({student for sign in signs for student in by_likeness.get(sign, ())}):
            return RosterMatch(
                None, "The name or an id is like a student's, but no id agrees.", alike
            )
        if any(not kinds & _kinds(ids, person.name) for kinds in free_kinds):
            return RosterMatch(None, "The LMS sends nothing that can be compared with the roster.")
        return one

    return [settle(person, one) for person, one in zip(people, found, strict=True)]


def _by_ids(
    person: Person, by_id: dict[str, set[str]], entries: dict[str, Enrolled], taken: Collection[str]
) -> RosterMatch:
    students = sorted({one for id in _ids_of_person(person) for one in by_id.get(id, ())})
    if not students:
        return RosterMatch()
    if len(students) > 1:
        return RosterMatch(None, "The ids and email fit more than one student.", students)
    if students[0] in taken:
        return RosterMatch(None, "Another LMS user is already this student.", students)
    if _contradicts(person, entries[students[0]]):
        return RosterMatch(
            None, "One id or email agrees with the roster, but another differs.", students
        )
    return RosterMatch(students[0])


def _contradicts(person: Person, entry: Enrolled) -> bool:
    ids = _ids_of_entry(entry)
    other_id = bool(person.sis_id) and _exact(person.sis_id) not in ids
    if other_id and (entry.sis_id or _shape(person.sis_id) == _shape(entry.student)):
        return True
    # People do have two addresses, so that alone is no doubt.
    other_email = bool(person.email and entry.email) and _exact(person.email) not in ids
    theirs, ours = set(_words(person.name)), set(_words(entry.name))
    return (other_id or other_email) and bool(theirs and ours) and not theirs & ours


def _ids_of_person(person: Person) -> set[str]:
    # Not the account: Moodle's user 4 is not the student whose id is 4.
    return {_exact(id) for id in (person.sis_id, person.email, person.username) if id}


def _ids_of_entry(entry: Enrolled) -> set[str]:
    ids = (entry.student, entry.sis_id, entry.email, entry.username, *entry.aliases)
    return {_exact(id) for id in ids if id}


def _exact(id: str) -> str:
    return id.casefold() if "@" in id else id


def _likeness_of(entry: Enrolled) -> set[str]:
    return _likeness([*_ids_of_entry(entry), entry.lms_id], entry.name)


def _likeness(ids: Iterable[str], name: str) -> set[str]:
    """Signs that two people may be one: an id but for its spelling, or two words of a name."""
    loose = ("".join(_words(id.partition("@")[0])) for id in ids)
    words = sorted(set(_words(name)[:_NAME_WORDS]))
    pairs = map(" ".join, combinations(words, 2)) if len(words) > 1 else words
    return {*(re.sub(r"(?<!\d)0+", "", id) for id in loose), *pairs} - {""}


def _kinds(ids: Iterable[str], name: str) -> frozenset[str]:
    """Two people can be told apart only by something of a kind that both have."""
    return frozenset([*map(_shape, ids), *(["a name"] if name else [])])


def _shape(id: str) -> str:
    """The same for s001 and s417, and for any two emails."""
    return "@" if "@" in id else re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", id))


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    index: dict[str, set[str]] = defaultdict(set)
    for key, student in pairs:
        index[key].add(student)
    return index
