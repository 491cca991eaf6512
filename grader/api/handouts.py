"""Handing a set out: the pages, and the record of the numbers that were on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from grader.course.deadlines import Calendar
from grader.course.issued import (
    EVERYONE,
    Numbers,
    numbers_for,
    numbers_shown,
    read_record,
    record_path,
    solve_as_issued,
    units_asked,
    units_issued,
    write_record,
)
from grader.course.roster import Enrolled, Roster
from grader.files import write_whole
from grader.findings import Finding, InputError
from grader.problems.key import EXAMPLE_STUDENT, ProblemKey, impossible
from grader.problems.problem_set import ProblemSet
from grader.reports.folder import Folder
from grader.reports.handouts import Addressee, answer_sheet, handout_page, handout_sheet
from grader.reports.pages import page_name

PAGES = "pages"
_REISSUE = "The pages keep the old numbers. If nobody has them yet, pass --reissue."


class Handouts(NamedTuple):
    start: Path
    """The file to open first."""
    record: Path | None
    findings: list[Finding]


def addressees(
    problem_set: ProblemSet, roster: Roster | None, ids: Sequence[str], timezone: str | None = None
) -> tuple[list[Addressee], list[Finding]]:
    """The students with these ids, or with none the whole roster."""
    findings = list(roster.findings) if roster else []
    entries = list(roster.students) if roster and not ids else []
    for student in map(str.strip, ids):
        entry = roster.find(student) if roster else None
        if roster and not entry:
            near = roster.near_miss(student)
            hint = f' Did you mean "{near}"?' if near else ""
            message = f'"{student}" is not on the roster, and has a page under that id.{hint}'
            findings.append(Finding("warning", "not-on-roster", message))
        entries.append(entry or Enrolled(student))
    calendar = Calendar.of(problem_set.policy.due, timezone)
    people = [Addressee(entry.student, entry.name, calendar.deadline(entry)) for entry in entries]
    return list(dict.fromkeys(people)), findings


class _Issuer:
    """Gives each student's keys, and keeps the record that must be saved with their pages."""

    def __init__(self, problem_set: ProblemSet, reissue: bool) -> None:
        self._set, self._reissue = problem_set, reissue
        self.path = record_path(problem_set.source.file)
        self._earlier = read_record(self.path)
        self.record: dict[str, Numbers] = dict(self._earlier)
        self.warnings: dict[Finding, None] = {}
        self.faults: list[Finding] = []

    def issue(self, student: str) -> list[ProblemKey]:
        # If anyone has had a page, it is their numbers that a page for everyone must repeat.
        others = self._earlier.values() if student == EVERYONE else ()
        earlier = numbers_for(self._earlier, student) or next(iter(others), {})
        earlier = {} if self._reissue else earlier
        keys = self.solve(student, earlier)
        # What has left the set stays in the record, since the student was shown it.
        numbers = numbers_shown(keys)
        for problem, shown in earlier.items():
            numbers[problem] = {**numbers.get(problem, {}), **shown}
        self.record[student] = numbers
        return keys

    def solve(self, student: str, numbers: Numbers) -> list[ProblemKey]:
        keys, changes = solve_as_issued(self._set, student, numbers)
        self.warnings |= {replace(f, message=f"{f.message} {_REISSUE}"): None for f in changes}
        self.faults += impossible(keys, student)
        return keys

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Save the record before the pages appear, and put it back if they fail to."""
        before = self.path.read_bytes() if self.path.exists() else None
        kept = units_issued(self.path)
        units = units_asked(self._set) | ({} if self._reissue else kept)
        changed = self.record != self._earlier or bool(self.record and kept and units != kept)
        if changed:
            write_record(self.path, self._set.id, self.record, units)
        try:
            yield
        except BaseException:
            if before is None:
                self.path.unlink(missing_ok=True)
            elif changed:
                write_whole(self.path, before)
            raise


def write_handouts(
    problem_set: ProblemSet,
    out: Path,
    people: Sequence[Addressee],
    *,
    whole_class: bool,
    reissue: bool = False,
    inputs: Sequence[Path] = (),
    progress: Callable[[int], object] = lambda pages: None,
) -> Handouts:
    """With no `people`, one page for anyone. Unless they are the `whole_class`, nothing is removed.

    Raises InputError, and writes nothing, if anyone's numbers are impossible.
    """
    if failures := [problem.failure for problem in problem_set.problems if problem.failure]:
        raise InputError(*failures)
    issuer = _Issuer(problem_set, reissue)
    folder = Folder(out, "handouts", PAGES, [Path(problem_set.source.file), issuer.path, *inputs])
    example = not people and problem_set.randomised
    try:
        if reissue and whole_class and not example:
            # A page for everyone replaces all that went before; a roster's replaces only its like.
            issuer.record = {s: n for s, n in issuer.record.items() if people and s != EVERYONE}
        if people:
            start = _draft_pages(problem_set, folder, issuer, people, progress)
        else:
            start = _draft_one_page(problem_set, folder, issuer, example)
        if issuer.faults:
            raise InputError(*dict.fromkeys(issuer.faults))
        folder.write("answers.csv", answer_sheet(problem_set, people))
        complete = whole_class and not example
        notes = [] if complete else _spare_class_files(folder, reissue and not example)
        with issuer.saving():
            kept = folder.commit(prune=complete)
    finally:
        folder.discard()
    if people and not whole_class:
        start = f"{PAGES}/{page_name(people[0].student)}"
    findings = [*problem_set.findings, *issuer.warnings, *notes, *kept]
    return Handouts(out / start, None if example else issuer.path, findings)


def _spare_class_files(folder: Folder, reissued: bool) -> list[Finding]:
    """The whole class's print file and answer sheet must not give way to those of a few."""
    for name in ("all.html", "answers.csv"):
        if (folder.out / name).exists():
            (folder.draft / name).unlink(missing_ok=True)
    if not (reissued and (folder.out / "all.html").exists()):
        return []
    message = "It may still show the old numbers. Run again without --student or --reissue."
    return [Finding("warning", "file-kept", message, str(folder.out / "all.html"))]


def _draft_pages(
    problem_set: ProblemSet,
    folder: Folder,
    issuer: _Issuer,
    people: Sequence[Addressee],
    progress: Callable[[int], object],
) -> str:
    def sheets() -> Iterator[str]:
        for one in people:
            keys = issuer.issue(one.student)
            if not issuer.faults:
                sheet = handout_sheet(problem_set, keys, one)
                page = handout_page(problem_set, [sheet], one.name or one.student)
                folder.write(f"{PAGES}/{page_name(one.student)}", "".join(page))
                yield sheet
            progress(1)

    with (folder.draft / "all.html").open("w", -1, "utf-8", "replace", newline="") as stream:
        stream.writelines(handout_page(problem_set, sheets(), "all handouts"))
    return "all.html"


def _draft_one_page(problem_set: ProblemSet, folder: Folder, issuer: _Issuer, example: bool) -> str:
    keys = issuer.solve(EXAMPLE_STUDENT, {}) if example else issuer.issue(EVERYONE)
    name = "example.html" if example else "handout.html"
    if not issuer.faults:
        anyone = Addressee(due=problem_set.policy.due)
        sheet = handout_sheet(problem_set, keys, anyone, example=example)
        folder.write(name, "".join(handout_page(problem_set, [sheet], "an example" * example)))
    return name
