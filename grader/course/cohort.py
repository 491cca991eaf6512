"""A class's work, gathered from files into a record for each student, and then marked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from grader.course.deadlines import Calendar
from grader.course.issued import Numbers, numbers_for, read_record, record_doubts, record_path
from grader.course.overrides import Override
from grader.course.overrides_file import read_overrides
from grader.course.quiz_variants import QuizVariants
from grader.course.record import RecordedAttempt, StudentRecord, mark_records
from grader.course.record_cell import RecordCell, read_cell
from grader.course.roster import Enrolled, Roster
from grader.course.roster_file import read_rosters
from grader.course.whose import identify
from grader.finding_codes import Code
from grader.findings import Finding
from grader.marking.marks import StudentResult
from grader.problems import wording
from grader.problems.key import EXAMPLE_STUDENT, solve_problems
from grader.problems.problem_set import ProblemSet
from grader.submissions import Attempt, Question, ReadOptions, read_submissions
from grader.submissions.attempts import RECORD_COLUMN

PathLike = str | Path
MAX_NAMED = 8
ANSWERS_AT_A_TIME = 2000
"""Students are marked faster together, but the results of all of them are then held at once."""


@dataclass
class Cohort:
    """A class's work, read but not yet marked. Iterating marks it, a few students at a time."""

    problem_set: ProblemSet
    records: dict[str, StudentRecord] = field(default_factory=dict)
    """By student, in the order of the results."""
    roster: Roster | None = None
    inputs: list[Path] = field(default_factory=list)
    """Every file that was read. No report may replace one."""
    findings: list[Finding] = field(default_factory=list)
    """Complete only once every student is marked."""
    lacks_overrides: bool = False
    """A file of overrides was named, but is not there."""
    _noted: set[Finding] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[StudentResult]:
        for records in self.batches():
            yield from self.mark(records)

    def mark(self, records: Iterable[StudentRecord]) -> list[StudentResult]:
        marked = mark_records(self.problem_set, records)
        self.note(finding for one in marked for finding in one.findings)
        return [one.result for one in marked]

    def batches(self) -> list[list[StudentRecord]]:
        """The records, in the groups that are marked together."""
        records = list(self.records.values())
        size = 1 + ANSWERS_AT_A_TIME // len(self.problem_set.parts)
        return [records[start : start + size] for start in range(0, len(records), size)]

    @property
    def has_work(self) -> bool:
        return any(record.attempts for record in self.records.values())

    def note(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding not in self._noted:
                self._noted.add(finding)
                self.findings.append(finding)


def questions(problem_set: ProblemSet) -> list[Question]:
    return [
        Question(
            part.problem,
            part.id,
            wording.prompt(key, part),
            unit=part.unit.text,
            numeric=part.kind == "number",
        )
        for key in solve_problems(problem_set, EXAMPLE_STUDENT)
        for part in key.problem.parts
    ]


def with_policy(options: ReadOptions, problem_set: ProblemSet) -> ReadOptions:
    """The options, with what the set asks of a sheet or a roster, such as times of handing in."""
    policy = problem_set.policy
    return replace(
        options,
        due=Calendar.of(policy.due, options.timezone).due,
        needs_times=policy.needs_times,
        penalises_late=bool(policy.due and policy.late_per_day),
        randomised=problem_set.randomised,
    )


def read_class_list(
    problem_set: ProblemSet, rosters: Sequence[Path], timezone: str | None
) -> Roster | None:
    """The joined rosters, for a command that reads no answers."""
    options = with_policy(ReadOptions(timezone=timezone, flags=("--timezone",)), problem_set)
    return read_rosters(rosters, options) if rosters else None


def read_cohort(
    problem_set: ProblemSet,
    paths: Sequence[Path],
    options: ReadOptions,
    *,
    rosters: Sequence[Path] = (),
    overrides: Path | None = None,
) -> Cohort:
    """Read answers, rosters and overrides. A roster that cannot be used raises InputError."""
    asked, issued_file = questions(problem_set), record_path(problem_set.source.file)
    issued = read_record(issued_file)
    submissions = read_submissions(paths, asked, with_policy(options, problem_set))
    cells, bad_cells = _record_cells(problem_set, submissions.attempts, paths)
    if not options.timezone and (zone := next((c.zone for c in cells.values() if c.zone), None)):
        options = replace(options, timezone=zone)
        return read_cohort(problem_set, paths, options, rosters=rosters, overrides=overrides)

    roster = read_rosters(rosters, with_policy(options, problem_set)) if rosters else None
    named = (Path(problem_set.source.file), issued_file, *rosters, overrides, options.columns)
    cohort = Cohort(problem_set, roster=roster, inputs=[*submissions.files, *filter(None, named)])
    cohort.note([*problem_set.findings, *submissions.findings, *bad_cells])
    filler = _RecordFiller(cohort, Calendar.of(problem_set.policy.due, options.timezone), issued)
    for at, attempt in enumerate(submissions.attempts):
        filler.add(attempt, cells.get(at))
    filler.finish()
    if overrides:
        rows, findings = read_overrides(overrides, asked)
        cohort.note(findings)
        cohort.lacks_overrides = not overrides.is_file()
        _add_overrides(cohort, rows)
    _warn_of_gaps(cohort, issued)
    cohort.note(record_doubts(problem_set))
    return cohort


def _record_cells(
    problem_set: ProblemSet, attempts: Sequence[Attempt], named: Sequence[Path]
) -> tuple[dict[int, RecordCell], list[Finding]]:
    """The cells that can be trusted, by the index of their attempt, and findings for the rest."""
    cells: dict[int, RecordCell] = {}
    findings: dict[tuple[str, str], Finding] = {}
    own_files = {str(path) for path in named}
    for at, attempt in enumerate(attempts):
        if not attempt.record.strip():
            continue
        # A file in a folder or a zip may be a student's, who could write any mark in that cell.
        cause = "It is read only from a file that you name yourself, not from a folder or a zip."
        if attempt.file in own_files:
            try:
                cells[at] = read_cell(attempt.record, problem_set.id, attempt.student)
                continue
            except ValueError as error:
                cause = str(error)
        message = (
            f'The "{RECORD_COLUMN}" cell is not used, so the numbers, extensions and overrides in '
            f"it do not count. {cause}"
        )
        finding = Finding("error", "bad-record", message, attempt.file, attempt.line)
        findings.setdefault((attempt.file, cause), finding)
    return cells, list(findings.values())


class _RecordFiller:
    """Puts each attempt in the record of the student whose it is."""

    def __init__(self, cohort: Cohort, calendar: Calendar, issued: Mapping[str, Numbers]) -> None:
        self._cohort, self._calendar, self._issued = cohort, calendar, issued
        self._variants = QuizVariants(cohort.problem_set)
        self._labels = [f"{part.problem}.{part.id}" for part in cohort.problem_set.parts]
        self._set_by_staff: dict[str, list[str]] = {}
        if roster := cohort.roster:
            cohort.note([*roster.findings, *calendar.early_deadlines(roster.students)])
            for entry in roster.students:
                self._open(entry)

    def add(self, attempt: Attempt, cell: RecordCell | None) -> None:
        cohort = self._cohort
        entry, findings = identify(attempt, cohort.roster, cohort.records)
        cohort.note(findings)
        if entry is None:
            return
        record = cohort.records.get(entry.student) or self._open(entry)
        record.name = entry.name or attempt.name or record.name
        answers, numbers = attempt.answers, self._variants.numbers(attempt, record.numbers)
        if cell:
            self._fill_in(record, entry, cell, attempt.file)
            pairs = zip(self._labels, answers, strict=True)
            answers = [text or (None if label in cell.unasked else "") for label, text in pairs]
            numbers = {**cell.numbers, **cell.seen}
        if cell is None or cell.is_attempt:
            record.attempts.append(RecordedAttempt(answers, attempt.submitted, numbers))

    def finish(self) -> None:
        self._cohort.note(self._variants.findings)
        for record in self._cohort.records.values():
            if len(record.attempts) > 1 and all(one.submitted for one in record.attempts):
                record.attempts.sort(key=_instant)
        for file, students in self._set_by_staff.items():
            message = "Its overrides and extensions are applied, for"
            self._cohort.note(
                _about("record-applied", list(dict.fromkeys(students)), message, file)
            )

    def _open(self, entry: Enrolled) -> StudentRecord:
        record = self._cohort.records[entry.student] = StudentRecord(
            entry.student,
            name=entry.name,
            numbers=numbers_for(self._issued, entry.student),
            deadline=self._calendar.deadline(entry),
        )
        return record

    def _fill_in(self, record: StudentRecord, entry: Enrolled, cell: RecordCell, file: str) -> None:
        record.numbers = {**record.numbers, **cell.numbers}
        record.overrides |= {(one.problem, one.part): one for one in cell.overrides}
        if cell.deadline and cell.granted:
            record.deadline = self._calendar.deadline(entry, granted=cell.deadline)
        elif cell.deadline and not (entry.due or entry.extension):
            record.deadline = self._calendar.place(cell.deadline)
        if cell.deadline or cell.overrides:
            self._set_by_staff.setdefault(file, []).append(record.student)


def _instant(attempt: RecordedAttempt) -> datetime:
    moment = attempt.submitted or datetime.min
    offset = moment.utcoffset()
    return moment.replace(tzinfo=None) - offset if offset else moment.replace(tzinfo=None)


def _add_overrides(cohort: Cohort, rows: Iterable[Override]) -> None:
    points = {(part.problem, part.id): part.points for part in cohort.problem_set.parts}
    everyone = Roster([Enrolled(student) for student in cohort.records])
    for row in rows:
        entry, part = cohort.roster and cohort.roster.find(row.student), (row.problem, row.part)
        student = entry.student if entry else row.student
        near = None if student in cohort.records else everyone.near_miss(student)
        # A spreadsheet drops the zeros from an id such as 007 when it opens the review list.
        if near and near.isdecimal() and near.lstrip("0") == student:
            student = near
        if student not in cohort.records:
            message = f'There is no student "{student}", so this override is not used.'
            message += f' Did you mean "{near}"?' if near else ""
        elif row.score is not None and row.score > points[part]:
            message = f"{row.score:g} is more than the part's {points[part]:g}, so it is not used."
        else:
            # In a file, an empty cell cannot be told from a row that was added by hand.
            cohort.records[student].overrides[part] = replace(row, answer=row.answer or None)
            continue
        cohort.note([Finding("error", "bad-override", message, row.file, row.line, *part)])


def _warn_of_gaps(cohort: Cohort, issued: Mapping[str, Numbers]) -> None:
    records = cohort.records.values()
    absent = [record.student for record in records if not record.attempts]
    cohort.note(_about("nothing-handed-in", absent, "Nothing was handed in by"))
    if issued and cohort.problem_set.randomised:
        strangers = [
            record.student
            for record in records
            if record.student not in issued and any(not one.numbers for one in record.attempts)
        ]
        message = "No handout was issued to these ids, so their numbers may differ"
        cohort.note(_about("not-issued", strangers, message))


def _about(code: Code, students: list[str], message: str, file: str | None = None) -> list[Finding]:
    """A warning that names the first few of these students, if there are any."""
    more = f" and {len(students) - MAX_NAMED} more" if len(students) > MAX_NAMED else ""
    message = f"{message}: {', '.join(students[:MAX_NAMED])}{more}."
    return [Finding("warning", code, message, file)] if students else []
